//! Values as people type them: lengths, dates, weekly hours, repeats and crontab lines.
//!
//! Each is read with `FromStr`, and shown in one form that reads back as the same value.

mod crontab;
#[cfg(test)]
mod fuzz;
mod hours;
mod length;
mod parse_error;
pub mod repeat;
mod scanner;
mod time_of_day;
mod when;
mod written_hours;

pub use self::crontab::Crontab;
pub use self::hours::Hours;
pub use self::length::{LengthRange, parse_length, parse_work, show_length};
pub use self::parse_error::ParseError;
pub use self::repeat::{DateRule, Repeat};
pub use self::scanner::plain;
pub use self::when::When;

macro_rules! serde_as_text {
    ($($value:ty),*) => {$(
        impl serde::Serialize for $value {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $value {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )*};
}

serde_as_text!(Crontab, Hours, LengthRange, When);
