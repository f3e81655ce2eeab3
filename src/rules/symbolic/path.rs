//! One way through a run on unknown values. Each is run from the start, with the choices of the
//! last up to its final one, so the rest of this module is written as a plain interpreter.

use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_int::IBig;

use super::bounds::Bounds;
use super::opaque::{Event, StateBase, World};
use super::survey::{Parameter, Survey};
use super::term::{Answer, Assertion, Operator, Patience, Solver, TermId, Terms};
use super::value::{Base, Piece, Unknown, UnknownId};
use super::window::Landing;
use crate::ir::Language;
use crate::rules::Rules;
use crate::rules::code::FunctionId;
use crate::syntax::{Atom, Symbol};

/// As many as there are powers of two in a word.
const FEW_VALUES: usize = 64;

pub(super) type Flow<T> = Result<T, Stop>;

pub(super) enum Stop {
    /// A call has no result.
    Declined,
    /// Sequences that repeat together differ in length.
    Uneven,
    Ended(Ending),
    /// No real run takes this path, or none that is being looked for.
    Impossible,
    /// It cannot be followed any further, for this reason.
    Beyond(String),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Exit(TermId),
    Failed,
    /// In an unknown subterm.
    FailedWithin,
    Undefined,
    /// The meaning has no clause for what happens.
    Stuck,
    /// It has no result, and the meaning may then go on by another clause.
    Declined,
}

/// What becomes of a subterm that the meaning is called on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mode {
    /// It stands for all, and may do whatever the function can.
    Proof,
    /// The same, but it only gives a value. The unknown is gone into, once.
    Induction(Option<UnknownId>),
    /// It is spelled out, with at most so many forms and elements of lists between them all.
    Search { room: usize },
    /// The path has ended, and any value will do for what is still unknown.
    Filling,
}

/// What holds on every path.
#[derive(Clone, Copy)]
pub(super) struct Givens<'a> {
    pub language: &'a Language,
    /// Of the language's terminals, by name.
    pub tests: &'a BTreeMap<String, Rules>,
    pub options: &'a [Atom],
    /// Of the meanings.
    pub surveys: &'a [Survey<'a>],
    /// Of each unknown integer that is not in a tree.
    pub integers: &'a Bounds,
}

#[derive(Default)]
pub(super) struct Trail {
    turns: Vec<Turn>,
}

enum Turn {
    Choice {
        taken: usize,
        among: usize,
    },
    /// All the values that the solver has found a term to have, if they are few.
    Values(Option<Vec<IBig>>),
}

pub(super) struct Path<'a, 't> {
    pub givens: Givens<'a>,
    pub mode: Mode,
    pub terms: Terms,
    pub unknowns: Vec<Unknown<'a>>,
    pub bases: Vec<Base<'a>>,
    /// Each at its number.
    pub symbols: Vec<Symbol>,
    pub world: World<'a>,
    pub states: Vec<StateBase>,
    pub events: Vec<Event<'a>>,
    /// The calls that have not returned.
    pub calls: Vec<Call<'a>>,
    pub steps: usize,
    /// The elements that have been taken off lists.
    pub taken: usize,
    /// The rule's own pattern is being matched, so only the paths on which it matches are wanted.
    pub is_building: bool,
    /// A pattern is being matched for which it does no harm to miss a match.
    pub seeks_any_match: bool,
    /// The list that the meaning runs from its front, if the claim is about that.
    pub interpreter: Option<Parameter>,
    pub landing: Option<Landing<'a>>,
    /// A jump has been taken to find its label among what the rule matches.
    pub has_landed: bool,
    /// The rule gives several forms for one, or none.
    pub has_shifted: bool,
    /// Calls have been followed past an unknown start of a list.
    pub has_skipped: bool,
    /// A variable that the template binds has been taken to make no difference to a subterm.
    pub has_hidden: bool,

    trail: &'t mut Trail,
    next_turn: usize,
}

pub(super) struct Call<'a> {
    pub function: FunctionId,
    /// The parts of its first argument, if that is a form.
    pub form: Option<Rc<[Piece<'a>]>>,
}

impl Trail {
    /// False when all paths have been taken.
    pub fn advance(&mut self) -> bool {
        while let Some(last) = self.turns.pop() {
            if let Turn::Choice { taken, among } = last
                && taken + 1 < among
            {
                self.turns.push(Turn::Choice { taken: taken + 1, among });
                return true;
            }
        }
        false
    }
}

