//! Runs clauses and templates, as `run` does.

use std::ops::{Index, IndexMut};
use std::rc::Rc;

use smallvec::SmallVec;

use super::matching::Pair;
use super::path::{Call, Ending, Flow, Path, Stop, beyond};
use super::value::{Closure, Piece, Scalar, Value};
use crate::rules::Rules;
use crate::rules::code::{
    Callee, Clause, Code, Column, Condition, Constant, Each, FunctionId, LambdaId, Part, Slot, Step,
};
use crate::rules::domain::Head;
use crate::rules::setting::Role;
use crate::syntax::{Span, descend};

const DEEPEST_CALL: usize = 300;
const MOST_STEPS: usize = 3_000;
const MOST_PARTS: usize = 10_000;
/// Of a loop.
const MOST_ROUNDS: usize = 3;

pub(super) struct Frame<'a> {
    pub rules: &'a Rules,
    slots: Vec<Value<'a>>,
}

impl<'a> Frame<'a> {
    pub fn new(rules: &'a Rules, mut slots: Vec<Value<'a>>, size: usize) -> Self {
        slots.resize(size.max(slots.len()), Value::unit());
        Frame { rules, slots }
    }

    /// The present element of each sequence.
    pub fn row(&self, columns: &[Column]) -> Vec<Value<'a>> {
        columns.iter().map(|it| self[it.element].clone()).collect()
    }

    pub fn fill_columns(&mut self, columns: &[Column], rows: &[Vec<Value<'a>>]) {
        for (position, column) in columns.iter().enumerate() {
            self[column.sequence] = Value::list(rows.iter().map(|row| row[position].clone()));
        }
    }
}

impl<'a> Index<Slot> for Frame<'a> {
    type Output = Value<'a>;

    fn index(&self, slot: Slot) -> &Value<'a> {
        &self.slots[slot.index()]
    }
}

impl<'a> IndexMut<Slot> for Frame<'a> {
    fn index_mut(&mut self, slot: Slot) -> &mut Value<'a> {
        &mut self.slots[slot.index()]
    }
}

