//! What the event of a block should say.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use crate::calendar::ical::Outgoing;
use crate::calendar::{Content, Reminder, Time};
use crate::domain::block::Block;
use crate::domain::ids::{BlockId, JobId};
use crate::domain::people::{ME, PersonId};
use crate::domain::settings::{Settings, ShowAs};
use crate::domain::task::Task;
use crate::domain::time::Zone;
use crate::store::State;
use crate::sync::event::description::{self, Escaping};
use crate::sync::event::marks::{self, WARNING_SIGN};
use crate::sync::fetch::Inputs;
use crate::sync::plan::Planned;
use crate::text::{format, people};

const MARKING: &str =
    "Put \"x \" before the title once it is worked, or \"done \" once all of it is finished.";

/// For one person's calendar.
#[derive(Clone)]
pub struct EventRenderer<'a> {
    planned: &'a Planned,
    settings: &'a Settings,
    pub person: &'a PersonId,
    zone: Zone,
    shows_warning_sign: bool,
    tasks: Rc<HashMap<&'a str, &'a Task>>,
    positions: Rc<HashMap<&'a BlockId, Position>>,
}

/// Of a block among those of its job that count.
#[derive(Clone, Copy)]
struct Position {
    number: usize,
    total: usize,
}

impl<'a> EventRenderer<'a> {
    /// The user's.
    pub fn new(planned: &'a Planned, inputs: &'a Inputs) -> Self {
        let settings = &inputs.setup.settings;
        let tasks = planned.state.tasks.listed.iter();
        Self {
            planned,
            zone: inputs.zone,
            settings,
            person: &ME,
            shows_warning_sign: settings
                .google
                .as_ref()
                .is_some_and(|google| google.notices),
            tasks: Rc::new(tasks.map(|task| (task.id.as_str(), task)).collect()),
            positions: Rc::new(positions(&planned.state)),
        }
    }

    pub fn for_person(&self, person: &'a PersonId) -> Self {
        Self {
            person,
            ..self.clone()
        }
    }

    /// Those who have an event of the block.
    fn copy_holders<'b>(&'b self, block: &'b Block) -> impl Iterator<Item = &'b PersonId> {
        block
            .who
            .iter()
            .filter(|person| self.settings.google_of(person).is_some())
    }

    /// How many events the block has besides this one.
    pub fn siblings(&self, block: &Block) -> u32 {
        self.copy_holders(block)
            .filter(|&person| person != self.person)
            .count() as u32
    }

    /// Renders the event of `block`. The caller adds the stamp.
    pub fn content(&self, block: &Block) -> Content {
        let task = self.task(block);
        let title = self.title(block);
        let instructing = match task {
            Some(task) if task.is_budget() || task.is_imported() => {
                "Put \"later \" there for no more of it today."
            }
            _ => "Put \"+1h \" there if it needs more time, or \"later \" for no more of it today.",
        };
        let help = format!("{}\n{MARKING}\n{instructing}", self.steering(block));
        let rest = format!("{}\n\n{help}", self.summary(block));
        // A guest gets one invitation.
        let is_first_copy = self.copy_holders(block).next() == Some(self.person);
        let guests = task
            .filter(|task| task.invite && is_first_copy)
            .iter()
            .flat_map(|task| &task.with)
            .map(|guest| guest.to_lowercase())
            .collect::<BTreeSet<_>>();
        Content {
            time: Time::Exact(block.span),
            title: match self.shows_warning_sign && self.is_late(block) {
                true => format!("{WARNING_SIGN} {title}"),
                false => title.to_owned(),
            },
            description: description::compose(&self.notes(block), &rest, Escaping::Sparing),
            location: block.place.clone().unwrap_or_default(),
            color: task.and_then(|task| task.color),
            reminder: task
                .and_then(|task| task.reminder)
                .map_or(Reminder::None, |ahead| {
                    Reminder::Minutes(ahead.num_minutes() as u32)
                }),
            free: self.is_free(block),
            guests: guests.into_iter().collect(),
            properties: BTreeMap::new(),
        }
    }

    /// What versions before 0.7 would have written. An event that has it is not written for its description alone.
    pub fn former_description(&self, block: &Block) -> String {
        let rest = format!(
            "{}\n{}\n{MARKING}",
            self.purpose(block),
            self.steering(block)
        );
        description::compose(&self.notes(block), &rest, Escaping::Full)
    }

