//! Seeded random numbers that are the same on every machine.

use std::ops::Range;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng as _, SeedableRng};

use super::span::Slot;
use super::team::Team;

#[derive(Clone)]
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// An independent generator, seeded from this one.
    pub fn fork(&mut self) -> Self {
        Self::new(self.0.next_u64())
    }

    /// From zero up to, not including, `count`.
    pub fn below(&mut self, count: usize) -> usize {
        (((self.0.next_u64() >> 32) * count as u64) >> 32) as usize
    }

    /// Both ends included.
    pub fn between(&mut self, low: Slot, high: Slot) -> Slot {
        low + self.below((high - low + 1).max(1) as usize) as Slot
    }

    /// From zero up to, not including, one.
    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    /// One of `choices`, each as likely as its weight.
    pub fn weighted<T: Copy, const N: usize>(&mut self, choices: &[(T, f64); N]) -> T {
        let mut roll = self.unit() * choices.iter().map(|(_, weight)| weight).sum::<f64>();
        let reached = choices.iter().position(|(_, weight)| {
            roll -= weight;
            roll < 0.0
        });
        choices[reached.unwrap_or(0)].0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    /// One of a team that has any. Of a single person, it draws no number.
    pub fn member(&mut self, team: Team) -> usize {
        let place = if team.is_shared() {
            self.below(team.size())
        } else {
            0
        };
        team.members().nth(place).unwrap_or(0)
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|i| items.swap(i, self.below(i + 1)));
    }

    /// With a mean of one. Times the temperature, it is the loss that the Metropolis criterion accepts.
    pub fn sample_exponential(&mut self) -> f64 {
        -std::f64::consts::LN_2 * log2(1.0 - self.unit())
    }

    /// Log-uniform sample from `range`.
    pub fn log_uniform(&mut self, range: &Range<f64>) -> f64 {
        geometric(range.start, range.end, self.unit())
    }
}

/// The value a `share` of the way from `from` to `to`, both positive, by equal factors.
pub fn geometric(from: f64, to: f64, share: f64) -> f64 {
    let power = log2(from) + (log2(to) - log2(from)) * share;
    f64::from_bits(((power + 1023.0) * MANTISSA) as u64)
}

const MANTISSA: f64 = (1_u64 << 52) as f64;

/// Exact at powers of two and straight in between. The standard library's logarithm differs between platforms.
fn log2(value: f64) -> f64 {
    value.to_bits() as f64 / MANTISSA - 1023.0
}
