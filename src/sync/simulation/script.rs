//! From a seed to a life: some tasks and meetings, and then rounds of events that each end by settling.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::phone::CAPTURED;
use super::step::{Answer, Ask, At, Call, Every, Fault, Hand, Key, Setting, Step, Tie, Timing};
use crate::domain::cause::Policy;

const TASKS: [char; 5] = ['a', 'b', 'c', 'd', 'h'];
const DAY: i64 = 24 * 60;

struct Generator {
    random: Xoshiro256PlusPlus,
    /// Half of the lives know only a few kinds of event, so that these meet more often.
    palette: Option<[usize; 4]>,
    /// The others keep to fewer keys, so that version 0.1 could more often have stored them.
    has_routines: bool,
    /// The user asks for things from the calendar.
    has_phone: bool,
}

pub fn of_seed(seed: u64) -> Vec<Step> {
    let mut generator = Generator {
        random: Xoshiro256PlusPlus::seed_from_u64(seed),
        palette: None,
        has_routines: seed % 5 < 3,
        has_phone: seed.is_multiple_of(3),
    };
    generator.palette = generator
        .chance(50)
        .then(|| [(); 4].map(|()| generator.below(1 << 30)));
    let mut steps = Vec::new();
    for task in TASKS {
        if generator.chance(70) {
            steps.push(Step::Set(
                task,
                if task == 'h' {
                    generator.repeat()
                } else {
                    generator.length()
                },
            ));
            steps.extend((0..generator.below(4)).map(|_| Step::Set(task, generator.key(task))));
        }
    }
    steps.extend((0..generator.below(3)).map(|_| Step::Choose(generator.setting())));
    steps.extend((0..generator.below(4)).map(|_| Step::User(generator.meeting())));
    if generator.has_phone && generator.chance(60) {
        steps.push(Step::Choose(Setting::Notices(true)));
    }
    let rounds = generator.pick([1, 2, 2, 3, 3, 8]);
    for round in 0..rounds {
        if round > 0 && generator.chance(3) {
            steps.extend([
                Step::Wait(generator.pick([40, 400, -40]) * DAY),
                Step::Settle,
            ]);
        }
        for _ in 0..generator.pick([1, 1, 2, 3]) {
            steps.extend((0..generator.pick([0, 1, 1, 2, 3])).map(|_| generator.event()));
            if generator.has_phone && generator.chance(60) {
                steps.push(Step::User(generator.instruction()));
            }
            if generator.chance(10) {
                steps.extend(generator.second_thought());
            }
            if generator.chance(5) {
                steps.extend(generator.outage());
            }
            match generator.below(12) {
                0..5 => steps.push(Step::Troubled(
                    generator.ask(),
                    generator.call(),
                    generator.fault(),
                )),
                5..7 => steps.push(Step::Run(generator.ask())),
                7 => {
                    let task = generator.pick(TASKS);
                    steps.push(Step::Overlap(generator.ask(), task, generator.key(task)));
                }
                _ => {}
            }
        }
        steps.push(Step::Settle);
        if generator.chance(15) {
            steps.extend([Step::Upgrade, Step::Settle]);
        }
        if steps.contains(&Step::BackUp) && generator.chance(40) {
            steps.push(Step::RestoreBackup);
            steps.extend(generator.chance(30).then(|| generator.event()));
            steps.push(Step::Settle);
        } else if generator.chance(40) {
            steps.push(Step::BackUp);
        }
    }
    steps
}

impl Generator {
    fn below(&mut self, end: usize) -> usize {
        self.random.random_range(0..end)
    }

