//! `link`, `unlink`, and what becomes of tokens.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::fake::{CLIENT_SECRET, Effect, Fault, ME};
use crate::process::browse;
use crate::world::{World, task};

fn unlinked() -> World {
    let world = World::new();
    world.save(&[task("essay", "1h", &[])]);
    world
}

/// The scopes of the latest link, without what they all start with.
fn scopes(world: &World) -> String {
    let google = world.google();
    let latest = google
        .sign_in
        .secrets
        .iter()
        .rev()
        .find_map(|secret| google.sign_in.grants.get(secret));
    latest
        .unwrap()
        .replace("https://www.googleapis.com/auth/calendar.", "")
}

#[test]
fn without_a_link_a_cycle_says_what_to_run_and_calls_nobody() {
    let world = unlinked();
    world.fail(&["sync"]).says("slotwise link");
    assert!(world.google().calls.is_empty());
}

#[test]
fn the_default_link_cannot_write_to_the_users_calendars() {
    let world = unlinked();
    let (link, back) = world.begin_link();
    assert!(browse(&back).contains("Slotwise is linked"));
    link.finish().exits(0);
    assert_eq!(
        scopes(&world),
        "app.created calendarlist.readonly events.readonly"
    );
}

#[test]
fn a_config_that_outgrows_the_link_asks_for_a_new_one() {
    let mut world = World::linked(&[task("essay", "1h", &[])]);
    world.google_lines = "calendar = \"primary\"".into();
    world.save(&[task("essay", "1h", &[])]);
    world
        .fail(&["sync"])
        .says("slotwise link")
        .says("calendar.events");
    world.link().exits(0);
    assert_eq!(scopes(&world), "app.created calendarlist.readonly events");
    world.sync();
    assert_eq!(world.google().calendars[ME].live().count(), 1);
    world.assert_settled();
}

#[test]
fn a_refusal_or_an_unticked_box_fails_and_keeps_the_earlier_link() {
    let world = World::linked(&[task("essay", "1h", &[])]);
    world.google().sign_in.unticks = Some("events.readonly");
    world.link().exits(1).says("events.readonly");
    world.google().sign_in.declines = true;
    world.link().exits(1).says("access_denied");
    assert_eq!(world.sync()["essay"], "planned");
}

#[test]
fn a_call_with_the_wrong_state_is_turned_away_and_the_wait_goes_on() {
    let world = unlinked();
    let (link, back) = world.begin_link();
    assert!(browse(&back.replace("state=", "state=x")).starts_with("HTTP/1.1 400"));
    assert_eq!(world.google().count("token"), 0);
    browse(&back);
    link.finish().exits(0);
}

#[test]
fn the_browsers_last_address_can_be_pasted() {
    let world = unlinked();
    let (mut link, back) = world.begin_link();
    link.type_line(&back.replace("state=", "state=x"));
    link.finish().exits(1).says("state");

    let (mut link, back) = world.begin_link();
    link.type_line(&back.replace("code=", "code=x"));
    link.finish()
        .exits(1)
        .says("did not accept the browser's answer");

    let (mut link, back) = world.begin_link();
    link.type_line("what now?");
    link.type_line(&back);
    link.finish().exits(0);
    assert_eq!(world.sync()["essay"], "planned");
}

#[test]
fn a_wrong_file_is_named_for_what_it_is() {
    let world = unlinked();
    let address = format!("{}/token", world.fake.url);
    let client = json!({
        "client_id": "a", "client_secret": "hush", "auth_uri": address, "token_uri": address, "redirect_uris": [],
    });
    let key =
        json!({"private_key": "hush", "client_email": "robot@example.com", "token_uri": address});
    for (flag, contents, words) in [
        (
            "--client-secret",
            json!({"installed": "hush"}),
            "not a client secret",
        ),
        ("--client-secret", json!({"web": client}), "Desktop app"),
        ("--client-secret", key.clone(), "--service-account"),
        (
            "--service-account",
            json!({"installed": client}),
            "--client-secret",
        ),
        ("--service-account", key, "private_key is damaged"),
    ] {
        world
            .fail(&[
                "link",
                flag,
                &world.file("given.json", contents.to_string()),
            ])
            .says(words)
            .lacks("hush");
    }
    world
        .fail(&["link", "--client-secret", "missing.json"])
        .says("missing.json");
}

