//! Away from the machine: adding, correcting and hearing of trouble through the calendar alone.

mod captures;
mod descriptions;
mod marks;
mod notices;
#[cfg(unix)]
mod notify;

use std::fs;

use serde_json::json;

use crate::fake::{Effect, Fault};
use crate::world::{Block, World};

impl World {
    fn mark(&self, block: &Block, mark: &str) {
        self.edit(block, json!({"summary": format!("{mark} {}", block.title)}));
    }

    fn description(&self, block: &Block) -> String {
        self.event(block)["description"].as_str().unwrap().into()
    }

    fn lock_config(&self, is_locked: bool) {
        let mut permissions = fs::metadata(self.config()).unwrap().permissions();
        permissions.set_readonly(is_locked);
        fs::set_permissions(self.config(), permissions).unwrap();
    }

    fn lose_database(&self) {
        fs::remove_file(self.data_dir().join("slotwise.db")).unwrap();
    }

    /// A cycle in which Google refuses the first such request.
    fn sync_refused(&self, request: &'static str) {
        let refusal = Fault::new(request, Effect::Error(400, "invalid"));
        self.google().faults.push(refusal);
        self.fail(&["sync"]);
    }
}
