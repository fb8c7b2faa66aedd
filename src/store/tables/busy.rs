//! `busy`: busy time as the last cycle read it. `person` is empty for the user, a name for one of
//! `[people]`, and an address, with its `@`, for an outsider.

use std::collections::{BTreeMap, BTreeSet};

use sqlx::{FromRow, SqliteConnection, query, query_as};

use crate::domain::busy::Busy;
use crate::domain::time::Span;
use crate::domain::time::span_set::SpanSet;
use crate::store::state::{BusyCoverage, BusyTime};

#[derive(FromRow, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    person: String,
    #[sqlx(flatten)]
    span: Span,
    title: String,
    location: String,
    link: String,
}

pub async fn load(
    db: &mut SqliteConnection,
    coverage: Option<BusyCoverage>,
) -> sqlx::Result<BusyTime> {
    let rows: Vec<Row> = query_as("SELECT person, starts, ends, title, location, link FROM busy")
        .fetch_all(db)
        .await?;
    let mut meetings = Vec::new();
    let mut outsiders: BTreeMap<String, Vec<Span>> = BTreeMap::new();
    for person in coverage.iter().flat_map(|coverage| &coverage.seen) {
        outsiders.insert(person.clone(), Vec::new());
    }
    for Row {
        person,
        span,
        title,
        location,
        link,
    } in rows
    {
        if !person.contains('@') {
            meetings.push(Busy {
                span,
                person: person.into(),
                title,
                location,
                link,
            });
        } else {
            outsiders.entry(person).or_default().push(span);
        }
    }
    meetings.sort();
    let outsiders = outsiders
        .into_iter()
        .map(|(person, spans)| (person, SpanSet::from_iter(spans)));
    Ok(BusyTime {
        meetings,
        outsiders: outsiders.collect(),
        coverage,
    })
}

fn rows(
    BusyTime {
        meetings,
        outsiders,
        ..
    }: &BusyTime,
) -> BTreeSet<Row> {
    let mut rows = BTreeSet::new();
    for Busy {
        span,
        person,
        title,
        location,
        link,
    } in meetings.iter().cloned()
    {
        rows.insert(Row {
            person: person.stored().to_owned(),
            span,
            title,
            location,
            link,
        });
    }
    for (person, spans) in outsiders {
        rows.extend(spans.iter().map(|span| Row {
            person: person.clone(),
            span,
            title: String::new(),
            location: String::new(),
            link: String::new(),
        }));
    }
    rows
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &BusyTime,
    after: &BusyTime,
) -> sqlx::Result<()> {
    const DELETE: &str = "DELETE FROM busy WHERE person = ? AND starts = ? AND ends = ? AND title = ? AND location = ? AND link = ?";
    const INSERT: &str =
        "REPLACE INTO busy (person, starts, ends, title, location, link) VALUES (?, ?, ?, ?, ?, ?)";
    let before = &rows(before);
    let after = &rows(after);
    for (statement, rows) in [
        (DELETE, before.difference(after)),
        (INSERT, after.difference(before)),
    ] {
        for row in rows {
            query(statement)
                .bind(&row.person)
                .bind(row.span.start.timestamp())
                .bind(row.span.end.timestamp())
                .bind(&row.title)
                .bind(&row.location)
                .bind(&row.link)
                .execute(&mut *db)
                .await?;
        }
    }
    Ok(())
}
