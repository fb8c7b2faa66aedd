//! Seeded chance that falls alike on every machine.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

use super::problem::Slot;

#[derive(Clone)]
pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    /// Other dice, which fall differently.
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

    /// An index, each as likely as its weight.
    pub fn weighted(&mut self, weights: &[f64]) -> usize {
        let mut roll = self.unit() * weights.iter().sum::<f64>();
        let reached = weights.iter().position(|weight| {
            roll -= weight;
            roll < 0.0
        });
        reached.unwrap_or(0)
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        items.get(self.below(items.len())).copied()
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|i| items.swap(i, self.below(i + 1)));
    }

    /// How much worse a plan may be and still be accepted at a temperature of one.
    pub fn tolerance(&mut self) -> f64 {
        -std::f64::consts::LN_2 * log2(1.0 - self.unit())
    }

    /// The same, for a factor: from `low` to `high`, with every order of magnitude as likely.
    pub fn scale(&mut self, low: f64, high: f64) -> f64 {
        geometric(low, high, self.unit())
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
