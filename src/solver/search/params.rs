//! The numbers that steer the search. They were tuned on the benchmarks; `tests::scores` guards what they reach.
//!
//! A `share` is of the budget that is left. A `chance` is a probability. A range is sampled log-uniformly, unless it
//! is a [`Cooling`].

use std::ops::Range;

/// What a stretch of the search is after.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// The least work left over, whoever it belongs to. It may give rank away, and finds plans in which all fits.
    Packing,
    /// Rank: room for activities that are out or late, whatever has to move.
    Feasibility,
    /// The fewest moves.
    MinimiseMoves,
    Utility,
}

impl Phase {
    pub fn seeks_room(self) -> bool {
        matches!(self, Self::Packing | Self::Feasibility)
    }
}

/// One value for each [`Phase`]. Packing has that of feasibility.
pub struct ByPhase<T> {
    pub feasibility: T,
    pub minimise_moves: T,
    pub utility: T,
}

impl<T: Copy> ByPhase<T> {
    pub fn of(&self, phase: Phase) -> T {
        match phase {
            Phase::Packing | Phase::Feasibility => self.feasibility,
            Phase::MinimiseMoves => self.minimise_moves,
            Phase::Utility => self.utility,
        }
    }
}

/// A geometric cooling schedule.
#[derive(Clone, Copy, Debug)]
pub struct Cooling {
    pub initial: f64,
    pub last: f64,
}

impl Cooling {
    pub fn scaled(self, factor: f64) -> Self {
        Self {
            initial: self.initial * factor,
            last: self.last * factor,
        }
    }
}

pub struct Params {
    pub phases: PhaseParams,
    pub sharing: SharingParams,
    pub restarts: RestartParams,
    pub annealing: AnnealingParams,
    pub ruin: RuinParams,
    pub recreate: RecreateParams,
    pub neighbourhood: NeighbourhoodParams,
    pub relaxation: RelaxationParams,
    pub negotiation: NegotiationParams,
}

/// How the budget is divided.
pub struct PhaseParams {
    /// The share for SWO, at the start and whenever a class is searched alone.
    pub swo_share: f64,
    /// The share for branch and bound, which is then scaled as for a problem of `exact_size` parts.
    pub exact_share: f64,
    pub exact_size: usize,
    /// The shares for minimising moves, before and after the feasibility phase.
    pub moves_share_before: f64,
    pub moves_share_after: f64,
    pub feasibility_share: f64,
    /// Of that, what a class takes while lower ones wait for theirs.
    pub class_share: f64,
    /// Of what a class takes, the share for packing.
    pub packing_share: f64,
    /// Minimising moves is scaled as for a problem of so many parts, and so many more for each that has moved.
    pub moves_base_size: usize,
    pub moves_size_each: usize,
    pub utility_share: f64,
    /// The fractions of a phase at which the threads meet.
    pub sync_points: ByPhase<&'static [f64]>,
    /// A phase of fewer steps runs on one thread.
    pub min_parallel_steps: u64,
}

/// With budget to spare, the utility phase starts from the best of several short runs.
pub struct RestartParams {
    /// The least that a short run needs for each part.
    pub steps_per_part: u64,
    pub max_runs: u64,
    /// The final run is as long as this many short ones, or this percentage of them if that is more.
    pub min_final_runs: u64,
    pub final_percent: u64,
    /// Runs up to this index, or to half of them, start from a new draft. The rest start from the best plan.
    pub min_fresh_runs: u64,
    /// After so many runs, the relaxation's utilities are off by a factor of up to `noise`.
    pub noiseless_runs: u64,
    pub noise: f64,
    /// Factors on the initial temperature of a short run, and on both temperatures of the final one.
    pub temperature_factor: Range<f64>,
    pub final_temperature_factor: f64,
}

pub struct AnnealingParams {
    /// In weighted slots left out.
    pub feasibility_cooling: Cooling,
    /// In units of the cost of a move.
    pub moves_cooling: Cooling,
    /// In units of the `utility_quantiles` of what the movable activities have at stake.
    pub utility_cooling: Cooling,
    pub utility_quantiles: Cooling,
    /// An optional activity that earns the same anywhere has so many times its utility at stake.
    pub optional_stake: f64,
    /// Steps between two updates of the temperature.
    pub steps_per_temperature: usize,
    /// The lists of activities are made anew after one such round for every so many activities.
    pub activities_per_survey: usize,
    /// The auxiliary cost of a part, as a multiple of the temperature.
    pub part_price: f64,
    /// The most that a slot of travel costs, as a fraction of what a slot of work earns.
    pub max_travel_price: f64,
    /// With over one in so many activities unsatisfied, the problem counts as one of selection.
    pub selective_ratio: usize,
}