impl<'a, 't> Path<'a, 't> {
    pub fn new(givens: Givens<'a>, mode: Mode, trail: &'t mut Trail) -> Self {
        Path {
            givens,
            mode,
            terms: Terms::default(),
            unknowns: vec![],
            bases: vec![],
            symbols: vec![],
            world: World::default(),
            states: vec![],
            events: vec![],
            calls: vec![],
            steps: 0,
            taken: 0,
            is_building: false,
            seeks_any_match: false,
            interpreter: None,
            landing: None,
            has_landed: false,
            has_shifted: false,
            has_skipped: false,
            has_hidden: false,

            trail,
            next_turn: 0,
        }
    }

    pub fn choose(&mut self, among: usize) -> Flow<usize> {
        if among < 2 || self.mode == Mode::Filling {
            return if among > 0 { Ok(0) } else { Err(Stop::Impossible) };
        }
        match self.turn(|_| Turn::Choice { taken: 0, among }) {
            Turn::Choice { taken, .. } => Ok(*taken),
            Turn::Values(_) => Err(Stop::Impossible),
        }
    }

    /// Takes true first.
    pub fn either(&mut self) -> Flow<bool> {
        Ok(self.choose(2)? == 0)
    }

    pub fn decide(&mut self, truth: TermId) -> Flow<bool> {
        if let Some(known) = self.terms.known(truth) {
            return Ok(known.is_one());
        }
        let holds = self.either()?;
        self.terms.assert(truth, holds).then_some(holds).ok_or(Stop::Impossible)
    }

    pub fn compare(&mut self, operator: Operator, a: TermId, b: TermId) -> Flow<bool> {
        let truth = self.terms.binary(operator, a, b);
        self.decide(truth)
    }

    /// Goes on with each value of a term in turn, if it has few. A solver finds a product or a
    /// quotient much easier when one operand is a constant.
    pub fn enumerate(&mut self, term: TermId, solver: &mut dyn Solver) -> Flow<()> {
        if self.terms.known(term).is_some() {
            return Ok(());
        }
        let Turn::Values(Some(values)) =
            self.turn(|terms| Turn::Values(few_values(terms, term, solver)))
        else {
            return Ok(());
        };
        let values = values.clone();
        let value = values[self.choose(values.len())?].clone();
        let value = self.terms.constant(value);
        let truth = self.terms.binary(Operator::Equal, term, value);
        self.terms.assert(truth, true).then_some(()).ok_or(Stop::Impossible)
    }

    /// Takes some of the room of a search.
    pub fn grow(&mut self) -> Flow<()> {
        if let Mode::Search { room } = &mut self.mode {
            *room = room.checked_sub(1).ok_or(Stop::Impossible)?;
        }
        Ok(())
    }

    pub fn is_search(&self) -> bool {
        matches!(self.mode, Mode::Search { .. })
    }

    fn turn(&mut self, new: impl FnOnce(&Terms) -> Turn) -> &Turn {
        if self.next_turn == self.trail.turns.len() {
            self.trail.turns.push(new(&self.terms));
        }
        self.next_turn += 1;
        &self.trail.turns[self.next_turn - 1]
    }
}

/// Later runs do not ask again, so this works on a copy of the terms.
fn few_values(terms: &Terms, term: TermId, solver: &mut dyn Solver) -> Option<Vec<IBig>> {
    let (mut terms, mut values) = (terms.clone(), Vec::new());
    let mut assertions = terms.assertions().to_vec();
    while values.len() <= FEW_VALUES {
        let mut model = match solver.solve(&terms, &assertions, Patience::Short) {
            Answer::Possible(model) => model,
            Answer::Impossible => return Some(values),
            Answer::Unknown(_) => return None,
        };
        let value = terms.evaluate(term, &mut model.clone())?;
        // Neighbours of one value are quicker to try than the solver is to ask.
        let mut fits = |offset: &i64| {
            model.insert(term, &value + offset);
            terms.bounds(term).has(&model[&term]) && terms.are_met(&assertions, &model)
        };
        if (-2 * FEW_VALUES as i64..2 * FEW_VALUES as i64).filter(&mut fits).count() > FEW_VALUES {
            return None;
        }
        let constant = terms.constant(value.clone());
        assertions
            .push(Assertion { truth: terms.binary(Operator::Equal, term, constant), holds: false });
        values.push(value);
    }
    None
}

pub(super) fn beyond<T>(reason: impl Into<String>) -> Flow<T> {
    Err(Stop::Beyond(reason.into()))
}
