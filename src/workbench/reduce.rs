//! `reduce`: the smallest program that still shows a fault.

use std::sync::Arc;

use super::judge::{Judge, Verdict};
use super::session::reads_scheme;
use super::shrink::{Test, shrink};
use super::unparse;
use crate::driver::{Failure, Program};
use crate::syntax::{Diagnostic, Node, Source, Symbol, Tree};

/// What has to stay true.
pub(crate) enum Goal<'a> {
    /// The same pass goes wrong in the same way.
    Fault((Symbol, &'static str)),
    /// This accepts the program's text.
    Test(&'a dyn Fn(&Reduced) -> bool),
}

pub(crate) struct Reduced {
    pub text: String,
    /// The step that reads it: 0 for source, and otherwise it is a dump for `--from`.
    pub step: usize,
    pub nodes: usize,
}

/// `source` is the input of step `start`.
pub(crate) fn reduce(
    judge: &mut Judge,
    start: usize,
    source: &Arc<Source>,
    goal: Goal,
) -> Result<Reduced, Failure> {
    let plan = judge.compiler.plan.clone();
    // The first trees with binders are the ones to work on, if the fault comes after them.
    let end = if let Goal::Fault((pass, _)) = goal {
        plan.position(pass.as_str()).map_or(plan.steps.len(), |it| it + 1)
    } else {
        plan.steps.len()
    };
    let trees = || (start..end).filter(|&step| !plan.language_before(step).is_opaque);
    let step = trees().find(|&step| plan.language_before(step).name != "datum").or(trees().next());
    let step = step.ok_or_else(|| {
        Diagnostic::error(
            "the fault comes before the program is a tree, so there is nothing to reduce",
        )
    })?;
    let program = judge.read(start, source)?;
    let items = judge.compiler.run(program, start..step)?.items().to_vec();
    let is_scheme = reads_scheme(&plan) && plan.language_before(step).name == "surface";
    let mut trial = Trial { judge, goal, steps: step..end, is_scheme, warnings: usize::MAX };
    trial.is_scheme &= !matches!(trial.goal, Goal::Test(_)) || trial.passes(&items);
    if !trial.passes(&items) {
        return Err(Diagnostic::error(match trial.goal {
            Goal::Test(_) => "the test does not accept the program once it is expanded and printed",
            Goal::Fault(_) => "the fault does not show again, so it cannot be reduced",
        })
        .into());
    }
    let items = shrink(&mut trial, plan.language_before(step), items);
    let (as_source, as_dump) = (trial.text(&items, trial.is_scheme), trial.text(&items, false));
    let Goal::Fault(fault) = trial.goal else { return Ok(as_source) };
    let verdict =
        trial.judge.judge_source(as_source.step, &Source::new(source.name(), &as_source.text));
    Ok(if verdict.is_ok_and(|it| it.fault() == Some(fault)) { as_source } else { as_dump })
}

struct Trial<'a, 'b> {
    judge: &'a mut Judge<'b>,
    goal: Goal<'a>,
    steps: std::ops::Range<usize>,
    is_scheme: bool,
    /// A smaller program may not have more, so that it leaves no global undefined.
    warnings: usize,
}

impl Trial<'_, '_> {
    fn text(&self, items: &[Node], as_scheme: bool) -> Reduced {
        let (tree, step) = (&self.judge.compiler.workspace.tree, self.steps.start);
        let nodes = items.iter().map(|&item| tree.size(item)).sum();
        match as_scheme
            .then(|| unparse::scheme(tree, self.judge.compiler.plan.language_before(step), items))
            .flatten()
        {
            Some(text) => Reduced { text, step: 0, nodes },
            None => Reduced { text: tree.print_all(items), step, nodes },
        }
    }
}

impl Test for Trial<'_, '_> {
    fn tree(&mut self) -> &mut Tree {
        &mut self.judge.compiler.workspace.tree
    }

    fn passes(&mut self, items: &[Node]) -> bool {
        let compiler = &mut self.judge.compiler;
        let (plan, step, tree) =
            (compiler.plan.clone(), self.steps.start, &compiler.workspace.tree);
        let facts = &plan.language_before(step).facts;
        if facts.iter().any(|fact| plan.registry.facts[&fact.name](tree, items, items).is_err()) {
            return false;
        }
        (compiler.workspace.state, compiler.workspace.warnings) = Default::default();
        compiler.history.clear();
        let program = Program::Tree(items.to_vec());
        let shows_fault = match self.goal {
            Goal::Fault(fault) => self
                .judge
                .judge(program, self.steps.clone())
                .is_ok_and(|it: Verdict| it.fault() == Some(fault)),
            // Only the warnings matter here; whether it compiles is for the test to say.
            Goal::Test(_) => {
                _ = compiler.run(program, self.steps.clone());
                true
            }
        };
        let warnings = self.judge.compiler.workspace.warnings.len();
        let passes = shows_fault
            && warnings <= self.warnings
            && !matches!(self.goal, Goal::Test(test) if !test(&self.text(items, self.is_scheme)));
        self.warnings = if passes { warnings } else { self.warnings };
        passes
    }
}
