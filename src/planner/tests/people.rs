//! Several people in one plan.

use super::*;
use crate::domain::people::Team;

const ANN: &str = "people.ann = { ics = { output = 'ann.ics' } }";
const EITHER: &str = "one_of = ['me', 'ann']";
const BOTH: &str = "who = ['me', 'ann']";

fn ann_with(keys: &str) -> String {
    format!("people.ann = {{ {keys}, ics = {{ output = 'ann.ics' }} }}")
}

impl Week {
    fn anns_meeting(&mut self, start: &str, end: &str) {
        self.meeting(start, end).person = "ann".into();
        self.busy.sort_by_key(|busy| busy.span);
    }

    /// Of each block, as "me+ann".
    fn doers(&self, task: &str) -> Vec<String> {
        let names = |team: &Team| Vec::from_iter(team.iter().map(PersonId::as_str)).join("+");
        self.own(task)
            .iter()
            .map(|block| names(&block.who))
            .collect()
    }
}

#[test]
fn each_has_their_own_hours_and_a_shared_task_those_of_all() {
    let tasks =
        format!("hers = {{ duration = '1h', who = 'ann' }}\nours = {{ duration = '1h', {BOTH} }}");
    let mut week = Week::new(
        &ann_with("hours = 'mon-fri 07:00-08:00, mon-fri 16:00-18:00'"),
        &tasks,
    );
    week.now = at("mon 06:00");
    week.plan();
    assert_eq!(week.times("hers"), ["mon 07:00-08:00"]);
    assert_eq!(week.times("ours"), ["mon 16:00-17:00"]);
    assert_eq!(week.doers("ours"), ["me+ann"]);
}

#[test]
fn buffers_caps_and_time_off_are_each_persons_own() {
    let top = ann_with("buffer = '30m', max_per_day = '2h'")
        + "\naway = [{ from = 2027-01-05, to = 2027-01-05, who = 'ann' }]";
    let hers: String = (0..3)
        .map(|n| format!("h{n} = {{ duration = '1h', who = 'ann' }}\n"))
        .collect();
    let week = Week::planned(&top, &(hers + &chores(10, "duration = '1h'")));
    let times = |is_mine: bool| {
        let own = week
            .blocks
            .iter()
            .filter(|block| block.who.is_me() == is_mine);
        Vec::from_iter(own.map(|block| shown(block.span)))
    };
    assert_eq!(
        times(false),
        ["mon 09:00-10:00", "mon 10:30-11:30", "wed 09:00-10:00"]
    );
    assert_eq!(times(true)[..2], ["mon 09:00-10:00", "mon 10:00-11:00"]);
    assert!(times(true)[9].starts_with("tue"));
}

#[test]
fn a_shared_task_leaves_a_partner_the_time_for_a_deadline() {
    let hers = "thesis = { duration = '8h', split = false, due = 2027-01-04, who = 'ann' }";
    let mut week = Week::planned(ANN, hers);
    let moved = week.edit(
        ANN,
        &format!("{hers}\nreview = {{ duration = '1h', priority = 'critical', {BOTH} }}"),
    );
    assert_eq!(
        (moved, week.times("review")),
        (vec![], vec!["tue 09:00-10:00".to_owned()])
    );
}

#[test]
fn a_meeting_of_one_participant_moves_only_what_it_covers() {
    let tasks = format!(
        "review = {{ duration = '1h', due = 2027-01-08, {BOTH} }}\n{}",
        chores(12, "duration = '1h'")
    );
    let mut week = Week::planned(ANN, &tasks);
    let span = week.own("review")[0].span;
    week.anns_meeting("mon 00:00", "mon 00:00");
    week.busy[0].span = span;
    assert_eq!(week.plan(), ["review"]);
}

#[test]
fn ties_hand_work_from_one_to_the_next() {
    let week = Week::planned(
        ANN,
        &format!(
            "draft = {{ duration = '2h', who = 'ann' }}
         review = {{ duration = '1h', {BOTH}, after = ['draft'] }}
         send = {{ duration = '30m', after = ['review'] }}"
        ),
    );
    let [review, send] = ["review", "send"].map(|task| week.own(task)[0].span.start);
    assert!(week.end("draft") <= review && week.end("review") <= send);
}

