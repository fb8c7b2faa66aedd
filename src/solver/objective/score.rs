//! A plan's score in integers, so that adding and taking away its terms never drifts.

use std::ops::{Add, AddAssign, Sub};

/// The counts that rank a plan ahead of utility, as the digits of one number.
pub type Rank = i128;

/// Scores that differ by no more steps than this may differ by rounding alone.
const ROUNDING_STEPS: i128 = 8;
/// Steps in one unit of utility.
const GRAIN: f64 = (1 << 26) as f64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Score {
    pub rank: Rank,
    pub value: i128,
}

impl Score {
    pub fn of(utility: f64) -> Self {
        let steps = utility * GRAIN + 0.5_f64.copysign(utility);
        // The narrow cast is a single instruction.
        Self {
            rank: 0,
            value: if steps.abs() < 9e18 {
                i128::from(steps as i64)
            } else {
                steps as i128
            },
        }
    }

    pub fn utility(self) -> f64 {
        i64::try_from(self.value).map_or_else(|_| self.value as f64, |value| value as f64) / GRAIN
    }

    /// Whether it is better than `other` by more than rounding can explain.
    pub fn beats(self, other: Self) -> bool {
        self > other
            + Self {
                rank: 0,
                value: ROUNDING_STEPS,
            }
    }
}

impl Add for Score {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            rank: self.rank + other.rank,
            value: self.value + other.value,
        }
    }
}

impl AddAssign for Score {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Score {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self {
            rank: self.rank - other.rank,
            value: self.value - other.value,
        }
    }
}
