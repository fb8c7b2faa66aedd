//! What the event of a block should say.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::calendar::ical::Outgoing;
use crate::calendar::{Content, Reminder, Time};
use crate::domain::block::Block;
use crate::domain::settings::ShowAs;
use crate::domain::task::Task;
use crate::domain::time::Zone;
use crate::sync::event::description;
use crate::sync::fetch::Inputs;
use crate::sync::plan::Planned;

pub struct EventRenderer<'a> {
    planned: &'a Planned,
    zone: Zone,
    show_as: ShowAs,
    tasks: HashMap<&'a str, &'a Task>,
}

impl<'a> EventRenderer<'a> {
    pub fn new(planned: &'a Planned, inputs: &Inputs) -> Self {
        let google = inputs.setup.settings.google.as_ref();
        let tasks = planned.state.tasks.listed.iter();
        Self {
            planned,
            zone: inputs.zone,
            show_as: google.map_or(ShowAs::Busy, |google| google.show_as),
            tasks: tasks.map(|task| (task.id.as_str(), task)).collect(),
        }
    }

    /// Renders the event of `block`. The caller adds the stamp.
    pub fn content(&self, block: &Block) -> Content {
        let task = self.task(block);
        let entry = self.entry(block);
        let steering = match task {
            Some(task) if task.habit.is_some() && !task.is_budget() => {
                "Drag or resize it to pin it. Delete it to skip this one."
            }
            _ => "Drag or resize it to pin it. Delete it to have the work planned at another time.",
        };
        let marking = "Put \"x \" before the title once it is worked, or \"done \" once all of it is finished.";
        let guests = task
            .filter(|task| task.invite)
            .iter()
            .flat_map(|task| &task.with)
            .map(|guest| guest.to_lowercase())
            .collect::<BTreeSet<_>>();
        Content {
            time: Time::Exact(block.span),
            title: entry.title,
            description: description::compose(
                &self.notes(block),
                &format!("{}\n{steering}\n{marking}", self.purpose(block)),
            ),
            location: entry.location,
            color: task.and_then(|task| task.color),
            reminder: entry.reminder.map_or(Reminder::None, |ahead| {
                Reminder::Minutes(ahead.num_minutes() as u32)
            }),
            free: entry.free,
            guests: guests.into_iter().collect(),
            properties: BTreeMap::new(),
        }
    }

    /// For an iCalendar file. It holds nothing that changes by itself, which would cause writes.
    pub fn entry(&self, block: &Block) -> Outgoing {
        let task = self.task(block);
        Outgoing {
            block: block.into(),
            title: self.planned.state.tasks.title(&block.job.task).to_owned(),
            description: self.notes(block) + self.purpose(block),
            location: block.place.clone().unwrap_or_default(),
            reminder: task.and_then(|task| task.reminder),
            free: match self.show_as {
                ShowAs::Busy => false,
                ShowAs::Free => true,
                ShowAs::BusyWhenTight => !self.planned.pressing.contains(&block.job),
            },
        }
    }

    /// With a blank line after them, if there are any.
    fn notes(&self, block: &Block) -> String {
        match self.task(block).map_or("", |task| task.notes.trim()) {
            "" => String::new(),
            notes => format!("{notes}\n\n"),
        }
    }

    fn purpose(&self, block: &Block) -> &'static str {
        match self.task(block) {
            _ if self.planned.state.progress.is_carried(block) => {
                "Late: Slotwise planned this after its period is over."
            }
            Some(Task { habit: Some(_), .. }) => "One occurrence of a habit, planned by Slotwise.",
            Some(Task { due: Some(due), .. }) if block.span.end > due.as_due(self.zone) => {
                "Late: Slotwise planned this after the task is due."
            }
            _ => "Time for a task, planned by Slotwise.",
        }
    }

    fn task(&self, block: &Block) -> Option<&'a Task> {
        self.tasks.get(block.job.task.as_str()).copied()
    }
}
