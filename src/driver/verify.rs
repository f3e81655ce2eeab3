//! Runs the checks that are written as rules: the tests of terminals, and the checkers of facts.

use super::registry::Checker;
use super::{Failure, Registry, Step};
use crate::ir::Language;
use crate::rules::{Finished, FreshNames, Occasion};
use crate::syntax::{Diagnostic, Node, Tree};

/// `step` has written the items, unless they are the user's own. So are those that a parser gives.
pub(super) fn facts(
    tree: &mut Tree,
    registry: &Registry,
    language: &Language,
    facts: &[String],
    items: &[Node],
    step: Option<&Step>,
) -> Result<Vec<Diagnostic>, Failure> {
    let (writer, mut all_warnings) = (step.filter(|it| !it.pass().from.is_opaque), Vec::new());
    if let Some(tests) = registry.terminal_tests.get(&language.name) {
        tests.check(tree, language, items).map_err(|error| match writer {
            None => Failure::program(error),
            Some(step) => blame(step, error),
        })?;
    }
    for fact in facts {
        let [Checker::Rules { rules, limit_scale }] = &registry.facts[fact][..] else { continue };
        let names = &mut FreshNames::default();
        let Finished { items, errors, warnings, .. } =
            rules.apply(tree, items, Occasion::plain(fact, *limit_scale, names));
        match (writer, errors.into_iter()) {
            (None, errors) => {
                errors.reduce(Diagnostic::and).map_or(Ok(()), |it| Err(Failure::program(it)))?
            }
            (Some(step), mut errors) => {
                errors.next().map_or(Ok(()), |it| Err(broken(step, fact, it)))?
            }
        }
        items.map_err(Failure::from)?;
        all_warnings.extend(warnings.into_iter().filter(|_| writer.is_none()));
    }
    Ok(all_warnings)
}

fn broken(step: &Step, fact: &str, error: Diagnostic) -> Failure {
    blame(step, error.reword(|it| format!("`{fact}` does not hold: {it}")))
}

fn blame(step: &Step, error: Diagnostic) -> Failure {
    let error = error.reword(|it| format!("after pass `{}`, {it}", step.name()));
    Failure::pass(error.at(step.pass().place.of_key("name").locate(), "in this pass"))
}