#[test]
fn one_access_token_serves_many_cycles_and_a_dead_one_is_replaced() {
    let world = World::planned(&[task("essay", "1h", &[])]);
    world.sync();
    assert_eq!(world.google().count("token"), 1);
    world.google().sign_in.expire_access();
    world.sync();
    world.sync();
    assert_eq!(world.google().count("token"), 2);
}

#[test]
fn a_revoked_or_damaged_link_says_to_link_again() {
    let world = World::planned(&[task("essay", "1h", &[])]);
    world.google().sign_in.revoke_all();
    world.fail(&["sync"]).says("slotwise link");
    world.fail(&["status"]).says("slotwise link");
    world.file("data/google-link.json", "{\"user\":");
    world.fail(&["sync"]).says("slotwise link");
    world.link().exits(0);
    world.assert_settled();
    world.run(&["status"]);
}

#[test]
fn secrets_are_in_no_output_and_in_no_file_that_others_can_read() {
    let world = unlinked();
    let mut text = world.link().exits(0).text;
    world.google().sign_in.expire_access();
    text += &world.run(&["-vv", "sync"]).text;
    let mut secrets = world.google().sign_in.secrets.clone();
    secrets.push(CLIENT_SECRET.into());
    for path in fs::read_dir(world.data_dir())
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let contents = String::from_utf8_lossy(&fs::read(&path).unwrap_or_default()).into_owned();
        #[cfg(unix)]
        if secrets.iter().any(|secret| contents.contains(secret)) {
            assert_eq!(
                std::os::unix::fs::MetadataExt::mode(&path.metadata().unwrap()) & 0o077,
                0,
                "{path:?}"
            );
        }
    }
    world
        .google()
        .faults
        .push(Fault::new("events.list", Effect::Raw(400, CLIENT_SECRET)));
    text += &world.fail(&["-vv", "sync"]).text;
    text += &world.run(&["-vv", "unlink"]).text;
    for secret in secrets {
        assert!(
            !text.contains(secret.rsplit('/').next().unwrap()),
            "{secret} is in:\n{text}"
        );
    }
}

#[test]
fn unlink_forgets_the_token_only_once_it_is_revoked() {
    let world = World::planned(&[task("essay", "1h", &[])]);
    world
        .google()
        .faults
        .push(Fault::new("revoke", Effect::RetryAfter(3600)));
    world.fail(&["unlink"]).says("still linked");
    world.run(&["unlink"]);
    assert!(world.google().sign_in.grants.is_empty());
    assert!(!world.data_dir().join("google-token.json").exists());
    world.fail(&["sync"]).says("no Google account is linked");
    world.run(&["unlink"]);
    assert_eq!(world.blocks().len(), 1);
}

#[test]
fn a_link_that_was_revoked_elsewhere_can_still_be_unlinked() {
    let world = World::linked(&[task("essay", "1h", &[])]);
    world.google().sign_in.revoke_all();
    world.run(&["unlink"]);
    assert!(!world.data_dir().join("google-link.json").exists());
}

#[test]
fn a_service_account_plans_without_a_browser() {
    let Ok(pem) = Command::new("openssl").args(["genrsa", "2048"]).output() else {
        return eprintln!("skipped: it takes openssl to make a key");
    };
    let mut world = World::new();
    world.google_lines = format!("busy = [\"{ME}\"]\ncalendar = \"{ME}\"");
    world.save(&[task("essay", "1h", &[])]);
    let key = json!({
        "type": "service_account", "client_email": "robot@example.com",
        "private_key": String::from_utf8(pem.stdout).unwrap(), "token_uri": format!("{}/token", world.fake.url),
    });
    let key = world.file("key.json", key.to_string());
    world
        .run(&["-vv", "link", "--service-account", &key])
        .lacks("PRIVATE KEY")
        .lacks("ya29");
    fs::remove_file(key).unwrap();
    world.google().sign_in.expire_access();
    world.sync();
    assert_eq!(world.google().calendars[ME].live().count(), 1);
    world.run(&["unlink"]);
    world.fail(&["sync"]).says("slotwise link");
}
