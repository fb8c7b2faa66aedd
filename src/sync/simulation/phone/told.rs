//! The notices, the warning sign and the descriptions say what is so.

use chrono::Days;

use crate::calendar::Time;
use crate::sync::Report;
use crate::sync::simulation::google::Entry;
use crate::sync::simulation::picture::Picture;
use crate::sync::simulation::shown::Shown;
use crate::sync::simulation::tally::{Check, count};
use crate::sync::simulation::user::RECENT;
use crate::sync::simulation::world::World;
use crate::sync::simulation::{Verdict, ensure};

pub fn judge(picture: &Picture, report: &Report) -> Verdict {
    let world = picture.world;
    if world.setup.notices {
        has_its_notices(world, report)?;
    } else {
        has_no_notices(world)?;
    }
    let is_written = |entry: &&Entry| !entry.event.content.properties.is_empty();
    for entry in world.google.entries.iter().filter(is_written) {
        let is_to_come = |block: &Shown| !block.is_history(world.latest);
        if let Some(block) = Shown::of(entry).filter(is_to_come) {
            is_described(picture, entry, &block)?;
        }
    }
    Ok(())
}

fn notices(world: &World) -> impl Iterator<Item = &Entry> {
    let entries = world.google.entries.iter();
    entries.filter(|entry| entry.is_notice() && !entry.is_deleted && !entry.is_left_behind)
}

pub fn has_no_notices(world: &World) -> Verdict {
    // Without a database, they are only found where blocks are looked for.
    let is_in_sight = |entry: &&Entry| {
        !world.has_doubtful_database || (entry.span().start - world.now).abs() < RECENT / 2
    };
    let left = notices(world).find(is_in_sight).map(Entry::name);
    ensure!(
        left.is_none(),
        "notices go when they are not wanted",
        "{left:?}"
    );
    Ok(())
}

fn has_its_notices(world: &World, report: &Report) -> Verdict {
    count(Check::Notice);
    let at_risk = Vec::from_iter(report.agenda.tasks.iter().filter(|task| task.is_at_risk()));
    let is_told_of = |entry: &Entry| {
        let told = format!("{:?} could not be carried out", entry.event.content.title);
        !entry.is_deleted && report.warnings().iter().any(|text| text.starts_with(&told))
    };
    let has_rejection = world.google.entries.iter().any(is_told_of);
    let has_trouble = !at_risk.is_empty() || has_rejection;
    let today = world.setup.today(world.now);
    let day = |ahead| Time::Days(today + Days::new(ahead), today + Days::new(ahead + 1));
    let expected = Vec::from_iter(has_trouble.then(|| day(0)).into_iter().chain([day(3)]));

    let mut found = Vec::from_iter(notices(world));
    found.sort_by_key(|entry| entry.span());
    let target = world.google.target(world.setup.primary);
    let is_sound = |entry: &&Entry| entry.event.is_free && Some(&*entry.calendar) == target;
    let times = Vec::from_iter(found.iter().map(|entry| entry.event.content.time));
    ensure!(
        times == expected && found.iter().all(is_sound),
        "the notices are there, once",
        "{:?}",
        Vec::from_iter(found.iter().map(|entry| entry.name()))
    );
    for task in at_risk {
        count(Check::Trouble);
        let text = &found[0].event.content.description;
        let is_named = text.contains(&format!("{}\" is {}", task.id, task.state.name()));
        ensure!(
            is_named,
            "a notice names the trouble",
            "{} is not in {text:?}",
            task.id
        );
    }
    Ok(())
}

fn is_described(picture: &Picture, entry: &Entry, block: &Shown) -> Verdict {
    let setup = &picture.world.setup;
    let content = &entry.event.content;
    let Some((chore, written)) = setup.tasks.get(&block.task).zip(entry.written.as_ref()) else {
        return Ok(());
    };
    if chore.repeat.is_some() {
        return Ok(());
    }
    if content.title == written.title {
        let is_late = chore.due().is_some_and(|due| block.span.end > due);
        let sign = if is_late && setup.notices { "⚠ " } else { "" };
        let title = format!("{sign}{}", chore.title);
        ensure!(
            content.title == title,
            "a late block shows it",
            "{}",
            entry.name()
        );
    }
    if content.description == written.description {
        count(Check::Description);
        let due = chore
            .due
            .map(|due| due.format("Due %a %-d %b %Y. ").to_string());
        let (_, numbers) = content
            .description
            .split_once(&(due.unwrap_or_default() + "Block "))
            .unwrap_or_default();
        let numbers = numbers
            .split_once('.')
            .and_then(|(numbers, _)| numbers.split_once(" of "));
        let to_follow = numbers.and_then(|(number, total)| {
            total
                .parse::<usize>()
                .ok()?
                .checked_sub(number.parse().ok()?)
        });
        let own = &picture.jobs()[&block.job()];
        let later = own.iter().filter(|other| other.span > block.span).count();
        let twins = own.iter().filter(|other| other.span == block.span).count();
        ensure!(
            to_follow.is_some_and(|number| (later..later + twins).contains(&number)),
            "a description is current",
            "{block} has {:?}",
            content.description
        );
    }
    Ok(())
}
