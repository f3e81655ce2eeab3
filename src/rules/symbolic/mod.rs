//! Runs a meaning on both sides of a rule with unknown values, to prove the rule or to refute it.
//!
//! A proof leaves each subterm of the pattern unknown, and so covers all of them. If it fails, a
//! search spells the subterms out, smallest first. That proves nothing, but what it finds can be run.

mod bounds;
mod builtins;
mod equal;
mod eval;
mod induction;
mod matching;
mod opaque;
mod path;
mod sides;
mod survey;
mod term;
mod unknown;
mod value;
mod window;
mod witness;

use std::collections::BTreeMap;

pub(crate) use self::bounds::{Bounds, LONGEST_SHIFT};
use self::path::{Givens, Mode, Path, Stop, Trail};
use self::sides::{Claim, Comparison, NO_WINDOW};
pub(crate) use self::survey::Abilities;
use self::survey::Survey;
pub(crate) use self::term::{
    Answer, Assertion, Model, Operator, Patience, Solver, Term, TermId, Terms,
};
pub(crate) use self::witness::Witness;
use super::Rules;
use super::code::{Clause, ClauseId, FunctionId};
use super::domain::Domain;
use crate::syntax::{Atom, Node, Symbol, Tree};

const MOST_PATHS_OF_PROOF: usize = 20_000;

/// A pass, and all that gives its rules a meaning.
#[derive(Clone, Copy)]
pub(crate) struct Subject<'a> {
    pub rules: &'a Rules,
    pub options: &'a [Atom],
    /// Those of the languages that it reads and writes.
    pub meanings: [&'a Rules; 2],
    /// Those of the terminals of the first, by name.
    pub tests: &'a BTreeMap<String, Rules>,
    /// Whether the facts that the pass can rely on hold of a program with just this item.
    pub admits: &'a (dyn Fn(&Tree, Node) -> bool + Sync),
}

pub(crate) struct Prover<'a> {
    subject: Subject<'a>,
    surveys: Vec<Survey<'a>>,
    /// Of the integers that subterms give and variables hold.
    pub integers: Bounds,
}

/// How far a search goes.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The forms and elements that it adds to the pattern.
    pub most_added: usize,
    /// For each number of those.
    pub most_paths: usize,
    /// Calls, and elements taken off lists, on all the paths together. One path can have thousands.
    pub most_steps: usize,
    /// The questions that the solver may leave open.
    pub most_unsettled: usize,
}

pub(crate) enum Verdict {
    Proved(Assumptions),
    Refuted(Box<Witness>),
    Undecided(String),
}

/// What a proof rests on.
#[derive(Clone, PartialEq)]
pub(crate) struct Assumptions {
    pub sort: Symbol,
    /// The function of the meaning that it is about, and what that can do on a subterm.
    pub function: Symbol,
    pub abilities: Abilities,
    /// Those that gather something from such forms, which is taken not to matter.
    pub analyses: Vec<Symbol>,
    /// A list is gone through from its front.
    pub has_skipped: bool,
    /// The function runs listings, in which the rule moves no place that a jump can find.
    pub is_window: bool,
    /// Nothing depends on how many elements stand before another.
    pub has_shifted: bool,
    /// No label is in a listing twice.
    pub has_landed: bool,
    /// A subterm does not depend on a variable that the template binds.
    pub has_hidden: bool,
    /// Where a subterm fails on the left side, the right side is not stuck.
    pub is_well_typed: bool,
}

impl Assumptions {
    fn of(claim: Claim) -> Assumptions {
        Assumptions {
            sort: claim.rules.from.nonterminals[claim.sort].name,
            function: claim.function(),
            abilities: claim.before.functions[claim.observer.parameter.function.index()].abilities,
            analyses: vec![],
            has_skipped: false,
            is_window: claim.is_window,
            has_shifted: claim.is_window,
            has_landed: false,
            has_hidden: false,
            is_well_typed: false,
        }
    }
}

