//! `prove`: decides each rule of a pass by the meaning of its language.

mod assumptions;
mod edges;
mod encode;
mod solver;

use std::fmt::Write;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use self::edges::Edges;
use self::solver::Z3;
use super::{Bench, parallel};
use crate::driver::{Catalog, Failure, Interpreter, Kind, Member, Pass, Registry, is_path};
use crate::ir::Language;
use crate::rules::symbolic::{Effort, Prover, Subject, Verdict, Witness};
use crate::rules::{ClauseId, Rules};
use crate::syntax::{Diagnostic, Tree, count};

const WITH_SOLVER: Effort =
    Effort { most_added: 4, most_paths: 4_000, most_steps: 1_000_000, most_unsettled: 6 };
const WITH_EDGES: Effort =
    Effort { most_added: 2, most_paths: 600, most_steps: 60_000, most_unsettled: 200 };

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Standing {
    Proved,
    Undecided,
    Refuted,
}

pub(crate) struct Report {
    pub standing: Standing,
    /// One for each rule that is not proved.
    pub findings: Vec<Diagnostic>,
    pub summary: String,
}

/// A pass whose languages both have a meaning in rules.
pub(crate) struct Candidate {
    pub member: Member,
    before: Rules,
    /// `None` if it stays in its language.
    after: Option<Rules>,
    registry: Arc<Registry>,
}

pub(crate) fn pass(bench: &mut Bench, reference: &str) -> Result<Report, Failure> {
    let candidate = Candidate::load(member(bench, reference)?, &mut bench.catalog)?;
    let pass = &candidate.member.pass;
    let Some((verdicts, mut summary)) =
        candidate.with_prover(|prover| decide(prover, pass)).transpose()?
    else {
        return Err(beyond_proof(format!("pass `{}` has no rules to prove", pass.name)));
    };
    let findings: Vec<_> =
        verdicts.iter().map(|(rule, verdict)| candidate.finding(*rule, verdict)).collect();
    if findings.is_empty() {
        return Err(beyond_proof(format!("pass `{}` has no plain rules to prove", pass.name)));
    }
    _ = write!(summary, "`{}`: {}", pass.name, count(findings.len(), "rule"));
    for (standing, word) in [
        (Standing::Proved, "proved"),
        (Standing::Refuted, "refuted"),
        (Standing::Undecided, "undecided"),
    ] {
        match findings.iter().filter(|(own, _)| *own == standing).count() {
            0 => {}
            number => _ = write!(summary, ", {number} {word}"),
        }
    }
    let (standings, findings): (Vec<_>, Vec<_>) = findings.into_iter().unzip();
    let standing = standings.into_iter().max().unwrap_or(Standing::Proved);
    Ok(Report {
        standing,
        findings: findings.into_iter().flatten().collect(),
        summary: summary + "\n",
    })
}

/// The verdict on each rule, and what the proofs assume.
fn decide(prover: &Prover, pass: &Pass) -> Result<(Vec<(ClauseId, Verdict)>, String), Diagnostic> {
    let (rules, mut verdicts): (Vec<_>, _) = (prover.rules().collect(), Vec::new());
    let worker = || {
        let (mut solver, rules) = (Z3::start(), &rules);
        move |number| {
            let (solver, rule) =
                (solver.as_mut().map_err(|it| it.clone())?, rules[number as usize]);
            let verdict = prover.prove(rule, WITH_SOLVER, solver);
            solver.failure.take().map_or(Ok((rule, verdict)), Err)
        }
    };
    parallel::in_order(0..rules.len() as u64, parallel::jobs(None), worker, |verdict| {
        verdicts.push(verdict);
        ControlFlow::Continue(())
    })?;
    let proofs = verdicts
        .iter()
        .filter_map(|(_, it)| if let Verdict::Proved(it) = it { Some(it) } else { None });
    let assumed = assumptions::describe(&proofs.collect::<Vec<_>>(), &prover.integers, pass);
    let whole = pass.rules().and_then(Rules::program_clause).filter(|_| !rules.is_empty());
    verdicts
        .extend(whole.map(|it| (it, Verdict::Undecided("only plain rules can be proved".into()))));
    Ok((verdicts, assumed))
}

