//! Writes text as a scalar, with quotes only if it needs them.

use super::value::Value;

/// For any place, also between brackets or braces.
pub(crate) fn scalar(text: &str) -> String {
    if text.contains([',', '[', ']', '{', '}']) { quoted(text) } else { scalar_in_block(text) }
}

/// For the rest of a line after a key.
pub(crate) fn scalar_in_block(text: &str) -> String {
    let is_itself =
        |value: &Value| value.text() == Some(text) && value.meaning() != Some(super::Meaning::Null);
    match Value::parse(&format!("key: {text}")) {
        Ok(Value::Mapping(entries)) if !text.contains('\n') && entries.values().all(is_itself) => {
            text.into()
        }
        _ => quoted(text),
    }
}

pub(crate) fn quoted(text: &str) -> String {
    let escaped = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        '\n' => "\\n".into(),
        _ if character.is_control() || "\u{2028}\u{2029}\u{FEFF}".contains(character) => {
            format!("\\u{:04X}", u32::from(character))
        }
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escaped).collect::<String>())
}
