//! Pairs the lines of a reading with the known items.
//!
//! A line is known by its id, or else by its gist, in whichever note it is. Lines of one gist are twins. They are paired
//! by the closest likeness first, and a count of the closed twins tells a line that was ticked from one that always was.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};
use std::hash::Hash;

use chrono::NaiveDate;

use self::Side::{Closed, Open};
use super::line::{Known, Line};
use crate::domain::source::{ItemState, NoteLine, Origin};
use crate::tasks::wording::is_tag;

/// How many closed lines there are of each gist.
#[derive(Default)]
pub struct ClosedTwins<'a> {
    in_note: HashMap<(&'a str, &'a str), usize>,
    in_all: HashMap<&'a str, usize>,
}

impl<'a> ClosedTwins<'a> {
    pub fn count(lines: &'a [Line]) -> Self {
        let mut closed = Self::default();
        for line in lines.iter().filter(|line| line.state != ItemState::Open) {
            *closed.in_note.entry((line.note, &line.gist)).or_default() += 1;
            *closed.in_all.entry(&line.gist).or_default() += 1;
        }
        closed
    }

    fn in_note(&self, line: &Line) -> usize {
        self.in_note
            .get(&(line.note, &*line.gist))
            .copied()
            .unwrap_or(0)
    }

    fn in_all(&self, line: &Line) -> usize {
        self.in_all.get(&*line.gist).copied().unwrap_or(0)
    }

    fn gained_in_all(&self, old: &Known) -> usize {
        self.in_all(&old.line)
            .saturating_sub(old.place.closed_in_all)
    }

    pub fn origin(&self, line: &Line) -> Origin {
        Origin::Markdown(NoteLine {
            note: line.note.to_owned(),
            number: line.number,
            written: line.written.to_owned(),
            section: line.section.to_owned(),
            twins_above: line.twins_above,
            closed_in_note: self.in_note(line),
            closed_in_all: self.in_all(line),
        })
    }
}

pub struct Pairing<'a> {
    known: &'a [Known<'a>],
    lines: &'a [Line<'a>],
    /// For each line.
    pub known_of: Vec<Option<&'a Known<'a>>>,
    /// For each known item.
    is_paired: Vec<bool>,
}

/// Which lines a step of the pairing is about.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Open,
    Closed,
}

fn id<'a>(line: &'a Line) -> Option<(&'a str, Option<NaiveDate>)> {
    let occurrence = line.fields.occurrence().map(|it| it.date());
    Some((line.fields.id.as_deref()?, occurrence))
}

fn gist<'a>(line: &'a Line) -> Option<&'a str> {
    Some(&line.gist)
}

fn written<'a>(line: &'a Line) -> Option<&'a str> {
    Some(line.written)
}

fn in_note<'a>(line: &'a Line) -> Option<(&'a str, &'a str)> {
    Some((line.note, &line.gist))
}

fn written_in_note<'a>(line: &'a Line) -> Option<(&'a str, &'a str)> {
    Some((line.note, line.written))
}

fn in_section<'a>(line: &'a Line) -> Option<((&'a str, &'a str), &'a str)> {
    in_note(line).zip(Some(line.section))
}

fn in_place<'a>(line: &'a Line) -> Option<impl Hash + Eq + use<'a>> {
    in_section(line).zip(Some(line.twins_above))
}

/// In another note, a line with other tags is about something else.
fn with_tags<'a>(line: &'a Line) -> Option<(&'a str, BTreeSet<&'a str>)> {
    let tags = line.fields.text.split(' ').filter(|word| is_tag(word));
    Some((&line.gist, tags.collect()))
}

/// Where a tick would have left the old line, one with another date has been put off.
fn in_series<'a>(line: &'a Line) -> Option<(&'a str, &'a str)> {
    (line.fields.recurs && !line.fields.goes_when_ticked).then(|| (line.note, line.words()))
}

fn due_in_note<'a>(line: &'a Line) -> Option<((&'a str, &'a str), Option<NaiveDate>)> {
    in_note(line).zip(Some(line.fields.due.map(|it| it.date())))
}

fn was_open(old: &Known) -> bool {
    old.item.is_open()
}

fn was_closed(old: &Known) -> bool {
    !old.item.is_open()
}

