//! Runs the examples that a pass declares.

use std::sync::Arc;

use super::compiler::Workspace;
use super::pass::Example;
use super::pipeline::Member;
use super::{Failure, Pass, Program, Registry, Step};
use crate::ir::Language;
use crate::syntax::yaml::Place;
use crate::syntax::{Diagnostic, Source, Tree, reader};

pub(crate) fn try_example(
    registry: &Registry,
    pass: &Arc<Pass>,
    example: &Example,
) -> Result<(), Failure> {
    let mut workspace = Workspace::default();
    let mut member = Member::new(pass.clone());
    for (option, value) in &example.options {
        pass.set_option(&mut member.options, &option.name, value)
            .map_err(|it| option.place.mark(it))?;
    }
    let input = read(&mut workspace.tree, &pass.from, &example.input)?;
    let expected = read(&mut workspace.tree, &pass.to, &example.output)?;
    let output = workspace.perform(registry, &Step::new(member, None), false, input);
    let output = output.map_err(|failure| Failure::pass(failure.diagnostic))?.output;
    let tree = &workspace.tree;
    let text = output.print(tree);
    if output.is_like(&expected, tree)
        || pass.to.is_opaque && text.trim() == expected.print(tree).trim()
    {
        return Ok(());
    }
    let error = Diagnostic::error(format!("an example of pass `{}` fails", pass.name));
    let expected = example.output.0.locate(0..example.output.0.text().len());
    Err(Failure::pass(
        error.at(expected, "expected this").note(format!("the pass gives\n{}", text.trim_end())),
    ))
}

fn read(
    tree: &mut Tree,
    language: &Language,
    (source, place): &(Arc<Source>, Place),
) -> Result<Program, Diagnostic> {
    if language.is_opaque {
        return Ok(Program::Text(tree.sources().add(source.clone())));
    }
    let data =
        reader::read_source(tree, source.clone()).map_err(|error| place.explain_cut(error))?;
    let items = data.into_iter().map(|datum| language.parse_as(tree, language.start, datum));
    items.collect::<Result<_, _>>().map(Program::Tree)
}
