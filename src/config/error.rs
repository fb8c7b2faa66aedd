//! Why a config could not be read or changed, as a report for the user.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::Serialize;

use crate::domain::values::ParseError;
use crate::text::safe::printable;

/// The size of the largest config.
pub const MAX_BYTES: usize = 4 << 20;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("there is no config at {}; `slotwise init` writes one to start from", .0.display())]
    Missing(PathBuf),
    #[error("cannot read {}: {cause}", path.display())]
    Unreadable { path: PathBuf, cause: io::Error },
    #[error("cannot write {}, so it is as it was: {cause}", path.display())]
    Unwritable { path: PathBuf, cause: io::Error },
    #[error("{} is larger than the {} MiB that a config may be", .0.display(), MAX_BYTES >> 20)]
    TooLarge(PathBuf),
    #[error("{0}")]
    Mistakes(MistakeReport),
    /// The file is sound, but the edit that was asked for is not.
    #[error("{why}")]
    Refused {
        why: String,
        /// The same reasons, where they are about the task's keys.
        diagnostics: Vec<Diagnostic>,
    },
}

/// A mistake in an edit of a task, or a warning about it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Diagnostic {
    /// `None` if it is not about one key of that task.
    pub key: Option<String>,
    pub text: String,
}

impl Diagnostic {
    pub fn new(key: Option<&str>, text: &impl ToString) -> Self {
        Self {
            key: key.map(str::to_owned),
            text: printable(&text.to_string()),
        }
    }
}

/// One mistake in the file.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct ListedMistake {
    /// From 1. `None` if it is about the file as a whole.
    line: Option<usize>,
    /// What that line says.
    excerpt: String,
    text: String,
}

impl Error {
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::Missing(_))
    }

    /// Reading it may succeed later, though nobody has saved it.
    pub fn is_unread(&self) -> bool {
        matches!(self, Self::Missing(_) | Self::Unreadable { .. })
    }

    /// In one line for the calendar, which others may read: it names no file, and quotes only what the edit would add.
    pub fn brief(&self) -> String {
        match self {
            Self::Missing(_) => "the config is missing".to_owned(),
            Self::Unreadable { cause, .. } => format!("the config cannot be read ({cause})"),
            Self::Unwritable { cause, .. } => format!("the config cannot be written ({cause})"),
            Self::TooLarge(_) => "the config is too large".to_owned(),
            Self::Mistakes(report) => {
                let mut excerpts = report.mistakes.iter().flat_map(|it| &it.excerpt);
                let line = excerpts.next().map(|it| format!(" in line {}", it.line));
                format!("the config has a mistake{}", line.unwrap_or_default())
            }
            Self::Refused { why, .. } => {
                let reasons = why.split_once('\n').map_or(&**why, |(_, reasons)| reasons);
                Vec::from_iter(reasons.lines().map(str::trim)).join("; ")
            }
        }
    }

    /// None unless the file was read and has some.
    pub fn mistakes(&self) -> Vec<ListedMistake> {
        let Self::Mistakes(report) = self else {
            return Vec::new();
        };
        let listed = |Mistake { excerpt, error, .. }: &Mistake| ListedMistake {
            line: excerpt.as_ref().map(|excerpt| excerpt.line),
            excerpt: excerpt.iter().map(|it| it.text.trim()).collect(),
            text: printable(&error.to_string()),
        };
        report.mistakes.iter().map(listed).collect()
    }

    pub fn refused(why: String) -> Self {
        Self::Refused {
            why,
            diagnostics: Vec::new(),
        }
    }

    /// A refusal that is about one key.
    pub fn about(key: &str, why: &str) -> Self {
        Self::Refused {
            why: why.to_owned(),
            diagnostics: vec![Diagnostic::new(Some(key), &why)],
        }
    }

    pub(super) fn writing(path: &Path, cause: io::Error) -> Self {
        Self::Unwritable {
            path: path.to_owned(),
            cause,
        }
    }

    pub(super) fn saved_meanwhile(path: &Path) -> Self {
        let cause = "another program saved it just now; try again";
        Self::writing(path, io::Error::other(cause))
    }

    pub(super) fn reading(path: &Path, cause: io::Error) -> Self {
        match cause.kind() {
            io::ErrorKind::NotFound => Self::Missing(path.to_owned()),
            _ => Self::Unreadable {
                path: path.to_owned(),
                cause,
            },
        }
    }
}

#[derive(Debug)]
pub struct MistakeReport {
    pub(super) path: PathBuf,
    /// In the order of the file.
    pub(super) mistakes: Vec<Mistake>,
    /// How many more there are.
    pub(super) unlisted: usize,
}

#[derive(Debug)]
pub(super) struct Mistake {
    pub offset: Option<usize>,
    pub excerpt: Option<Excerpt>,
    pub error: ParseError,
}

/// A line of the file, safe to print, with a part of it marked.
#[derive(Debug)]
pub(super) struct Excerpt {
    pub line: usize,
    pub text: String,
    pub marked: Range<usize>,
}

impl Mistake {
    fn group<'a>(&'a self, path: &'a str) -> Group<'a> {
        let title = Level::ERROR.primary_title(printable(&self.error.cause));
        let group = match &self.excerpt {
            Some(Excerpt { line, text, marked }) => {
                let mark = AnnotationKind::Primary.span(marked.clone());
                title.element(
                    Snippet::source(text)
                        .path(path)
                        .line_start(*line)
                        .annotation(mark),
                )
            }
            None => title.element(Origin::path(path)),
        };
        group.element(Level::HELP.message(printable(&self.error.fix)))
    }
}

/// On one line, without its position.
impl fmt::Display for Mistake {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(excerpt) = &self.excerpt {
            write!(f, "{}: ", excerpt.text.trim())?;
        }
        f.write_str(&printable(&self.error.to_string()))
    }
}

impl fmt::Display for MistakeReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = printable(&self.path.display().to_string());
        match self.mistakes.len() + self.unlisted {
            1 => write!(f, "the config has a mistake")?,
            count => write!(f, "the config has {count} mistakes")?,
        }
        for mistake in &self.mistakes {
            write!(
                f,
                "\n\n{}",
                Renderer::plain().render(&[mistake.group(&path)])
            )?;
        }
        if self.unlisted > 0 {
            write!(f, "\n\n{} more are not listed", self.unlisted)?;
        }
        Ok(())
    }
}
