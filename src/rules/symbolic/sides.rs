//! Builds both sides of a rule, runs a function of the meaning on each, and compares the runs.

use super::eval::Frame;
use super::opaque::World;
use super::path::{Ending, Flow, Mode, Path, Stop, beyond};
use super::survey::{Observer, Survey};
use super::term::{Operator, Solver};
use super::value::{Piece, Scalar, Value};
use crate::rules::Rules;
use crate::rules::code::{Clause, FunctionId, Manner};
use crate::rules::domain::{Domain, Head};
use crate::syntax::Symbol;

/// A rule, and one way to look at its sides.
#[derive(Clone, Copy)]
pub(super) struct Claim<'a> {
    pub rules: &'a Rules,
    pub clause: &'a Clause,
    pub sort: usize,
    pub observer: Observer,
    /// The meanings of the two sides.
    pub before: &'a Survey<'a>,
    pub after: &'a Survey<'a>,
    /// The observer in the second.
    pub counterpart: FunctionId,
    /// The observer takes only the part of a listing that the rule changes, and what follows it.
    pub is_window: bool,
}

pub(super) const NO_WINDOW: &str = "it changes more than some neighbours in a listing";

impl Claim<'_> {
    /// The observer combines what it finds in the subtrees, which cannot be followed.
    pub fn is_on_analysis(&self) -> bool {
        let function =
            &self.before.rules.module.functions[self.observer.parameter.function.index()];
        function.traversal.as_ref().is_some_and(|it| matches!(it.manner, Manner::Combine(_)))
    }

    pub fn function(&self) -> Symbol {
        self.before.rules.module.functions[self.observer.parameter.function.index()].name
    }
}

