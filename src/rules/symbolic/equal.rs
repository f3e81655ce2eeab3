//! Compares values, and looks keys up in sets and maps.

use std::rc::Rc;

use super::path::{Flow, Path, beyond};
use super::term::Operator;
use super::value::{Entry, Piece, Scalar, Table, UnknownId, Value};
use crate::ir::Kinds;
use crate::rules::domain::{Alternative, Choice, Domain, Head};
use crate::syntax::Atom;

/// What to answer where two values cannot be compared.
#[derive(Clone, Copy, PartialEq)]
enum Doubt {
    /// Both answers matter, as for `=`.
    Resolved,
    /// Only "equal" is relied on.
    Unequal,
}

impl<'a> Path<'a, '_> {
    pub fn are_equal(&mut self, a: &Value<'a>, b: &Value<'a>) -> Flow<bool> {
        self.equal(a, b, Doubt::Resolved)
    }

    /// If not, they may be equal all the same.
    pub fn are_surely_equal(&mut self, a: &Value<'a>, b: &Value<'a>) -> Flow<bool> {
        self.equal(a, b, Doubt::Unequal)
    }

    pub fn look_up(&mut self, table: &Table<'a>, key: &Value<'a>) -> Flow<Option<Value<'a>>> {
        let seen = table.base.map_or(vec![], |it| self.bases[it.0].seen.clone());
        for entry in table.entries.iter().rev().chain(&seen) {
            if self.are_equal(&entry.key, key)? {
                return Ok(entry.value.clone());
            }
        }
        let Some(base) = table.base.filter(|_| !self.is_fresh(key)) else { return Ok(None) };
        let holds = self.bases[base.0].holds.clone();
        let value = if self.either()? { Some(self.unknown(&holds)?) } else { None };
        self.bases[base.0].seen.push(Entry { key: key.clone(), value: value.clone() });
        Ok(value)
    }

    fn equal(&mut self, a: &Value<'a>, b: &Value<'a>, doubt: Doubt) -> Flow<bool> {
        let give_up = || match doubt {
            Doubt::Resolved => beyond("it compares strings, functions or lists that are unknown"),
            Doubt::Unequal => Ok(false),
        };
        match (self.resolve(a), self.resolve(b)) {
            (Value::Unknown(a), Value::Unknown(b)) if a == b => Ok(true),
            (Value::Unknown(a), Value::Unknown(b)) if doubt == Doubt::Resolved => self.unify(a, b),
            (Value::Unknown(id), known) | (known, Value::Unknown(id)) => {
                match (self.alternative_of(&known), &self.unknowns[id.0].domain) {
                    (Some(alternative), Domain::Choice(_)) => {
                        self.equal_known(id, &known, alternative, doubt)
                    }
                    _ => give_up(),
                }
            }
            (Value::Scalar(kind, a), Value::Scalar(other, b)) => {
                Ok(kind == other && self.compare(Operator::Equal, a, b)?)
            }
            (Value::Atom(a), Value::Atom(b)) => Ok(a == b),
            (Value::Compound(head, a), Value::Compound(other, b)) if head == other => {
                self.equal_pieces(&a, &b, doubt)?.map_or_else(give_up, Ok)
            }
            (Value::Text(a), Value::Text(b)) => match self.equal_pieces(&a, &b, Doubt::Unequal)? {
                Some(true) => Ok(true),
                _ => give_up(),
            },
            (Value::Table(a), Value::Table(b)) if a.base == b.base => {
                self.equal_tables(&a, &b, doubt)
            }
            (Value::Function(a), Value::Function(b)) if Rc::ptr_eq(&a, &b) => Ok(true),
            (Value::Text(_) | Value::Table(_) | Value::Function(_), _) | (_, Value::Text(_)) => {
                give_up()
            }
            _ => Ok(false),
        }
    }

    fn equal_known(
        &mut self,
        id: UnknownId,
        known: &Value<'a>,
        alternative: Alternative,
        doubt: Doubt,
    ) -> Flow<bool> {
        let unknown = Value::Unknown(id);
        match (known, alternative) {
            (Value::Compound(head, _), _) => {
                // A tree is never a part of itself.
                Ok(!self.holds(known, id)
                    && self.open(&unknown, *head)?.is_some()
                    && self.equal(&unknown, known, doubt)?)
            }
            (_, Alternative::Leaf(kinds)) => {
                let meets =
                    |it: &Alternative| matches!(it, Alternative::Leaf(own) if own.meets(kinds));
                if !self.is_among(id, &meets)? {
                    return Ok(false);
                } else if let Value::Atom(_) = known {
                    let is_equal = self.either()?;
                    self.unknowns[id.0].value = is_equal.then(|| known.clone());
                    return Ok(is_equal);
                }
                self.single_out(id)?;
                self.equal(&unknown, known, doubt)
            }
            _ => Ok(false),
        }
    }

    /// Decides which of its alternatives it is.
    pub fn single_out(&mut self, id: UnknownId) -> Flow<Alternative> {
        let alternatives = self.unknowns[id.0].domain.alternatives().to_vec();
        let chosen = alternatives[self.choose(alternatives.len())?];
        if self.unknowns[id.0].value.is_none() {
            let terminals = match &self.unknowns[id.0].domain {
                Domain::Choice(choice) => choice.terminals.clone(),
                _ => vec![],
            };
            self.unknowns[id.0].domain =
                Domain::Choice(Choice { alternatives: vec![chosen], terminals });
            self.is_among(id, &|_| true)?;
        }
        Ok(chosen)
    }

    /// That two are unequal is not kept, which only adds paths.
    fn unify(&mut self, a: UnknownId, b: UnknownId) -> Flow<bool> {
        if !self.either()? {
            return Ok(false);
        }
        let others = self.unknowns[b.0].domain.alternatives().to_vec();
        let meets = |own: &Alternative| {
            others.iter().any(|other| match (own, other) {
                (Alternative::Leaf(own), Alternative::Leaf(other)) => own.meets(*other),
                _ => own == other,
            })
        };
        let is_equal = self.is_among(a, &meets)?;
        self.unknowns[b.0].value = is_equal.then_some(Value::Unknown(a));
        Ok(is_equal)
    }

    /// `None` if they have unknown lists at different places.
    fn equal_pieces(
        &mut self,
        a: &[Piece<'a>],
        b: &[Piece<'a>],
        doubt: Doubt,
    ) -> Flow<Option<bool>> {
        let (a, b) = (self.spread(a), self.spread(b));
        let lists = |pieces: &[Piece]| -> Vec<_> {
            pieces
                .iter()
                .map(|it| if let Piece::Many(id) = it { Some(*id) } else { None })
                .collect()
        };
        if lists(&a) != lists(&b) {
            let are_closed = a.iter().chain(&b).all(|it| matches!(it, Piece::One(_)));
            return Ok(are_closed.then_some(false));
        }
        for pair in a.iter().zip(&b) {
            if let (Piece::One(a), Piece::One(b)) = pair
                && !self.equal(a, b, doubt)?
            {
                return Ok(Some(false));
            }
        }
        Ok(Some(true))
    }

    fn equal_tables(&mut self, a: &Rc<Table<'a>>, b: &Rc<Table<'a>>, doubt: Doubt) -> Flow<bool> {
        for Entry { key, .. } in a.entries.iter().chain(&b.entries).filter(|_| !Rc::ptr_eq(a, b)) {
            if doubt == Doubt::Unequal && self.is_fresh(key) {
                self.has_hidden = true;
                continue;
            }
            match (self.look_up(a, key)?, self.look_up(b, key)?) {
                (None, None) => {}
                (Some(a), Some(b)) if self.equal(&a, &b, doubt)? => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    /// Whether a key is, or holds, a variable that the template has made.
    pub fn is_fresh(&self, key: &Value<'a>) -> bool {
        match self.resolve(key) {
            Value::Scalar(Scalar::Local, term) => !self.terms.bounds(term).is_natural(),
            Value::Compound(Head::List | Head::Data(_), parts) => {
                parts.iter().any(|it| matches!(it, Piece::One(part) if self.is_fresh(part)))
            }
            _ => false,
        }
    }

    /// Two pieces of code that differ may do the same, so they refute nothing.
    pub fn holds_code(&self, value: &Value<'a>) -> bool {
        match self.resolve(value) {
            Value::Compound(Head::Node(_), _) | Value::Function(_) => true,
            Value::Compound(_, pieces) => self
                .spread(&pieces)
                .iter()
                .any(|it| matches!(it, Piece::One(part) if self.holds_code(part))),
            Value::Table(table) => {
                table.entries.iter().flat_map(|it| &it.value).any(|it| self.holds_code(it))
            }
            _ => false,
        }
    }

    fn holds(&self, whole: &Value<'a>, id: UnknownId) -> bool {
        match self.resolve(whole) {
            Value::Unknown(own) => own == id,
            Value::Compound(_, pieces) => self
                .spread(&pieces)
                .iter()
                .any(|it| matches!(it, Piece::One(part) if self.holds(part, id))),
            _ => false,
        }
    }

    pub fn alternative_of(&self, known: &Value<'a>) -> Option<Alternative> {
        Some(Alternative::Leaf(match known {
            Value::Scalar(Scalar::Integer, _) => Kinds::INTEGER,
            Value::Scalar(Scalar::Boolean, _) => Kinds::BOOLEAN,
            Value::Scalar(Scalar::Local, _) => Kinds::LOCAL,
            Value::Scalar(Scalar::Symbol, term) => {
                let symbol = self.terms.known(*term).and_then(|it| self.symbol(it));
                symbol.map_or(Kinds::SYMBOL, |it| Kinds::of_atom(&Atom::Symbol(it)))
            }
            Value::Atom(atom) => Kinds::of_atom(atom),
            Value::Compound(Head::Node(tag), _) if tag.is_production() => {
                return Some(Alternative::Form(*tag));
            }
            Value::Compound(Head::Node(_), _) => Kinds::COMPOUND,
            Value::Compound(Head::Data(name), _) => return Some(Alternative::Data(*name)),
            _ => return None,
        }))
    }
}
