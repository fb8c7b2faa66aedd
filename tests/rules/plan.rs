//! Runs `plan --json` on a case, and reads the answer.

use std::fs;
use std::ops::Range;
use std::process::Command;

use chrono::DateTime;
use serde_json::Value;

use crate::case::{Case, PLACES};

#[derive(Clone)]
pub struct Block {
    pub task: usize,
    pub time: Range<i64>,
    pub place: Option<usize>,
}

pub struct Plan {
    /// By their start.
    pub blocks: Vec<Block>,
    /// Of each task.
    pub states: Vec<String>,
}

impl Block {
    pub fn length(&self) -> i64 {
        self.time.end - self.time.start
    }

    pub fn shown(&self, case: &Case) -> String {
        let place = self.place.map_or("anywhere", |place| PLACES[place]);
        format!(
            "t{} from {} to {}, {place}",
            self.task,
            case.shown(self.time.start),
            case.shown(self.time.end)
        )
    }
}

impl Plan {
    pub fn of(case: &Case) -> Result<Self, String> {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("config.toml"), case.config()).unwrap();
        fs::write(folder.path().join("busy.ics"), case.calendar()).unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_slotwise"))
            .current_dir(&folder)
            .env_clear()
            .env("HOME", folder.path())
            .args([
                "--config",
                "config.toml",
                "--data-dir",
                "data",
                "--now",
                &case.shown(case.now),
                "plan",
                "--json",
            ])
            .output()
            .unwrap();
        let failure = || {
            format!(
                "{}: {}",
                output.status,
                String::from_utf8_lossy(&output.stderr)
            )
        };
        let json: Value = serde_json::from_slice(&output.stdout)
            .ok()
            .filter(|_| output.status.success())
            .ok_or_else(failure)?;

        let index = |id: &Value| id.as_str().unwrap()[1..].parse::<usize>().unwrap();
        let instant = |time: &Value| {
            DateTime::parse_from_rfc3339(time.as_str().unwrap())
                .unwrap()
                .timestamp()
                / 60
        };
        let block = |block: &Value| Block {
            task: index(&block["task"]),
            time: instant(&block["start"])..instant(&block["end"]),
            place: PLACES.iter().position(|place| block["place"] == *place),
        };
        let mut blocks: Vec<Block> = json["blocks"]
            .as_array()
            .unwrap()
            .iter()
            .map(block)
            .collect();
        blocks.sort_by_key(|block| block.time.start);
        let mut states = vec![String::new(); case.tasks.len()];
        for task in json["tasks"].as_array().unwrap() {
            states[index(&task["id"])] = task["state"].as_str().unwrap().to_owned();
        }
        Ok(Self { blocks, states })
    }

    pub fn blocks_of(&self, task: usize) -> Vec<&Block> {
        self.blocks
            .iter()
            .filter(|block| block.task == task)
            .collect()
    }

    pub fn shown(&self, case: &Case) -> String {
        let blocks: Vec<String> = self.blocks.iter().map(|block| block.shown(case)).collect();
        format!(
            "states: {}\n{}\n",
            self.states.join(", "),
            blocks.join("\n")
        )
    }
}

/// The time between the nearest ends, which is negative where they overlap.
pub fn distance(one: &Range<i64>, other: &Range<i64>) -> i64 {
    (one.start - other.end).max(other.start - one.end)
}
