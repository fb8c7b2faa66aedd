//! Bytes and words: encodings, suggestions, and how values read in a sentence.

pub mod change;
pub mod digest;
pub mod encoding;
pub mod format;
pub mod people;
pub mod safe;
pub mod secret;
pub mod source;
pub mod suggest;
