//! What several people are promised, judged by their calendars.

use std::collections::{BTreeMap, BTreeSet};

use super::setup::{HOURS, busy_calendar, owner, secret};
use super::step::{PEOPLE, Person};
use super::{Copy, Household, Wanted};
use crate::domain::block::Outcome;
use crate::domain::time::Span;
use crate::sync::Report;
use crate::sync::simulation::connection::{Deed, Ending};
use crate::sync::simulation::step::{Ask, At};
use crate::sync::simulation::tally::{Check, count};
use crate::sync::simulation::{Verdict, ensure};

fn by_block(copies: &[Copy]) -> BTreeMap<&str, Vec<&Copy>> {
    let mut blocks: BTreeMap<&str, Vec<&Copy>> = BTreeMap::new();
    for copy in copies {
        blocks.entry(&copy.block).or_default().push(copy);
    }
    blocks
}

pub fn are_parted(copies: &[Copy]) -> bool {
    let differ = |own: &Vec<&Copy>| own.iter().any(|copy| copy.shown.span != own[0].shown.span);
    by_block(copies).values().any(differ)
}

/// Nobody reads their calendars, so a lost database takes that with it.
pub fn has_work_of_leavers_alone(home: &Household) -> bool {
    let have_left = |own: &Vec<&Copy>| own.iter().all(|copy| home.setup.is_absent[copy.person]);
    by_block(&home.copies()).values().any(have_left)
}

/// On it, or on another copy of its block.
fn is_marked(copy: &Copy, copies: &[Copy]) -> bool {
    let mut own = copies.iter().filter(|other| other.block == copy.block);
    own.any(|other| other.shown.mark.is_some())
}

fn has_meeting(home: &Household, person: Person, span: Span) -> bool {
    let calendar = busy_calendar(person);
    let mut meetings = home.google.live(&calendar).unwrap();
    meetings.any(|entry| entry.span().overlaps(&span))
}

/// What holds for every cycle, however it ends.
pub fn judge_cycle(home: &Household, before: &[Copy], ask: Ask, ending: &Ending) -> Verdict {
    let is_hidden = |person: Person| home.is_hidden(person);
    for entry in ending.log.iter().filter_map(Deed::entry) {
        let person = owner(&home.google, entry);
        ensure!(
            person.is_some() && !entry.is_users(),
            "only blocks are written",
            "{}",
            entry.name()
        );
    }
    if (0..PEOPLE.len()).any(is_hidden) {
        count(Check::Unread);
        ensure!(
            ending.success().is_err(),
            "an unread calendar is a failure",
            "{ask:?} went well"
        );
    }
    let copies = home.copies();
    let only_plans = ask != Ask::Undo && home.round.first_fault.is_none();
    for copy in copies
        .iter()
        .filter(|copy| is_hidden(copy.person) && only_plans)
    {
        ensure!(
            before.iter().any(|old| old.shown.span == copy.shown.span),
            "who cannot be seen gets no new time",
            "{}",
            copy.shown
        );
    }
    let past = home.round.first_fault.unwrap_or(ending.began);
    for old in before
        .iter()
        .filter(|old| home.setup.is_absent[old.person] && old.shown.span.start <= past)
        .filter(|old| !home.round.edit_counts.contains_key(&old.block))
    {
        count(Check::Leaver);
        ensure!(
            copies.contains(old),
            "who leaves keeps their past",
            "{} has changed",
            old.shown
        );
    }
    for copy in &copies {
        let content = &home.google.entries[copy.index].event.content;
        let text = format!("{content:?}");
        let mut others = (0..PEOPLE.len()).filter(|&person| person != copy.person);
        ensure!(
            !others.any(|person| text.contains(&secret(person))),
            "meetings are private",
            "{text}"
        );
    }
    Ok(())
}

