//! What the notices say.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use crate::calendar::Content;
use crate::domain::ids::TaskId;
use crate::planner::Fix;
use crate::sync::event::description::{Escaping, compose};
use crate::sync::event::marks::WARNING_SIGN;
use crate::sync::event::notice::{Notice, SUBJECT, WORDING};
use crate::sync::event::stamp::text_digest;
use crate::sync::trouble::Trouble;
use crate::text::format::{capital, date};
use crate::text::safe::{printable, quoted, shell_word};

/// Of the tasks that were looked into.
pub type Fixes = BTreeMap<TaskId, Vec<Fix>>;

pub fn ahead(today: NaiveDate) -> Content {
    let description = format!(
        "While Slotwise runs, it keeps this event a few days ahead. It last moved it on {}.\n\n\
         If this day has come, your plan is out of date. The daemon may have stopped, or the link to your account may \
         have expired: `slotwise status` says which.",
        date(today)
    );
    let title = "If this is today, Slotwise has stopped";
    Notice::Ahead.content(today, title.to_owned(), description)
}

/// Its properties do not depend on the `fixes`, so those need only be found if it is to be written.
pub fn trouble(today: NaiveDate, troubles: &[Trouble], fixes: &Fixes) -> Content {
    let first = troubles.first().map_or("", |trouble| &trouble.headline);
    let title = match troubles.len() {
        ..2 => format!("{WARNING_SIGN} Slotwise: {first}"),
        all => format!("{WARNING_SIGN} Slotwise: {first}, and {} more", all - 1),
    };
    let paragraph = |trouble: &Trouble| {
        let advice = trouble.task.as_ref().map(|task| advice(task, fixes));
        let sentence = capital(trouble.sentence().trim_end_matches('.'));
        format!("{sentence}.{}\n\n", advice.unwrap_or_default())
    };
    let mut closing = "This event goes by itself once all is well.".to_owned();
    if troubles.iter().any(|trouble| trouble.task.is_some()) {
        closing.insert_str(
            0,
            "Without the config, you can make time by moving a meeting, or by dragging a block outside its hours.\n",
        );
    }
    let paragraphs = String::from_iter(troubles.iter().map(paragraph));
    let description = compose(&paragraphs, &closing, Escaping::Sparing);

    let mut content = Notice::Trouble.content(today, title, description);
    let digest = |part: fn(&Trouble) -> String| {
        text_digest(&Vec::from_iter(troubles.iter().map(part)).join("\n"))
    };
    let subject = |trouble: &Trouble| match trouble.task {
        Some(_) => trouble.key.clone(),
        None => trouble.sentence(),
    };
    content.properties.extend([
        (SUBJECT.to_owned(), digest(subject)),
        (WORDING.to_owned(), digest(Trouble::sentence)),
    ]);
    content
}

/// It starts a new line.
fn advice(task: &TaskId, fixes: &Fixes) -> String {
    let line = |fix: &Fix| {
        let whose = (fix.task != *task).then(|| format!(" in {}", quoted(&fix.title)));
        let value = printable(&fix.value);
        let how = fix.elsewhere.as_ref().map(|how| format!(": {how}"));
        let [whose, how] = [whose, how].map(Option::unwrap_or_default);
        format!("\n• {} = \"{value}\"{whose}{how}", fix.key)
    };
    match fixes.get(task).map(Vec::as_slice) {
        None => format!("\n`slotwise why {}` looks for a fix.", shell_word(task)),
        Some([]) => "\nNo change of a single key in the config was found that fixes it.".to_owned(),
        Some(fixes) => {
            let step = match fixes.iter().all(|fix| fix.elsewhere.is_none()) {
                true => "put one of these into the config",
                false => "make one of these changes",
            };
            format!(
                "\nTo fix it, {step}:{}",
                String::from_iter(fixes.iter().map(line))
            )
        }
    }
}
