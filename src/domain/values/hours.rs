//! Hours that come back every week, on the local clock.

use std::fmt;

use chrono::{NaiveDateTime, NaiveTime, TimeDelta, Weekday, WeekdaySet};

use super::time_of_day::{DAY, NOON, show_clock};
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span, Zone, date_of, monday_of, resolve};

const WEEK: u32 = 7 * DAY;
const DAY_NAMES: [&str; 7] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

/// Minutes since Monday began, from the first up to the second.
type Stretch = (u32, u32);

/// Sorted stretches inside the week that neither overlap nor touch. There is at least one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hours(Vec<Stretch>);

impl Hours {
    /// What reaches past the end of the week goes on at its start.
    pub(super) fn of(stretches: impl IntoIterator<Item = Stretch>) -> Self {
        let mut parts = Vec::new();
        for (start, end) in stretches {
            let length = (end - start).min(WEEK);
            let start = start % WEEK;
            let end = start + length;
            parts.push((start, end.min(WEEK)));
            if end > WEEK {
                parts.push((0, end - WEEK));
            }
        }
        parts.sort_unstable();
        parts.dedup_by(|next, last| {
            let joined = next.0 <= last.1;
            if joined {
                last.1 = last.1.max(next.1);
            }
            joined
        });
        Self(parts)
    }

    pub fn always() -> Self {
        Self(vec![(0, WEEK)])
    }

    /// From Monday to Friday.
    pub fn nine_to_five() -> Self {
        Self::of((0..5).map(|day| (day * DAY + 9 * 60, day * DAY + 17 * 60)))
    }

    pub fn touches(&self, weekday: Weekday) -> bool {
        let midnight = weekday.num_days_from_monday() * DAY;
        let mut stretches = self.0.iter();
        stretches.any(|&(start, end)| start < midnight + DAY && midnight < end)
    }

    /// The stretches of less than a day that pass midnight.
    fn nights(&self) -> impl Iterator<Item = Stretch> {
        let is_night =
            |&(start, end): &Stretch| end - start < DAY && start % DAY + end - start > DAY;
        self.unbroken().into_iter().filter(is_night)
    }

    /// How far the night before reaches into this day.
    pub fn night_into(&self, weekday: Weekday) -> TimeDelta {
        let ends_then = |&(_, end): &Stretch| end / DAY % 7 == weekday.num_days_from_monday();
        let minutes = self
            .nights()
            .find(ends_then)
            .map_or(0, |(_, end)| end % DAY);
        TimeDelta::minutes(minutes.into())
    }

    pub fn longest_night(&self) -> Option<TimeDelta> {
        let minutes = self.nights().map(|(start, end)| end - start).max()?;
        Some(TimeDelta::minutes(minutes.into()))
    }

    /// The days that have any time, where a night counts for the day on which it begins.
    pub fn days(&self) -> WeekdaySet {
        let has_time = |day: &Weekday| {
            let midnight = day.num_days_from_monday() * DAY;
            let morning = midnight + self.night_into(*day).num_minutes() as u32;
            self.overlaps(&Self(vec![(morning, midnight + DAY)]))
        };
        WeekdaySet::ALL
            .iter(Weekday::Mon)
            .filter(has_time)
            .collect()
    }

    /// The time inside `window` at which the zone's clocks show these hours.
    pub fn spans(&self, zone: Zone, window: Span) -> SpanSet {
        let monday = monday_of(date_of(zone, window.start));
        let last = date_of(zone, window.end);
        let weeks = monday.iter_weeks().take_while(|&monday| monday <= last);
        let spans = weeks.flat_map(|monday| {
            let midnight = monday.and_time(NaiveTime::MIN);
            let at = move |minutes: u32| {
                Some(edge(
                    zone,
                    midnight.checked_add_signed(TimeDelta::minutes(minutes.into()))?,
                ))
            };
            self.0.iter().filter_map(move |&(start, end)| {
                Span::new(at(start)?, at(end)?).intersection(&window)
            })
        });
        spans.collect()
    }

    pub fn union(&self, other: &Hours) -> Hours {
        Self::of(self.0.iter().chain(&other.0).copied())
    }

    /// `None` if they have no time in common.
    pub fn intersection(&self, other: &Hours) -> Option<Hours> {
        let pairs = self
            .0
            .iter()
            .flat_map(|own| other.0.iter().map(move |theirs| (own, theirs)));
        let shared = pairs.map(|(own, theirs)| (own.0.max(theirs.0), own.1.min(theirs.1)));
        let shared = Vec::from_iter(shared.filter(|(start, end)| start < end));
        (!shared.is_empty()).then(|| Self::of(shared))
    }

    pub fn overlaps(&self, other: &Hours) -> bool {
        self.intersection(other).is_some()
    }

    /// The longest unbroken stretch. Hours without any break give [`MAX_HORIZON`].
    pub fn longest(&self) -> TimeDelta {
        self.longest_on_grid(TimeDelta::minutes(1))
    }

    /// The same, counting only the whole slots of a grid that starts at midnight.
    pub fn longest_on_grid(&self, slot: TimeDelta) -> TimeDelta {
        let slot = slot.num_minutes().clamp(1, DAY.into()) as u32;
        let whole =
            |(start, end): Stretch| (end - end % slot).saturating_sub(start.next_multiple_of(slot));
        match self.unbroken().into_iter().map(whole).max().unwrap_or(0) {
            WEEK => MAX_HORIZON,
            minutes => TimeDelta::minutes(minutes.into()),
        }
    }

