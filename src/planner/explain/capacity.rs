//! Where the hours of a job go, up to some moment.

use chrono::TimeDelta;

use super::obstacles::{Stance, stance};
use crate::domain::away::Itinerary;
use crate::domain::block::hull;
use crate::domain::people::{Team, Who};
use crate::domain::task::Task;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;
use crate::planner::encode::availability::Availability;
use crate::planner::expand::job::Job;
use crate::text::format::amount;
use crate::text::people;
use crate::text::safe::names;

/// For one team that could do it.
pub struct CapacityBreakdown<'a> {
    /// Of meetings, outsiders and refusals; other jobs may have blocks in it.
    pub free: SpanSet,
    time_off: TimeDelta,
    meetings: TimeDelta,
    outsiders: TimeDelta,
    pub refused: TimeDelta,
    refuser: &'static str,
    /// The tasks whose blocks lie in the free time, with how much of it they take, the most first. A habit's other
    /// occurrences are among them.
    pub rivals: Vec<(&'a Task, TimeDelta)>,
    /// Of the free time, by other jobs.
    pub taken: TimeDelta,
    /// The free time, less the blocks that have as good a claim to it.
    pub open: SpanSet,
}

impl<'a> CapacityBreakdown<'a> {
    pub fn new(
        input: &PlanningInput,
        availability: &Availability,
        jobs: &[Job<'a>],
        job: &Job,
        team: &Team,
        end: Moment,
    ) -> Self {
        let start = hull(job.movable.iter().copied())
            .map_or(end, |span| span.start)
            .min(input.soonest());
        let hours = availability.hours(job, team).within(Span::new(start, end));
        let alone = availability.without_meetings(job.task, team, hours.clone());
        let together = availability.without_outsiders(job, alone.clone());
        let free = availability.without_refused(job, together.clone());

        let mut rivals: Vec<(&Task, TimeDelta)> = Vec::new();
        let mut outranking = Vec::new();
        let mut of_rivals = Vec::new();
        for rival in jobs
            .iter()
            .filter(|rival| rival.task.competes_with(job.task))
        {
            for block in rival.blocks().filter(|block| {
                block.who.meets(team) && free.overlaps(block.span) && block.job != job.id
            }) {
                let taken = free.length_within(block.span);
                of_rivals.push(block.span);
                match rivals.last_mut() {
                    Some((task, sum)) if task.id == rival.task.id => *sum += taken,
                    _ => rivals.push((rival.task, taken)),
                }
                if rival.task.attention == 100 && stance(input, job, rival, block) == Stance::Stays
                {
                    outranking.push(block.span);
                }
            }
        }
        rivals.sort_by_key(|(_, taken)| -*taken);
        let lost = |more: &SpanSet, less: &SpanSet| more.length() - less.length();
        let window = Span::new(start.max(job.window.start), end.min(job.window.end));
        let who = Who {
            people: team.clone(),
            ..Who::default()
        };
        let itinerary = Itinerary::of_task(input.zone, &input.settings.away, &who);
        let time_off = itinerary.time_off(&job.task.hours).within(window);
        let off_hours = time_off
            .iter()
            .map(|off| itinerary.hours_on_or_off(&job.task.hours, off).length());
        Self {
            time_off: off_hours.sum(),
            meetings: lost(&hours, &alone),
            outsiders: lost(&alone, &together),
            refused: lost(&together, &free),
            refuser: people::actor(&job.task.who.people),
            open: free.without(&outranking.into_iter().collect()),
            taken: free.intersection(&of_rivals.into_iter().collect()).length(),
            free,
            rivals,
        }
    }

    /// Whether nothing but the job's own hours limits its time.
    pub fn is_unhindered(&self) -> bool {
        self.rivals.is_empty()
            && (self.time_off + self.meetings + self.outsiders + self.refused).is_zero()
    }

    /// How much is free, and who has the rest of that.
    pub fn lines(&self) -> Vec<String> {
        let verb = |length: TimeDelta, one, many| {
            if length.num_minutes() == 60 {
                one
            } else {
                many
            }
        };
        let free = self.free.length();
        let lost = [
            (
                self.time_off,
                verb(self.time_off, "is time off", "are time off"),
            ),
            (
                self.meetings,
                verb(self.meetings, "goes to meetings", "go to meetings"),
            ),
            (self.outsiders, "would not suit the others"),
            (
                self.refused,
                &format!(
                    "{} time that {} turned down",
                    verb(self.refused, "is", "are"),
                    self.refuser
                ),
            ),
        ];
        let lost = lost.into_iter().filter(|(length, _)| !length.is_zero());
        let lost = Vec::from_iter(lost.map(|(length, to)| format!("{} {to}", amount(length))));
        let mut lines = vec![format!("{} {} free", amount(free), verb(free, "is", "are"))];
        if !lost.is_empty() {
            lines[0] += &format!(", as {}", lost.join(" and "));
        }
        let names = names(self.rivals.iter().map(|(task, _)| task.title.as_str()));
        match self.taken {
            taken if taken.is_zero() => {}
            taken if taken == free => lines.push(format!("all of that goes to {names}")),
            taken => lines.push(format!(
                "{} of that {} to {names}",
                amount(taken),
                verb(taken, "goes", "go")
            )),
        }
        lines
    }
}
