//! Direct tests where the meaning is rules. Each rule's sides are run on edge values, and a form on
//! which they differ is then put into generated programs until one of those shows it too.
//!
//! Only such a program accuses a pass, since the form alone may break a fact of the language.

use std::ops::ControlFlow;

use fastrand::Rng;

use super::corpus::Corpus;
use super::supplier::Supplier;
use super::{FUEL, Finding, Supply, trees, watched};
use crate::driver::Plan;
use crate::rules::symbolic::Witness;
use crate::syntax::{Diagnostic, Source, Symbol};
use crate::workbench::judge::Judge;
use crate::workbench::meaning::Meanings;
use crate::workbench::prove::Candidate;
use crate::workbench::{Bench, dump, parallel};

const PLANTINGS: u64 = 400;
/// Most rules that only leave other state are right, and use a scratch register or the like.
const PLANTINGS_FOR_STATE: u64 = 60;

pub(crate) struct Suspect {
    step: usize,
    witness: Witness,
    /// For when no program shows it.
    pub warning: Option<Diagnostic>,
}

pub(crate) fn suspects(
    bench: &mut Bench,
    plan: &Plan,
    supply: &Supply,
) -> Result<Vec<Suspect>, Diagnostic> {
    let mut candidates = Vec::new();
    for (position, step) in plan.steps.iter().enumerate().skip(supply.step.unwrap_or(0)) {
        let has_plain =
            step.pass().rules().is_some_and(|it| it.clauses().any(|(_, it)| it.function.is_none()));
        if has_plain
            && !step.pass().is_built_in
            && watched(plan).iter().any(|it| std::ptr::eq(*it, step))
        {
            candidates.extend(
                Candidate::load(step.member.clone(), &mut bench.catalog).map(|it| (position, it)),
            );
        }
    }
    let all = parallel::map(&candidates, supply.jobs, |&(step, ref candidate)| {
        let suspect = |(rule, witness): (_, Witness)| {
            let warning = candidate.refutation(
                rule,
                &witness,
                Diagnostic::warning,
                "is wrong for a form that no program was found to have",
            );
            Suspect { step, warning: (!witness.is_of_state).then_some(warning), witness }
        };
        candidate.suspects().into_iter().map(suspect).collect::<Vec<_>>()
    })?;
    Ok(all.into_iter().flatten().collect())
}

pub(crate) fn plant(
    meanings: &Meanings,
    supply: &Supply,
    suspect: &Suspect,
) -> Result<Option<Finding>, Diagnostic> {
    let (plan, step, supplier) =
        (&meanings.plans.program, suspect.step, Supplier::new(meanings, supply)?);
    let pass = Symbol::new(plan.steps[step].name());
    let heading = step.checked_sub(1).map_or(String::new(), |it| dump::heading(&plan.label(it)));
    let attempt = |judge: &mut Judge, number: u64| {
        let host = supplier.program(&supplier.recipe(number, &Corpus::default()), &[]).ok()?;
        let host = judge.read(supplier.step, &Source::new("", host)).ok()?;
        let items = judge.compiler.run(host, supplier.step..step).ok()?.items().to_vec();
        let (random, tree) =
            (Rng::with_seed(supply.seed ^ number), judge.compiler.workspace.tree.clone());
        let text =
            trees::with_witness(random, plan.language_before(step), tree, items, &suspect.witness)?;
        let source = Source::new("<a direct test>", heading.clone() + &text);
        let (own, _) = judge.patiently(|it| it.judge_source(step, &source)).ok()?.fault()?;
        (own == pass).then_some(Finding { source, step, is_direct: true })
    };
    let worker = || {
        let mut judge = Judge::new(meanings, FUEL);
        judge.focus = Some(pass);
        move |number| Ok(attempt(&mut judge, number))
    };
    let mut finding = None;
    let plantings = if suspect.witness.is_of_state { PLANTINGS_FOR_STATE } else { PLANTINGS };
    parallel::in_order(0..plantings, supply.jobs, worker, |found| {
        finding = found;
        if finding.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(finding)
}