    fn kind(&mut self, kinds: usize) -> usize {
        match self.palette {
            Some(palette) => self.pick(palette) / kinds % kinds,
            None => self.below(kinds),
        }
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Copy, const N: usize>(&mut self, from: [T; N]) -> T {
        from[self.below(N)]
    }

    fn at(&mut self) -> At {
        At(
            self.pick([0, 0, 1, 1, 2, 3]),
            self.pick([8, 9, 9, 10, 11, 12, 15]) * 100 + self.pick([0, 0, 0, 30, 15, 50]),
        )
    }

    fn instruction(&mut self) -> Hand {
        let which = self.pick([0, 0, 1, 2, 5]);
        match self.below(12) {
            0..4 => Hand::More(which),
            4..8 => Hand::Later(which),
            8..11 => Hand::Capture(self.pick(CAPTURED), self.at(), self.pick([30, 60, 180])),
            _ => Hand::Intrude(self.at()),
        }
    }

    fn event(&mut self) -> Step {
        if self.has_phone && self.chance(12) {
            let on = self.chance(60);
            return Step::Choose(self.pick([Setting::Notices(on), Setting::ReadOnly(on)]));
        }
        let task = self.pick(TASKS);
        match self.kind(100) {
            0..20 => Step::Wait(self.pick([1, 20, 65, 130, 300, DAY, DAY + 70, 3 * DAY])),
            20..23 => Step::Wait(-self.pick([5, 90, DAY])),
            23..36 => Step::Set(task, self.key(task)),
            36..38 => Step::Remove(task),
            38..42 => Step::Choose(self.setting()),
            42..45 => Step::LoseDatabase,
            45..47 => Step::DamageDatabase(self.below(256) as u8),
            47 => Step::Upgrade,
            48..50 => Step::BackUp,
            50..52 => Step::RestoreBackup,
            _ => Step::User(self.hand()),
        }
    }

    /// Life goes on while cycle after cycle fails, at its first reading or its first write.
    fn outage(&mut self) -> Vec<Step> {
        let call = self.pick([Call::Any(0), Call::Write(0)]);
        let failed = Step::Troubled(Ask::Sync, call, Fault::Outage(Answer::Unavailable));
        let mut steps = Vec::new();
        for _ in 0..self.pick([2, 3]) {
            steps.extend([self.event(), failed, Step::Wait(self.pick([1, 65, DAY]))]);
        }
        steps
    }

    /// Something is done and then taken back, which chance alone would seldom bring together.
    fn second_thought(&mut self) -> [Step; 4] {
        let (first, second) = self.pick([
            (Step::Run(Ask::Finish('h')), Ask::Reopen('h')),
            (Step::User(Hand::Finish(0)), Ask::Reopen('a')),
            (Step::Run(Ask::Move('a', At(2, 900))), Ask::Unpin('a')),
        ]);
        [first, Step::Settle, self.event(), Step::Run(second)]
    }

    fn length(&mut self) -> Key {
        let (min, max) = self.pick([
            (30, 30),
            (60, 60),
            (60, 60),
            (120, 120),
            (180, 180),
            (240, 240),
            (60, 120),
            (120, 240),
        ]);
        Key::Length(min, max)
    }

    fn repeat(&mut self) -> Key {
        if self.has_routines && self.chance(35) {
            return Key::Repeat(self.pick([Every::ThreeDays, Every::TuesdayAndFriday]));
        }
        Key::Repeat(self.pick([Every::Day, Every::Day, Every::Week(1), Every::Week(2)]))
    }

    fn key(&mut self, task: char) -> Key {
        match self.kind(if self.has_routines { 33 } else { 25 }) {
            0..5 if task == 'h' => self.repeat(),
            0..2 => self.length(),
            2..5 => Key::Due(self.pick([0, 0, 1, 1, 2, 6])),
            5..7 => Key::Priority(self.below(5)),
            7 => self.pick([Key::Hours(9, 11), Key::Hours(10, 16), Key::Hours(9, 13)]),
            8..10 => {
                let tie = self.pick([
                    Tie::After,
                    Tie::After,
                    Tie::Needs,
                    Tie::Excludes,
                    Tie::Apart,
                    Tie::Near,
                ]);
                Key::Link(tie, self.pick(['a', 'a', 'b']))
            }
            10 => Key::With(self.chance(50)),
            11 if self.has_phone => Key::Title(self.below(5) as u8),
            11 => Key::Title(self.below(3) as u8),
            12 => {
                Key::Prefer(self.pick([Timing::Late, Timing::Late, Timing::Even, Timing::Unstated]))
            }
            13 => Key::Done(self.chance(50)),
            14..16 => self.pick([
                Key::Split(30, 30),
                Key::Split(30, 60),
                Key::Split(60, 60),
                Key::Split(45, 120),
                Key::OnePiece,
            ]),
            16 => Key::Gap(self.pick([0, 60, 20 * 60])),
            17 => Key::Within(self.pick([4, 6, 30])),
            18 => Key::Start(self.pick([0, 1, 1, 2])),
            19 => Key::SkipIfLate(self.chance(80)),
            20 => Key::Place(usize::from(task as u8 % 2)),
            21 => Key::Attention(self.pick([0, 50, 50, 100])),
            22 => Key::Margin(self.pick([0, 1, 2])),
            23 => Key::Squeeze,
            24 => Key::Trimmings(self.below(3) as u8),
            25..29 if task == 'h' => Key::Carry(self.chance(80)),
            25 | 26 => Key::Worked(self.pick([30, 120])),
            27..30 => Key::Project(self.chance(80)),
            30 | 31 => self.pick([Key::MaxPerDay(2), Key::MaxPerWeek(3)]),
            _ => Key::Confirm(self.chance(70)),
        }
    }

    fn setting(&mut self) -> Setting {
        if self.has_routines && self.chance(35) {
            let first = self.pick([-1, 0, 1, 1, 2]);
            let last = first + self.pick([0, 0, 1, 4]);
            return self.pick([Setting::TimeOff(first, last), Setting::Trip(first, last)]);
        }
        let on = self.chance(60);
        self.pick([
            Setting::Confirm(on),
            Setting::Primary(on),
            Setting::Buffer(15 * i64::from(on)),
            Setting::BusyWhenTight(on),
            Setting::MaxPerDay(if on { 3 } else { 24 }),
            Setting::Spare(if on { 5 } else { 0 }),
        ])
    }

    fn meeting(&mut self) -> Hand {
        Hand::Meet(self.at(), self.pick([25, 60, 60, 120, 240]))
    }

    fn hand(&mut self) -> Hand {
        if self.has_phone && self.chance(30) {
            return self.instruction();
        }
        // Mostly the first few, so that one block has several things happen to it.
        let end = self.pick([2, 4, 12]);
        let which = self.below(end);
        match self.kind(32) {
            0..3 => self.meeting(),
            3..8 => Hand::MeetOn(which),
            8..10 => Hand::Cancel(which),
            10 => Hand::TheyMeet(self.at(), 90),
            11..15 => Hand::Drag(which, self.at()),
            15 if self.chance(30) => Hand::Revive(which, At(1, 1000)),
            15 => Hand::Drag(which, At(self.pick([-1, -2, 20, 45]), 1000)),
            16..18 => Hand::Resize(which, self.pick([15, 30, 50, 90, 150])),
            18..22 => Hand::Delete(which),
            22 => Hand::Undelete(which),
            23..25 => Hand::Tick(which),
            25 => Hand::Finish(which),
            26 => Hand::Unmark(which),
            27 => Hand::Rename(which),
            28 => self.pick([Hand::Annotate(which), Hand::Strip(which)]),
            29 => Hand::Copy(which, self.at()),
            30 => Hand::DeleteCalendar,
            _ => self.pick([Hand::AllDay(which), Hand::DeleteCalendar]),
        }
    }

    fn ask(&mut self) -> Ask {
        match self.kind(19) {
            0..2 => {
                Ask::Replan(self.pick([Policy::Best, Policy::EarliestStart, Policy::EarliestDue]))
            }
            2..4 => Ask::Move(
                self.pick(TASKS),
                At(self.pick([1, 2, 3]), self.pick([900, 1000, 1100])),
            ),
            4 => Ask::Unpin(self.pick(TASKS)),
            5 => Ask::Undo,
            6 => self.pick([Ask::Undo, Ask::Purge]),
            7 => Ask::Restore(self.pick([1, 1, 2, 3])),
            8..10 => Ask::Finish('h'),
            10 => Ask::Reopen(self.pick(['h', 'h', 'a'])),
            _ => Ask::Sync,
        }
    }

    fn call(&mut self) -> Call {
        if self.chance(35) {
            Call::Any(self.below(7))
        } else {
            Call::Write(self.pick([0, 0, 0, 1, 1, 2, 4]))
        }
    }

    fn fault(&mut self) -> Fault {
        let answer = self.pick(Answer::ALL);
        match self.kind(15) {
            0..2 => Fault::Once(answer),
            2..4 => Fault::Outage(answer),
            4..6 => Fault::LostReply,
            6 => Fault::SentTwice,
            7 => Fault::KilledBefore,
            8..10 => Fault::KilledAfter,
            10 => Fault::FullDisk,
            11 => Fault::Slow(self.pick([5, 70, 130])),
            _ => Fault::Meanwhile(match self.hand() {
                Hand::Strip(which) => Hand::Annotate(which),
                hand => hand,
            }),
        }
    }
}

#[test]
fn the_first_lives_set_every_key_of_a_task() {
    let mut text = String::new();
    for step in (0..<super::World as super::life::Life>::RUNS).flat_map(of_seed) {
        let Step::Set(task, key) = step else { continue };
        let mut setup = super::setup::Setup::default();
        setup.set('a', Key::Due(0), Default::default());
        setup.set(task, key, Default::default());
        text += &setup.config();
    }
    // These are for the lives of several people.
    let names = crate::config::TASK_KEYS.keys.iter().map(|key| key.name);
    let mut unused = names.filter(|key| !["who", "one_of"].contains(key));
    assert_eq!(
        unused.find(|key| !text.contains(&format!("\n{key} = "))),
        None
    );
}