/// How a step takes parts out.
#[derive(Clone, Copy, Debug)]
pub enum Operator {
    /// Forces a part to a time that it prefers.
    Relocate,
    /// Takes out an activity with some of those that it is related to.
    Related,
    /// Takes out a run of neighbouring parts.
    String,
    /// Takes out one run where a part is, and one where it could be.
    TwoStrings,
}

pub struct RuinParams {
    /// Each with its weight.
    pub operators: [(Operator, f64); 4],
    /// Of giving an unsatisfied activity the first pick, in place of an operator.
    pub help_chance: ByPhase<f64>,
    /// Of trying for more of a tight activity's margin, in place of an operator.
    pub margin_chance: ByPhase<f64>,
    /// Of giving an activity that has a choice to someone else, in place of an operator.
    pub hand_over_chance: f64,
    /// Of putting an activity back on a previous part: while minimising moves, and while helping it.
    pub restore_chance: f64,
    pub help_restore_chance: f64,
    /// Of taking all of a helped activity out, and of aiming to have it on time.
    pub help_clear_chance: f64,
    pub help_on_time_chance: f64,
    /// Of making a late one less late, though it might be on time.
    pub advance_chance: f64,
    /// Fewer strings than this are taken out for it.
    pub help_strings: usize,
    /// Of letting one more activity eject others.
    pub ejection_chance: ByPhase<f64>,
    /// Of taking out all of a relocated activity, and the most times that are sampled for it.
    pub relocate_clear_chance: f64,
    pub relocate_samples: usize,
    /// How many related activities go on average, and the highest chance for one.
    pub related_count: f64,
    pub related_max_chance: f64,
    /// Of taking out a string as well, and of leaving an optional activity out.
    pub related_string_chance: f64,
    pub related_drop_chance: f64,
    /// In parts.
    pub string_length: Range<f64>,
}

/// The order in which the pool is inserted, after a shuffle.
#[derive(Clone, Copy, Debug)]
pub enum InsertionOrder {
    LongestFirst,
    EarliestDeadlineFirst,
    /// By the utility that depends on each of its slots.
    MostSensitiveFirst,
    MostValuableFirst,
    Random,
}

pub struct RecreateParams {
    /// One is drawn, each as likely as the next.
    pub orders: &'static [InsertionOrder],
    /// Of inserting activities that had a rank ahead of the others.
    pub ranked_first_chance: f64,
    /// The most unsatisfied activities that one step offers the freed time to.
    pub max_offers: usize,
    /// Of offering it to a late one, shared among all that are unsatisfied.
    pub late_offer_chance: f64,
    /// Of looking beyond the focus for an activity that finds no room in it.
    pub widen_chance: f64,
    /// Of ejecting for a prerequisite although the step has no ejections left.
    pub prerequisite_ejection_chance: f64,
    /// Of taking previous parts back before ejecting.
    pub restore_chance: f64,
    /// How many positions are sampled for an ejection.
    pub min_ejection_samples: f64,
    pub max_ejection_samples: ByPhase<f64>,
    /// Of a sample keeping the activity's constraints, and of it having the greatest length.
    pub sample_constrained_chance: f64,
    pub sample_longest_chance: f64,
    /// What ejecting a part costs besides its relative length.
    pub ejection_base_cost: f64,
    /// Factors on that for a frozen part, another previous part, and a part of a less urgent activity.
    pub frozen_ejection_factor: f64,
    pub previous_ejection_factor: f64,
    pub less_urgent_ejection_factor: f64,
    /// Added to an activity's penalty weight each time that it finds no room.
    pub penalty_increment: f64,
}

/// How and where a step inserts.
pub struct NeighbourhoodParams {
    pub earliest_chance: f64,
    pub restore_chance: f64,
    /// Of sliding neighbours. In a problem of selection they always may.
    pub slide_chance: ByPhase<f64>,
    pub min_duration_chance: ByPhase<f64>,
    /// Of leaving spare time alone wherever there is other time.
    pub sparing_chance: f64,
    /// Of capping the length of new parts at random.
    pub size_cap_chance: f64,
    /// The noise on each choice is the step's utility scale, times a sample of the range, times the factor.
    pub noise: Range<f64>,
    pub noise_factor: f64,
    /// The least utility scale of a step.
    pub min_scale: f64,
    /// Of a slot of travel and a slot of sliding, in units of the utility that depends on a slot of work.
    pub detour_price: Range<f64>,
    pub slide_price: Range<f64>,
    /// Neighbourhood size, in parts. Timelines of up to twice this length are searched whole.
    pub wide_parts: usize,
    /// Of keeping to two such neighbourhoods in a longer timeline.
    pub wide_chance: f64,
    /// Of looking only at `narrow_parts` on either side of the change; and the same in a problem of selection.
    pub narrow_chance: f64,
    pub selective_narrow_chance: f64,
    pub narrow_parts: Range<f64>,
}

