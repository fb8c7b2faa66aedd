//! From a file or a download to the text of a calendar: unpacked, and in an encoding whose lines can be told apart.

use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;
use std::{fs, io};

use encoding_rs::{UTF_16BE, UTF_16LE};
use flate2::bufread::MultiGzDecoder;

use super::read::contents;
use crate::calendar::instance::Contents;
use crate::domain::time::{Span, Zone};
use crate::text::encoding::decode;

pub const MAX_BYTES: usize = 100 << 20;
/// Headers are not to be trusted on this, so it goes by the first bytes.
const GZIP: &[u8] = &[0x1f, 0x8b];

/// The events that meet `window`, unclipped and in order. All-day events are in `zone`, and so are floating times if
/// the calendar has no zone of its own.
pub fn read_file(path: &Path, window: Span, zone: Zone) -> Result<Contents, String> {
    read(open(path).map_err(|error| error.to_string())?, window, zone)
}

/// Opens a plain file of a size within the limit. Opening a pipe could wait for ever.
pub(super) fn open(path: &Path) -> io::Result<BufReader<File>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other(if metadata.is_dir() {
            "it is a folder, not a file"
        } else {
            "it is not a file"
        }));
    }
    if metadata.len() > MAX_BYTES as u64 {
        let size = metadata.len().div_ceil(1 << 20);
        return Err(io::Error::other(format!(
            "it is {size} MiB, over the limit of {} MiB",
            MAX_BYTES >> 20
        )));
    }
    Ok(BufReader::new(File::open(path)?))
}

/// As [`read_file`], from any source.
pub fn read(mut source: impl BufRead + Seek, window: Span, zone: Zone) -> Result<Contents, String> {
    let head = source.fill_buf().map_err(|error| error.to_string())?;
    if !head.starts_with(GZIP) {
        return read_text(source, window, zone);
    }
    let mut bytes = unpack(source)?;
    // A server may pack a packed file again.
    if bytes.starts_with(GZIP) {
        bytes = unpack(&bytes[..])?;
    }
    read_text(Cursor::new(bytes), window, zone)
}

fn unpack(packed: impl BufRead) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    MultiGzDecoder::new(packed)
        .take(MAX_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|_| "it is compressed, and cut short or damaged")?;
    if bytes.len() > MAX_BYTES {
        return Err(format!(
            "unpacked, it is over the limit of {} MiB",
            MAX_BYTES >> 20
        ));
    }
    Ok(bytes)
}

fn read_text(
    mut source: impl BufRead + Seek,
    window: Span,
    zone: Zone,
) -> Result<Contents, String> {
    let head = source.fill_buf().map_err(|error| error.to_string())?;
    if ![UTF_16LE, UTF_16BE].contains(&decode(&head[..head.len().min(4)]).encoding) {
        return contents(source, window, zone);
    }
    // Lines can be told apart in the bytes of every other encoding.
    let mut bytes = Vec::new();
    source
        .read_to_end(&mut bytes)
        .map_err(|error| error.to_string())?;
    let text = decode(&bytes).text;
    drop(bytes);
    contents(Cursor::new(text), window, zone)
}
