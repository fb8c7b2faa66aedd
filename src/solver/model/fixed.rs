//! Takes fixed time out of the domains once, so that the search seldom has to look at it.

use std::collections::HashMap;

use super::activity::{LocationOption, PreviousPart};
use crate::solver::part::Part;
use crate::solver::problem::{Activity, PreviousPlanPart, Problem};
use crate::solver::span::{FAR, Span, loads, subtract};

pub(super) struct FixedTime<'a> {
    problem: &'a Problem,
    /// The attention that it holds, buffers included.
    pub load: Vec<(Span, i32)>,
    /// What it rules out for each attention and location.
    holes: HashMap<(u8, Option<usize>), Vec<Span>>,
}

impl<'a> FixedTime<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        let mut changes: Vec<_> = problem
            .fixed
            .iter()
            .flat_map(|f| {
                [
                    (f.start, i32::from(f.attention)),
                    (f.end + problem.buffer, -i32::from(f.attention)),
                ]
            })
            .collect();
        Self {
            problem,
            load: loads(&mut changes).collect(),
            holes: HashMap::new(),
        }
    }

    /// The activity's location options, and those of its previous parts that are still possible.
    pub fn location_options(
        &mut self,
        activity: &Activity,
        previous: &[&PreviousPlanPart],
    ) -> (Vec<LocationOption>, Vec<PreviousPart>) {
        let size = activity.part_sizes();
        let mut location_options = Vec::new();
        let mut previous_parts = Vec::new();
        for index in 0..activity.locations.len().max(1) {
            let location = activity.locations.get(index).copied();
            let mut location_option = LocationOption {
                location: location.map_or(0, |l| l + 1),
                utility: activity.location_utility.get(index).copied().unwrap_or(0.0),
                windows: Vec::new(),
            };
            let domain = activity.domain.iter().copied();
            subtract(domain, self.holes(activity.attention, location), |window| {
                location_option.windows.push(window)
            });
            for p in previous.iter().filter(|p| p.location == location) {
                let part = Part::new(p.start, p.duration, index);
                let sized = (size.min..=size.max.min(activity.duration.max)).contains(&p.duration);
                if sized && location_option.window_around(part.span()).is_some() {
                    previous_parts.push(PreviousPart {
                        part,
                        frozen: p.frozen,
                    });
                }
            }
            location_option.windows.retain_mut(|window| {
                *window = window.intersection(Span::new(self.problem.notice, FAR));
                window.len() >= size.min
            });
            location_options.push(location_option);
        }
        previous_parts.sort_by_key(|previous| (previous.part, !previous.frozen));
        previous_parts.dedup_by_key(|previous| previous.part);
        (location_options, previous_parts)
    }

    fn holes(&mut self, attention: u8, location: Option<usize>) -> &[Span] {
        let Problem {
            buffer,
            travel,
            fixed,
            ..
        } = self.problem;
        self.holes.entry((attention, location)).or_insert_with(|| {
            let full = self
                .load
                .iter()
                .filter(|(_, load)| attention > 0 && load + i32::from(attention) > 100);
            let away = fixed.iter().filter_map(|f| {
                let there = travel[location?][f.location?];
                let back = travel[f.location?][location?];
                (there > 0 || back > 0).then(|| Span::new(f.start - there, f.end + back))
            });
            let mut holes: Vec<_> = full
                .map(|(span, _)| span.widened(*buffer, 0))
                .chain(away)
                .collect();
            holes.sort_unstable();
            holes
        })
    }
}
