//! Steps that several commands name.

pub const GOOGLE_GUIDE: &str = "FILE is the JSON of a \"Desktop app\" OAuth client, which you make at console.cloud.google.com; \
                                docs/google.md in Slotwise's source has each step.";

pub const FIRST_TASK: &str = "add a task, as in `slotwise add \"Call the bank 30m due friday\"`";

/// How the daemon is restarted.
pub const RESTART: &str = if cfg!(target_os = "macos") {
    "under launchd, run `launchctl kickstart -k gui/$(id -u)/slotwise`"
} else {
    "under systemd, run `systemctl --user restart slotwise`"
};