    /// With each stretch starting earlier and ending later, by whole minutes.
    pub fn widened(&self, before: TimeDelta, after: TimeDelta) -> Hours {
        let minutes = |length: TimeDelta| length.num_minutes().clamp(0, WEEK.into()) as u32;
        Self::of(
            self.0
                .iter()
                .map(|(start, end)| (start + WEEK - minutes(before), end + WEEK + minutes(after))),
        )
    }

    /// The stretches, with one that runs from Sunday into Monday in one piece.
    fn unbroken(&self) -> Vec<Stretch> {
        match self.0[..] {
            [(0, monday_end), ref between @ .., (sunday_start, WEEK)] => {
                [between, &[(sunday_start, WEEK + monday_end)]].concat()
            }
            _ => self.0.clone(),
        }
    }

    /// For each day, the times that start on it. A stretch is cut at midnight if it lasts a day or more, or starts
    /// so early that its end could be taken for pm.
    fn by_day(&self) -> [Vec<Stretch>; 7] {
        let mut days: [Vec<Stretch>; 7] = Default::default();
        for (mut start, end) in self.unbroken() {
            let cut = end - start >= DAY || start % DAY < NOON + 60;
            while start < end {
                let midnight = start - start % DAY;
                let stop = if cut { end.min(midnight + DAY) } else { end };
                days[(start / DAY % 7) as usize].push((start - midnight, stop - midnight));
                start = stop;
            }
        }
        days.iter_mut().for_each(|times| times.sort_unstable());
        days
    }
}

/// Hours that start or end at a time that a clock change skips do so at the change, which keeps them in order.
fn edge(zone: Zone, local: NaiveDateTime) -> Moment {
    zone.end_of_gap(local)
        .unwrap_or_else(|| resolve(zone, local))
}

impl fmt::Display for Hours {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let days = self.by_day();
        let firsts =
            (0..7).filter(|&day| !days[day].is_empty() && !days[..day].contains(&days[day]));
        let groups = firsts.map(|first| {
            let alike: Vec<usize> = (0..7).filter(|&day| days[day] == days[first]).collect();
            let times = days[first].iter().map(|&(start, end)| {
                format!(
                    "{}-{}",
                    show_clock(start),
                    show_clock(if end > DAY { end - DAY } else { end })
                )
            });
            format!(
                "{} {}",
                show_days(&alike),
                times.collect::<Vec<_>>().join(", ")
            )
        });
        f.pad(&groups.collect::<Vec<_>>().join("; "))
    }
}

fn show_days(days: &[usize]) -> String {
    if days.len() == 7 {
        return "daily".to_owned();
    }
    let runs = days
        .chunk_by(|day, next| day + 1 == *next)
        .map(|run| match *run {
            [first, _, .., last] => format!("{}-{}", DAY_NAMES[first], DAY_NAMES[last]),
            _ => run
                .iter()
                .map(|&day| DAY_NAMES[day])
                .collect::<Vec<_>>()
                .join(","),
        });
    runs.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use chrono_tz::Europe::Berlin;

    use super::*;

    fn hours(text: &str) -> Hours {
        text.parse().unwrap()
    }

    fn local_spans(text: &str, first: &str, end: &str) -> Vec<String> {
        let window = Span::of_days(Berlin.into(), first.parse().unwrap(), end.parse().unwrap());
        let show = |span: Span| {
            format!(
                "{} {}",
                span.start.with_timezone(&Berlin),
                span.length().num_minutes()
            )
        };
        hours(text)
            .spans(Berlin.into(), window)
            .iter()
            .map(show)
            .collect()
    }

    #[test]
    fn a_night_runs_from_sunday_into_monday() {
        let nights = local_spans("daily 22:00-02:00", "2027-01-03", "2027-01-05");
        assert_eq!(
            nights,
            [
                "2027-01-03 00:00:00 CET 120",
                "2027-01-03 22:00:00 CET 240",
                "2027-01-04 22:00:00 CET 120"
            ]
        );
        assert_eq!(hours("sun 22:00-02:00").longest(), TimeDelta::hours(4));
    }

    #[test]
    fn hours_follow_the_clock_when_it_changes() {
        assert_eq!(
            local_spans("00:00-24:00", "2027-03-28", "2027-03-29"),
            ["2027-03-28 00:00:00 CET 1380"]
        );
        assert_eq!(
            local_spans("01:00-04:00", "2027-10-31", "2027-11-01"),
            ["2027-10-31 01:00:00 CEST 240"]
        );
        assert_eq!(
            local_spans("01:00-02:30", "2027-03-28", "2027-03-29"),
            ["2027-03-28 01:00:00 CET 60"]
        );
        assert_eq!(
            local_spans("02:30-03:15", "2027-03-28", "2027-03-29"),
            ["2027-03-28 03:00:00 CEST 15"]
        );
    }

    #[test]
    fn joined_and_widened_hours_are_shown_in_one_line() {
        let joined = hours("mon-fri 09:00-12:00")
            .union(&hours("mon-fri 12:00-17:00; weekends 10-12, 14-18"));
        assert_eq!(
            joined.to_string(),
            "mon-fri 09:00-17:00; sat,sun 10:00-12:00, 14:00-18:00"
        );
        let widened = hours("mon 00:30-08:00").widened(TimeDelta::hours(1), TimeDelta::hours(2));
        assert_eq!(widened.to_string(), "sun 23:30-10:00");
        assert_eq!(
            widened.widened(TimeDelta::MAX, TimeDelta::zero()).longest(),
            MAX_HORIZON
        );
    }
}
