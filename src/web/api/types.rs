//! Makes the types of the page's scripts from those of the API.

use std::collections::BTreeMap;
use std::fs;

use ts_rs::{Config, TS, TypeVisitor};

use super::acting::{Acted, UndoBody};
use super::plan::{MoveBody, ReplanBody, ResizeBody, RestoreBody, TickBody};
use super::questions::{KeysQuery, Obstacle, ObstacleQuery, ReportQuery, Stamp, Week, WeekQuery};
use super::state::{Named, Pick};
use super::tasks::{AddBody, DoneBody, EditBody};
use crate::app::commands::action::Nothing;
use crate::app::commands::done::Finished;
use crate::app::commands::editing::Described;
use crate::app::commands::remove::Removed;
use crate::app::commands::tidy::Tidied;
use crate::app::json::ReportJson;
use crate::app::queries::history::HistoryJson;
use crate::app::queries::keys::KeysJson;
use crate::app::queries::options::OptionsJson;
use crate::app::queries::report::Timesheet;
use crate::app::queries::why::ExplanationJson;
use crate::web::error::ApiError;

const FILE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/src/web/assets/scripts/types.d.ts"
);
const HEAD: &str =
    "// Made from the Rust types of the API, by `UPDATE_TYPES=1 cargo test types`.\n";

struct Declarations {
    config: Config,
    by_name: BTreeMap<String, String>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        T::visit_generics(self);
        // Only a type of ours has a path.
        if T::output_path().is_some() {
            let declaration = format!("export {}", T::decl(&self.config));
            let known = self
                .by_name
                .insert(T::ident(&self.config), declaration.clone());
            match known {
                Some(known) => assert_eq!(known, declaration, "two types have one name"),
                None => T::visit_dependencies(self),
            }
        }
    }
}

impl Declarations {
    fn route<Asked: TS + 'static, Answer: TS + 'static>(&mut self, path: &str) -> String {
        self.visit::<Asked>();
        self.visit::<Answer>();
        let [asked, answer] = [Asked::name(&self.config), Answer::name(&self.config)];
        format!("  \"{path}\": {{ asked: {asked}, answer: {answer} }},\n")
    }
}

fn text() -> String {
    let mut all = Declarations {
        config: Config::new().with_large_int("number"),
        by_name: BTreeMap::new(),
    };
    all.visit::<ApiError>();
    let questions = [
        all.route::<Nothing, Stamp>("stamp"),
        all.route::<WeekQuery, Week>("week"),
        all.route::<Named, ExplanationJson>("why"),
        all.route::<Pick, OptionsJson>("options"),
        all.route::<ObstacleQuery, Obstacle>("obstacle"),
        all.route::<KeysQuery, KeysJson>("keys"),
        all.route::<ReportQuery, Timesheet>("report"),
        all.route::<Nothing, HistoryJson>("history"),
    ];
    let actions = [
        all.route::<Nothing, ReportJson>("sync"),
        all.route::<MoveBody, Acted<Nothing>>("move"),
        all.route::<ResizeBody, Acted<Nothing>>("resize"),
        all.route::<Pick, Acted<Nothing>>("unpin"),
        all.route::<Pick, Acted<Nothing>>("put-off"),
        all.route::<Pick, Acted<Nothing>>("skip"),
        all.route::<Named, Acted<Nothing>>("later"),
        all.route::<TickBody, Acted<Nothing>>("tick"),
        all.route::<ReplanBody, Acted<Nothing>>("replan"),
        all.route::<RestoreBody, Acted<Nothing>>("restore"),
        all.route::<AddBody, Acted<Described>>("add"),
        all.route::<EditBody, Acted<Described>>("edit"),
        all.route::<Named, Acted<Removed>>("remove"),
        all.route::<Nothing, Acted<Tidied>>("tidy"),
        all.route::<DoneBody, Acted<Finished>>("done"),
        all.route::<UndoBody, Acted<Nothing>>("undo"),
    ];
    let mut parts = vec![HEAD.to_owned()];
    for (name, routes) in [("Questions", &questions[..]), ("Actions", &actions[..])] {
        parts.push(format!("export type {name} = {{\n{}}};\n", routes.concat()));
    }
    parts.extend(all.by_name.into_values().map(|it| it + "\n"));
    parts.join("\n").replace(" \n", "\n")
}

#[test]
fn the_types_of_the_scripts_are_those_of_the_api() {
    if std::env::var_os("UPDATE_TYPES").is_some() {
        fs::write(FILE, text()).unwrap();
    }
    let is_current = fs::read_to_string(FILE).unwrap() == text();
    assert!(is_current, "run `UPDATE_TYPES=1 cargo test types`");
}