/// What holds once a cycle has settled.
pub fn judge_plan(home: &Household, report: &Report) -> Verdict {
    let copies = home.copies();
    let blocks = by_block(&copies);
    agenda_is_the_calendars(home, &copies, report)?;
    for own in blocks.values() {
        let present = Vec::from_iter(own.iter().filter(|copy| !home.setup.is_absent[copy.person]));
        if let [first, rest @ ..] = &present[..]
            && !rest.is_empty()
        {
            count(Check::Copies);
            if home.round.has_parted {
                count(Check::Parted);
            }
            let apart = rest.iter().find(|copy| copy.shown.span != first.shown.span);
            ensure!(
                apart.is_none(),
                "copies stay together",
                "{} and {apart:?}",
                first.shown
            );
        }
        if own[0].shown.is_movable(home.now) && own.iter().all(|copy| copy.shown.mark.is_none()) {
            keeps_the_rules(home, own, &copies)?;
        }
    }
    let at = |span: Span| {
        copies
            .iter()
            .map(|copy| &copy.shown)
            .filter(move |shown| shown.span == span)
    };
    for (block, wanted) in &home.round.edits {
        let own = blocks.get(block.as_str()).map_or(&[][..], Vec::as_slice);
        let holds = match *wanted {
            Wanted::Gone => own.is_empty(),
            // A block that has lost a copy gets a new id.
            Wanted::At(span) if own.is_empty() => at(span).any(|shown| shown.pinned),
            Wanted::Ticked(span) if own.is_empty() => at(span).any(|shown| shown.mark.is_some()),
            Wanted::At(span) => own
                .iter()
                .all(|copy| copy.shown.span == span || home.setup.is_absent[copy.person]),
            Wanted::Ticked(_) => {
                let mut planned = report.agenda.blocks.iter().filter(|own| own.id == **block);
                planned.all(|own| own.outcome == Outcome::Ticked)
            }
        };
        count(Check::SharedEdit);
        ensure!(
            holds,
            "the last edit counts for all",
            "{wanted:?} is not in {own:?}"
        );
    }
    Ok(())
}

fn agenda_is_the_calendars(home: &Household, copies: &[Copy], report: &Report) -> Verdict {
    let is_to_come = |span: Span| span.start > home.now;
    let shown = copies.iter().filter(|copy| is_to_come(copy.shown.span));
    let shown = shown.filter(|copy| !is_marked(copy, copies) || !home.setup.is_absent[copy.person]);
    let shown = BTreeSet::from_iter(
        shown.map(|copy| (copy.block.as_str(), PEOPLE[copy.person], copy.shown.span)),
    );
    let planned = report
        .agenda
        .blocks
        .iter()
        .filter(|block| is_to_come(block.span));
    let planned = planned.flat_map(|block| {
        block
            .who
            .iter()
            .map(|person| (block.id.as_str(), person.as_str(), block.span))
    });
    let is_present = |name: &str| home.setup.present().any(|person| PEOPLE[person] == name);
    let planned = BTreeSet::from_iter(planned.filter(|(_, name, _)| is_present(name)));
    let odd = shown.symmetric_difference(&planned).next();
    ensure!(
        odd.is_none(),
        "each who takes part has a copy, and nobody else",
        "{odd:?}"
    );
    Ok(())
}

/// Of a block that the plan answers for.
fn keeps_the_rules(home: &Household, own: &[&Copy], copies: &[Copy]) -> Verdict {
    let block = &own[0].shown;
    let named = home.setup.people_of(block.task);
    let team = Vec::from_iter(own.iter().map(|copy| copy.person));
    let is_one_of = home
        .setup
        .tasks
        .get(&block.task)
        .is_some_and(|chore| chore.is_one_of);
    let is_theirs = match team[..] {
        [doer] if is_one_of => named.contains(&doer),
        _ => team == named,
    };
    ensure!(
        is_theirs,
        "a block is for those whom its task names",
        "{block} is for {team:?}"
    );
    if is_one_of && !home.reassigned.contains(&block.task) {
        let counts = |other: &&Copy| {
            other.shown.mark.is_some() || !has_meeting(home, other.person, other.shown.span)
        };
        let same = copies
            .iter()
            .filter(|other| other.shown.job() == block.job());
        for other in same.filter(counts) {
            if other.shown.is_history(home.now) {
                count(Check::Begun);
            }
            ensure!(
                other.person == team[0],
                "one does all of it",
                "{block} and {}",
                other.shown
            );
        }
    }
    for person in team {
        let [from, to] = [HOURS[person].0, HOURS[person].1]
            .map(|hour| At(0, hour * 100).moment(block.span.start));
        ensure!(
            Span::new(from, to).covers(&block.span),
            "each has their hours",
            "{block} for {}",
            PEOPLE[person]
        );
        let clashes = |other: &Copy| {
            other.person == person
                && other.block != own[0].block
                && other.shown.span.overlaps(&block.span)
                && !is_marked(other, copies)
        };
        ensure!(
            !has_meeting(home, person, block.span) && !copies.iter().any(clashes),
            "nobody is booked twice",
            "{block} for {}",
            PEOPLE[person]
        );
    }
    Ok(())
}
