//! Changes of plan in words.

use chrono_tz::Tz;

use super::format;
use crate::domain::change::Change;

impl Change {
    /// "Mon 4 Jan 09:00-10:00 → Tue 5 Jan 09:00-10:00"
    pub fn times(&self, zone: Tz) -> String {
        let mut times: Vec<String> = [self.from, self.to]
            .into_iter()
            .flatten()
            .map(|span| format::span(zone, span))
            .collect();
        times.dedup();
        times.join(" → ")
    }

    pub fn sentence(&self, zone: Tz) -> String {
        let verb = match (self.from, self.to) {
            (None, _) => "planned",
            (_, None) => "removed",
            (from, to) if from == to => "changed",
            _ => "moved",
        };
        let cause = if self.cause.is_empty() {
            String::new()
        } else {
            format!(" ({})", self.cause)
        };
        format!(
            "{verb} {}: {}{cause}",
            format::quoted(&self.title),
            self.times(zone)
        )
    }
}