impl<'a> Pairing<'a> {
    pub fn of(known: &'a [Known<'a>], lines: &'a [Line<'a>], twins: &ClosedTwins) -> Self {
        let mut pairing = Self {
            known,
            lines,
            known_of: vec![None; lines.len()],
            is_paired: vec![false; known.len()],
        };
        pairing.by_id();
        pairing.closed_where_they_were(twins);
        pairing.still_open();
        pairing.closed_elsewhere(twins);
        pairing.pair(Open, was_open, in_series);
        pairing.closed_before(twins);
        pairing
    }

    /// An id, too, may have been copied.
    fn by_id(&mut self) {
        self.pair(Open, was_open, |line| id(line).zip(in_place(line)));
        self.pair(Open, was_open, |line| id(line).zip(gist(line)));
        self.pair(Closed, was_open, |line| id(line).zip(gist(line)));
        self.pair(Open, was_open, id);
        self.pair(Closed, was_open, id);
    }

    /// As many as the note, and the vault too, has gained closed twins. Those whose very line is still there go last.
    fn closed_where_they_were(&mut self, twins: &ClosedTwins) {
        let open = self
            .lines
            .iter()
            .filter(|line| line.state == ItemState::Open);
        let still_there: HashSet<_> = open.map(written_in_note).collect();
        let gained = |old: &Known| {
            let in_note = twins
                .in_note(&old.line)
                .saturating_sub(old.place.closed_in_note);
            in_note.min(twins.gained_in_all(old))
        };
        let mut allowance = Allowance::default();
        for is_still_there in [false, true] {
            let mut may = |old: &'a Known| {
                was_open(old)
                    && still_there.contains(&written_in_note(&old.line)) == is_still_there
                    && allowance.take(in_note(&old.line), gained(old))
            };
            self.pair(Closed, &mut may, in_place);
            self.pair(Closed, &mut may, in_section);
            self.pair(Closed, &mut may, due_in_note);
            self.pair(Closed, &mut may, in_note);
        }
    }

    fn still_open(&mut self) {
        self.pair(Open, was_open, |line| written(line).zip(in_place(line)));
        self.pair(Open, was_open, |line| written(line).zip(in_section(line)));
        self.pair(Open, was_open, written_in_note);
        self.pair(Open, was_open, written);
        self.pair(Open, was_open, due_in_note);
        self.pair(Open, was_open, in_section);
        self.pair(Open, was_open, in_note);
        self.pair(Open, was_open, with_tags);
    }

    fn closed_elsewhere(&mut self, twins: &ClosedTwins) {
        let mut allowance = Allowance::default();
        let may = |old: &'a Known| {
            was_open(old) && allowance.take(gist(&old.line), twins.gained_in_all(old))
        };
        self.pair(Closed, may, gist);
    }

    /// As many are open again as their note has lost closed twins. One that was gone may be back anywhere.
    fn closed_before(&mut self, twins: &ClosedTwins) {
        self.pair(Closed, was_closed, |line| written(line).zip(in_place(line)));
        self.pair(Open, was_closed, id);
        let mut allowance = Allowance::default();
        let mut may = |old: &'a Known| {
            let lost = old
                .place
                .closed_in_note
                .saturating_sub(twins.in_note(&old.line));
            was_closed(old) && allowance.take(in_note(&old.line), lost)
        };
        self.pair(Open, &mut may, in_place);
        self.pair(Open, &mut may, in_note);
        let was_gone = |old: &Known| old.item.state == ItemState::Gone;
        self.pair(Open, was_gone, in_note);
        self.pair(Open, was_gone, with_tags);
        self.pair(Closed, was_closed, id);
        self.pair(Closed, was_closed, written);
    }

    /// Gives each known item that `may` the first free line on that `side` which has its `likeness`. Of closed lines,
    /// that is the one which was ticked last.
    fn pair<K: Hash + Eq>(
        &mut self,
        side: Side,
        mut may: impl FnMut(&'a Known<'a>) -> bool,
        likeness: impl Fn(&'a Line<'a>) -> Option<K>,
    ) {
        let lines = self.lines;
        let is_free = |&index: &usize| {
            self.known_of[index].is_none()
                && (lines[index].state == ItemState::Open) == (side == Open)
        };
        let mut free = Vec::from_iter((0..lines.len()).filter(is_free));
        if side == Closed {
            free.sort_by_key(|&index| {
                std::cmp::Reverse(lines[index].fields.done_date.map(|it| it.date()))
            });
        }
        let mut alike: HashMap<K, VecDeque<usize>> = HashMap::new();
        for index in free {
            if let Some(key) = likeness(&lines[index]) {
                alike.entry(key).or_default().push_back(index);
            }
        }
        for (old, is_paired) in self
            .known
            .iter()
            .zip(&mut self.is_paired)
            .filter(|(_, it)| !**it)
        {
            let queue = likeness(&old.line).and_then(|key| alike.get_mut(&key));
            if let Some(index) = queue.and_then(|queue| queue.pop_front_if(|_| may(old))) {
                self.known_of[index] = Some(old);
                *is_paired = true;
            }
        }
    }

    pub fn unpaired(&self) -> impl Iterator<Item = &'a Known<'a>> {
        let all = self.known.iter().zip(&self.is_paired);
        all.filter(|(_, is_paired)| !**is_paired)
            .map(|(old, _)| old)
    }
}

/// How many more of each group may be paired.
struct Allowance<K>(HashMap<K, usize>);

impl<K> Default for Allowance<K> {
    fn default() -> Self {
        Self(HashMap::new())
    }
}

impl<K: Hash + Eq> Allowance<K> {
    fn take(&mut self, group: K, at_first: usize) -> bool {
        let left = self.0.entry(group).or_insert(at_first);
        left.checked_sub(1).map(|rest| *left = rest).is_some()
    }
}