#[test]
fn among_equals_it_goes_to_whoever_has_less_to_do_and_stays_there() {
    let shop = format!("shop = {{ duration = '1h', {EITHER} }}\n");
    for (busy, idle) in [("me", "ann"), ("ann", "me")] {
        let theirs = |who: &str| {
            chores(
                6,
                &format!("duration = '1h', start = 2027-01-06, who = '{who}'"),
            )
        };
        let mut week = Week::planned(ANN, &(theirs(busy) + &shop));
        assert_eq!(week.doers("shop"), [idle]);
        assert!(
            week.why("shop").reason.contains("less to do"),
            "{}",
            week.why("shop").reason
        );
        week.edit(ANN, &(theirs(idle) + &shop));
        assert_eq!(week.doers("shop"), [idle]);
    }
}

#[test]
fn it_changes_hands_for_a_deadline_but_never_once_it_has_begun() {
    let task = format!("paint = {{ duration = '4h', split = '2h', due = 2027-01-05, {EITHER} }}");
    for (now, doer, state) in [
        ("mon 06:00", "ann", TaskState::Planned),
        ("mon 11:05", "me", TaskState::Late),
    ] {
        let mut week = Week::new(ANN, &task);
        week.anns_meeting("mon 09:00", "mon 17:00");
        week.plan();
        assert_eq!(week.doers("paint"), ["me", "me"]);
        week.meeting("mon 11:00", "tue 17:00");
        week.plan_at(now);
        assert_eq!(
            (week.doers("paint"), week.state("paint")),
            (vec![doer.to_owned(); 2], state)
        );
    }
}

#[test]
fn the_occurrences_of_a_habit_are_shared_out() {
    let week = Week::planned(
        ANN,
        &format!("dishes = {{ duration = '1h', repeat = 'daily', {EITHER} }}"),
    );
    let doers = week.doers("dishes");
    let mine = doers.iter().filter(|&doer| doer == "me").count();
    assert!(
        doers.len() >= 10 && (2 * mine).abs_diff(doers.len()) <= 1,
        "{doers:?}"
    );
}

#[test]
fn why_says_whose_time_is_short_and_who_else_could_do_it() {
    let mut week = Week::new(
        ANN,
        "tax = { duration = '2h', due = 2027-01-04, who = 'ann' }",
    );
    week.anns_meeting("mon 09:00", "mon 16:00");
    week.plan();
    let reason = week.why("tax").reason;
    assert!(reason.contains("ann's time that is short"), "{reason}");
    assert!(
        week.fixes("tax").contains(&"tax.who = me".to_owned()),
        "{:?}",
        week.fixes("tax")
    );
}

#[test]
fn the_tasks_of_one_who_cannot_be_seen_stay_as_they_are() {
    let tasks = format!(
        "ours = {{ duration = '1h', due = 2027-01-08, {BOTH} }}\nmine = {{ duration = '1h' }}\n"
    );
    let mut week = Week::planned(ANN, &tasks);
    week.unread.insert("ann".into());
    week.meeting("mon 09:00", "mon 17:00");
    let moved = week.edit(ANN, &(tasks + "hers = { duration = '1h', who = 'ann' }"));
    assert_eq!(
        (moved, week.own("hers").len()),
        (vec!["mine".to_owned()], 0)
    );
}

#[test]
fn default_is_her_own_in_named_hours_and_in_a_preference() {
    let top =
        ann_with("hours = 'mon-fri 18:00-21:00'") + "\nhours.long = ['default', 'sat 10:00-12:00']";
    for keys in [
        "hours = 'long'",
        "hours = 'daily 06:00-22:00', prefer.hours = 'default'",
    ] {
        let week = Week::planned(
            &top,
            &format!("a = {{ duration = '1h', who = 'ann', {keys} }}"),
        );
        assert_eq!(week.times("a"), ["mon 18:00-19:00"], "{keys}");
    }
}

#[test]
fn a_change_of_people_or_of_their_hours_is_the_cause_of_a_move() {
    let task = |who: &str| format!("a = {{ duration = '1h', {who} }}");
    let mut week = Week::planned(ANN, &task("who = 'me'"));
    week.anns_meeting("mon 09:00", "mon 10:00");
    week.config = Week::parse(ANN, &task("who = 'ann'"));
    assert_eq!(week.causes(), ["a: its task changed"]);

    week.config = Week::parse(&ann_with("hours = 'mon-fri 14:00-17:00'"), &task(EITHER));
    assert_eq!(week.causes(), ["a: its task changed"]);
}
