//! The one place where bytes on disk become text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use crate::Error;

/// The bytes of a file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let fail = |cause: String| Error::new(path.display(), cause);
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|cause| fail(format!("cannot be read: {cause}")))?;
    if bytes.len() as u64 > limit {
        return Err(fail(format!("is larger than the limit of {} MB", limit >> 20)));
    }
    Ok(bytes)
}

/// UTF-8, or whatever a byte-order mark declares.
pub fn decode(name: &str, bytes: &[u8]) -> Result<String, Error> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((UTF_8, 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]);
    let not_text = || Error::new(name, format!("is not valid {} text; save it as UTF-8", encoding.name()));
    text.map(Into::into).ok_or_else(not_text)
}
