//! The rules that blocks break, as the checker finds them, and their names in the config.

use chrono::TimeDelta;

use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::people::PersonId;
use crate::domain::task::Task;
use crate::domain::time::{Span, Zone};
use crate::planner::Error;
use crate::planner::encode::caps::{Cap, Owner, Per};
use crate::planner::encode::{self, Encoding};
use crate::planner::expand::job::Job;
use crate::solver::{self, Party, RelationKind, Rule, Violation};
use crate::text::safe::quoted;
use crate::text::{format, people};

/// Names a task as warnings and refusals do.
pub fn key(task: &Task) -> &str {
    &task.id
}

/// The key of a cap, with whose it is.
pub fn cap_key(owner: Owner, per: Per) -> String {
    let key = match per {
        Per::Day => "`max_per_day`",
        Per::Week => "`max_per_week`",
    };
    match owner {
        Owner::Person => key.to_owned(),
        Owner::Project(name) => format!("the {key} of the project {}", quoted(name)),
        Owner::Task(_) => format!("its {key}"),
    }
}

/// One of the two that a rule is broken between.
#[derive(Clone, Copy)]
pub enum Side<'a> {
    /// With no block if it is left out, or the part is only a trial.
    Job(&'a Job<'a>, Option<&'a Block>),
    /// A block of no open job.
    Block(&'a Block),
    Meeting(&'a Busy),
    Nothing,
}

/// A violation, in clock time.
#[derive(Clone, Copy)]
pub struct Breach<'a> {
    pub rule: Rule,
    pub own: Side<'a>,
    pub other: Side<'a>,
    pub amount: TimeDelta,
    /// The two overlap.
    pub is_clash: bool,
    /// Of `own`.
    pub span: Span,
    /// The one that is exceeded, if that is the rule.
    pub cap: Option<Cap<'a>>,
    /// Whose time it is, for a rule that each has of their own.
    pub person: Option<&'a PersonId>,
}

impl<'a> Side<'a> {
    pub fn block(self) -> Option<&'a Block> {
        match self {
            Self::Job(_, block) => block,
            Self::Block(block) => Some(block),
            Self::Meeting(_) | Self::Nothing => None,
        }
    }

    pub fn job(self) -> Option<&'a Job<'a>> {
        match self {
            Self::Job(job, _) => Some(job),
            _ => None,
        }
    }

    /// `name_of` gives the key or the title.
    pub fn name(self, name_of: fn(&Task) -> &str) -> String {
        match self {
            Self::Job(job, _) => quoted(name_of(job.task)),
            Self::Block(block) => quoted(&block.job.task),
            Self::Meeting(meeting) => format::busy(meeting),
            Self::Nothing => "another block".to_owned(),
        }
    }

    fn of(encoding: &Encoding<'a>, party: Party) -> Self {
        let input = &encoding.input;
        let is_there = |span: Span| encoding.grid.around(span) == party.span;
        if let Some(job) = party.activity.map(|id| encoding.job(id)) {
            return Self::Job(job, job.blocks().find(|block| is_there(block.span)));
        }
        // Fixed time is cut off where it stops to matter.
        let covers = |span: Span| encoding.grid.around(span).contains(party.span);
        let is_at = |meeting: &&Busy| {
            let person = encode::people::index(input.settings, &meeting.person);
            person.is_some_and(|person| party.who.has(person))
                && party.location.is_some()
                && input.settings.place_of(&meeting.location) == party.location
        };
        let meeting = input
            .busy
            .iter()
            .filter(is_at)
            .find(|meeting| covers(meeting.span));
        let block = || {
            input
                .blocks
                .iter()
                .find(|block| {
                    covers(block.span)
                        && encode::people::team(input.settings, &block.who) == party.who
                })
                .map(Self::Block)
        };
        meeting
            .map(Self::Meeting)
            .or_else(block)
            .unwrap_or(Self::Nothing)
    }
}

/// Every rule that the blocks of an encoding from [`Encoding::of_blocks`] break.
pub fn breaches<'a>(encoding: &Encoding<'a>) -> Result<Vec<Breach<'a>>, Error> {
    let violations = solver::violations(&encoding.problem, &[])?;
    Ok(violations
        .iter()
        .map(|violation| Breach::new(encoding, violation))
        .collect())
}

impl<'a> Breach<'a> {
    pub fn new(encoding: &Encoding<'a>, violation: &Violation) -> Self {
        let Violation {
            rule, part, other, ..
        } = *violation;
        let amount = solver::Slot::try_from(violation.amount).unwrap_or(solver::Slot::MAX);
        Self {
            rule,
            own: Side::of(encoding, part),
            other: other.map_or(Side::Nothing, |other| Side::of(encoding, other)),
            amount: encoding.grid.length(amount),
            is_clash: other.is_some_and(|other| other.span.overlaps(part.span)),
            span: encoding.grid.span(part.span.start, part.span.len()),
            person: violation
                .person
                .map(|index| &encode::people::at(encoding.input.settings, index).id),
            cap: match rule {
                Rule::Capacity(index, _) => encoding.caps.get(index).copied(),
                _ => None,
            },
        }
    }

