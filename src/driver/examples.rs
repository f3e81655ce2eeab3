//! The examples that a pass declares: reads them, and runs them.

use std::sync::Arc;

use super::compiler::Workspace;
use super::pipeline::Member;
use super::shared::require_format_2;
use super::{Culprit, Failure, Pass, Program, Registry, Step};
use crate::ir::Language;
use crate::rules;
use crate::syntax::yaml::{Named, Place, Yaml};
use crate::syntax::{Diagnostic, Source, Tree, reader};

pub(crate) struct Example {
    subject: Subject,
    expected: Expected,
    options: Vec<(Named, String)>,
}

enum Subject {
    Program(Text),
    /// Its position among the calls that the rules were loaded with.
    Call(usize),
}

enum Expected {
    Output(Text),
    /// A part of the message of each error in the program.
    Errors(Vec<String>, Place),
}

struct Text {
    source: Arc<Source>,
    place: Place,
}

/// What the pass made of an example.
struct Found {
    text: String,
    is_expected: bool,
}

/// The examples of a file, and those of them that call one function.
pub(super) fn declare(file: &Yaml) -> Result<(Vec<Example>, Vec<rules::Example>), Diagnostic> {
    let (mut examples, mut calls) = (Vec::new(), Vec::new());
    for yaml in file.items_of("examples") {
        yaml.allow_keys(&["in", "call", "out", "error", "options"])?;
        for (first, second) in [("in", "call"), ("out", "error")] {
            if let Some((_, other)) = yaml.get(first).zip(yaml.get(second)) {
                return Err(other
                    .place
                    .key()
                    .error(format!("an example cannot have both `{first}` and `{second}`")));
            }
        }
        let expected = match yaml.get("error") {
            Some(errors) => Expected::Errors(
                errors.items().iter().map(Yaml::text).collect::<Result<_, _>>()?,
                errors.place,
            ),
            None => Expected::Output(text(&yaml.require("out")?)?),
        };
        let subject = match yaml.get("call") {
            None => Subject::Program(text(&yaml.require("in")?)?),
            Some(call) => {
                require_format_2(file, &call)?;
                let expected = if let Expected::Output(it) = &expected {
                    Some(it.source.clone())
                } else {
                    None
                };
                calls.push(rules::Example { call: text(&call)?.source, expected });
                Subject::Call(calls.len() - 1)
            }
        };
        examples.push(Example { subject, expected, options: yaml.settings_of("options")? });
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

pub(crate) fn try_example(
    registry: &Registry,
    pass: &Arc<Pass>,
    example: &Example,
) -> Result<(), Failure> {
    let mut member = Member::new(pass.clone());
    for (option, value) in &example.options {
        pass.set_option(&mut member.options, &option.name, value)
            .map_err(|it| option.place.mark(it))?;
    }
    let step = Step::new(member, None);
    let found = match &example.subject {
        Subject::Program(input) => run_pass(registry, &step, input, &example.expected)?,
        Subject::Call(position) => run_call(&step, *position),
    };
    let error = Diagnostic::error(format!("an example of pass `{}` fails", pass.name));
    let (place, gives) = match (&example.expected, found) {
        (Expected::Output(_), Ok(Found { is_expected: true, .. })) => return Ok(()),
        (Expected::Output(Text { source, .. }), Ok(found)) => {
            (source.locate(0..source.text().len()), found.text)
        }
        (Expected::Errors(_, place), Ok(found)) => (place.locate(), found.text),
        (Expected::Errors(parts, place), Err(failure)) if failure.culprit == Culprit::Program => {
            let messages = failure.diagnostic.messages();
            if messages.len() == parts.len()
                && messages.iter().zip(parts).all(|(message, part)| message.contains(part))
            {
                return Ok(());
            }
            (place.locate(), messages.iter().map(|message| format!("error: {message}\n")).collect())
        }
        (_, Err(failure)) => return Err(Failure::pass(failure.diagnostic)),
    };
    Err(Failure::pass(
        error.at(place, "expected this").note(format!("the pass gives\n{}", gives.trim_end())),
    ))
}

/// The outer error is the example's own.
fn run_pass(
    registry: &Registry,
    step: &Step,
    input: &Text,
    expected: &Expected,
) -> Result<Result<Found, Failure>, Diagnostic> {
    let (mut workspace, pass) = (Workspace::default(), step.pass());
    let input = read(&mut workspace.tree, &pass.from, input)?;
    let expected = match expected {
        Expected::Output(output) => Some(read(&mut workspace.tree, &pass.to, output)?),
        Expected::Errors(..) => None,
    };
    let output = workspace.perform(registry, step, false, input).map(|stage| stage.output);
    let tree = &workspace.tree;
    Ok(output.map(|output| {
        let text = output.print(tree);
        let is_it = |it: Program| {
            output.is_like(&it, tree) || pass.to.is_opaque && text.trim() == it.print(tree).trim()
        };
        Found { is_expected: expected.is_some_and(is_it), text }
    }))
}

fn run_call(step: &Step, position: usize) -> Result<Found, Failure> {
    let rules = step
        .pass()
        .rules()
        .ok_or_else(|| Diagnostic::error("only a pass with `rules` has functions to call"))?;
    let mut workspace = Workspace::default();
    let occasion = step.occasion(&mut workspace.names);
    let (answer, finished) = rules.try_example(position, &mut workspace.tree, occasion);
    workspace.conclude(finished)?;
    Ok(answer.map_or(Found { text: String::new(), is_expected: false }, |it| Found {
        text: it.text,
        is_expected: it.is_expected,
    }))
}

fn read(tree: &mut Tree, language: &Language, text: &Text) -> Result<Program, Diagnostic> {
    if language.is_opaque {
        return Ok(Program::Text(tree.sources().add(text.source.clone())));
    }
    let data = reader::read_source(tree, text.source.clone())
        .map_err(|error| text.place.explain_cut(error))?;
    let items = data.into_iter().map(|datum| language.parse_as(tree, language.start, datum));
    items.collect::<Result<_, _>>().map(Program::Tree)
}