impl<'a> Prover<'a> {
    pub fn new(subject: Subject<'a>) -> Prover<'a> {
        let [before, after] = subject.meanings;
        let meanings = [before].into_iter().chain((!std::ptr::eq(before, after)).then_some(after));
        let mut prover = Prover {
            subject,
            surveys: meanings.map(Survey::new).collect(),
            integers: Bounds::all(),
        };
        let givens = prover.givens();
        let findings: Vec<_> = givens
            .surveys
            .iter()
            .map(|it| induction::run(Givens { language: &it.rules.from, ..givens }, it))
            .collect();
        let integers =
            induction::integers(Givens { surveys: &givens.surveys[..1], ..givens }, &findings[0]);
        prover.integers = integers;
        for (survey, found) in prover.surveys.iter_mut().zip(findings) {
            for (id, facts) in survey.functions.iter_mut().enumerate() {
                let mut reached = facts.reaches.iter().map(|it| it.index()).chain([id]);
                facts.abilities.may_decline = found.declines[id];
                facts.abilities.may_be_stuck =
                    reached.any(|it| found.is_stuck[it] || found.declines[it]);
            }
        }
        prover
    }

    /// The plain rules.
    pub fn rules(&self) -> impl Iterator<Item = ClauseId> {
        self.clauses().filter_map(|it| it.id)
    }

    pub fn prove(&self, rule: ClauseId, effort: Effort, solver: &mut dyn Solver) -> Verdict {
        let claims = match self.claims(rule) {
            Ok(claims) => claims,
            Err(reason) => return Verdict::Undecided(reason),
        };
        let mut assumptions = Assumptions::of(claims[0]);
        let (mut doubted, mut reason) = (Vec::new(), None);
        for (position, &claim) in claims.iter().enumerate() {
            let Err(why) = self.establish(claim, &mut assumptions, solver) else { continue };
            if position > 0 && claim.is_on_analysis() {
                assumptions.analyses.push(claim.function());
            } else {
                doubted.push(claim);
                reason.get_or_insert(why);
            }
        }
        let whole = reason.map_or(Ok(assumptions), Err);
        let verdict = self.prove_window(claims[0], whole.is_ok(), solver).unwrap_or(whole);
        // After a proof, a search only guards against a meaning that breaks what it assumes.
        let most_paths = if verdict.is_ok() { effort.most_paths / 4 } else { effort.most_paths };
        let mut witnesses = doubted
            .into_iter()
            .filter_map(|it| self.search(it, Effort { most_paths, ..effort }, solver));
        match (witnesses.next(), verdict) {
            (Some(witness), _) => Verdict::Refuted(Box::new(witness)),
            (None, Ok(assumptions)) => Verdict::Proved(assumptions),
            (None, Err(reason)) => Verdict::Undecided(reason),
        }
    }

    /// `None` if the rule is on no listing, or is settled without. One on a single element is not,
    /// since a jump may look for that.
    fn prove_window(
        &self,
        whole: Claim,
        is_established: bool,
        solver: &mut dyn Solver,
    ) -> Option<Result<Assumptions, String>> {
        let own = Domain::of_sort(&whole.rules.from, whole.sort);
        let is_needed = |it: &survey::Observer| {
            std::ptr::eq(whole.before, whole.after)
                && (!is_established || whole.before.lists(it.parameter, &own))
        };
        let mut verdict = None;
        for observer in whole.before.interpreters().into_iter().filter(is_needed) {
            let counterpart = observer.parameter.function;
            let claim = Claim { observer, counterpart, is_window: true, ..whole };
            let mut assumptions = Assumptions::of(claim);
            match self.establish(claim, &mut assumptions, solver) {
                Ok(()) => verdict = verdict.or(Some(Ok(assumptions))),
                Err(reason) if reason == NO_WINDOW => {}
                Err(reason) => return Some(Err(reason)),
            }
        }
        verdict
    }

    /// Only looks for a counterexample.
    pub fn refute(
        &self,
        rule: ClauseId,
        effort: Effort,
        solver: &mut dyn Solver,
    ) -> Option<Witness> {
        self.search(*self.claims(rule).ok()?.first()?, effort, solver)
    }

    fn clauses(&self) -> impl Iterator<Item = &'a Clause> {
        self.subject.rules.module.plain.clauses()
    }