/// An instance of a rule whose sides may behave differently.
pub(super) struct Difference<'a> {
    pub left: Value<'a>,
    /// What stands before and after the form, if the observer takes a list.
    pub neighbours: [Vec<Piece<'a>>; 2],
    pub arguments: Vec<Value<'a>>,
    /// After each side.
    pub worlds: [World<'a>; 2],
    /// The right side is, which may only be because the instance is ill-typed.
    pub is_stuck: bool,
}

pub(super) enum Comparison<'a> {
    Same,
    /// They are the same unless the right side is stuck in or after a subterm that only it reaches.
    SameIfWellTyped,
    Differs(Box<Difference<'a>>),
}

impl<'a> Path<'a, '_> {
    pub fn compare_sides(
        &mut self,
        claim: Claim<'a>,
        solver: &mut dyn Solver,
    ) -> Flow<Comparison<'a>> {
        let Claim { observer, before, after, .. } = claim;
        let left = self.unknown(&Domain::of_sort(self.givens.language, claim.sort))?;
        let mut frame = frame_for(claim.rules, &left);
        self.is_building = true;
        self.applies(claim.clause, 0, &mut frame)?.then_some(()).ok_or(Stop::Impossible)?;
        if self.mode == Mode::Proof && !claim.clause.steps.is_empty() {
            self.enumerate_constants(&left, solver)?;
        }
        let right = match self.result(claim.clause, &mut frame) {
            Err(Stop::Declined | Stop::Uneven | Stop::Ended(_)) => {
                return beyond("its template may have no result");
            }
            right => right?.ok_or(Stop::Impossible)?,
        };
        let mut sides = [vec![Piece::One(left.clone())], self.as_nodes(&[Piece::One(right)])];
        self.has_shifted = !matches!(sides[1][..], [Piece::One(_)]);
        let (function, position) = (observer.parameter.function, observer.parameter.position);
        let domains = &before.rules.domains.functions[function.index()].parameters;
        let arguments = domains.iter().map(|it| self.unknown(it)).collect::<Flow<Vec<_>>>()?;
        let mut neighbours = [vec![], vec![]];
        if observer.takes_list {
            neighbours =
                [(); 2].map(|()| vec![Piece::Many(self.declare(domains[position].clone()))]);
            // Such a function comes to each element with the rest of the list, in any state.
            neighbours[0].retain(|_| !before.functions[function.index()].is_recursive);
            self.has_skipped |= neighbours[0].is_empty();
            self.interpreter = neighbours[0].is_empty().then_some(observer.parameter);
        }
        if claim.is_window {
            let Some(window) = self.window(claim, &sides, &arguments)? else {
                return beyond(NO_WINDOW);
            };
            (sides, neighbours[1]) = (window.sides, vec![Piece::Many(window.rest)]);
        }
        let mut difference = Difference {
            left: left.clone(),
            neighbours,
            arguments,
            worlds: Default::default(),
            is_stuck: false,
        };
        let first = self.observe(before.rules, function, observer, &sides[0], &difference)?;
        if let Err(Ending::Undefined | Ending::Stuck) = first {
            return Ok(Comparison::Same);
        }
        let earlier = std::mem::take(&mut self.world);
        let events_of_left = self.events.len();
        let carried: Vec<_> = sides[1].iter().map(|it| self.carried(claim.rules, it)).collect();
        let second =
            self.observe(after.rules, claim.counterpart, observer, &carried, &difference)?;
        let later = std::mem::take(&mut self.world);
        difference.is_stuck = matches!(second, Err(Ending::Stuck | Ending::Declined));
        let stores_code = earlier
            .written
            .iter()
            .chain(&later.written)
            .any(|it| self.holds_code(&Value::Table(it.table.clone())));
        let is_same = match (first, second) {
            (Ok(a), Ok(b)) if self.is_search() && (self.holds_code(&a) || self.holds_code(&b)) => {
                self.has_same_output(&earlier, &later)?
            }
            (Ok(a), Ok(b)) if self.is_search() && stores_code => {
                self.are_surely_equal(&a, &b)? && self.has_same_output(&earlier, &later)?
            }
            (Ok(a), Ok(b)) => {
                self.are_surely_equal(&a, &b)? && self.is_same_world(&earlier, &later)?
            }
            (
                Err(Ending::Failed | Ending::FailedWithin),
                Err(Ending::Failed | Ending::FailedWithin),
            ) => self.has_same_output(&earlier, &later)?,
            (Err(Ending::Exit(a)), Err(Ending::Exit(b))) => {
                self.compare(Operator::Equal, a, b)? && self.has_same_output(&earlier, &later)?
            }
            (Err(Ending::Declined), Err(Ending::Declined)) => {
                self.is_same_world(&earlier, &later)?
            }
            (Err(Ending::FailedWithin), Err(Ending::Stuck))
                if self.events.len() > events_of_left =>
            {
                return Ok(Comparison::SameIfWellTyped);
            }
            _ => false,
        };
        if is_same || self.is_taken_earlier(claim, &left)? {
            return Ok(Comparison::Same);
        }
        difference.worlds = [earlier, later];
        Ok(Comparison::Differs(Box::new(difference)))
    }

    /// A rule need not be right for what it never sees.
    fn is_taken_earlier(&mut self, claim: Claim<'a>, left: &Value<'a>) -> Flow<bool> {
        let fires_in = |it: &'a Clause| it.plain.iter().flat_map(|it| &it.fires_in);
        let clauses = claim.rules.module.plain.cases.clauses.iter();
        for earlier in clauses.filter(|it| it.id < claim.clause.id) {
            if fires_in(claim.clause).zip(fires_in(earlier)).any(|(own, other)| *own && !other) {
                continue;
            }
            let mode = std::mem::replace(&mut self.mode, Mode::Proof);
            self.seeks_any_match = true;
            let result = self.attempt(earlier, 0, &mut frame_for(claim.rules, left));
            self.mode = mode;
            match result {
                Ok(Some(_)) => return Ok(true),
                Err(Stop::Impossible) => return Err(Stop::Impossible),
                _ => {}
            }
        }
        Ok(false)
    }

    fn observe(
        &mut self,
        meaning: &'a Rules,
        function: FunctionId,
        observer: Observer,
        forms: &[Piece<'a>],
        around: &Difference<'a>,
    ) -> Flow<Result<Value<'a>, Ending>> {
        let run = |path: &mut Self, subject| {
            let mut arguments = around.arguments.clone();
            arguments[observer.parameter.position] = subject;
            path.call(meaning, function, arguments)
        };
        let has_no_result = matches!(&meaning.domains.functions[function.index()].result, Domain::Row(row) if row.places.is_empty());
        let [before, after] = &around.neighbours;
        let result = match forms {
            _ if observer.takes_list => {
                run(self, Value::Compound(Head::List, [before, forms, after].concat().into()))
            }
            [Piece::One(only)] => run(self, only.clone()),
            _ if has_no_result => {
                let all = self.elements(&Value::Compound(Head::List, forms.into()))?;
                all.into_iter().try_fold(Value::unit(), |_, form| run(self, form))
            }
            _ => return beyond("it gives several forms, and the meaning takes one for its value"),
        };
        match result {
            Ok(value) => Ok(Ok(value)),
            Err(Stop::Declined | Stop::Uneven) => {
                let survey =
                    self.survey(meaning).filter(|it| it.functions[function.index()].is_caught);
                Ok(Err(survey.map_or(Ending::Stuck, |_| Ending::Declined)))
            }
            Err(Stop::Ended(ending)) => Ok(Err(ending)),
            Err(stop) => Err(stop),
        }
    }

    /// With the forms that the second language has under another name.
    fn carried(&self, rules: &Rules, piece: &Piece<'a>) -> Piece<'a> {
        match piece {
            Piece::One(value)
                if let Value::Compound(Head::Node(tag), parts) = self.resolve(value) =>
            {
                let parts = self.spread(&parts).iter().map(|it| self.carried(rules, it)).collect();
                Piece::One(Value::Compound(Head::Node(rules.carry.tag(tag)), parts))
            }
            _ => piece.clone(),
        }
    }

    fn enumerate_constants(&mut self, tree: &Value<'a>, solver: &mut dyn Solver) -> Flow<()> {
        match self.resolve(tree) {
            Value::Scalar(Scalar::Integer, term) => self.enumerate(term, solver),
            Value::Compound(_, parts) => {
                self.spread(&parts).iter().try_for_each(|part| match part {
                    Piece::One(part) => self.enumerate_constants(part, solver),
                    Piece::Many(_) => Ok(()),
                })
            }
            _ => Ok(()),
        }
    }
}

fn frame_for<'a>(rules: &'a Rules, left: &Value<'a>) -> Frame<'a> {
    let plain = &rules.module.plain;
    Frame::new(rules, vec![left.clone()], plain.cases.frame_size.max(plain.for_items.frame_size))
}
