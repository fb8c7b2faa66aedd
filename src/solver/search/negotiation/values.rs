//! What each slot of a stretch is worth to an activity, and the part that is worth most.

use crate::solver::constraints::Restriction;
use crate::solver::rng::Rng;
use crate::solver::span::{Slot, Span, touching};

/// The most slots that are looked at together.
pub const MAX_RANGE: Slot = 2048;
/// Places at which a run of noise can begin.
const NOISE_OFFSETS: usize = 256;

pub struct SlotValues {
    range: Span,
    values: Vec<f32>,
    /// Drawn once, as drawing would cost more than all the rest.
    noise: Vec<f32>,
}

impl SlotValues {
    pub fn new(rng: &mut Rng) -> Self {
        let noise =
            (0..MAX_RANGE as usize + NOISE_OFFSETS).map(|_| rng.sample_exponential() as f32);
        Self {
            range: Span::NONE,
            values: Vec::new(),
            noise: noise.collect(),
        }
    }

    /// Makes each slot of the range worth nothing.
    pub fn reset(&mut self, range: Span) {
        self.range = range;
        self.values.clear();
        self.values.resize(range.len() as usize, 0.0);
    }

    pub fn range(&self) -> Span {
        self.range
    }

    /// Those of the slots that lie in the range.
    #[inline]
    pub fn of(&mut self, slots: Span) -> &mut [f32] {
        let Span { start, end } = slots.intersection(self.range);
        let index = |slot: Slot| (slot - self.range.start) as usize;
        match start < end {
            true => &mut self.values[index(start)..index(end)],
            false => &mut [],
        }
    }

    #[inline]
    pub fn add(&mut self, slots: Span, value: f32) {
        self.of(slots).iter_mut().for_each(|own| *own += value);
    }

    /// Adds the line that has this value at the slot `origin`.
    #[inline]
    pub fn add_line(&mut self, slots: Span, origin: Slot, value: f32, slope: f32) {
        let first = slots.start.max(self.range.start) - origin;
        for (index, own) in self.of(slots).iter_mut().enumerate() {
            *own += value + slope * (first + index as Slot) as f32;
        }
    }

    /// Each slot that breaks the restriction costs `price`, and `slope` more for each that it lies further out.
    #[inline]
    pub fn restrict(&mut self, restriction: Restriction, price: f32, slope: f32) {
        match restriction {
            Restriction::Inside(span) => {
                self.add_line(Span::new(0, span.start), span.start, -price, slope);
                self.add_line(
                    Span::new(span.end, self.range.end),
                    span.end,
                    -price,
                    -slope,
                );
            }
            Restriction::Outside(span) | Restriction::StartsOutside(span) => self.add(span, -price),
        }
    }

    /// The start of the best `len` slots inside one of the windows, with noise of this mean on each choice.
    pub fn best_start(
        &self,
        windows: &[Span],
        len: Slot,
        noise: f32,
        rng: &mut Rng,
    ) -> Option<Slot> {
        let dice = &self.noise[rng.below(NOISE_OFFSETS)..];
        let (mut most, mut best) = (f32::MIN, None);
        for window in touching(windows, self.range) {
            let window = window.intersection(self.range);
            if window.len() < len {
                continue;
            }
            let first = (window.start - self.range.start) as usize;
            let values = &self.values[first..first + window.len() as usize];
            let (head, joining) = values.split_at(len as usize - 1);
            let mut sum: f32 = head.iter().sum();
            let choices = joining.iter().zip(values).zip(&dice[first..]);
            for (index, ((joins, leaves), die)) in choices.enumerate() {
                let value = sum + joins + noise * die;
                sum += joins - leaves;
                if value > most {
                    (most, best) = (value, Some(window.start + index as Slot));
                }
            }
        }
        best
    }
}