/// With its options in the pipeline, if it is there.
fn member(bench: &mut Bench, reference: &str) -> Result<Member, Diagnostic> {
    let is_planned =
        |request: &crate::driver::Request| request.pipeline.is_some() || !request.with.is_empty();
    let plan = is_planned(&bench.request).then(|| bench.plan(Path::new(""))).transpose()?;
    bench.catalog.open_request(&bench.request)?;
    if is_path(reference) {
        bench.catalog.open(Path::new(reference))?;
    }
    let name = bench.catalog.resolve(Kind::Pass, reference)?;
    if let Some(step) = plan.iter().flat_map(|it| &it.steps).find(|it| it.name() == name) {
        return Ok(step.member.clone());
    }
    let mut member = Member::new(bench.catalog.pass(&name)?);
    for [pass, option, value] in &bench.request.settings {
        if *pass != name {
            return Err(Diagnostic::error(format!(
                "`--set` names `{pass}`, but the pass to prove is `{name}`"
            )));
        }
        member.pass.set_option(&mut member.options, option, value)?;
    }
    Ok(member)
}

fn beyond_proof(message: String) -> Failure {
    Failure::program(Diagnostic::error(message).help("test it with `nanodrive fuzz`"))
}

impl Candidate {
    pub fn load(member: Member, catalog: &mut Catalog) -> Result<Candidate, Failure> {
        let pass = &member.pass;
        let mut meaning = |language: &Arc<Language>| {
            for language in std::iter::successors(Some(language), |it| it.parent.as_ref()) {
                if let Some(Interpreter::Rules(rules)) = catalog.interpreter(language)? {
                    return Ok(*rules);
                }
            }
            Err(beyond_proof(format!(
                "pass `{}` cannot be proved, since `{}` has no meaning in rules",
                pass.name, language.name
            )))
        };
        let before = meaning(&pass.from)?;
        let after = pass.changes_language().then(|| meaning(&pass.to)).transpose()?;
        Ok(Candidate { member, before, after, registry: catalog.registry.clone() })
    }

    /// Tries each rule on the edge values of its variables, which needs no solver.
    pub fn suspects(&self) -> Vec<(ClauseId, Witness)> {
        let refute = |prover: &Prover, rule| {
            Some((rule, prover.refute(rule, WITH_EDGES, &mut Edges::thorough())?))
        };
        self.with_prover(|prover| prover.rules().filter_map(|rule| refute(prover, rule)).collect())
            .unwrap_or_default()
    }

    pub fn refutation(
        &self,
        rule: ClauseId,
        witness: &Witness,
        severity: fn(String) -> Diagnostic,
        verdict: &str,
    ) -> Diagnostic {
        let pass = &self.member.pass;
        let mut report = severity(format!("a rule of pass `{}` {verdict}", pass.name));
        report = report.at(pass.rules().and_then(|it| it.locate(rule)), "");
        for (side, run) in ["before", "after"].into_iter().zip(&witness.runs) {
            report = report.note(format!("{side}, {} {}", run.call, run.outcome));
        }
        witness.state.iter().fold(report, |report, it| report.note(format!("at first, {it}")))
    }

    fn finding(&self, rule: ClauseId, verdict: &Verdict) -> (Standing, Option<Diagnostic>) {
        let pass = &self.member.pass;
        match verdict {
            Verdict::Proved(_) => (Standing::Proved, None),
            Verdict::Refuted(witness) => (
                Standing::Refuted,
                Some(self.refutation(rule, witness, Diagnostic::error, "is wrong")),
            ),
            Verdict::Undecided(reason) => {
                let warning = Diagnostic::warning(format!(
                    "a rule of pass `{}` is undecided: {reason}",
                    pass.name
                ));
                (
                    Standing::Undecided,
                    Some(warning.at(pass.rules().and_then(|it| it.locate(rule)), "")),
                )
            }
        }
    }

    /// `None` if the pass has no rules.
    fn with_prover<T>(&self, work: impl FnOnce(&Prover) -> T) -> Option<T> {
        let pass = &self.member.pass;
        let (rules, tests) = (pass.rules()?, self.registry.terminal_tests.get(&pass.from.name));
        let options: Vec<_> = self.member.options.iter().map(|(_, value)| value.clone()).collect();
        let meanings = [&self.before, self.after.as_ref().unwrap_or(&self.before)];
        let none = Default::default();
        let tests = tests.map_or(&none, |it| it.by_terminal());
        let admits = &|tree: &Tree, item| pass.may_be_given(&self.registry, tree, item);
        Some(work(&Prover::new(Subject { rules, options: &options, meanings, tests, admits })))
    }
}
