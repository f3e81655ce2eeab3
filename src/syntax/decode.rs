//! Turns the bytes of a file into text, and back.

use std::sync::Arc;

use super::{Diagnostic, Source};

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

/// With the encoding, the byte-order mark and the line ends of another file.
pub(crate) fn encode_like(original: &[u8], text: &str) -> Vec<u8> {
    let plain: Vec<_> = original.iter().copied().filter(|&it| it != 0).collect();
    let text = match plain.iter().position(|it| b"\r\n".contains(it)).map(|at| &plain[at..]) {
        Some([b'\r', b'\n', ..]) => text.replace('\n', "\r\n"),
        Some([b'\r', ..]) => text.replace('\n', "\r"),
        _ => text.into(),
    };
    let has_mark = matches!(original, [0xEF, 0xBB, 0xBF, ..] | [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let text = if has_mark { format!("\u{FEFF}{text}") } else { text };
    match original {
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        }
        _ => text.into_bytes(),
    }
}

pub(crate) fn unify_line_ends(text: String) -> String {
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
