//! Collects the mistakes and warnings of one pass over the file.

use std::cell::{Cell, RefCell};
use std::ops::Range;
use std::path::Path;

use crate::config::document::Document;
use crate::config::error::{Error, Mistake, MistakeReport};
use crate::domain::values::ParseError;
use crate::text::safe::printable;
use crate::text::secret::masked;

/// Mistakes beyond these are only counted, which bounds the work on a file that is no config at all.
pub const MAX_LISTED: usize = 200;

/// Bytes of the decoded text. `None` is the file as a whole.
type Position = Option<Range<usize>>;

/// Text that is not TOML.
pub struct Garbled {
    pub text: Range<usize>,
    /// Keys or tables may have been lost in it.
    pub loses_keys: bool,
}

#[derive(Default)]
pub struct Findings {
    mistakes: RefCell<Vec<(Position, ParseError)>>,
    unlisted: Cell<usize>,
    warnings: RefCell<Vec<(usize, ParseError)>>,
    /// Text that is not TOML. What the parser made of it earns no second mistake.
    garbled: Vec<Range<usize>>,
    /// Keys or tables may have been lost in garbled text.
    incomplete: bool,
}

impl Findings {
    pub fn mistake(&self, at: Position, error: impl FnOnce() -> ParseError) {
        if at.as_ref().is_some_and(|at| {
            self.garbled
                .iter()
                .any(|garbled| garbled.contains(&at.start))
        }) {
            return;
        }
        if self.mistakes.borrow().len() < MAX_LISTED {
            // Each task reads the defaults again.
            let mistake = (at, error());
            let mut mistakes = self.mistakes.borrow_mut();
            if !mistakes.contains(&mistake) {
                mistakes.push(mistake);
            }
        } else {
            self.unlisted.set(self.unlisted.get() + 1);
        }
    }

    /// A mistake that consists in something not being in the file.
    pub fn absence(&self, at: Position, error: impl FnOnce() -> ParseError) {
        if !self.incomplete {
            self.mistake(at, error);
        }
    }

    pub fn warning(&self, at: Range<usize>, error: ParseError) {
        self.warnings.borrow_mut().push((at.start, error));
    }

    pub fn garble(&mut self, garbled: Garbled) {
        self.garbled.push(garbled.text);
        self.incomplete |= garbled.loses_keys;
    }

    /// The warnings, one line each, if there was no mistake.
    pub fn conclude(&self, document: &Document, path: &Path) -> Result<Vec<String>, Error> {
        let mut mistakes = self.mistakes.take();
        if !mistakes.is_empty() {
            mistakes.sort_by_key(|(at, _)| at.as_ref().map(|at| at.start));
            let located = |(at, error): (Position, ParseError)| Mistake {
                offset: at.as_ref().map(|at| at.start),
                excerpt: at.map(|at| document.excerpt(at)),
                error: ParseError::new(masked(&error.cause), error.fix),
            };
            let mistakes = mistakes.into_iter().map(located).collect();
            return Err(Error::Mistakes(MistakeReport {
                path: path.to_owned(),
                mistakes,
                unlisted: self.unlisted.get(),
            }));
        }
        let line = |(at, error): (usize, ParseError)| {
            let line = document.line_number(at);
            printable(&format!("{}:{line}: {error}", path.display()))
        };
        Ok(self.take_warnings().into_iter().map(line).collect())
    }

    /// Each with its offset, in the order of the file.
    pub fn take_warnings(&self) -> Vec<(usize, ParseError)> {
        let mut warnings = self.warnings.take();
        warnings.sort_by_key(|(at, _)| *at);
        warnings
    }
}
