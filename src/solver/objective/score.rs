//! A plan's score: named levels, each of which counts only among plans that tie on those above it.
//!
//! Greater is better, so what is to be avoided is negative. All are integers, and adding and taking away never drifts.

use std::ops::{Add, AddAssign, Sub, SubAssign};

use serde::{Serialize, Serializer};

use crate::solver::problem::TOP_PRIORITY;

/// Utilities that differ by no more steps than this may differ by rounding alone.
const ROUNDING_STEPS: i128 = 8;
/// Steps in one unit of utility.
const GRAIN: f64 = (1 << 26) as f64;

/// The order of the fields is the order of the levels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Score {
    #[serde(flatten)]
    pub rank: Rank,
    pub margins: Margins,
    pub moves: i32,
    /// Slots of spare time that are used, and a quarter of each day that has any of them.
    pub spare: i32,
    /// How long late work waits, within the days that it is late.
    pub delay: i64,
    pub utility: Utility,
}

/// The days of margin that are kept, from the highest priority down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Margins(pub [i32; TOP_PRIORITY as usize]);

/// Who gets the time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Rank {
    #[serde(rename = "firm")]
    pub frozen: i32,
    pub required: i32,
    pub priorities: Tiers,
}

/// From the highest priority down.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Tiers(pub [Tier; TOP_PRIORITY as usize]);

/// How the activities of one priority fare.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Tier {
    pub on_time: i32,
    pub dated: Presence,
    /// Slots of budgets.
    pub budgeted: i32,
    /// New parts that need their activity's `squeeze`.
    pub squeezed: i32,
    pub days_late: i32,
    pub undated: Presence,
    /// Slots of least length that are not done by their due slot.
    pub work_late: i32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Presence {
    pub placed: i32,
    /// Those that are placed only by relaxing a rule.
    pub relaxed: i32,
}

/// In steps of a fixed size.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Utility(i128);

impl Utility {
    #[inline]
    pub fn of(value: f64) -> Self {
        let steps = value * GRAIN + 0.5_f64.copysign(value);
        // The narrow cast is a single instruction.
        if steps.abs() < 9e18 {
            Self(i128::from(steps as i64))
        } else {
            Self(steps as i128)
        }
    }

    #[inline]
    pub fn value(self) -> f64 {
        // The wide conversion is a call, which the compiler would otherwise make every time.
        #[cold]
        #[inline(never)]
        fn wide(steps: i128) -> f64 {
            steps as f64
        }
        i64::try_from(self.0).map_or_else(|_| wide(self.0), |steps| steps as f64) / GRAIN
    }

    pub fn half(self) -> Self {
        Self(self.0 / 2)
    }
}

impl Serialize for Utility {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.value())
    }
}

impl Score {
    /// With nothing but this utility.
    pub fn of(utility: f64) -> Self {
        Self {
            utility: Utility::of(utility),
            ..Self::default()
        }
    }

    /// The levels that may make a part move.
    pub fn above_moves(&self) -> (Rank, Margins) {
        (self.rank, self.margins)
    }

    /// Whether it is better than `other` by more than rounding can explain.
    pub fn beats(&self, mut other: Self) -> bool {
        other.utility.0 += ROUNDING_STEPS;
        *self > other
    }
}

impl Margins {
    /// Of one activity that keeps so many days. There are none for priority 0.
    #[inline]
    pub fn of(priority: u8, days: usize) -> Self {
        let mut margins = Self::default();
        if let Some(own) = margins.0.get_mut(usize::from(TOP_PRIORITY - priority)) {
            *own = (0..days).map(Self::worth_of_day).sum();
        }
        margins
    }

    /// The days that one activity keeps, if these are its margins.
    #[inline]
    pub fn days(&self) -> usize {
        let mut left: i32 = self.0.iter().sum();
        let is_kept = |&day: &usize| {
            left -= Self::worth_of_day(day);
            left >= 0
        };
        (0..).take_while(is_kept).count()
    }

    /// The first day saves a task from most mishaps, and each further one from fewer.
    #[inline]
    fn worth_of_day(day: usize) -> i32 {
        const WORTH: [i32; 7] = [1000, 400, 160, 64, 25, 10, 4];
        WORTH.get(day).copied().unwrap_or(1)
    }
}

impl Rank {
    /// Changes the tier of a priority. There is none for priority 0.
    #[inline]
    pub fn with_tier(&mut self, priority: u8, change: impl FnOnce(&mut Tier)) {
        if let Some(tier) = self
            .priorities
            .0
            .get_mut(usize::from(TOP_PRIORITY - priority))
        {
            change(tier);
        }
    }

    pub fn tier(&self, priority: u8) -> Tier {
        let tier = self.priorities.0.get(usize::from(TOP_PRIORITY - priority));
        tier.copied().unwrap_or_default()
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        *self == Self::default()
    }
}

impl Tier {
    pub fn presence(&mut self, is_dated: bool) -> &mut Presence {
        if is_dated {
            &mut self.dated
        } else {
            &mut self.undated
        }
    }
}

/// Adds and subtracts level by level.
macro_rules! level_wise {
    ($($name:ident: $($(.$field:tt)+ $([$index:literal])?),+;)+) => {$(
        impl AddAssign for $name {
            #[inline]
            fn add_assign(&mut self, other: Self) {
                $(self$(.$field)+$([$index])? += other$(.$field)+$([$index])?;)+
            }
        }

        impl SubAssign for $name {
            #[inline]
            fn sub_assign(&mut self, other: Self) {
                $(self$(.$field)+$([$index])? -= other$(.$field)+$([$index])?;)+
            }
        }

        impl Add for $name {
            type Output = Self;

            #[inline]
            fn add(mut self, other: Self) -> Self {
                self += other;
                self
            }
        }

        impl Sub for $name {
            type Output = Self;

            #[inline]
            fn sub(mut self, other: Self) -> Self {
                self -= other;
                self
            }
        }
    )+};
}

level_wise! {
    Score: .rank, .margins, .moves, .spare, .delay, .utility;
    Margins: .0[0], .0[1], .0[2], .0[3];
    Rank: .frozen, .required, .priorities;
    Tiers: .0[0], .0[1], .0[2], .0[3];
    Tier: .on_time, .dated, .budgeted, .squeezed, .days_late, .undated, .work_late;
    Presence: .placed, .relaxed;
    Utility: .0;
}
