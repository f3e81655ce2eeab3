//! Tests each rule of the user's passes on the instances that its language's examiner writes.

use std::ops::ControlFlow;

use super::tally::{Tally, Uses};
use super::{FUEL, Finding, Supply, judge, watched};
use crate::driver::{Failure, Program, Step};
use crate::rules::Rule;
use crate::syntax::{Diagnostic, Source};
use crate::workbench::judge::{Judge, Verdict};
use crate::workbench::meaning::Meanings;
use crate::workbench::{Brief, Case, Examiner, Suite, dump, parallel};

/// The rules share the cases, but each gets at least so many.
const FEWEST_FOR_A_RULE: usize = 600;
const FUEL_FOR_A_CASE: u64 = 2_500;
/// So that threads can share the cases of one instance, and a slow case spoils few others.
const MOST_IN_A_PROGRAM: usize = 400;

/// For each rule. An instance that never ends takes all the fuel that there is.
const MOST_UNDECIDED: usize = 12;

struct Target<'a> {
    step: usize,
    rule: &'a Rule,
    /// Those of its pass, with itself.
    rules: &'a [Rule],
}

/// Some cases of a suite, which run as one program.
#[derive(Clone, Copy)]
struct Batch<'a> {
    step: usize,
    suite: &'a Suite,
    cases: &'a [Case],
}

/// Adds to a tally, up to the first finding. That is source if source shows it, and else a dump.
pub(crate) fn examine(
    meanings: &Meanings,
    supply: &Supply,
    examiner: &dyn Examiner,
    cases: usize,
    tally: &mut Tally,
) -> Result<Option<Finding>, Diagnostic> {
    let plan = &meanings.plans.program;
    let outlines = |own: &Step| {
        let is_wanted =
            !own.pass().is_built_in && watched(plan).iter().any(|it| std::ptr::eq(*it, own));
        own.pass().rules().filter(|_| is_wanted).map_or(vec![], |it| it.outlines())
    };
    let (outlines, mut targets): (Vec<_>, _) =
        (plan.steps.iter().map(outlines).collect(), Vec::new());
    for (step, rules) in outlines.iter().enumerate().skip(supply.step.unwrap_or(0)) {
        targets.extend(rules.iter().map(|rule| Target { step, rule, rules }));
    }
    let cases = (cases / targets.len().max(1)).max(FEWEST_FOR_A_RULE.min(cases));
    let suites = parallel::map(&targets, supply.jobs, |&Target { step, rule, rules }| {
        let applies = |items: &str| applies(meanings, step, rule, items);
        examiner.suites(
            &Brief { rule, rules, language: plan.language_before(step), cases, seed: supply.seed },
            &applies,
        )
    })?;
    let mut batches = Vec::new();
    for (target, suites) in targets.iter().zip(&suites) {
        for (rank, suite) in suites.iter().enumerate() {
            let chunks = suite.cases.chunks(MOST_IN_A_PROGRAM);
            batches.extend(chunks.map(|cases| (rank, Batch { step: target.step, suite, cases })));
        }
    }
    batches.sort_by_key(|&(rank, _)| rank);
    let worker = || {
        let (mut judge, batches) = (judge(meanings, supply), &batches);
        move |number| {
            let (_, batch) = batches[number as usize];
            let verdict = batch.judge(&mut judge).ok();
            let uses = Uses::of(&judge, verdict.as_ref());
            Ok(match verdict {
                Some(Verdict::Agrees { .. }) => Ok((batch.cases.len(), uses)),
                verdict if is_wrong(verdict.as_ref()) => Err(batch),
                _ => Ok((0, uses)),
            })
        }
    };
    let (mut wrong, mut undecided) = (None, 0);
    parallel::in_order(0..batches.len() as u64, supply.jobs, worker, |outcome| match outcome {
        Ok((cases, uses)) => {
            tally.cases += cases as u64;
            tally.uses.add(&uses);
            undecided += usize::from(cases == 0);
            if undecided > MOST_UNDECIDED * targets.len() {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        }
        Err(batch) => {
            wrong = Some(batch);
            ControlFlow::Break(())
        }
    })?;
    Ok(wrong.and_then(|it| it.smallest(&mut Judge::new(meanings, FUEL), examiner)))
}

fn applies(meanings: &Meanings, step: usize, rule: &Rule, items: &str) -> bool {
    let mut compiler = meanings.plans.compiler();
    let Ok(program) = compiler.read(step, Source::new("", items)) else { return false };
    // A pass that fails on it is found out when it is judged.
    let (has_failed, clause) = (compiler.run(program, step..step + 1).is_err(), rule.clause);
    has_failed
        || compiler.history.first().zip(clause).is_some_and(|(stage, it)| {
            stage.record.uses[it.index()] > 0
                && !stage.input.is_like(&stage.output, &compiler.workspace.tree)
        })
}

/// Every case ends, unless it is an endless instance, which does not end before the pass either.
fn is_wrong(verdict: Option<&Verdict>) -> bool {
    verdict.is_some_and(|it| it.fault().is_some())
}

impl Batch<'_> {
    fn judge(self, judge: &mut Judge) -> Result<Verdict, Failure> {
        let program = self.compile(judge, &self.source())?;
        judge.fuel =
            judge.meanings.limits.fuel.unwrap_or(FUEL + FUEL_FOR_A_CASE * self.cases.len() as u64);
        judge.patiently(|it| it.judge(program.clone(), self.step..self.step + 1))
    }

    fn source(self) -> String {
        self.cases.iter().fold(self.suite.prelude.into(), |text, it| text + &it.text)
    }

    fn compile(self, judge: &mut Judge, source: &str) -> Result<Program, Failure> {
        let driver = judge.read(0, &Source::new("<cases>", source))?;
        let driver = judge.compiler.run(driver, 0..self.step)?;
        let subject =
            judge.compiler.read(self.step, Source::new("<instance>", &self.suite.subject))?;
        Ok(Program::Tree([subject.items(), driver.items()].concat()))
    }

    /// Halves the cases down to one, and writes that as plainly as still shows the fault.
    fn smallest(mut self, judge: &mut Judge, examiner: &dyn Examiner) -> Option<Finding> {
        while self.cases.len() > 1 {
            let halves = <[_; 2]>::from(self.cases.split_at(self.cases.len() / 2));
            let mut halves = halves.into_iter().map(|cases| Batch { cases, ..self });
            let Some(half) = halves.find(|it| is_wrong(it.judge(judge).ok().as_ref())) else {
                break;
            };
            self = half;
        }
        let (pass, _) = self.judge(judge).ok()?.fault()?;
        judge.fuel = judge.meanings.limits.fuel.unwrap_or(FUEL);
        let drivers = [examiner.plainer(self.cases.first()?), vec![self.source()]].concat();
        let sources = drivers.iter().flat_map(|driver| {
            self.suite.sources.iter().map(move |it| (0, format!("{it}{driver}")))
        });
        let mut texts: Vec<_> = sources.collect();
        for driver in &drivers {
            let heading = dump::heading(&judge.compiler.plan.label(self.step - 1));
            let program = self.compile(judge, driver).ok();
            texts.extend(
                program.map(|it| (self.step, heading + &it.print(&judge.compiler.workspace.tree))),
            );
        }
        let mut findings = texts.into_iter().map(|(step, text)| Finding {
            step,
            is_direct: true,
            source: Source::new("<a direct test>", text),
        });
        findings.find(|Finding { source, step, .. }| {
            let verdict = judge.patiently(|it| it.judge_source(*step, source));
            verdict.is_ok_and(|it| it.fault().is_some_and(|(own, _)| own == pass))
        })
    }
}
