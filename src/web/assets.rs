//! The page's files, which are part of the binary. They hold nothing of the user's, so they need no secret.

use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};

use super::error::ApiError;

macro_rules! embedded {
    ($($folder:literal: [$($name:literal),*] as $kind:literal,)*) => {
        &[$($((concat!($folder, $name), $kind, include_str!(concat!("assets", $folder, $name))),)*)*]
    };
}

/// The path, media type and text of each.
const FILES: &[(&str, &str, &str)] = embedded! {
    "/": ["index.html"] as "text/html; charset=utf-8",
    "/": ["icon.svg"] as "image/svg+xml",
    "/scripts/": [
        "actions.js", "api.js", "follow.js", "header.js", "keys.js", "main.js", "questions.js",
        "state.js", "toast.js"
    ] as "text/javascript; charset=utf-8",
    "/scripts/panel/": [
        "add.js", "changes.js", "detail.js", "history.js", "panel.js", "replan.js", "tasks.js"
    ] as "text/javascript; charset=utf-8",
    "/scripts/common/": [
        "colors.js", "dom.js", "time.js", "words.js"
    ] as "text/javascript; charset=utf-8",
    "/scripts/week/": [
        "drag.js", "entry.js", "grid.js", "guide.js", "lanes.js", "scene.js", "starts.js"
    ] as "text/javascript; charset=utf-8",
    "/styles/": [
        "controls.css", "entries.css", "form.css", "frame.css", "grid.css", "guide.css", "header.css", "phone.css",
        "plans.css", "starts.css", "tasks.css", "theme.css", "toast.css"
    ] as "text/css; charset=utf-8",
};

pub async fn file(uri: Uri) -> Response {
    let wanted = if uri.path() == "/" {
        "/index.html"
    } else {
        uri.path()
    };
    match FILES.iter().find(|(path, ..)| *path == wanted) {
        Some(&(_, kind, text)) => ([(header::CONTENT_TYPE, kind)], text).into_response(),
        None => ApiError::new(StatusCode::NOT_FOUND, "there is no such file").into_response(),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;

    #[test]
    fn every_script_and_style_is_embedded_and_names_no_other_host() {
        for folder in [
            "scripts",
            "scripts/panel",
            "scripts/common",
            "scripts/week",
            "styles",
        ] {
            let files = fs::read_dir(
                Path::new(env!("CARGO_MANIFEST_DIR"))
                    .join("src/web/assets")
                    .join(folder),
            );
            let names = files
                .unwrap()
                .map(|file| file.unwrap().file_name().into_string().unwrap());
            for name in names.filter(|name| name.ends_with(".js") || name.ends_with(".css")) {
                assert!(
                    FILES
                        .iter()
                        .any(|(path, ..)| *path == format!("/{folder}/{name}")),
                    "{name} is not served"
                );
            }
        }
        for (path, _, text) in FILES {
            assert!(
                !text
                    .replace("http://www.w3.org/2000/svg", "")
                    .contains("://"),
                "{path} holds an address"
            );
        }
    }
}
