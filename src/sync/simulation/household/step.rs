//! All that can happen to three people, and the script of a seed. Any list of steps is a script.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::domain::cause::Policy;
use crate::sync::simulation::step::{Answer, Ask, At, Call, Fault};

pub const PEOPLE: [&str; 3] = ["me", "ann", "bo"];
const TASKS: [char; 5] = ['a', 'b', 'c', 'd', 'e'];

/// An index in [`PEOPLE`].
pub type Person = usize;

/// An event of a person: one of their blocks to come, counted round and round in order of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pick(pub Person, pub usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Minutes pass.
    Wait(i64),
    Set(char, Chore),
    Remove(char),
    /// They leave the config, with their part in every task, or come back.
    Absent(Person, bool),
    /// They stop sharing their calendar, or share it again.
    Hidden(Person, bool),
    /// For so many minutes.
    Meet(Person, At, i64),
    MeetOn(Pick),
    Edit(Pick, Edit),
    Run(Ask, Option<(Call, Fault)>),
    /// Settles, loses the database, and settles again.
    Rebuild,
    /// Everybody shares again. Then a cycle that must succeed, one that must write nothing, and every promise.
    Settle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Drag(At),
    Delete,
    Tick,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chore {
    pub minutes: i64,
    /// By person, whether they are named.
    pub people: [bool; 3],
    pub is_one_of: bool,
    /// Days from the start of the life.
    pub due: Option<i64>,
    pub is_daily: bool,
    /// It follows the task with the letter before its own, if both are there and neither repeats.
    pub follows: bool,
}

struct Generator(Xoshiro256PlusPlus);

pub fn of_seed(seed: u64) -> Vec<Step> {
    let mut generator = Generator(Xoshiro256PlusPlus::seed_from_u64(seed));
    let mut steps = Vec::from_iter(
        TASKS[..generator.pick([2, 3, 5])]
            .iter()
            .map(|&task| Step::Set(task, generator.chore())),
    );
    for _ in 0..generator.pick([2, 3, 4, 7]) {
        if generator.0.random_bool(0.5) {
            steps.push(generator.run());
        }
        steps.extend((0..generator.pick([0, 0, 1])).map(|_| generator.event()));
        steps.push(if generator.0.random_bool(0.15) {
            Step::Rebuild
        } else {
            Step::Settle
        });
        for _ in 0..generator.pick([1, 1, 2, 3]) {
            steps.push(generator.event());
        }
    }
    steps
}

impl Generator {
    fn pick<T: Copy, const N: usize>(&mut self, all: [T; N]) -> T {
        all[self.0.random_range(0..N)]
    }

    fn chore(&mut self) -> Chore {
        let mut people = [(); 3].map(|()| self.0.random_bool(0.5));
        people[self.pick([0, 1, 2])] = true;
        let is_daily = self.0.random_bool(0.15);
        Chore {
            minutes: if is_daily {
                30
            } else {
                self.pick([30, 60, 60, 180, 300])
            },
            people,
            is_one_of: self.0.random_bool(0.35),
            due: self.pick([None, None, Some(1), Some(3)]),
            is_daily,
            follows: self.0.random_bool(0.2),
        }
    }

    fn at(&mut self) -> At {
        At(
            self.pick([0, 1, 1, 2]),
            self.pick([900, 1000, 1030, 1200, 1500]),
        )
    }

    fn event(&mut self) -> Step {
        let person = self.pick([0, 1, 2]);
        let pick = Pick(person, self.pick([0, 0, 0, 1, 2]));
        match self.0.random_range(0..24) {
            0..4 => Step::Wait(self.pick([20, 70, 130, 300, 24 * 60])),
            4..7 => Step::Set(self.pick(TASKS), self.chore()),
            7 => Step::Remove(self.pick(TASKS)),
            8..10 => Step::Absent(self.pick([1, 2]), self.0.random_bool(0.6)),
            10 => Step::Hidden(self.pick([1, 2]), true),
            11 => Step::Meet(person, self.at(), self.pick([30, 120, 240])),
            12..16 => Step::MeetOn(pick),
            16..19 => Step::Edit(pick, Edit::Drag(self.at())),
            19..21 => Step::Edit(pick, Edit::Delete),
            21 => Step::Edit(pick, Edit::Tick),
            _ => self.run(),
        }
    }

    fn run(&mut self) -> Step {
        let task = self.pick(TASKS);
        let ask = match self.0.random_range(0..16) {
            0 => Ask::Replan(self.pick([Policy::Best, Policy::EarliestStart])),
            1 => Ask::Move(task, self.at()),
            2 => Ask::Finish(task),
            3 => Ask::Undo,
            4 => self.pick([Ask::Unpin(task), Ask::Purge]),
            _ => Ask::Sync,
        };
        let answer = self.pick(Answer::ALL);
        let faults = [
            Fault::Once(answer),
            Fault::Outage(answer),
            Fault::LostReply,
            Fault::SentTwice,
            Fault::KilledBefore,
            Fault::KilledAfter,
            Fault::FullDisk,
            Fault::Slow(70),
        ];
        let call = match self.0.random_bool(0.8) {
            true => Call::Write(self.pick([0, 0, 1, 1, 2, 3, 5, 8])),
            false => Call::Any(self.0.random_range(0..16)),
        };
        let trouble = (call, self.pick(faults));
        Step::Run(ask, self.0.random_bool(0.85).then_some(trouble))
    }
}
