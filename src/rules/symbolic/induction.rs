//! Runs each function of a meaning on one form whose subterms give values, to learn what holds of
//! all subterms: whether one can be stuck, and the range of the integers that they give.

use super::bounds::Bounds;
use super::opaque::Agent;
use super::path::{Ending, Flow, Givens, Mode, Path, Stop, Trail};
use super::survey::{Parameter, Survey};
use super::value::{Piece, Scalar, Value};
use crate::rules::domain::Head;

const MOST_PATHS: usize = 3_000;

#[derive(Default)]
pub(super) struct Findings {
    /// By function.
    pub is_stuck: Vec<bool>,
    pub declines: Vec<bool>,
    /// Of the integers that the functions give.
    results: Vec<Bounds>,
    /// Of those that they store, or pass on with a subterm.
    passed: Vec<Bounds>,
}

/// The bounds that the meaning itself puts on some integers, if no form leads out of them.
pub(super) fn integers(givens: Givens, unbounded: &Findings) -> Bounds {
    let candidate = |all: &mut dyn Iterator<Item = &Bounds>| {
        let finite = all.filter(|it| it.is_finite()).cloned();
        finite.reduce(|a, b| a.hull(&b)).filter(|it| it.only().is_none())
    };
    let is_closed = |integers: &Bounds, with_passed: bool| {
        givens.surveys.iter().map(|it| run(Givens { integers, ..givens }, it)).all(|found| {
            let passed = found.passed.iter().filter(|_| with_passed);
            found.results.iter().chain(passed).all(|it| it.is_within(integers))
        })
    };
    // A meaning may count in its state, without a bound, and still have one for its values.
    let of_results = candidate(&mut unbounded.results.iter()).filter(|it| is_closed(it, false));
    let of_all = || {
        candidate(&mut unbounded.results.iter().chain(&unbounded.passed))
            .filter(|it| is_closed(it, true))
    };
    of_results.or_else(of_all).unwrap_or_else(Bounds::all)
}

pub(super) fn run<'a>(givens: Givens<'a>, survey: &Survey<'a>) -> Findings {
    let count = survey.functions.len();
    let mut findings = Findings {
        is_stuck: vec![false; count],
        declines: vec![false; count],
        ..Findings::default()
    };
    let name = |it: Parameter| survey.rules.module.functions[it.function.index()].name;
    let is_covered = |agent| match agent {
        Agent::Function(own, _) => survey.tree_parameters().any(|it| name(it) == own),
        other => other == Agent::Input,
    };
    for parameter in survey.tree_parameters() {
        let (mut trail, function) = (Trail::default(), parameter.function.index());
        for number in 1.. {
            let mut path = Path::new(givens, Mode::Induction(None), &mut trail);
            let result = path.run_on_any(survey, parameter);
            findings.is_stuck[function] |= !path.events.iter().all(|it| is_covered(it.agent));
            match result {
                Ok(result) => {
                    // An exit status is no value of the language.
                    if survey.rules.module.program != Some(parameter.function) {
                        path.add_bounds(&result, &mut findings.results);
                    }
                    let stored = path.world.written.iter().map(|it| Value::Table(it.table.clone()));
                    let passed: Vec<_> =
                        path.events.iter().map(|it| it.arguments.clone()).chain(stored).collect();
                    passed.iter().for_each(|it| path.add_bounds(it, &mut findings.passed));
                }
                Err(Stop::Declined | Stop::Uneven) => findings.declines[function] = true,
                Err(Stop::Ended(Ending::Stuck)) => findings.is_stuck[function] = true,
                Err(Stop::Beyond(_)) => {
                    findings.is_stuck[function] = true;
                    findings.declines[function] |=
                        survey.rules.module.functions[function].is_partial;
                }
                Err(Stop::Ended(_) | Stop::Impossible) => {}
            }
            if !trail.advance() {
                break;
            } else if number == MOST_PATHS {
                (findings.is_stuck[function], findings.declines[function]) = (true, true);
                break;
            }
        }
    }
    findings
}

impl<'a> Path<'a, '_> {
    fn run_on_any(&mut self, survey: &Survey<'a>, parameter: Parameter) -> Flow<Value<'a>> {
        let domains = &survey.rules.domains.functions[parameter.function.index()].parameters;
        let arguments = domains.iter().map(|it| self.unknown(it)).collect::<Flow<Vec<_>>>()?;
        self.mode = Mode::Induction(match &arguments[parameter.position] {
            Value::Unknown(id) => Some(*id),
            Value::Compound(_, pieces) if let [Piece::Many(id)] = pieces[..] => Some(id),
            _ => None,
        });
        self.call(survey.rules, parameter.function, arguments)
    }

    /// The integers in trees are the program's, and not its values.
    fn add_bounds(&self, value: &Value<'a>, all: &mut Vec<Bounds>) {
        match self.resolve(value) {
            Value::Scalar(Scalar::Integer, term) => all.push(self.terms.narrowed(term).clone()),
            Value::Compound(Head::Node(_), _) => {}
            Value::Compound(_, pieces) => {
                for piece in self.spread(&pieces) {
                    if let Piece::One(part) = piece {
                        self.add_bounds(&part, all);
                    }
                }
            }
            Value::Table(table) => table
                .entries
                .iter()
                .flat_map(|it| &it.value)
                .for_each(|it| self.add_bounds(it, all)),
            _ => {}
        }
    }
}
