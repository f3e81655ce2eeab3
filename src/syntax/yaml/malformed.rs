//! Words the error of a file that is not YAML, and looks for the character that caused it.

use std::sync::Arc;

use crate::syntax::{Diagnostic, Source, impostor};

pub(super) fn explain(source: &Arc<Source>, error: &serde_yaml::Error) -> Diagnostic {
    let (text, said) = (source.text(), error.to_string());
    let message = said.split(" at line ").next().unwrap_or_default();
    // The place of a forbidden character is only in the message.
    let (message, start) = match message.rsplit_once(" at position ") {
        Some((message, position)) if let Ok(start) = position.parse() => (message, start),
        _ => (message, error.location().map_or(0, |at| at.index())),
    };
    let start = text.floor_char_boundary(start);
    let character_at = |at: usize| source.locate(at..text.ceil_char_boundary(at + 1));
    let error = Diagnostic::error(format!("invalid YAML: {message}")).at(character_at(start), "");
    let (before, after) = text.split_at(start);
    if after.starts_with('\t') {
        return error.help("YAML is indented with spaces, not tabs");
    }
    if said.contains("quoted scalar") {
        return error.help(
            "YAML takes a `'` at the start for a quote of its own; put the text under a `|`",
        );
    }
    // YAML notices a line that it cannot split only on the next one.
    let from = before.rmatch_indices('\n').nth(1).map_or(0, |(at, _)| at);
    let near = text[from..start + after.find('\n').unwrap_or(after.len())].char_indices();
    match near.rev().find_map(|(at, character)| Some((from + at, complaint(character)?))) {
        Some((at, complaint)) => error.at(character_at(at), complaint),
        None => error,
    }
}

fn complaint(character: char) -> Option<String> {
    match character {
        '\u{85}' | '\u{2028}' | '\u{2029}' => {
            Some(format!("YAML takes the U+{:04X} here for a line end", u32::from(character)))
        }
        _ => impostor(character),
    }
}
