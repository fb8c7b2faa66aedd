//! `different_days`: no two parts start on the same day.

use super::Restriction;
use crate::solver::problem::Day;
use crate::solver::span::Span;

pub fn other_day(other: Span, days: &[Day]) -> Restriction {
    let next = days.get(days.partition_point(|day| day.end <= other.start));
    let day = next.filter(|day| day.start <= other.start);
    Restriction::StartsOutside(day.map_or(Span::NONE, |day| Span::new(day.start, day.end)))
}
