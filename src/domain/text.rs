//! Text that comes from outside: decoding it, showing it, comparing it, and guessing what was meant.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use sha2::{Digest, Sha256};

/// Text with the way it was saved.
pub struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    pub byte_order_mark: bool,
    /// Some bytes were not valid in the encoding, and became U+FFFD.
    pub damaged: bool,
}

/// Reads bytes by their byte-order mark, else as UTF-16 if they look it, else as UTF-8 if valid, else as Windows-1252.
pub fn decode(bytes: &[u8]) -> Decoded {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ if str::from_utf8(bytes).is_ok() => (UTF_8, 0),
        _ => (WINDOWS_1252, 0),
    });
    let (text, damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
    Decoded {
        text: text.into_owned(),
        encoding,
        byte_order_mark: mark > 0,
        damaged,
    }
}

/// One line that cannot steer a terminal: control and direction-override characters are replaced.
pub fn printable(text: &str) -> String {
    let tame = |c: char| match c {
        '\n' | '\r' | '\t' | '\u{2028}' | '\u{2029}' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => char::REPLACEMENT_CHARACTER,
        c if c.is_control() => char::REPLACEMENT_CHARACTER,
        c => c,
    };
    text.chars().map(tame).collect()
}

/// The SHA-256 of the pieces in a row, in hex.
pub fn digest(pieces: impl IntoIterator<Item = String>) -> String {
    let digest = pieces
        .into_iter()
        .fold(Sha256::new(), |digest, piece| digest.chain_update(piece));
    digest
        .finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The known name that `typed` most likely stands for, if any is close.
pub fn closest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 200;
    let folded = |text: &str| {
        text.chars()
            .take(LONGEST_NAME)
            .collect::<String>()
            .to_lowercase()
    };
    let typed = folded(typed);
    let likeness = |name: &str| {
        let name = folded(name);
        // Jaro alone misses a swap in a word of three letters.
        let one_slip = name.chars().count() > 2 && strsim::osa_distance(&typed, &name) == 1;
        strsim::jaro(&typed, &name).max(if one_slip { 0.9 } else { 0.0 })
    };
    let scored = known
        .into_iter()
        .map(|name| (likeness(name), name))
        .filter(|(score, _)| *score > 0.75);
    scored
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .map(|(_, name)| name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_of_saving_reads_the_same() {
        let utf16: Vec<u8> = "Café".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let marked = [&[0xff, 0xfe], &utf16[..]].concat();
        for bytes in [
            "Café".as_bytes(),
            "\u{feff}Café".as_bytes(),
            b"Caf\xe9",
            &utf16,
            &marked,
        ] {
            assert_eq!(decode(bytes).text, "Café");
        }
    }

    #[test]
    fn escapes_do_not_reach_the_terminal() {
        assert_eq!(printable("a\x1b[2J\nb\u{202e}"), "a\u{fffd}[2J b\u{fffd}");
    }

    #[test]
    fn slips_find_their_name_and_strangers_do_not() {
        let known = ["due", "duration", "slides"];
        assert_eq!(closest("deu", known), Some("due"));
        assert_eq!(closest("Sildes", known), Some("slides"));
        assert_eq!(closest("zebra", known), None);
    }
}
