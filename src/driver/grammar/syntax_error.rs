//! Words the error of a text that its grammar refuses.

use std::sync::Arc;

use indexmap::IndexSet;
use pest_meta::optimizer::OptimizedExpr;

use super::load::written;
use super::matcher::{Expected, Furthest};
use super::{Grammar, START};
use crate::syntax::{Diagnostic, Source, impostor};

const MOST_EXPECTED: usize = 12;
const LONGEST_WORD: usize = 40;

/// The grammar was given the text from `skipped` on.
pub(super) fn syntax_error(
    grammar: &Grammar,
    source: &Arc<Source>,
    skipped: usize,
    furthest: &Furthest,
) -> Diagnostic {
    let (text, at) = (source.text(), skipped + furthest.position);
    let is_letter = |it: &char| it.is_alphanumeric() || *it == '_';
    let word: String = text[at..].chars().take_while(is_letter).take(LONGEST_WORD).collect();
    let found = match text[at..].chars().next() {
        None => "the end of the file".into(),
        Some('\n') => "the end of the line".into(),
        Some(character) if character.is_control() => format!("the control character {character:?}"),
        Some(character) if character.is_whitespace() && !character.is_ascii() => {
            format!("the character U+{:04X}", u32::from(character))
        }
        Some(character) if word.is_empty() => format!("`{character}`"),
        Some(_) => format!("`{word}`"),
    };
    let expected = expectations(grammar, &furthest.expected);
    let label = if expected.is_empty() { expected } else { format!("expected {expected}") };
    let error = Diagnostic::error(format!("syntax error at {found}"));
    let error = hinted(error.at(source.locate(at..at + word.len().max(1)), label), source, at);
    let is_indented =
        text[skipped..].starts_with(char::is_whitespace) && text[skipped..at].trim().is_empty();
    match is_indented && grammar.definitions.mentions("SOI").is_empty() {
        true => error.help(format!("to allow blanks here, start `{START}` with `SOI ~`")),
        false => error,
    }
}

/// What would end a phrase is tried last, and is the likeliest to be missing. So it is listed first.
fn expectations(grammar: &Grammar, expected: &[Expected]) -> String {
    let (literals, rules): (Vec<_>, Vec<_>) =
        expected.iter().partition(|it| matches!(it, Expected::Literal(_)));
    let all = literals.into_iter().rev().chain(rules);
    let mut names: IndexSet<_> = all.filter_map(|it| describe(grammar, it)).collect();
    if names.len() > MOST_EXPECTED {
        names.truncate(MOST_EXPECTED);
        names.insert("others".into());
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} or {last}", Vec::from_iter(names).join(", ")) }
}

fn describe(grammar: &Grammar, expected: Expected) -> Option<String> {
    Some(match expected {
        Expected::Literal("\n") | Expected::Rule("NEWLINE") => "end of line".into(),
        Expected::Literal(text) if text.trim().is_empty() => return None,
        Expected::Literal(text) => format!("`{text}`"),
        Expected::Rule("EOI") => "end of file".into(),
        Expected::Rule(rule) if grammar.precedence.iter().any(|it| it.level_of(rule).is_some()) => {
            "an operator".into()
        }
        Expected::Rule(rule) => match grammar.definitions.rule(rule).map(|it| &it.expr) {
            Some(OptimizedExpr::Str(text)) => return describe(grammar, Expected::Literal(text)),
            _ => written(rule).trim_end_matches('_').replace('_', " "),
        },
    })
}

pub(super) fn hinted(error: Diagnostic, source: &Source, at: usize) -> Diagnostic {
    let hint = source.text().get(at..).and_then(|rest| impostor(rest.chars().next()?));
    hint.into_iter().fold(error, Diagnostic::help)
}
