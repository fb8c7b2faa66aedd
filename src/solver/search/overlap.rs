//! The price of intervals that overlap in a relaxation: load in bins of the time in which one person could do any activity.

use super::params::RelaxationParams;
use crate::solver::model::Model;
use crate::solver::span::{Slot, Span};

pub struct OverlapPenalty {
    /// The stretches that some activity may use, each with the open slots before it.
    open: Vec<(Span, Slot)>,
    width: Slot,
    /// How far each bin is over what it takes for free. Negative while it has room.
    excess: Vec<f64>,
    /// What a bin costs for its squared excess.
    price: f64,
}

impl OverlapPenalty {
    /// `stake` is the utility that usually depends on a slot of work.
    pub fn new(
        model: &Model,
        person: usize,
        params: &RelaxationParams,
        intervals: usize,
        stake: f64,
    ) -> Self {
        let mut open = Vec::new();
        let mut slots = 0;
        for span in model.open_time(person) {
            open.push((span, slots));
            slots += span.len();
        }
        let width = (slots / (intervals as f64 / params.activities_per_bin + 1.0) as Slot).max(1);
        let room = |start: Slot| params.free_load * f64::from(width.min(slots - start));
        let excess = (0..slots)
            .step_by(width as usize)
            .map(|start| -room(start))
            .collect();
        Self {
            open,
            width,
            excess,
            price: params.overlap_price * stake / f64::from(width),
        }
    }

    pub fn width(&self) -> f64 {
        self.width.into()
    }

    /// Adds `density` to as many open slots as the interval has, from its start. Returns what that costs.
    pub fn add(&mut self, interval: Span, density: f64) -> f64 {
        let index = self
            .open
            .partition_point(|(span, _)| span.end <= interval.start)
            .min(self.open.len().saturating_sub(1));
        let Some(&(span, before)) = self.open.get(index) else {
            return 0.0;
        };
        let start = before + (interval.start - span.start).clamp(0, span.len() - 1);
        let first = (start / self.width) as usize;
        let last = self.excess.len() - 1;
        let mut left = interval.len();
        let mut room = self.width - start % self.width;
        let mut cost = 0.0;
        for bin in first..=last {
            let slots = if bin == last { left } else { left.min(room) };
            let old = self.excess[bin].max(0.0);
            self.excess[bin] += density * f64::from(slots);
            let new = self.excess[bin].max(0.0);
            cost += new * new - old * old;
            left -= slots;
            room = self.width;
            if left == 0 {
                break;
            }
        }
        self.price * cost
    }
}
