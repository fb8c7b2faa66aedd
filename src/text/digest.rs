//! Digests, to tell texts apart without keeping them.

use sha2::{Digest, Sha256};

/// The SHA-256 of the pieces in a row, in hex.
pub fn digest(pieces: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String {
    let digest = pieces
        .into_iter()
        .fold(Sha256::new(), |digest, piece| digest.chain_update(piece));
    digest
        .finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}
