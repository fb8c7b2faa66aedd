//! No damage to a file makes the reader panic or give a value that the planner cannot take.

use chrono::TimeDelta;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::domain::ids::TaskId;

const SOUND: &str = include_str!("../../../config/every-key.toml");
const SCRAPS: &str = "[|]|[[|{|}|\"|'''|=|.|,|#|\\|\n|\r|\t|\0|\u{feff}|é|日|\u{202e}|\u{301}|-|0|99999999999999999999|nan";
const VALUES: &str = "0|-1|1e308|inf|0x7f|true|''|' '|[]|[[]]|{}|[{}]|{ a = 1 }|'0s'|'1s'|'3660d'|'1s..3660d'|'report'\
    |0000-01-01|1900-01-01|2999-12-31T23:59:59|9999-12-31T23:59:60-23:59|07:32:00|'* * * * *'|'24/7'|'sun 23:59-00:01'";

fn check(bytes: &[u8]) -> bool {
    let shown = String::from_utf8_lossy(bytes);
    match parse(bytes, Path::new(PATH)) {
        Ok(config) => {
            assert!(
                config.settings.planning.slot >= TimeDelta::minutes(1)
                    && config.settings.planning.horizon > TimeDelta::zero(),
                "{shown}"
            );
            for task in &config.tasks {
                for range in [Some(task.duration), task.block_sizes()]
                    .into_iter()
                    .flatten()
                {
                    assert!(
                        TimeDelta::zero() < range.min && range.min <= range.max,
                        "{shown}"
                    );
                }
                let is_another = |id: &TaskId| {
                    *id != task.id && config.tasks.iter().any(|other| other.id == *id)
                };
                for relations in [&task.relations, &task.prefer.relations] {
                    let tied = relations
                        .after
                        .iter()
                        .chain(&relations.needs)
                        .chain(relations.apart.keys())
                        .chain(relations.near.keys());
                    assert!(tied.chain(&task.excludes).all(is_another), "{shown}");
                }
                let mut places = task.places.iter().chain(&task.prefer.places);
                assert!(
                    places.all(|place| config.settings.planning.place_named(place).is_some()),
                    "{shown}"
                );
            }
            true
        }
        Err(error) => {
            let report = error.to_string();
            assert!(
                report.contains(PATH) && report.contains("help: "),
                "{report}"
            );
            assert!(
                !report.contains(|c: char| c.is_control() && c != '\n'),
                "{report:?}"
            );
            false
        }
    }
}

#[test]
fn damaged_bytes_are_read_or_reported() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let files = ways_of_saving(SOUND);
    let scraps = SCRAPS.split('|').collect::<Vec<_>>();
    let mut sound = 0;
    for _ in 0..600 {
        let mut bytes = files.choose(&mut random).unwrap().clone();
        for _ in 0..random.random_range(1..4) {
            let start = random.random_range(0..=bytes.len());
            let end = bytes
                .len()
                .min(start + [0, 0, 1, 2, 20, 4_000].choose(&mut random).unwrap());
            let scrap = scraps.choose(&mut random).unwrap().as_bytes();
            bytes.splice(
                start..end,
                if random.random_bool(0.8) {
                    scrap.to_vec()
                } else {
                    vec![random.random()]
                },
            );
        }
        sound += u32::from(check(&bytes));
    }
    assert!((1..600).contains(&sound));
}

#[test]
fn any_value_at_any_key_is_read_or_reported() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(2);
    let values: Vec<&str> = VALUES.split('|').collect();
    let mut sound = 0;
    for _ in 0..600 {
        let mut change = |line: &str| match line.split_once(" = ") {
            Some((key, _)) if random.random_bool(0.02) => {
                format!("{key} = {}\n", values.choose(&mut random).unwrap())
            }
            _ => format!("{line}\n"),
        };
        sound += u32::from(check(
            SOUND
                .lines()
                .map(&mut change)
                .collect::<String>()
                .as_bytes(),
        ));
    }
    assert!((1..600).contains(&sound));
}
