//! Gathers the instances and the oddities of one source, within the limits.

use std::sync::Arc;

use super::components::Component;
use super::event::Vevent;
use super::relevance;
use super::rule::{ExpansionLimit, MAX_INSTANCES};
use super::series::{Expander, afford};
use super::zones::Zones;
use crate::calendar::instance::{Contents, Details, Oddity};
use crate::domain::time::{Span, Zone};
use crate::text::format::meeting;

/// More are read all the same, but not reported.
const MAX_ODDITIES: usize = 10_000;

pub struct Collector {
    pub zones: Zones,
    window: Span,
    busy: Allowance,
    /// Apart, so that free events never stop a source.
    free: Allowance,
    found: Contents,
}

struct Allowance {
    work: ExpansionLimit,
    instances: usize,
}

impl Allowance {
    fn new() -> Self {
        Self {
            work: ExpansionLimit::new(),
            instances: MAX_INSTANCES,
        }
    }
}

impl Collector {
    pub fn new(window: Span, zone: Zone) -> Self {
        Self {
            zones: Zones::new(zone, window),
            window,
            busy: Allowance::new(),
            free: Allowance::new(),
            found: Contents::default(),
        }
    }

    /// Pays for going through the overrides of `event`. Every event with its UID does so again.
    pub fn afford(&self, event: &Vevent, overrides: usize) -> Result<(), String> {
        afford(&self.busy.work, event, overrides)
    }

    pub fn finish(mut self) -> Contents {
        self.found.instances.sort_unstable();
        self.found.instances.dedup();
        self.found.oddities.dedup();
        self.found
    }

    /// `free` stands for the events if none of them is busy. A limit that they break then leaves out only them.
    pub fn expand(
        &mut self,
        free: Option<Arc<Details>>,
        work: impl FnOnce(&mut Expander) -> Result<(), String>,
    ) -> Result<(), String> {
        let (allowance, kind) = match free {
            Some(_) => (&mut self.free, "free"),
            None => (&mut self.busy, "busy"),
        };
        let mut expander = Expander {
            zones: &self.zones,
            window: self.window,
            budget: &allowance.work,
            found: Contents::default(),
        };
        let left = work(&mut expander).and_then(|()| {
            let left = allowance
                .instances
                .checked_sub(expander.found.instances.len());
            left.ok_or_else(|| {
                format!("it has more than {MAX_INSTANCES} {kind} events in the days to plan")
            })
        });
        match (left, free) {
            (Ok(left), _) => {
                allowance.instances = left;
                self.found.instances.extend(expander.found.instances);
                self.found.oddities.extend(expander.found.oddities);
            }
            (Err(limit), Some(details)) => self.found.oddities.push(Oddity {
                message: format!("{limit}; {} is left out", meeting(&details.title)),
                details,
            }),
            (Err(limit), None) => return Err(limit),
        }
        self.found.oddities.truncate(MAX_ODDITIES);
        Ok(())
    }

    pub fn note(&mut self, event: &Component, oddity: Option<Oddity>) {
        let is_near = |_: &Oddity| relevance::might_meet(event, self.window);
        self.found.oddities.extend(oddity.filter(is_near));
        self.found.oddities.truncate(MAX_ODDITIES);
    }
}

/// The first of `events`, if none is busy.
pub fn if_all_free<'a>(
    mut events: impl Iterator<Item = &'a Vevent> + Clone,
) -> Option<Arc<Details>> {
    let first = events.clone().next()?;
    events
        .all(|event| !event.is_busy())
        .then(|| Arc::clone(&first.details))
}
