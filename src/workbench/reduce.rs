//! `reduce`: the smallest program that still shows a fault.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::judge::{Judge, Symptom};
use super::shrink::{Test, shrink};
use super::{Printer, dump};
use crate::driver::{Culprit, Failure, Program};
use crate::syntax::{Diagnostic, Node, Source, Symbol, Tree};

/// Different moves often lead to the same small program.
const REMEMBERED_BYTES: usize = 4096;

const LEAST_FUEL: u64 = 1_000;
/// A candidate gets at least this many times the fuel that the first program needs.
const FUEL_MARGIN: u64 = 4;

/// What has to stay true.
pub(crate) enum Goal<'a> {
    /// The same pass goes wrong in the same way.
    Fault((Symbol, Symptom)),
    /// This accepts the program's text.
    Test(&'a dyn Fn(&Reduced) -> bool),
}

pub(crate) struct Reduced {
    pub text: String,
    /// The step that reads it: 0 for source, and otherwise it is a dump, which says so.
    pub step: usize,
    pub nodes: usize,
    /// What starts a comment in it.
    pub comment: Option<String>,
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
    let end = match goal {
        Goal::Fault((pass, _)) => plan.past(pass.as_str()),
        Goal::Test(_) => plan.steps.len(),
    };
    let step = plan.first_to_read_trees(start..end);
    let step = step.ok_or_else(|| {
        Diagnostic::error(
            "the fault comes before the program is a tree, so there is nothing to reduce",
        )
    })?;
    let verdict = matches!(goal, Goal::Fault(_)).then(|| judge.judge_source(start, source));
    let can_focus = verdict.transpose()?.is_some_and(|it| judge.suspects(&it).len() == 1);
    let program = judge.read(start, source)?;
    let items = judge.compiler.run(program, start..step)?.items().to_vec();
    let printer = judge.meanings.printer(plan.language_before(step));
    let mut trial = Trial {
        judge,
        goal,
        tree: Tree::default(),
        steps: step..end,
        printer,
        idle_printer: None,
        warnings: usize::MAX,
        can_focus,
        rejected: FxHashSet::default(),
    };
    trial.tree = trial.judge.compiler.workspace.tree.clone();
    if trial.printer.is_some() && !trial.passes(&items) {
        trial.idle_printer = trial.printer.take();
    }
    if !trial.passes(&items) {
        return Err(Diagnostic::error(
            "the fault does not show once the program is printed, so it cannot be reduced",
        )
        .into());
    }
    let fuel = trial.judge.fuel;
    trial.lower_fuel(&items);
    let items = shrink(&mut trial, plan.language_before(step), items);
    trial.judge.fuel = fuel;
    Ok(trial.text(&items))
}

/// Each candidate is judged by its text, so the result is sure to show the fault when it is run.
struct Trial<'a, 'b> {
    judge: &'a mut Judge<'b>,
    goal: Goal<'a>,
    tree: Tree,
    steps: std::ops::Range<usize>,
    printer: Option<&'b dyn Printer>,
    /// What it wrote did not show the fault, but that of a smaller program may.
    idle_printer: Option<&'b dyn Printer>,
    /// A smaller program may not have more, so that it leaves no global undefined.
    warnings: usize,
    /// The forms before and after the pass can both be run.
    can_focus: bool,
    rejected: FxHashSet<String>,
}

impl Trial<'_, '_> {
    fn text(&self, items: &[Node]) -> Reduced {
        let (tree, step) = (&self.tree, self.steps.start);
        let nodes = items.iter().map(|&item| tree.size(item)).sum();
        match self.printer.and_then(|it| Some((it.print(tree, items)?, it.comment()))) {
            Some((text, comment)) => {
                Reduced { text, step: 0, nodes, comment: comment.map(Into::into) }
            }
            None => {
                let heading = step
                    .checked_sub(1)
                    .map(|it| dump::heading(&self.judge.compiler.plan.label(it)));
                let text = heading.unwrap_or_default() + &tree.print_all(items);
                Reduced { text, step, nodes, comment: Some(";;".into()) }
            }
        }
    }

    fn read(&mut self, candidate: &Reduced) -> Result<Program, Failure> {
        self.judge.read(candidate.step, &Source::new("<candidate>", &candidate.text))
    }

    fn fault_of(&mut self, program: Program, start: usize) -> Option<(Symbol, Symptom)> {
        self.judge.judge(program, start..self.steps.end).ok()?.fault()
    }

    /// Many candidates never end, and each of those takes all the fuel that there is.
    fn lower_fuel(&mut self, items: &[Node]) {
        let Goal::Fault(fault @ (_, Symptom::Changed | Symptom::ChangedFailure)) = self.goal else {
            return;
        };
        let (candidate, mut granted) = (self.text(items), self.judge.fuel);
        while self.judge.fuel / FUEL_MARGIN >= LEAST_FUEL {
            let enough = self.judge.fuel;
            self.judge.fuel /= FUEL_MARGIN;
            let program = self.read(&candidate).ok();
            if program.and_then(|it| self.fault_of(it, candidate.step)) != Some(fault) {
                break;
            }
            granted = enough;
        }
        self.judge.fuel = granted;
    }

    /// A program that some later pass refuses shows nothing when the user tries it.
    fn is_refused_later(&mut self, candidate: &Reduced) -> bool {
        let all = candidate.step..self.judge.compiler.plan.steps.len();
        all.end > self.steps.end
            && self
                .read(candidate)
                .and_then(|program| self.judge.compiler.run(program, all))
                .is_err_and(|failure| failure.culprit != Culprit::Pass)
    }
}

impl Test for Trial<'_, '_> {
    fn tree(&mut self) -> &mut Tree {
        &mut self.tree
    }

    fn passes(&mut self, items: &[Node]) -> bool {
        let passes = self.shows_fault(items);
        if passes && self.idle_printer.is_some() {
            self.printer = self.idle_printer.take();
            let warnings = std::mem::replace(&mut self.warnings, usize::MAX);
            if !self.shows_fault(items) {
                (self.idle_printer, self.warnings) = (self.printer.take(), warnings);
            }
        }
        passes
    }
}

impl Trial<'_, '_> {
    fn shows_fault(&mut self, items: &[Node]) -> bool {
        let candidate = self.text(items);
        if self.rejected.contains(&candidate.text) {
            return false;
        }
        let Ok(program) = self.read(&candidate) else { return false };
        let mut found = None;
        let keeps_fault = match self.goal {
            Goal::Fault(fault) => {
                self.judge.focus = Some(fault.0).filter(|_| self.can_focus);
                found = self.fault_of(program, candidate.step);
                self.judge.focus = None;
                found == Some(fault)
                    || fault.1 == Symptom::ChangedFailure
                        && found == Some((fault.0, Symptom::Changed))
            }
            // Only the warnings matter here; whether it compiles is for the test to say.
            Goal::Test(_) => {
                _ = self.judge.compiler.run(program, candidate.step..self.steps.end);
                true
            }
        };
        let warnings = self.judge.compiler.workspace.warnings.len();
        let passes = keeps_fault
            && warnings <= self.warnings
            && match self.goal {
                Goal::Test(test) => test(&candidate),
                Goal::Fault(_) => !self.is_refused_later(&candidate),
            };
        if passes {
            self.warnings = warnings;
            found.into_iter().for_each(|fault| self.goal = Goal::Fault(fault));
        } else if candidate.text.len() < REMEMBERED_BYTES {
            self.rejected.insert(candidate.text);
        }
        passes
    }
}