pub struct SharingParams {
    /// For all packing, where people may be chosen. The other shares are of what is left of it.
    pub share: f64,
    pub first_packing_share: f64,
    /// Each shares out anew, and packs. Many short ones find more than a few long ones.
    pub rounds: usize,
    pub annealing_share: f64,
    pub packing_share: f64,
    pub steps_per_choice: u64,
    /// In lengths of a usual activity.
    pub cooling: Cooling,
    /// The slots of late work that it is worth to keep one activity where it is.
    pub change_price: f64,
}

pub struct RelaxationParams {
    pub share: f64,
    /// In units of the utility that a usual activity has at stake.
    pub cooling: Cooling,
    pub steps_per_temperature: usize,
    /// Of a step going anywhere in the activity's range. Otherwise it goes up to `stride` times its length.
    pub jump_chance: f64,
    pub stride: i32,
    /// The most activities that one step moves.
    pub max_dragged: usize,
    /// Open time is divided into a bin for every so many activities.
    pub activities_per_bin: f64,
    /// The fraction of a bin that may be filled at no cost, and the price of its squared excess.
    pub free_load: f64,
    pub overlap_price: f64,
    /// A factor on the price of travel while a real plan is built from a draft.
    pub travel_price_factor: f64,
}

pub struct NegotiationParams {
    pub share: f64,
    /// It is not begun with fewer steps than this for each slot of work.
    pub least_steps_per_slot: f64,
    /// In units of the utility that a usual bidder has at stake.
    pub cooling: Cooling,
    /// Of a slot that is overbooked, and of one that breaks a link. They begin in units of what a usual bidder has at
    /// stake on a slot, and end in units of the most that any has, so that even that one gives way.
    pub overlap_price: Cooling,
    pub breach_price: Cooling,
    /// What a slot that breaks a link pays for each slot that it lies further out, as a fraction of its price.
    pub breach_slope: f32,
    /// In temperatures: the price of a part, and the mean noise on each choice.
    pub part_price: f64,
    pub noise: f64,
    /// In each round: what is added to the factor on an overbooked slot, and the fraction of such additions that fades.
    pub history_rise: f32,
    pub history_decay: f32,
    /// A bidder takes a step in each round for each of its parts, and so many more if it breaks a rule.
    pub steps_in_trouble: usize,
    /// Of taking out all of a bidder's parts, and else of taking two.
    pub whole_chance: f64,
    pub pair_chance: f64,
    /// Once all are out: of an optional bidder staying out, and of one drawing its people anew.
    pub leave_chance: f64,
    pub hand_over_chance: f64,
    /// Of cutting them anew, and of each new one then having the greatest length.
    pub recut_chance: f64,
    pub longest_chance: f64,
    /// Of looking around any slot, and not around the part's own.
    pub jump_chance: f64,
    /// How far it then looks on either side, and how far otherwise, in lengths of a usual bidder.
    pub far_reach: f64,
    pub near_reach: f64,
}