    /// For an iCalendar file. It holds nothing that changes by itself, which would cause writes.
    pub fn entry(&self, block: &Block) -> Outgoing {
        let task = self.task(block);
        Outgoing {
            block: block.into(),
            outcome: block.outcome,
            title: marks::shown(self.title(block), block.outcome),
            description: self.notes(block) + &self.summary(block),
            former_description: self.notes(block) + self.purpose(block),
            location: block.place.clone().unwrap_or_default(),
            reminder: task.and_then(|task| task.reminder),
            free: self.is_free(block),
        }
    }

    fn title<'b>(&'b self, block: &'b Block) -> &'b str {
        self.planned.state.tasks.title(&block.job.task)
    }

    fn is_free(&self, block: &Block) -> bool {
        let google = self
            .settings
            .google_of(self.person)
            .or(self.settings.google.as_ref());
        match google.map_or(ShowAs::Busy, |google| google.show_as) {
            ShowAs::Busy => false,
            ShowAs::Free => true,
            ShowAs::BusyWhenTight => !self.planned.pressing.contains(&block.job),
        }
    }

    /// With a blank line after them, if there are any.
    fn notes(&self, block: &Block) -> String {
        match self.task(block).map_or("", |task| task.notes.trim()) {
            "" => String::new(),
            notes => format!("{notes}\n\n"),
        }
    }

    /// "Due Fri 8 Jan 2027. Block 2 of 3.", and its purpose in the next line.
    fn summary(&self, block: &Block) -> String {
        let position = self.positions.get(&block.id).filter(|position| {
            position.total > 1 || !self.task(block).is_some_and(Task::is_one_piece_habit)
        });
        let facts = [
            self.due(block).map(|due| format!("Due {due}.")),
            position.map(|Position { number, total }| format!("Block {number} of {total}.")),
            self.company(block),
        ];
        let facts = Vec::from_iter(facts.into_iter().flatten()).join(" ");
        format!("{facts}\n{}", self.purpose(block))
            .trim_start()
            .to_owned()
    }

    /// The user has no name, but may have an address.
    fn company(&self, block: &Block) -> Option<String> {
        let account = self.planned.state.sync.of(&ME).calendars.account.as_deref();
        let name = |person: &PersonId| match person.is_me() {
            true => account.unwrap_or("the owner of this plan").to_owned(),
            false => people::name(person),
        };
        let others = Vec::from_iter(
            block
                .who
                .iter()
                .filter(|&person| person != self.person)
                .map(name),
        );
        (!others.is_empty()).then(|| format!("With {}.", people::listed(others, "and")))
    }

    fn due(&self, block: &Block) -> Option<String> {
        if block.job.occurrence.is_none() {
            return Some(format::when(self.zone, self.task(block)?.due?));
        }
        // A period that is over may be forgotten while a block that was dragged out of it is still to come.
        let due = self.planned.state.progress.quota_of(&block.job)?.span.end;
        (block.span.start < due || self.is_late(block)).then(|| format::due(self.zone, due))
    }

    fn is_late(&self, block: &Block) -> bool {
        let progress = &self.planned.state.progress;
        progress.is_late(block, self.task(block), self.zone)
    }

    fn purpose(&self, block: &Block) -> &'static str {
        match self.task(block) {
            _ if self.planned.state.progress.is_carried(block) => {
                "Late: Slotwise planned this after its period is over."
            }
            Some(Task { habit: Some(_), .. }) => "One occurrence of a habit, planned by Slotwise.",
            _ if self.is_late(block) => "Late: Slotwise planned this after the task is due.",
            _ => "Time for a task, planned by Slotwise.",
        }
    }

    fn steering(&self, block: &Block) -> &'static str {
        match self.task(block) {
            Some(task) if task.is_one_piece_habit() => {
                "Drag or resize it to pin it. Delete it to skip this one."
            }
            _ => "Drag or resize it to pin it. Delete it to have the work planned at another time.",
        }
    }

    fn task(&self, block: &Block) -> Option<&'a Task> {
        self.tasks.get(block.job.task.as_str()).copied()
    }
}

fn positions(state: &State) -> HashMap<&BlockId, Position> {
    let mut by_job: HashMap<&JobId, Vec<&Block>> = HashMap::new();
    for block in state.blocks.iter().filter(|block| block.counts()) {
        by_job.entry(&block.job).or_default().push(block);
    }
    let mut positions = HashMap::new();
    for (job, blocks) in by_job {
        let earlier = state.progress.earlier_work.get(&job.task);
        let earlier = earlier.filter(|_| job.occurrence.is_none());
        let earlier = earlier.map_or(0, |work| work.blocks);
        let total = earlier + blocks.len();
        for (number, block) in (earlier + 1..).zip(blocks) {
            positions.insert(&block.id, Position { number, total });
        }
    }
    positions
}