impl<'a> Path<'a, '_> {
    pub fn call(
        &mut self,
        rules: &'a Rules,
        id: FunctionId,
        mut arguments: Vec<Value<'a>>,
    ) -> Flow<Value<'a>> {
        let function = &rules.module.functions[id.index()];
        self.steps += 1;
        self.check_size(&arguments)?;
        if let Some(result) = self.call_on_unknown(rules, id, &mut arguments)? {
            return Ok(result);
        } else if function.fixpoint.is_some() {
            return beyond(format!("`{}` is a fixed point", function.name));
        } else if self.calls.len() > DEEPEST_CALL || self.steps > MOST_STEPS {
            return beyond(format!("`{}` may go on for any number of steps", function.name));
        }
        let form = match arguments.first().map(|it| self.resolve(it)) {
            Some(Value::Compound(Head::Node(_), parts)) => Some(parts),
            _ => None,
        };
        let is_again = |it: &&Call| {
            it.function == id
                && it.form.as_ref().zip(form.as_ref()).is_some_and(|(a, b)| Rc::ptr_eq(a, b))
        };
        if self.calls.iter().filter(is_again).count() >= MOST_ROUNDS {
            return beyond(format!("`{}` may run a form any number of times", function.name));
        }
        let mut frame = Frame::new(rules, arguments, function.cases.frame_size);
        self.calls.push(Call { function: id, form });
        let mut attempts =
            function.cases.clauses.iter().map(|it| descend(|| self.attempt(it, 0, &mut frame)));
        let result = attempts.find_map(Result::transpose);
        self.calls.pop();
        match result {
            Some(Err(Stop::Declined | Stop::Uneven)) if !function.is_partial => {
                Err(Stop::Ended(Ending::Stuck))
            }
            Some(result) => {
                result.and_then(|it| self.check_size(std::slice::from_ref(&it)).map(|()| it))
            }
            None if function.traversal.is_some() => {
                beyond(format!("`{}` goes by its `otherwise`", function.name))
            }
            None => Err(Stop::Declined),
        }
    }

    pub fn apply(&mut self, function: &Value<'a>, arguments: Vec<Value<'a>>) -> Flow<Value<'a>> {
        let Value::Function(closure) = self.resolve(function) else {
            return beyond("it calls an unknown function");
        };
        self.check_size(&arguments)?;
        let lambda = &closure.rules.module.lambdas[closure.lambda.index()];
        let slots = [vec![Value::unit(); lambda.first.index()], arguments].concat();
        let mut frame = Frame::new(closure.rules, slots, lambda.frame_size);
        for (&slot, value) in lambda.captures.iter().zip(&closure.captured) {
            frame[slot] = value.clone();
        }
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return beyond("a function value may go on for any number of steps");
        }
        descend(|| self.attempt(&lambda.clause, lambda.first.index(), &mut frame))?
            .ok_or(Stop::Declined)
    }

    /// Values can share their parts until a walk over them would never end.
    fn check_size(&self, values: &[Value<'a>]) -> Flow<()> {
        let mut pending: SmallVec<[_; 16]> = values.iter().collect();
        for _ in 0..MOST_PARTS {
            match pending.pop() {
                None => return Ok(()),
                Some(Value::Compound(_, pieces) | Value::Text(pieces)) => {
                    pending.extend(
                        pieces
                            .iter()
                            .filter_map(|it| if let Piece::One(it) = it { Some(it) } else { None }),
                    );
                }
                Some(Value::Table(table)) => {
                    pending.extend(
                        table.entries.iter().flat_map(|it| it.value.iter().chain([&it.key])),
                    );
                }
                Some(_) => {}
            }
        }
        beyond(format!("it makes a value of more than {MOST_PARTS} parts"))
    }

    /// `None` if it does not apply. Its arguments are in the frame from `first`.
    pub fn attempt(
        &mut self,
        clause: &'a Clause,
        first: usize,
        frame: &mut Frame<'a>,
    ) -> Flow<Option<Value<'a>>> {
        if self.applies(clause, first, frame)? { self.result(clause, frame) } else { Ok(None) }
    }

    pub fn applies(
        &mut self,
        clause: &'a Clause,
        first: usize,
        frame: &mut Frame<'a>,
    ) -> Flow<bool> {
        let pairs = clause.parameters.iter().zip(&frame.slots[first..]);
        let pairs: Vec<_> =
            pairs.map(|(pattern, value)| Pair { pattern, value: value.clone() }).collect();
        let (was_building, was_seeking) = (self.is_building, self.seeks_any_match);
        let applies = self.search_all(&pairs, frame, &mut |path, frame| {
            (path.is_building, path.seeks_any_match) = (false, false);
            let applies = path.steps(&clause.steps, was_building, frame);
            (path.is_building, path.seeks_any_match) = (was_building, was_seeking);
            applies
        });
        (self.is_building, self.seeks_any_match) = (false, false);
        applies
    }

    pub fn result(&mut self, clause: &'a Clause, frame: &mut Frame<'a>) -> Flow<Option<Value<'a>>> {
        match self.eval(&clause.body, frame) {
            Err(Stop::Uneven) if clause.may_be_uneven => Ok(None),
            result => result.map(Some),
        }
    }

    /// A rule under proof may be taken to apply more often than it does, so it `skips` a test that
    /// cannot be followed. That may also fail, and leave the turn to another match.
    fn steps(&mut self, steps: &'a [Step], skips: bool, frame: &mut Frame<'a>) -> Flow<bool> {
        let Some((step, later)) = steps.split_first() else { return Ok(true) };
        let is_met = match &step.condition {
            Condition::Matches { pattern, value, .. } => {
                let Some(value) = self.tentatively(value, frame)? else { return Ok(false) };
                return self.search(pattern, &value, frame, &mut |path, frame| {
                    path.steps(later, skips, frame)
                });
            }
            Condition::Holds(test) => match self.tentatively(test, frame) {
                Err(Stop::Beyond(_)) if skips => self.either()?,
                truth => truth?.map_or(Ok(false), |it| self.is_true(&it))?,
            },
            Condition::Do(code) => self.eval(code, frame).map(|_| true)?,
            Condition::Equal([a, b]) if a.depth == b.depth => {
                let (a, b) = (self.eval(&a.value, frame)?, self.eval(&b.value, frame)?);
                self.are_equal(&a, &b)?
            }
            Condition::Equal(_) => return beyond("it compares a value with each of a sequence"),
            Condition::Each(each) => self.step_for_each(each, skips, frame)?,
        };
        Ok(is_met && self.steps(later, skips, frame)?)
    }

    fn step_for_each(&mut self, each: &'a Each, skips: bool, frame: &mut Frame<'a>) -> Flow<bool> {
        if let Condition::Do(code) = &each.step.condition {
            return self.repeat(&each.drivers, code, each.step.span, frame).map(|_| true);
        }
        let mut rows = Vec::new();
        for row in match self.rows(&each.drivers, frame) {
            Err(Stop::Beyond(_)) if skips && each.columns.is_empty() => return self.either(),
            Err(Stop::Uneven) => return Ok(false),
            all => all?,
        } {
            each.drivers.iter().zip(row).for_each(|(column, value)| frame[column.element] = value);
            if !self.steps(std::slice::from_ref(&each.step), skips, frame)? {
                return Ok(false);
            }
            rows.push(frame.row(&each.columns));
        }
        frame.fill_columns(&each.columns, &rows);
        Ok(true)
    }

    /// The elements of sequences that repeat together.
    fn rows(&mut self, drivers: &[Column], frame: &Frame<'a>) -> Flow<Vec<Vec<Value<'a>>>> {
        let columns = drivers
            .iter()
            .map(|it| self.elements(&frame[it.sequence]))
            .collect::<Flow<Vec<_>>>()?;
        let length = columns.first().map_or(0, Vec::len);
        if columns.iter().any(|it| it.len() != length) {
            return Err(Stop::Uneven);
        }
        Ok((0..length).map(|at| columns.iter().map(|it| it[at].clone()).collect()).collect())
    }

    pub fn is_true(&mut self, value: &Value<'a>) -> Flow<bool> {
        match self.resolve(value) {
            Value::Scalar(Scalar::Boolean, truth) => self.decide(truth),
            other => {
                let falsehood = self.truth(false);
                Ok(!self.are_equal(&other, &falsehood)?)
            }
        }
    }

    pub fn constant(&mut self, constant: &Constant) -> Value<'a> {
        match constant {
            Constant::Atom(atom) => self.of_atom(atom),
            Constant::Big(big) => {
                Value::Scalar(Scalar::Integer, self.terms.constant((**big).clone()))
            }
        }
    }

    pub fn close(&self, lambda: LambdaId, frame: &Frame<'a>) -> Value<'a> {
        let captures = frame.rules.module.lambdas[lambda.index()].captures.iter();
        let captured = captures.map(|&slot| frame[slot].clone()).collect();
        Value::Function(Rc::new(Closure { rules: frame.rules, lambda, captured }))
    }

    pub fn eval(&mut self, code: &'a Code, frame: &mut Frame<'a>) -> Flow<Value<'a>> {
        Ok(match code {
            Code::Slot(slot) => frame[*slot].clone(),
            Code::Constant(constant) => self.constant(constant),
            Code::Option(index) => self.of_atom(&self.givens.options[*index]),
            Code::Fresh(name) => self.fresh_local(*name),
            // What the other rules make of a subterm is for their own proofs.
            Code::Copy(code) | Code::Rewritten(_, code) => self.eval(code, frame)?,
            Code::Let { slot, value, body } => {
                frame[*slot] = self.eval(value, frame)?;
                self.eval(body, frame)?
            }
            Code::Form(form) if form.tail.is_some() => return beyond("it builds a dotted list"),
            Code::Form(form) => {
                let pieces = self.parts(&form.parts, frame)?;
                Value::Compound(Head::Node(form.tag), self.as_nodes(&pieces).into())
            }
            Code::List(parts) => Value::Compound(Head::List, self.parts(parts, frame)?.into()),
            Code::Data(id, parts) => {
                let name = frame.rules.module.constructors[id.index()].name;
                Value::Compound(Head::Data(name), self.parts(parts, frame)?.into())
            }
            Code::Text(parts) => Value::Text(self.parts(parts, frame)?.into()),
            Code::FunctionValue(lambda) => self.close(*lambda, frame),
            Code::Call(call) => {
                let arguments =
                    call.arguments.iter().map(|it| self.eval(it, frame)).collect::<Flow<_>>()?;
                match &call.callee {
                    Callee::Function(id) => self.call(frame.rules, *id, arguments)?,
                    Callee::Value(code) => {
                        self.eval(code, frame).and_then(|it| self.apply(&it, arguments))?
                    }
                    _ => return beyond("it calls a function's `otherwise`, or `join!`"),
                }
            }
            Code::Builtin { builtin, arguments, .. } => {
                let arguments = self.arguments(arguments, frame)?;
                self.builtin(builtin.name, &arguments)?
            }
            Code::Registered { function, arguments, .. } => {
                let arguments = self.arguments(arguments, frame)?;
                self.registered(function, &arguments)?
            }
            Code::If(parts) => {
                let test = self.eval(&parts[0], frame)?;
                let branch = if self.is_true(&test)? { &parts[1] } else { &parts[2] };
                self.eval(branch, frame)?
            }
            Code::Logic { decisive, is_patient, operands } => {
                self.logic(*decisive, *is_patient, operands, frame)?
            }
            Code::Matches(code, pattern) => {
                let is_match =
                    self.eval(code, frame).and_then(|it| self.matches(pattern, &it, frame))?;
                self.truth(is_match)
            }
            Code::OrFalse(code) => {
                let holds =
                    self.tentatively(code, frame)?.map_or(Ok(false), |it| self.is_true(&it))?;
                self.truth(holds)
            }
            Code::Access(access) if frame.rules.role == Role::Meaning => {
                self.access(access, frame)?
            }
            Code::Access(_) | Code::Emit(_) | Code::Items(_) => {
                return beyond("the pass has state");
            }
        })
    }

    /// A list among the parts of a form stands for its elements.
    pub fn as_nodes(&self, pieces: &[Piece<'a>]) -> Vec<Piece<'a>> {
        let nodes = |piece: Piece<'a>| match &piece {
            Piece::One(value) if let Value::Compound(Head::List, inner) = self.resolve(value) => {
                self.as_nodes(&inner)
            }
            _ => vec![piece],
        };
        self.spread(pieces).into_iter().flat_map(nodes).collect()
    }

    fn logic(
        &mut self,
        decisive: bool,
        is_patient: bool,
        operands: &'a [Part],
        frame: &mut Frame<'a>,
    ) -> Flow<Value<'a>> {
        let mut result = Ok(self.truth(!decisive));
        for operand in operands {
            let Part::One(code) = operand else {
                return beyond("it has `and` or `or` over a sequence");
            };
            match self.eval(code, frame) {
                Ok(value) if self.is_true(&value)? == decisive => return Ok(self.truth(decisive)),
                Ok(_) => {}
                Err(Stop::Declined | Stop::Uneven) if is_patient => result = Err(Stop::Declined),
                Err(stop) => return Err(stop),
            }
        }
        result
    }

    fn tentatively(&mut self, code: &'a Code, frame: &mut Frame<'a>) -> Flow<Option<Value<'a>>> {
        match self.eval(code, frame) {
            Err(Stop::Declined | Stop::Uneven) => Ok(None),
            result => result.map(Some),
        }
    }

    fn arguments(&mut self, parts: &'a [Part], frame: &mut Frame<'a>) -> Flow<Vec<Value<'a>>> {
        let pieces = self.parts(parts, frame)?;
        self.elements(&Value::Compound(Head::List, pieces.into()))
    }

    fn parts(&mut self, parts: &'a [Part], frame: &mut Frame<'a>) -> Flow<Vec<Piece<'a>>> {
        let mut pieces = Vec::new();
        for part in parts {
            match part {
                Part::One(code) => pieces.push(Piece::One(self.eval(code, frame)?)),
                Part::Splice(code) => {
                    let list = self.eval(code, frame)?;
                    pieces.extend(self.open(&list, Head::List)?.ok_or(Stop::Declined)?);
                }
                Part::Repeat { drivers, body, span } if let Part::One(code) = &**body => {
                    pieces.extend(self.repeat(drivers, code, *span, frame)?);
                }
                Part::Repeat { drivers, body, .. } => {
                    for row in self.rows(drivers, frame)? {
                        drivers
                            .iter()
                            .zip(row)
                            .for_each(|(column, value)| frame[column.element] = value);
                        pieces.extend(self.parts(std::slice::from_ref(&**body), frame)?);
                    }
                }
            }
        }
        Ok(pieces)
    }

    fn repeat(
        &mut self,
        drivers: &[Column],
        code: &'a Code,
        span: Span,
        frame: &mut Frame<'a>,
    ) -> Flow<Vec<Piece<'a>>> {
        let mut results = Vec::new();
        if let ([driver], false) = (drivers, self.is_search()) {
            for piece in self.open(&frame[driver.sequence], Head::List)?.ok_or(Stop::Declined)? {
                match piece {
                    Piece::One(element) => {
                        frame[driver.element] = element;
                        results.push(Piece::One(self.eval(code, frame)?));
                    }
                    Piece::Many(list) => results.extend(self.repeat_on_unknown(
                        list,
                        driver.element,
                        code,
                        span,
                        frame,
                    )?),
                }
            }
            return Ok(results);
        }
        for row in self.rows(drivers, frame)? {
            drivers.iter().zip(row).for_each(|(column, value)| frame[column.element] = value);
            results.push(Piece::One(self.eval(code, frame)?));
        }
        Ok(results)
    }
}