    /// From the side that passes `test`. `None` if neither does.
    pub fn seen_from(self, test: impl Fn(Side) -> bool) -> Option<Seen<'a>> {
        let is_turned = !test(self.own);
        if is_turned && !test(self.other) {
            return None;
        }
        Some(Seen {
            breach: self,
            own: if is_turned { self.other } else { self.own },
            other: if is_turned { self.own } else { self.other },
            is_turned,
        })
    }
}

/// A breach from one of its sides.
pub struct Seen<'a> {
    pub breach: Breach<'a>,
    pub own: Side<'a>,
    pub other: Side<'a>,
    is_turned: bool,
}

impl Seen<'_> {
    /// Whether it is between two blocks of one task, for being too close.
    pub fn is_gap(&self) -> bool {
        let task_of = |side: Side| side.job().map(|job| job.task.id.clone());
        match self.breach.rule {
            Rule::MinGap => true,
            Rule::Constraint(RelationKind::MinDistance) => task_of(self.own) == task_of(self.other),
            _ => false,
        }
    }

    /// Whether the task of `own` has that of `other` in its `after`.
    pub fn is_follower(&self) -> bool {
        let both = self.own.job().zip(self.other.job());
        both.is_some_and(|(own, other)| own.task.relations.after.contains(&other.task.id))
    }

    /// The rule with its day and amount, as it reads after "breaks".
    pub fn rule(&self, zone: Zone, name_of: fn(&Task) -> &str) -> String {
        let mut rule = self.key(name_of);
        match self.breach.cap.map(|cap| (cap.per, cap.window.start)) {
            Some((Per::Day, _)) => {
                rule += &format!(" on {}", format::day(zone, self.breach.span.start))
            }
            Some((Per::Week, monday)) => {
                rule += &format!(" in the week of {}", format::day(zone, monday))
            }
            None => {}
        }
        if !self.breach.amount.is_zero() {
            rule += &format!(" by {}", format::interval(self.breach.amount));
        }
        rule
    }

    /// The rule alone.
    pub fn key(&self, name_of: fn(&Task) -> &str) -> String {
        let other = self.other.name(name_of);
        let has_within = self.own.job().is_some_and(|job| job.task.within.is_some());
        match self.breach.rule {
            _ if self.is_gap() => "`gap`".to_owned(),
            Rule::MaxSpan if has_within => "`within`".to_owned(),
            Rule::MaxSpan => "`near`".to_owned(),
            Rule::Constraint(RelationKind::MinDistance) => format!("`apart` from {other}"),
            Rule::Constraint(RelationKind::MaxDistance) => format!("`near` to {other}"),
            Rule::Constraint(RelationKind::Before) if self.is_turned => format!("`after` {other}"),
            Rule::Constraint(RelationKind::Before) => format!("the `after` of {other}"),
            Rule::Constraint(RelationKind::Implies) => {
                let key = if self.is_follower() { "after" } else { "needs" };
                format!("`{key}`, as {other} is left out")
            }
            Rule::Constraint(RelationKind::Excludes) => format!("`excludes` with {other}"),
            Rule::Constraint(RelationKind::DifferentDays) => {
                "the rule that its `times` go on different days".to_owned()
            }
            Rule::Attention if self.breach.is_clash => format!("`attention` beside {other}"),
            Rule::Attention if other == self.own.name(name_of) => {
                "`buffer` between its own blocks".to_owned()
            }
            Rule::Attention => format!("`buffer` beside {other}"),
            Rule::Travel => format!("the `travel` time to or from {other}"),
            Rule::Capacity(..) => match self.breach.cap {
                Some(cap) if cap.person.is_me() => cap_key(cap.owner, cap.per),
                Some(cap) => format!(
                    "{} for {}",
                    cap_key(cap.owner, cap.per),
                    people::name(cap.person)
                ),
                None => String::new(),
            },
            Rule::MinGap | Rule::OnePiece | Rule::PartSize => "`split`".to_owned(),
            Rule::Spare => "`spare`".to_owned(),
            Rule::Notice => "`notice`".to_owned(),
            Rule::Duration => "`duration`".to_owned(),
            Rule::Domain => "`hours`".to_owned(),
            Rule::Location => "`place`".to_owned(),
            Rule::Person => "`one_of`".to_owned(),
        }
    }
}
