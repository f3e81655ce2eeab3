//! The examples that a pass declares.

use std::sync::Arc;

use crate::rules;
use crate::syntax::yaml::{Named, Place, Yaml};
use crate::syntax::{Diagnostic, Source};

pub(crate) struct Example {
    pub(super) subject: Subject,
    pub(super) expected: Expected,
    pub(super) warnings: Option<Messages>,
    pub(super) options: Vec<(Named, String)>,
}

pub(super) enum Subject {
    Program(Text),
    /// Its position among the calls that the rules were loaded with.
    Call(usize),
}

pub(super) enum Expected {
    Output(Text),
    Errors(Messages),
    /// Its `out` is still to be written, and this says so.
    Missing(Diagnostic),
    /// Only the warnings matter.
    Anything,
}

/// A part of the message of each error, or of each warning.
pub(super) struct Messages {
    pub(super) parts: Vec<String>,
    pub(super) place: Place,
}

impl Messages {
    fn read(yaml: Yaml) -> Result<Messages, Diagnostic> {
        let parts = yaml.items().iter().map(Yaml::text).collect::<Result<_, _>>()?;
        Ok(Messages { parts, place: yaml.place })
    }
}

pub(super) struct Text {
    pub(super) source: Arc<Source>,
    pub(super) place: Place,
}

/// The examples of a file, and those of them that call one function.
pub(super) fn declare(file: &Yaml) -> Result<(Vec<Example>, Vec<rules::Example>), Diagnostic> {
    let (mut examples, mut calls) = (Vec::new(), Vec::new());
    for yaml in file.items_of("examples") {
        yaml.allow_keys(&["in", "call", "out", "error", "warning", "options"])?;
        for (first, second) in [("in", "call"), ("out", "error")] {
            if let Some((_, other)) = yaml.get(first).zip(yaml.get(second)) {
                return Err(other
                    .place
                    .key()
                    .error(format!("an example cannot have both `{first}` and `{second}`")));
            }
        }
        let warnings = yaml.get("warning").map(Messages::read).transpose()?;
        let expected = match yaml.get("error") {
            Some(errors) => Expected::Errors(Messages::read(errors)?),
            None if warnings.is_some() && yaml.get("out").is_none() => Expected::Anything,
            None => match yaml.require("out") {
                Ok(out) => Expected::Output(text(&out)?),
                Err(error) => Expected::Missing(
                    error.help("`nanodrive test --update` writes what the pass gives"),
                ),
            },
        };
        let subject = match yaml.get("call") {
            None => Subject::Program(text(&yaml.require("in")?)?),
            Some(call) => {
                file.require_format_2(&call)?;
                let expected = if let Expected::Output(it) = &expected {
                    Some(it.source.clone())
                } else {
                    None
                };
                calls.push(rules::Example { call: text(&call)?.source, expected });
                Subject::Call(calls.len() - 1)
            }
        };
        examples.push(Example {
            subject,
            expected,
            warnings,
            options: yaml.settings_of("options")?,
        });
    }
    Ok((examples, calls))
}

fn text(yaml: &Yaml) -> Result<Text, Diagnostic> {
    let explain = |error: Diagnostic| match yaml.is_mapping() {
        true => error.help(
            "YAML takes a `{` at the start for a mapping; put the text in quotes or under a `|`",
        ),
        false => error,
    };
    Ok(Text { source: yaml.source().map_err(explain)?, place: yaml.place.clone() })
}
