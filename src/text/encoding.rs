//! Text from outside, however it was saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Text with the way it was saved.
pub struct Decoded {
    pub text: String,
    pub encoding: &'static Encoding,
    pub byte_order_mark: bool,
    /// Some bytes were not valid in the encoding, and became U+FFFD.
    pub damaged: bool,
}

impl Decoded {
    pub fn can_hold(&self, c: char) -> bool {
        self.encoding != WINDOWS_1252 || !WINDOWS_1252.encode(c.encode_utf8(&mut [0; 4])).2
    }

    /// Another text, saved in the same way.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mark = if self.byte_order_mark { "\u{feff}" } else { "" };
        let text = [mark, text].concat();
        match self.encoding {
            encoding if encoding == UTF_16LE => {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            }
            encoding if encoding == UTF_16BE => {
                text.encode_utf16().flat_map(u16::to_be_bytes).collect()
            }
            encoding => encoding.encode(&text).0.into_owned(),
        }
    }
}

/// Offsets are the same in both.
pub fn lone_returns_as_feeds(text: &str) -> String {
    let parts = text.split("\r\n").map(|part| part.replace('\r', "\n"));
    Vec::from_iter(parts).join("\r\n")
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
}
