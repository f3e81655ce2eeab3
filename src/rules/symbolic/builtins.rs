//! The built-ins that can be followed on unknown values.

use std::rc::Rc;

use dashu_int::IBig;

use super::bounds::{Bounds, LONGEST_SHIFT};
use super::opaque::Agent;
use super::path::{Ending, Flow, Path, Stop, beyond};
use super::term::{Operator, TermId};
use super::value::{Entry, Piece, Scalar, Table, Value};
use crate::ir::Kinds;
use crate::rules::domain::{Domain, Head};
use crate::rules::registered::Registered;

/// Of what `range` may make.
const LONGEST_LIST: usize = 1_000;

impl<'a> Path<'a, '_> {
    pub fn builtin(&mut self, name: &'static str, arguments: &[Value<'a>]) -> Flow<Value<'a>> {
        let arguments: Vec<_> = arguments.iter().map(|it| self.resolve(it)).collect();
        let integers = arguments.iter().map(|it| match it {
            Value::Scalar(Scalar::Integer, term) => Some(*term),
            _ => None,
        });
        if let Some(integers) = integers.collect::<Option<Vec<_>>>()
            && let Some(result) = self.on_integers(name, &integers)?
        {
            return Ok(result);
        }
        match (name, &arguments[..]) {
            ("not", &[Value::Scalar(Scalar::Boolean, truth)]) => {
                Ok(Value::Scalar(Scalar::Boolean, self.terms.not(truth)))
            }
            ("not", [other]) => self.is_true(other).map(|it| self.truth(!it)),
            (
                "=",
                [Value::Atom(_), Value::Atom(_)] | [Value::Unknown(_), _] | [_, Value::Unknown(_)],
            ) if arguments.iter().any(|it| self.may_be_float(it)) => beyond("it compares floats"),
            ("=", [a, b]) => self.are_equal(a, b).map(|it| self.truth(it)),
            ("tally" | "warn", _) => Ok(Value::unit()),
            ("error", _) => Err(Stop::Ended(Ending::Failed)),
            ("undefined", _) => Err(Stop::Ended(Ending::Undefined)),
            ("print", [text]) => self.print(Value::Text([Piece::One(text.clone())].into())),
            ("read-byte", []) => {
                self.opaque(Agent::Input, vec![], &Domain::of_kinds(Kinds::INTEGER))
            }
            ("join", [_, _]) => Ok(Value::Text([Piece::One(Value::list(arguments))].into())),
            ("set" | "map", _) => {
                let empty = Table { is_set: name == "set", ..Table::default() };
                self.on_table(if empty.is_set { "add" } else { "map" }, &empty, &arguments)
            }
            (_, [Value::Table(table), rest @ ..]) => self.on_table(name, table, rest),
            (_, [Value::Compound(Head::List, pieces), rest @ ..]) => {
                self.on_list(name, pieces, rest)
            }
            ("append", []) => Ok(Value::unit()),
            _ => unknown(name),
        }
    }

    /// Those of format 1 on integers, which have no result past 64 bits.
    pub fn registered(
        &mut self,
        function: &Registered,
        arguments: &[Value<'a>],
    ) -> Flow<Value<'a>> {
        const NAMES: [&str; 12] =
            ["+", "-", "*", "quotient", "remainder", "min", "max", "<", "<=", "=", ">=", ">"];
        let name =
            NAMES.into_iter().find(|it| *it == function.name && function.signature.is_some());
        let (Some(name), 2) = (name, arguments.len()) else { return unknown(&function.name) };
        let integer = Domain::of_kinds(Kinds::INTEGER);
        for argument in arguments {
            if let Value::Unknown(id) = self.resolve(argument) {
                self.is_among(id, &|it| integer.alternatives().contains(it))?;
            }
            if !matches!(self.resolve(argument), Value::Scalar(Scalar::Integer, _)) {
                return Err(Stop::Declined);
            }
        }
        let result = self.builtin(name, arguments)?;
        if let Value::Scalar(Scalar::Integer, term) = result {
            let wrapped = self.terms.wrapped(term, 64, true);
            self.compare(Operator::Equal, term, wrapped)?.then_some(()).ok_or(Stop::Declined)?;
        }
        Ok(result)
    }

    fn may_be_float(&self, value: &Value<'a>) -> bool {
        let float = Domain::of_kinds(Kinds::FLOAT);
        match value {
            Value::Unknown(id) => self.unknowns[id.0].domain.alternatives() == float.alternatives(),
            Value::Atom(atom) => Kinds::of_atom(atom) == Kinds::FLOAT,
            _ => false,
        }
    }

    fn print(&mut self, written: Value<'a>) -> Flow<Value<'a>> {
        self.world.output.push(written);
        Ok(Value::unit())
    }

    fn on_integers(&mut self, name: &str, all: &[TermId]) -> Flow<Option<Value<'a>>> {
        use Operator::*;
        let [zero, one, minus_one] = [0, 1, -1].map(|it| self.terms.constant(it));
        let mut fold = |operator, first, rest: &[TermId]| {
            rest.iter().fold(first, |a, &b| self.terms.binary(operator, a, b))
        };
        let integer = match (name, all) {
            ("+", _) => fold(Add, zero, all),
            ("*", _) => fold(Multiply, one, all),
            ("bit-and", _) => fold(BitAnd, minus_one, all),
            ("bit-or", _) => fold(BitOr, zero, all),
            ("bit-xor", _) => fold(BitXor, zero, all),
            ("-", [_]) => fold(Subtract, zero, all),
            ("-", [first, rest @ ..]) => fold(Subtract, *first, rest),
            ("bit-not", [_]) => fold(Subtract, minus_one, all),
            ("integer", &[only]) => only,
            ("=" | "<" | ">" | "<=" | ">=", &[a, b]) => {
                let (a, b) = if matches!(name, ">" | "<=") { (b, a) } else { (a, b) };
                let truth = self.terms.binary(if name == "=" { Equal } else { Less }, a, b);
                let truth = if name.len() == 2 { self.terms.not(truth) } else { truth };
                return Ok(Some(Value::Scalar(Scalar::Boolean, truth)));
            }
            ("min" | "max", [first, rest @ ..]) => rest.iter().try_fold(*first, |a, &b| {
                Ok(if self.compare(Less, a, b)? == (name == "min") { a } else { b })
            })?,
            ("quotient" | "remainder" | "modulo", &[_, b]) if self.compare(Equal, b, zero)? => {
                return Err(Stop::Declined);
            }
            ("quotient", &[a, b]) => self.terms.binary(Quotient, a, b),
            ("remainder", &[a, b]) => self.terms.binary(Remainder, a, b),
            ("modulo", &[a, b]) => self.modulo(a, b),
            ("shift-left" | "shift-right", &[_, b]) if self.compare(Less, b, zero)? => {
                return Err(Stop::Declined);
            }
            ("shift-left" | "shift-right", &[a, b]) => {
                let longest = self.terms.constant(LONGEST_SHIFT);
                if self.compare(Less, longest, b)? {
                    return beyond(format!("it may shift by more than {LONGEST_SHIFT} bits"));
                }
                self.terms.binary(if name == "shift-left" { ShiftLeft } else { ShiftRight }, a, b)
            }
            ("signed" | "unsigned", &[bits, a]) => match self.small(bits) {
                Some(bits @ 1..=LONGEST_SHIFT) => self.terms.wrapped(a, bits, name == "signed"),
                _ => return beyond("it wraps to an unknown width"),
            },
            ("exit", &[status]) => {
                return Err(Stop::Ended(Ending::Exit(self.terms.wrapped(status, 8, false))));
            }
            ("write-byte", &[byte]) => {
                let byte = self.terms.wrapped(byte, 8, false);
                return self.print(Value::Scalar(Scalar::Integer, byte)).map(Some);
            }
            ("range", &[start, end]) => {
                let length = self.terms.binary(Subtract, end, start);
                let Some(length @ ..LONGEST_LIST) = self.small(length) else {
                    return unknown(name);
                };
                let mut element = |offset| {
                    let offset = self.terms.constant(offset);
                    Value::Scalar(Scalar::Integer, self.terms.binary(Add, start, offset))
                };
                return Ok(Some(Value::list((0..length).map(&mut element))));
            }
            _ => return Ok(None),
        };
        Ok(Some(Value::Scalar(Scalar::Integer, integer)))
    }

    fn modulo(&mut self, a: TermId, b: TermId) -> TermId {
        let fits = |bits: &usize| {
            self.terms.known(b) == Some(&(Bounds::of_width(*bits, false).high + IBig::ONE))
        };
        if let Some(bits) = (1..=128).find(fits) {
            return self.terms.wrapped(a, bits, false);
        }
        let remainder = self.terms.binary(Operator::Remainder, a, b);
        let shifted = self.terms.binary(Operator::Add, remainder, b);
        self.terms.binary(Operator::Remainder, shifted, b)
    }

    fn small(&self, term: TermId) -> Option<usize> {
        self.terms.known(term)?.try_into().ok()
    }

    fn on_list(
        &mut self,
        name: &str,
        pieces: &Rc<[Piece<'a>]>,
        rest: &[Value<'a>],
    ) -> Flow<Value<'a>> {
        let list = Value::Compound(Head::List, pieces.clone());
        match (name, rest) {
            ("append", _) => {
                let mut all = pieces.to_vec();
                for other in rest {
                    all.extend(self.open(other, Head::List)?.ok_or(Stop::Declined)?);
                }
                Ok(Value::Compound(Head::List, all.into()))
            }
            ("fold-left", [first, function]) if !self.is_search() => {
                self.spread(pieces).into_iter().try_fold(first.clone(), |so_far, piece| match piece
                {
                    Piece::One(element) => self.apply(function, vec![so_far, element]),
                    Piece::Many(list) => self.fold_on_unknown(list, so_far, function),
                })
            }
            ("fold-left", [first, function]) => {
                let elements = self.elements(&list)?;
                elements
                    .into_iter()
                    .try_fold(first.clone(), |so_far, it| self.apply(function, vec![so_far, it]))
            }
            ("size", []) => {
                let length = self.elements(&list)?.len();
                Ok(Value::Scalar(Scalar::Integer, self.terms.constant(length)))
            }
            ("reverse", []) => Ok(Value::list(self.elements(&list)?.into_iter().rev())),
            ("zip", [other]) => {
                let pairs = self.elements(&list)?.into_iter().zip(self.elements(other)?);
                Ok(Value::list(pairs.map(|(a, b)| Value::list([a, b]))))
            }
            ("get", &[Value::Scalar(Scalar::Integer, wanted)]) => {
                for (position, element) in self.elements(&list)?.into_iter().enumerate() {
                    let position = self.terms.constant(position);
                    if self.compare(Operator::Equal, wanted, position)? {
                        return Ok(element);
                    }
                }
                Err(Stop::Declined)
            }
            ("has?", [wanted]) => {
                for element in self.elements(&list)? {
                    if self.are_equal(&element, wanted)? {
                        return Ok(self.truth(true));
                    }
                }
                Ok(self.truth(false))
            }
            _ => unknown(name),
        }
    }

    fn on_table(&mut self, name: &str, table: &Table<'a>, rest: &[Value<'a>]) -> Flow<Value<'a>> {
        let entry = |key: &Value<'a>, value: Option<&Value<'a>>| Entry {
            key: key.clone(),
            value: value.cloned(),
        };
        let entries: Vec<_> = match (name, rest) {
            ("has?", [key]) => return self.look_up(table, key).map(|it| self.truth(it.is_some())),
            ("get", [key]) => return self.look_up(table, key)?.ok_or(Stop::Declined),
            ("get-or", [key, fallback]) => {
                return Ok(self.look_up(table, key)?.unwrap_or(fallback.clone()));
            }
            ("put", [key, value]) => vec![entry(key, Some(value))],
            ("add", _) => rest.iter().map(|key| entry(key, Some(&Value::unit()))).collect(),
            ("remove", _) => rest.iter().map(|key| entry(key, None)).collect(),
            ("map", _) => {
                let pair = |pair| match &self.elements(pair)?[..] {
                    [key, value] => Ok(entry(key, Some(value))),
                    _ => Err(Stop::Declined),
                };
                rest.iter().map(pair).collect::<Flow<_>>()?
            }
            _ => return unknown(name),
        };
        Ok(Value::Table(Rc::new(Table {
            entries: [table.entries.clone(), entries].concat(),
            ..*table
        })))
    }
}

fn unknown<T>(name: &str) -> Flow<T> {
    beyond(format!("`{name}` cannot be followed on unknown values"))
}
