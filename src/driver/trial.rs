//! Runs the examples of a pass.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::example::{Example, Expected, Messages, Subject, Text};
use super::pipeline::Member;
use super::workspace::Workspace;
use super::{Culprit, Failure, Pass, Program, Registry, Step};
use crate::ir::Language;
use crate::syntax::{Diagnostic, Location, Tree, reader};

struct Mismatch {
    place: Location,
    found: String,
}

/// What the pass made of an example.
struct Found {
    text: String,
    is_expected: bool,
}

/// What the pass gives, if the example has to have an `out` and that is missing or different.
pub(crate) fn corrected_output(
    registry: &Registry,
    pass: &Arc<Pass>,
    example: &Example,
) -> Option<String> {
    let run = |expected| run(&mut Workspace::default(), registry, pass, example, expected);
    let has_output = matches!(example.expected, Expected::Output(_) | Expected::Missing(_));
    // The old one may no longer be in the language.
    let found = run(&example.expected).or_else(|_| run(&Expected::Anything)).ok()?.ok()?;
    (has_output && !found.is_expected).then_some(found.text)
}

pub(crate) fn try_example(
    registry: &Registry,
    pass: &Arc<Pass>,
    example: &Example,
) -> Result<(), Failure> {
    let mut workspace = Workspace::default();
    let found = run(&mut workspace, registry, pass, example, &example.expected)?;
    let checked = match (&example.expected, found) {
        (Expected::Missing(error), Ok(_)) => return Err(error.clone().into()),
        (Expected::Output(_), Ok(Found { is_expected: true, .. }))
        | (Expected::Anything, Ok(_)) => Ok(()),
        (Expected::Output(Text { source, .. }), Ok(found)) => {
            Err(Mismatch { place: source.locate(0..source.text().len()), found: found.text })
        }
        (Expected::Errors(errors), Ok(_)) => errors.check("error", &[]),
        (Expected::Errors(errors), Err(failure)) if failure.culprit == Culprit::Program => {
            errors.check("error", &failure.diagnostic.messages())
        }
        (_, Err(failure)) => return Err(Failure::pass(failure.diagnostic)),
    };
    let warnings: Vec<_> = workspace.warnings.iter().map(Diagnostic::message).collect();
    let checked = checked
        .and_then(|()| example.warnings.iter().try_for_each(|it| it.check("warning", &warnings)));
    checked.map_err(|Mismatch { place, found }| {
        let error = Diagnostic::error(format!("an example of pass `{}` fails", pass.name));
        Failure::pass(
            error.at(place, "expected this").note(format!("the pass gives\n{}", found.trim_end())),
        )
    })
}

/// The outer error is the example's own.
fn run(
    workspace: &mut Workspace,
    registry: &Registry,
    pass: &Arc<Pass>,
    example: &Example,
    expected: &Expected,
) -> Result<Result<Found, Failure>, Diagnostic> {
    let mut member = Member::new(pass.clone());
    for (option, value) in &example.options {
        pass.set_option(&mut member.options, &option.name, value)
            .map_err(|it| option.place.mark(it))?;
    }
    let step = Step::new(member, None);
    match &example.subject {
        Subject::Program(input) => run_pass(workspace, registry, &step, input, expected),
        Subject::Call(position) => Ok(run_call(workspace, &step, *position)),
    }
}

fn run_pass(
    workspace: &mut Workspace,
    registry: &Registry,
    step: &Step,
    input: &Text,
    expected: &Expected,
) -> Result<Result<Found, Failure>, Diagnostic> {
    let pass = step.pass();
    let input = read(&mut workspace.tree, &pass.from, input)?;
    let expected = match expected {
        Expected::Output(output) => Some(read(&mut workspace.tree, &pass.to, output)?),
        Expected::Errors(_) | Expected::Missing(_) | Expected::Anything => None,
    };
    let output = workspace.perform(registry, step, false, input).map(|stage| stage.output);
    let expected = expected.map(|it| with_symbols_of(output.as_ref().ok(), it, workspace));
    let tree = &workspace.tree;
    Ok(output.map(|output| {
        let text = output.print(tree);
        let is_it = |it: Program| {
            output.is_like(&it, tree) || pass.to.is_opaque && text.trim() == it.print(tree).trim()
        };
        Found { is_expected: expected.is_some_and(is_it), text }
    }))
}

/// An example may call a symbol from `fresh-symbol` by any name, and it gets the real one here.
fn with_symbols_of(
    output: Option<&Program>,
    expected: Program,
    workspace: &mut Workspace,
) -> Program {
    let (Some(Program::Tree(made)), Program::Tree(written)) = (output, &expected) else {
        return expected;
    };
    let (Workspace { tree, names, .. }, mut real) = (workspace, FxHashMap::default());
    let mut seen = FxHashSet::default();
    for (made, written) in tree.nodes(made).zip(tree.nodes(written)) {
        if let Some((made, written)) = tree.symbol(made).zip(tree.symbol(written))
            && names.may_have_made(made)
            && seen.insert(made)
        {
            real.insert(written, made);
        }
    }
    Program::Tree(written.iter().map(|&item| tree.with_symbols(item, &real)).collect())
}

fn run_call(workspace: &mut Workspace, step: &Step, position: usize) -> Result<Found, Failure> {
    let rules = step
        .pass()
        .rules()
        .ok_or_else(|| Diagnostic::error("only a pass with `rules` has functions to call"))?;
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

impl Messages {
    fn check(&self, level: &str, found: &[&str]) -> Result<(), Mismatch> {
        if found.len() == self.parts.len()
            && found.iter().zip(&self.parts).all(|(it, part)| it.contains(part))
        {
            return Ok(());
        }
        let lines: String = found.iter().map(|message| format!("{level}: {message}\n")).collect();
        Err(Mismatch {
            place: self.place.locate(),
            found: if found.is_empty() { format!("no {level}") } else { lines },
        })
    }
}
