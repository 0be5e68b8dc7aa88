//! The one place where bytes on disk become text, and text becomes a number.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;

/// An encoding is declared within so many bytes of the start.
const DECLARATION_BYTES: usize = 200;
/// With more than this, a file is UTF-8 into which a few bytes of a code page were typed.
const UTF_8_BYTES_FOR_EACH_STRAY: usize = 3;
/// What word processors and web pages put in place of a hyphen before a number.
const MINUS_SIGNS: [char; 2] = ['\u{2212}', '\u{2013}'];

/// The bytes of a file of at most `limit` bytes.
pub fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, Error> {
    let unreadable = |cause| Error::new(path.display(), format!("cannot be read: {cause}"));
    let too_large = || Error::new(path.display(), format!("is larger than the limit of {} MB", limit >> 20));
    let file = File::open(path).map_err(unreadable)?;
    // A pipe has no size, so it is measured by reading it.
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The text with `\n` between its lines and no byte-order marks.
pub fn decode(name: &str, bytes: &[u8], warnings: &mut Vec<String>) -> Result<String, Error> {
    if let Ok(image::ImageFormat::Png | image::ImageFormat::Jpeg) = image::guess_format(bytes) {
        return Err(not_text(name));
    }
    if matches!(bytes, [b'P', b'2' | b'5', b'\n' | b'\r' | b' ', ..]) {
        return Err(not_text(name));
    }
    let text = match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf_32(rest, u32::from_le_bytes).ok_or_else(|| not_text(name))?,
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf_32(rest, u32::from_be_bytes).ok_or_else(|| not_text(name))?,
        _ => match Encoding::for_bom(bytes).or_else(|| Some((unmarked(bytes)?, 0))) {
            Some((encoding, mark)) => {
                let invalid = || Error::new(name, format!("is not valid {} text; save it as UTF-8", encoding.name()));
                strictly(encoding, &bytes[mark..]).ok_or_else(invalid)?
            }
            None => {
                let (text, code_page) = guess(bytes);
                let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
                let line = 1 + valid.matches('\n').count();
                let code_page = code_page.name();
                warnings.push(format!(
                    "{name}:{line}: is not UTF-8, so it is read as {code_page}; if names look wrong, save it as UTF-8"
                ));
                text
            }
        },
    };
    let text = tidy(text);
    if text.contains('\0') { Err(not_text(name)) } else { Ok(text) }
}

/// Whether bytes that could not be decoded were never meant as text.
pub fn is_binary(bytes: &[u8]) -> bool {
    Encoding::for_bom(bytes).is_none() && bytes.contains(&0)
}

fn not_text(name: &str) -> Error {
    Error::new(name, "is not a text file; for a map, give its YAML file and not its image")
}

fn utf_32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> Option<String> {
    let (letters, rest) = bytes.as_chunks();
    letters.iter().map(|&letter| char::from_u32(code(letter))).collect::<Option<_>>().filter(|_| rest.is_empty())
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Cow::into_owned)
}

/// The encoding of a file that has no byte-order mark, if it can be told.
fn unmarked(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, ..] => Some(UTF_16BE),
        _ if std::str::from_utf8(bytes).is_ok() => Some(UTF_8),
        _ => declared(bytes),
    }
}

/// Reads text in an unknown code page. A wrong guess garbles a name in the same way wherever it
/// stands, so the file still works. Only Shift JIS must be told apart, since its letters hold ASCII bytes.
fn guess(bytes: &[u8]) -> (String, &'static Encoding) {
    let western = |bytes| {
        // The bytes that Windows-1252 lacks become control codes, which YAML forbids.
        let is_lacking = |letter| ('\u{80}'..='\u{9f}').contains(&letter);
        WINDOWS_1252.decode_without_bom_handling(bytes).0.replace(is_lacking, "\u{fffd}")
    };
    let sound: usize =
        bytes.utf8_chunks().map(|chunk| chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count()).sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    if sound > UTF_8_BYTES_FOR_EACH_STRAY * stray {
        return (
            bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]).collect(),
            WINDOWS_1252,
        );
    }
    let looks_japanese = bytes.windows(3).any(|run| matches!(run, [0x81..=0x9F, _, 0x81..=0x9F]));
    match looks_japanese.then(|| strictly(SHIFT_JIS, bytes)).flatten() {
        Some(text) => (text, SHIFT_JIS),
        None => (western(bytes), WINDOWS_1252),
    }
}

/// The code page in `<?xml encoding="..."?>` or in a `# coding: ...` comment.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(DECLARATION_BYTES)]);
    let label = start.split_once("coding")?.1.trim_start_matches([':', '=', ' ', '"', '\'']);
    let label = label.split(['"', '\'', ' ', '\r', '\n']).next()?;
    // Editors leave a declaration of Unicode in place when they save in a code page.
    Encoding::for_label_no_replacement(label.as_bytes()).filter(|encoding| encoding.output_encoding() != UTF_8)
}

/// Evens out line ends, and drops the marks that joined files and DOS leave.
pub fn tidy(mut text: String) -> String {
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if !text.contains(['\r', '\u{feff}']) {
        return text;
    }
    let mut tidied = String::with_capacity(text.len());
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '\u{feff}' => {}
            '\r' if letters.peek() == Some(&'\n') => {}
            '\r' => tidied.push('\n'),
            letter => tidied.push(letter),
        }
    }
    tidied
}

/// A finite number with a decimal point.
pub fn number(word: &str) -> Option<f64> {
    let word = word.trim();
    let value = match word.strip_prefix(MINUS_SIGNS) {
        Some(size) if !size.starts_with(['-', '+']) => size.parse().map(|size: f64| -size),
        _ => word.parse(),
    };
    value.ok().filter(|value: &f64| value.is_finite())
}

/// A finite number with a decimal point or a decimal comma.
pub fn number_with_comma(word: &str) -> Option<f64> {
    number(word).or_else(|| number(&word.replace(',', ".")))
}
