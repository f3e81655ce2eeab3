//! The ways to look for a wrong pass, in the order that gives the plainest counterexample.

use super::direct::examine;
use super::supplier::examiner;
use super::suspects::{Suspect, plant, suspects};
use super::{Finding, Supply, Tally, fuzz};
use crate::driver::Failure;
use crate::syntax::Symbol;
use crate::workbench::Bench;
use crate::workbench::judge::{Judge, Symptom};
use crate::workbench::meaning::Meanings;
use crate::workbench::reduce::{Goal, Reduced, reduce};

/// The direct tests have about so many cases for each program that `--count` asks for.
const CASES_FOR_A_PROGRAM: u64 = 24;
const MOST_CASES: u64 = 400_000;
/// A counterexample of more nodes is worth looking at a few later findings for.
const SMALL_ENOUGH: usize = 25;
const MORE_FINDINGS: usize = 4;
/// No further one is reduced once reducing has taken this much work.
const MOST_NODES_COMPILED: usize = 3_000_000;

pub(crate) enum Campaign {
    /// The programs from `next` on have not been tried.
    Found { finding: Finding, next: u64 },
    /// No program shows a fault, though some rules may differ on edge values.
    Clean { suspects: Vec<Suspect> },
}

pub(crate) fn campaign(
    bench: &mut Bench,
    meanings: &Meanings,
    supply: &Supply,
    count: u64,
    tally: &mut Tally,
    progress: &(dyn Fn(u64) + Sync),
) -> Result<Campaign, Failure> {
    let plan = &meanings.plans.program;
    let cases = MOST_CASES.min(CASES_FOR_A_PROGRAM.saturating_mul(count)) as usize;
    let direct = match examiner(bench, plan, supply) {
        Some(examiner) => examine(meanings, supply, &*examiner, cases, tally)?,
        None => None,
    };
    // Where a direct test gives only a dump, a generated program may show the same.
    let mut finding = direct.clone().filter(|it| it.step == 0);
    if finding.is_none() {
        let focus = direct.as_ref().map(|it| plan.steps[it.step].name().into());
        finding = fuzz(meanings, &Supply { focus, ..supply.clone() }, 0..count, tally, progress)?;
    }
    if let Some(finding) = finding {
        return Ok(Campaign::Found { finding, next: tally.programs });
    }
    let (mut dump, suspects) = (direct, suspects(bench, plan, supply)?);
    for suspect in &suspects {
        dump = dump.map_or_else(|| plant(meanings, supply, suspect), |it| Ok(Some(it)))?;
    }
    Ok(dump
        .map_or(Campaign::Clean { suspects }, |finding| Campaign::Found { finding, next: count }))
}

/// A reduction can get stuck, where that of a later program with the same fault does not.
pub(crate) fn improve(
    judge: &mut Judge,
    supply: &Supply,
    mut numbers: std::ops::Range<u64>,
    fault: (Symbol, Symptom),
    mut best: Reduced,
) -> Result<Reduced, Failure> {
    for _ in 0..MORE_FINDINGS {
        if best.nodes <= SMALL_ENOUGH || judge.nodes_compiled > MOST_NODES_COMPILED {
            break;
        }
        let mut tally = Tally::default();
        let Some(Finding { source, step, .. }) =
            fuzz(judge.meanings, supply, numbers.clone(), &mut tally, &|_| ())?
        else {
            break;
        };
        numbers.start = tally.programs;
        let other = reduce(judge, step, &source, Goal::Fault(fault));
        best = other.ok().filter(|it| it.nodes < best.nodes).unwrap_or(best);
    }
    Ok(best)
}
