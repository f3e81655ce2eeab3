//! Turns the bytes of a file into text. Every file that nanodrive reads comes through here.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::{Diagnostic, Source};

const MAX_SOURCE_BYTES: u64 = 256 << 20;

/// Reads a file, or standard input for `-`.
pub(crate) fn read_file(path: &Path) -> Result<Arc<Source>, Diagnostic> {
    let is_stdin = path == Path::new("-");
    let name = if is_stdin { "<stdin>".into() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let mut read = |input: &mut dyn Read| input.take(MAX_SOURCE_BYTES + 1).read_to_end(&mut bytes);
    let size = match is_stdin {
        true => read(&mut std::io::stdin()),
        false => File::open(path).and_then(|mut file| read(&mut file)),
    };
    match size {
        Err(error) => Err(Diagnostic::error(format!("cannot read {name}: {error}"))),
        Ok(size) if size as u64 > MAX_SOURCE_BYTES => Err(Diagnostic::error(format!(
            "{name} is larger than the limit of {} MiB",
            MAX_SOURCE_BYTES >> 20
        ))),
        Ok(_) => decode(&name, &bytes),
    }
}

/// Decodes UTF-8 or UTF-16, drops a byte-order mark, and makes every line end a line feed.
pub(crate) fn decode(name: &str, bytes: &[u8]) -> Result<Arc<Source>, Diagnostic> {
    let decoded = match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => utf8(rest),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => utf8(bytes),
    };
    match decoded {
        Ok(text) => Ok(Source::new(name, unify_line_ends(text))),
        Err(valid_start) => {
            let shown = unify_line_ends(valid_start) + "\u{FFFD}";
            let place = shown.len() - '\u{FFFD}'.len_utf8()..shown.len();
            Err(Diagnostic::error(format!("{name} is neither UTF-8 nor UTF-16"))
                .at(Source::new(name, shown).locate(place), "this byte is in another encoding")
                .help("save the file as UTF-8"))
        }
    }
}

fn unify_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// The text, or as an error the part before the first bad byte.
fn utf8(bytes: &[u8]) -> Result<String, String> {
    match str::from_utf8(bytes) {
        Ok(text) => Ok(text.to_owned()),
        Err(error) => Err(String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into_owned()),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd_byte) = bytes.as_chunks();
    let mut text = String::new();
    for decoded in char::decode_utf16(pairs.iter().copied().map(unit)) {
        match decoded {
            Ok(character) => text.push(character),
            Err(_) => return Err(text),
        }
    }
    if odd_byte.is_empty() { Ok(text) } else { Err(text) }
}
