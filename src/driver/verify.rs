//! Runs the checks that are written as rules: the tests of terminals, and the checkers of facts.

use super::narrowing::Objection;
use super::registry::Checker;
use super::{Failure, Pass, Registry, Stage, Step, guilt};
use crate::ir::Language;
use crate::rules::{Finished, FreshNames, Occasion};
use crate::syntax::{Diagnostic, Node, Tree};

/// A step has written the items, unless they are the user's own. So are those that a parser gives.
pub(super) fn facts(
    tree: &mut Tree,
    registry: &Registry,
    language: &Language,
    facts: &[String],
    items: &[Node],
    writer: Option<(&Step, &Stage)>,
) -> Result<Vec<Diagnostic>, Failure> {
    let (writer, mut all_warnings) =
        (writer.filter(|(step, _)| !step.pass().from.is_opaque), Vec::new());
    if let Some(Err(objection)) =
        registry.terminal_tests.get(&language.name).map(|it| it.check(tree, language, items))
    {
        return Err(match (objection, writer) {
            (Objection::Test(error), _) => error.into(),
            (Objection::Leaf(fault), None) => Failure::program(fault.in_text(tree)),
            (Objection::Leaf(fault), Some((step, stage))) => {
                guilt::invalid(tree, step, stage, &fault, None)
            }
        });
    }
    for fact in facts {
        let checkers = &registry.facts[fact];
        let is_own = |it: &&Checker| matches!(it, Checker::Rules { rules, .. } if rules.from.name == language.name);
        let Some(Checker::Rules { rules, limit_scale }) =
            checkers.iter().find(is_own).or(checkers.first())
        else {
            continue;
        };
        let names = &mut FreshNames::default();
        let Finished { items, errors, warnings, fault, .. } =
            rules.apply(tree, items, Occasion::plain(fact, *limit_scale, names));
        if let Some(error) = errors.first().cloned() {
            return Err(match (writer, fault) {
                (None, _) => {
                    Failure::program(errors.into_iter().skip(1).fold(error, Diagnostic::and))
                }
                (Some((step, stage)), Some(fault)) => {
                    guilt::invalid(tree, step, stage, &fault, Some(fact))
                }
                (Some((step, _)), None) => broken(step, fact, error),
            });
        }
        items.map_err(Failure::from)?;
        all_warnings.extend(warnings.into_iter().filter(|_| writer.is_none()));
    }
    Ok(all_warnings)
}

/// For an error that is about no tree.
fn broken(step: &Step, fact: &str, error: Diagnostic) -> Failure {
    let error =
        error.reword(|it| format!("after pass `{}`, `{fact}` does not hold: {it}", step.name()));
    Failure::pass(error.at(step.pass().place.of_key("name").locate(), "in this pass"))
}

impl Pass {
    /// Whether the facts of its language, and those that it needs, hold of a program of one item.
    pub(crate) fn may_be_given(&self, registry: &Registry, tree: &Tree, item: Node) -> bool {
        let names: Vec<_> =
            self.from.facts.iter().chain(&self.needs).map(|it| it.name.clone()).collect();
        facts(&mut tree.clone(), registry, &self.from, &names, &[item], None).is_ok()
    }
}