impl Params {
    pub const DEFAULT: Self = Self {
        phases: PhaseParams {
            swo_share: 0.5,
            exact_share: 0.3,
            exact_size: 8,
            moves_share_before: 0.25,
            moves_share_after: 0.8,
            feasibility_share: 0.55,
            class_share: 0.5,
            packing_share: 0.6,
            moves_base_size: 10,
            moves_size_each: 7,
            utility_share: 0.97,
            sync_points: ByPhase {
                feasibility: &[0.01, 0.03, 0.1, 0.25, 0.5, 1.0],
                minimise_moves: &[1.0],
                utility: &[0.3, 0.45, 0.6, 0.7, 0.8, 0.9, 1.0],
            },
            min_parallel_steps: 500_000,
        },
        sharing: SharingParams {
            share: 0.75,
            first_packing_share: 0.15,
            rounds: 20,
            annealing_share: 0.03,
            packing_share: 0.09,
            steps_per_choice: 300,
            cooling: Cooling {
                initial: 0.6,
                last: 0.05,
            },
            change_price: 0.5,
        },
        restarts: RestartParams {
            steps_per_part: 100_000,
            max_runs: 12,
            min_final_runs: 2,
            final_percent: 30,
            min_fresh_runs: 4,
            noiseless_runs: 2,
            noise: 1.6,
            temperature_factor: 0.7..3.0,
            final_temperature_factor: 0.6,
        },
        annealing: AnnealingParams {
            feasibility_cooling: Cooling {
                initial: 1.0,
                last: 1.0,
            },
            moves_cooling: Cooling {
                initial: 0.4,
                last: 0.1,
            },
            utility_cooling: Cooling {
                initial: 0.028,
                last: 0.0021,
            },
            utility_quantiles: Cooling {
                initial: 0.9,
                last: 0.2,
            },
            optional_stake: 10.0,
            steps_per_temperature: 4,
            activities_per_survey: 4,
            part_price: 0.5,
            max_travel_price: 0.15,
            selective_ratio: 4,
        },
        ruin: RuinParams {
            operators: [
                (Operator::Relocate, 0.5),
                (Operator::Related, 0.16),
                (Operator::String, 0.4),
                (Operator::TwoStrings, 0.15),
            ],
            help_chance: ByPhase {
                feasibility: 0.6,
                minimise_moves: 0.2,
                utility: 0.2,
            },
            margin_chance: ByPhase {
                feasibility: 0.0,
                minimise_moves: 0.25,
                utility: 0.05,
            },
            hand_over_chance: 0.25,
            restore_chance: 0.4,
            help_restore_chance: 0.3,
            help_clear_chance: 0.2,
            help_on_time_chance: 0.8,
            advance_chance: 0.3,
            help_strings: 3,
            ejection_chance: ByPhase {
                feasibility: 0.7,
                minimise_moves: 0.7,
                utility: 0.4,
            },
            relocate_clear_chance: 0.4,
            relocate_samples: 5,
            related_count: 2.0,
            related_max_chance: 0.6,
            related_string_chance: 0.3,
            related_drop_chance: 0.1,
            string_length: 1.0..6.0,
        },
        recreate: RecreateParams {
            orders: &[
                InsertionOrder::LongestFirst,
                InsertionOrder::EarliestDeadlineFirst,
                InsertionOrder::MostSensitiveFirst,
                InsertionOrder::MostSensitiveFirst,
                InsertionOrder::MostValuableFirst,
                InsertionOrder::Random,
                InsertionOrder::Random,
                InsertionOrder::Random,
            ],
            ranked_first_chance: 0.5,
            max_offers: 16,
            late_offer_chance: 0.3,
            widen_chance: 0.9,
            prerequisite_ejection_chance: 0.5,
            restore_chance: 0.7,
            min_ejection_samples: 2.0,
            max_ejection_samples: ByPhase {
                feasibility: 40.0,
                minimise_moves: 40.0,
                utility: 8.0,
            },
            sample_constrained_chance: 0.8,
            sample_longest_chance: 0.5,
            ejection_base_cost: 2.0,
            frozen_ejection_factor: 1e3,
            previous_ejection_factor: 6.0,
            less_urgent_ejection_factor: 0.5,
            penalty_increment: 0.01,
        },
        neighbourhood: NeighbourhoodParams {
            earliest_chance: 0.1,
            restore_chance: 0.95,
            slide_chance: ByPhase {
                feasibility: 0.6,
                minimise_moves: 0.6,
                utility: 0.4,
            },
            min_duration_chance: ByPhase {
                feasibility: 0.9,
                minimise_moves: 0.3,
                utility: 0.3,
            },
            sparing_chance: 0.5,
            size_cap_chance: 0.12,
            noise: 0.1..8.0,
            noise_factor: 0.6,
            min_scale: 1e-3,
            detour_price: 0.01..1.0,
            slide_price: 0.001..0.1,
            wide_parts: 70,
            wide_chance: 0.98,
            narrow_chance: 0.8,
            selective_narrow_chance: 0.2,
            narrow_parts: 2.0..12.0,
        },
        relaxation: RelaxationParams {
            share: 0.08,
            cooling: Cooling {
                initial: 0.27,
                last: 0.026,
            },
            steps_per_temperature: 32,
            jump_chance: 0.5,
            stride: 3,
            max_dragged: 8,
            activities_per_bin: 3.0,
            free_load: 0.9,
            overlap_price: 0.54,
            travel_price_factor: 4.0,
        },
        negotiation: NegotiationParams {
            share: 0.45,
            cooling: Cooling {
                initial: 0.055,
                last: 0.0063,
            },
            overlap_price: Cooling {
                initial: 0.047,
                last: 0.5,
            },
            breach_price: Cooling {
                initial: 0.7,
                last: 2.0,
            },
            part_price: 1.3,
            history_rise: 0.11,
            history_decay: 0.012,
            steps_in_trouble: 1,
            whole_chance: 0.1,
            pair_chance: 0.6,
            recut_chance: 0.62,
            jump_chance: 0.66,
            least_steps_per_slot: 500.0,
            near_reach: 8.0,
            far_reach: 32.0,
            noise: 0.5,
            breach_slope: 0.02,
            leave_chance: 0.02,
            hand_over_chance: 0.5,
            longest_chance: 0.31,
        },
    };
}
