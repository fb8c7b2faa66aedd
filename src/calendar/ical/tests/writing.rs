//! The plan as a file.

use std::fs;

use chrono::TimeDelta;

use super::*;
use crate::calendar::ical::{Outgoing, blocks_in, read_file, write};
use crate::domain::ids::JobId;
use crate::domain::people::{ME, Team};
use crate::domain::placement::Placement;

fn placement(id: &str) -> Placement {
    let job = JobId {
        task: "a, b; \"c\"".into(),
        occurrence: None,
    };
    Placement {
        block: id.into(),
        job,
        span: window("2027-01-04", "2027-01-05"),
        place: None,
        pinned: true,
        who: Team::default(),
    }
}

fn block(title: &str) -> Outgoing {
    Outgoing {
        outcome: crate::domain::block::Outcome::Open,
        former_description: String::new(),
        block: placement("report-1"),
        title: title.into(),
        description: title.into(),
        location: "Room 4".into(),
        reminder: Some(TimeDelta::minutes(10)),
        free: false,
    }
}

#[test]
fn text_stays_text() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/plan.ics");
    let title = format!("a;b,c\\n\nEND:VEVENT\nPRODID:x {}", "é".repeat(100));
    let free = Outgoing {
        block: placement("other"),
        free: true,
        ..block("\x1b")
    };
    write(&path, &ME, &[block(&title), free], 1, january().start).unwrap();
    let [free, busy] = read_file(&path, january(), Berlin.into())
        .unwrap()
        .instances
        .try_into()
        .unwrap();
    assert!(free.details.is_free);
    let details = crate::calendar::Details {
        uid: "report-1@slotwise".into(),
        title,
        location: "Room 4".into(),
        ..Default::default()
    };
    assert_eq!((busy.span, &*busy.details), (placement("").span, &details));
    assert!(
        blocks_in(&path)
            .iter()
            .map(Placement::from)
            .eq(["other", "report-1"].map(placement))
    );
    let text = fs::read_to_string(&path).unwrap();
    assert!(
        text.split("\r\n")
            .all(|line| line.len() <= 75 && !line.contains(char::is_control))
    );
    assert!(text.contains("\r\nTRIGGER:-PT10M\r\n"));
}

#[test]
fn only_a_change_is_written_and_it_raises_the_sequence() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.ics");
    let Span { start, end } = january();
    let title = "long ".repeat(40);
    let is_changed = |events: &[_], now| {
        let before = fs::read(&path).ok();
        write(&path, &ME, events, 1, now).unwrap();
        fs::read(&path).ok() != before
    };
    assert!(is_changed(&[block(&title)], start));
    assert!(!is_changed(&[block(&title)], end));
    assert!(is_changed(&[block("Report")], end));
    assert!(
        fs::read_to_string(&path)
            .unwrap()
            .contains("DTSTAMP:20270131T230000Z\r\nSEQUENCE:1\r\n")
    );
    assert_eq!([end, start].map(|now| is_changed(&[], now)), [true, false]);
    assert_eq!(
        read_file(&path, january(), Berlin.into()),
        Ok(Contents::default())
    );
}

#[test]
fn a_file_of_someone_elses_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.ics");
    for text in [calendar("PRODID:-//Other//EN|"), "notes".to_owned()] {
        fs::write(&path, &text).unwrap();
        assert!(
            write(&path, &ME, &[block("Report")], 1, january().start)
                .unwrap_err()
                .to_string()
                .contains("will not overwrite")
        );
        assert_eq!(fs::read_to_string(&path).unwrap(), text);
    }
}
