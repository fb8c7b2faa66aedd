//! The page's files, which are part of the binary. They hold nothing of the user's, so they need no secret.

use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};

use super::error::ApiError;

macro_rules! embedded {
    ($($folder:literal: [$($name:literal),*] as $kind:literal,)*) => {
        &[$($((concat!($folder, $name), $kind, include_str!(concat!("assets", $folder, $name))),)*)*]
    };
}

macro_rules! joined {
    ($($name:literal),*) => {
        concat!($(include_str!(concat!("assets/styles/", $name, ".css"))),*)
    };
}

/// They are served as one, which the page waits less for. Later ones win.
const STYLES: &str = joined! {
    "theme", "controls", "frame", "header", "guide", "toast", "heads", "grid", "entries", "starts",
    "tasks", "plans", "chart", "card", "dialogs", "form", "phone"
};

/// The path, media type and text of each.
const FILES: &[(&str, &str, &str)] = embedded! {
    "/": ["index.html"] as "text/html; charset=utf-8",
    "/": ["icon.svg"] as "image/svg+xml",
    "/scripts/": [
        "actions.js", "answers.js", "api.js", "clicks.js", "early.js", "follow.js", "header.js", "keys.js", "main.js",
        "outcome.js", "people.js", "questions.js", "standing.js", "state.js", "tasks.js", "toast.js", "troubles.js",
        "view.js"
    ] as "text/javascript; charset=utf-8",
    "/scripts/card/": [
        "block.js", "card.js", "task.js"
    ] as "text/javascript; charset=utf-8",
    "/scripts/common/": [
        "colors.js", "dom.js", "time.js", "words.js"
    ] as "text/javascript; charset=utf-8",
    "/scripts/dialogs/": [
        "date.js", "dialog.js", "editing.js", "editor.js", "fields.js", "help.js"
    ] as "text/javascript; charset=utf-8",
    "/scripts/panel/": [
        "changes.js", "history.js", "hours.js", "listing.js", "panel.js", "replan.js", "tasks.js"
    ] as "text/javascript; charset=utf-8",
    "/scripts/week/": [
        "drag.js", "entry.js", "grid.js", "guide.js", "heads.js", "lanes.js", "moving.js", "scale.js", "scene.js",
        "scroll.js", "starts.js"
    ] as "text/javascript; charset=utf-8",
    "/vendor/": [
        "preact.js"
    ] as "text/javascript; charset=utf-8",
    "/vendor/": ["preact.LICENSE"] as "text/plain; charset=utf-8",
};

fn served() -> impl Iterator<Item = (&'static str, &'static str, &'static str)> {
    let styles = ("/styles.css", "text/css; charset=utf-8", STYLES);
    FILES.iter().copied().chain([styles])
}

pub async fn file(uri: Uri) -> Response {
    let wanted = match uri.path() {
        "/" => "/index.html",
        path => path,
    };
    match served().find(|(path, ..)| *path == wanted) {
        Some((_, kind, text)) => ([(header::CONTENT_TYPE, kind)], text).into_response(),
        None => ApiError::new(StatusCode::NOT_FOUND, "there is no such file").into_response(),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;

    #[test]
    fn every_file_is_embedded_and_names_no_other_host() {
        let mut unseen = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src/web/assets")];
        while let Some(path) = unseen.pop() {
            if let Ok(entries) = fs::read_dir(&path) {
                unseen.extend(entries.map(|entry| entry.unwrap().path()));
            } else if !path.to_string_lossy().ends_with(".d.ts") {
                let own = fs::read_to_string(&path).unwrap();
                let is_served = served().any(|(.., text)| text.contains(&own));
                assert!(is_served, "{} is not served", path.display());
            }
        }
        for (path, _, text) in served() {
            // Those are the names of namespaces.
            let text = text.replace("http://www.w3.org/", "");
            assert!(!text.contains("://"), "{path} holds an address");
        }
    }
}
