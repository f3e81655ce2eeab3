//! Words the error of a text that its grammar refuses.

use std::sync::Arc;

use pest::error::{Error, ErrorVariant};

use super::load::{range_of, written};
use crate::syntax::{Diagnostic, Source, impostor, listing};

pub(super) fn syntax_error(
    source: &Arc<Source>,
    error: &Error<&str>,
    skipped: usize,
) -> Diagnostic {
    let at = skipped + range_of(error).start;
    let found = match source.text()[at..].chars().next() {
        None => "the end of the file".into(),
        Some('\n') => "the end of the line".into(),
        Some(character) if character.is_control() => format!("the control character {character:?}"),
        Some(character) if character.is_whitespace() && !character.is_ascii() => {
            format!("the character U+{:04X}", u32::from(character))
        }
        Some(character) => format!("`{character}`"),
    };
    let (message, expected) = match &error.variant {
        ErrorVariant::CustomError { .. } => {
            ("this is nested too deeply for the parser".into(), vec![])
        }
        ErrorVariant::ParsingError { positives, .. } => (
            format!("syntax error at {found}"),
            positives
                .iter()
                .map(|it| {
                    written(it)
                        .trim_end_matches('_')
                        .replace("EOI", "end of file")
                        .replace('_', " ")
                })
                .collect(),
        ),
    };
    let label = if expected.is_empty() {
        String::new()
    } else {
        format!("expected {}", listing(expected, "or").replace('`', ""))
    };
    hinted(Diagnostic::error(message).at(source.locate(at..at + 1), label), source, at)
}

pub(super) fn hinted(error: Diagnostic, source: &Source, at: usize) -> Diagnostic {
    let hint = source.text().get(at..).and_then(|rest| impostor(rest.chars().next()?));
    hint.into_iter().fold(error, Diagnostic::help)
}