    fn givens(&self) -> Givens<'_> {
        let Subject { rules, options, .. } = self.subject;
        Givens {
            language: &rules.from,
            tests: self.subject.tests,
            options,
            surveys: &self.surveys,
            integers: &self.integers,
        }
    }

    /// One for each observer of the rule's nonterminal, of which there is at least one.
    fn claims(&self, rule: ClauseId) -> Result<Vec<Claim<'_>>, String> {
        let rules = self.subject.rules;
        let (clause, sort) = self
            .clauses()
            .find_map(|it| Some((it, it.plain.as_ref().filter(|_| it.id == Some(rule))?.sort)))
            .ok_or("it is no plain rule")?;
        let (before, after) = (&self.surveys[0], &self.surveys[self.surveys.len() - 1]);
        if let Some(name) = self.surveys.iter().find_map(Survey::ambiguous_name) {
            return Err(format!("two files of the meaning each declare a `{name}`; rename one"));
        }
        let observers = before.observers(&Domain::of_sort(&rules.from, sort));
        if observers.is_empty() {
            return Err(format!(
                "no function of the meaning takes any `{}` apart",
                rules.from.nonterminals[sort].name
            ));
        }
        let claim = |observer: survey::Observer| {
            let id = observer.parameter.function;
            let own = &before.rules.module.functions[id.index()];
            let sort_name = |survey: &Survey, subject: Option<usize>| {
                subject.map(|it| survey.rules.from.nonterminals[it].name)
            };
            let is_alike = |it: &super::code::Function| {
                (it.name, it.arity, sort_name(after, it.subject))
                    == (own.name, own.arity, sort_name(before, own.subject))
            };
            let counterpart = match std::ptr::eq(before, after) {
                true => Some(id),
                false => {
                    after.rules.module.functions.iter().position(is_alike).map(FunctionId::new)
                }
            };
            let counterpart = counterpart.ok_or_else(|| {
                format!("the meaning of `{}` has no function like `{}`", rules.to.name, own.name)
            })?;
            Ok(Claim {
                rules,
                clause,
                sort,
                observer,
                before,
                after,
                counterpart,
                is_window: false,
            })
        };
        observers.into_iter().map(claim).collect()
    }

    /// An error says why it is not proved.
    fn establish(
        &self,
        claim: Claim,
        assumptions: &mut Assumptions,
        solver: &mut dyn Solver,
    ) -> Result<(), String> {
        let mut trail = Trail::default();
        for _ in 0..MOST_PATHS_OF_PROOF {
            let mut path = Path::new(self.givens(), Mode::Proof, &mut trail);
            let doubt = match path.compare_sides(claim, solver) {
                Ok(Comparison::Differs(_)) => Some(
                    "its sides may differ on some subterms, though none were found that show it"
                        .into(),
                ),
                Err(Stop::Beyond(reason)) => Some(reason),
                comparison => {
                    assumptions.is_well_typed |=
                        matches!(comparison, Ok(Comparison::SameIfWellTyped));
                    None
                }
            };
            assumptions.has_skipped |= path.has_skipped;
            assumptions.has_shifted |= path.has_shifted;
            assumptions.has_landed |= path.has_landed;
            assumptions.has_hidden |= path.has_hidden;
            match doubt.map(|reason| {
                (reason, solver.solve(&path.terms, path.terms.assertions(), Patience::Long))
            }) {
                Some((reason, Answer::Possible(_)) | (_, Answer::Unknown(reason))) => {
                    return Err(reason);
                }
                _ if trail.advance() => {}
                _ => return Ok(()),
            }
        }
        Err(format!("it has more than {MOST_PATHS_OF_PROOF} cases"))
    }

    fn search(&self, claim: Claim, effort: Effort, solver: &mut dyn Solver) -> Option<Witness> {
        let (mut stuck, mut unsettled, mut steps) = (None, 0, 0);
        // Whether a fact holds of any other form depends on where it stands.
        let is_item = claim.rules.from.is_only_item(claim.sort);
        let is_admitted = |it: &Witness| !is_item || (self.subject.admits)(&it.tree, it.left);
        for room in 0..=effort.most_added {
            let mut trail = Trail::default();
            for _ in 0..effort.most_paths {
                let mut path = Path::new(self.givens(), Mode::Search { room }, &mut trail);
                // With room to spare, it has been tried before.
                if let Ok(Comparison::Differs(difference)) = path.compare_sides(claim, solver)
                    && path.mode == (Mode::Search { room: 0 })
                    && !(difference.is_stuck && stuck.is_some())
                {
                    match solver.solve(&path.terms, path.terms.assertions(), Patience::Short) {
                        Answer::Possible(model) => {
                            let witness = witness::confirm(&mut path, claim, &difference, model);
                            match witness.filter(is_admitted) {
                                Some(witness) if !difference.is_stuck => return Some(witness),
                                witness => stuck = stuck.or(witness),
                            }
                        }
                        Answer::Unknown(_) => unsettled += 1,
                        Answer::Impossible => {}
                    }
                }
                steps += path.steps + path.taken;
                if unsettled > effort.most_unsettled || steps > effort.most_steps {
                    return stuck;
                } else if !trail.advance() {
                    break;
                }
            }
            // A plainer one may need a little more room.
            if stuck.is_some() && room >= effort.most_added / 2 {
                break;
            }
        }
        stuck
    }
}
