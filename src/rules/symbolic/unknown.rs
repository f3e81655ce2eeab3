//! Makes unknown values, and learns no more of each than a pattern or a built-in asks.

use std::rc::Rc;

use dashu_int::IBig;

use super::bounds::Bounds;
use super::path::{Flow, Path, Stop, beyond};
use super::value::{Base, BaseId, Piece, Scalar, Table, Unknown, UnknownId, Value};
use crate::ir::Kinds;
use crate::rules::code::FunctionId;
use crate::rules::domain::{Alternative, Choice, Domain, Head, Row};
use crate::syntax::{Atom, Symbol};

/// No path meets as many symbols or variables as this, so it has room for all of them to differ.
const NAME_BITS: usize = 16;
/// The symbols that rules spell out are numbered from here, where no solver looks first.
const FIRST_WRITTEN: usize = 40_001;

/// The end of a list that an element is taken from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Front,
    Back,
}

impl<'a> Path<'a, '_> {
    pub fn unknown(&mut self, domain: &Domain) -> Flow<Value<'a>> {
        Ok(match domain {
            Domain::Row(row) => self.of_row(row)?,
            Domain::Table(value) => {
                let holds = value.as_deref().cloned().unwrap_or(Domain::tuple(vec![]));
                let base = Some(self.base(holds));
                Value::Table(Rc::new(Table { is_set: value.is_none(), base, entries: vec![] }))
            }
            _ => {
                let id = self.declare(domain.clone());
                self.settle(id)?;
                Value::Unknown(id)
            }
        })
    }

    pub fn declare(&mut self, domain: Domain) -> UnknownId {
        self.unknowns.push(Unknown { domain, value: None, name: None });
        UnknownId(self.unknowns.len() - 1)
    }

    pub fn base(&mut self, holds: Domain) -> BaseId {
        self.bases.push(Base { holds, seen: vec![] });
        BaseId(self.bases.len() - 1)
    }

    pub fn of_atom(&mut self, atom: &Atom) -> Value<'a> {
        match *atom {
            Atom::Integer(integer) => Value::Scalar(Scalar::Integer, self.terms.constant(integer)),
            Atom::Boolean(truth) => self.truth(truth),
            Atom::Symbol(symbol) => {
                if !self.symbols.contains(&symbol) {
                    self.symbols.push(symbol);
                }
                let number = self.symbols.iter().take_while(|&&it| it != symbol).count();
                Value::Scalar(Scalar::Symbol, self.terms.constant(FIRST_WRITTEN + number))
            }
            _ => Value::Atom(atom.clone()),
        }
    }

    /// The symbol with a number, if a rule has spelled it out.
    pub fn symbol(&self, number: &IBig) -> Option<Symbol> {
        self.symbols.get(usize::try_from(number).ok()?.checked_sub(FIRST_WRITTEN)?).copied()
    }

    pub fn truth(&mut self, truth: bool) -> Value<'a> {
        Value::Scalar(Scalar::Boolean, self.terms.constant(truth))
    }

    /// It is numbered below all that are unknown, and so differs from them.
    pub fn fresh_local(&mut self, name: Symbol) -> Value<'a> {
        let id = self.declare(Domain::Sealed);
        let value = Value::Scalar(Scalar::Local, self.terms.constant(-1 - id.0 as i64));
        self.unknowns[id.0] =
            Unknown { domain: Domain::Sealed, value: Some(value), name: Some(name) };
        Value::Unknown(id)
    }

    /// What is known of it so far.
    pub fn resolve(&self, value: &Value<'a>) -> Value<'a> {
        match value {
            Value::Unknown(id) if let Some(known) = &self.unknowns[id.0].value => {
                self.resolve(known)
            }
            _ => value.clone(),
        }
    }

    /// The same for the elements of a list or a form.
    pub fn spread(&self, pieces: &[Piece<'a>]) -> Vec<Piece<'a>> {
        let mut all = Vec::with_capacity(pieces.len());
        self.spread_into(pieces, &mut all);
        all
    }

    fn spread_into(&self, pieces: &[Piece<'a>], all: &mut Vec<Piece<'a>>) {
        for piece in pieces {
            match piece {
                Piece::Many(id)
                    if let Value::Compound(_, known) = self.resolve(&Value::Unknown(*id)) =>
                {
                    self.spread_into(&known, all)
                }
                _ => all.push(piece.clone()),
            }
        }
    }

    /// Whether it is one of the alternatives that pass a test. From then on it is known to be so, or not.
    pub fn is_among(&mut self, id: UnknownId, test: &dyn Fn(&Alternative) -> bool) -> Flow<bool> {
        let Domain::Choice(choice) = &self.unknowns[id.0].domain else {
            return beyond("it looks into a value whose type does not say what it can be");
        };
        let terminals = choice.terminals.clone();
        let (inside, outside): (Vec<_>, Vec<_>) =
            choice.alternatives.iter().copied().partition(test);
        let is_inside = outside.is_empty() || !inside.is_empty() && self.either()?;
        let alternatives = if is_inside { inside } else { outside };
        self.unknowns[id.0].domain = Domain::Choice(Choice { alternatives, terminals });
        self.settle(id).map(|()| is_inside)
    }

    /// Its parts, if it has this head.
    pub fn open(&mut self, value: &Value<'a>, head: Head) -> Flow<Option<Vec<Piece<'a>>>> {
        let id = match self.resolve(value) {
            Value::Compound(own, pieces) => return Ok((own == head).then(|| self.spread(&pieces))),
            Value::Unknown(id) => id,
            Value::Table(_) if head == Head::List => return beyond("it lists a set or a map"),
            _ => return Ok(None),
        };
        let wanted = match head {
            Head::Node(tag) if tag.is_production() => Alternative::Form(tag),
            Head::Data(name) => Alternative::Data(name),
            Head::Node(_) | Head::List => Alternative::Leaf(Kinds::COMPOUND),
        };
        if !self.is_among(id, &|it| *it == wanted)? {
            return Ok(None);
        }
        // The other rules leave only such forms in a subterm as the second language has.
        let last = self.givens.surveys.last().map(|it| &it.rules.from);
        let is_lost =
            matches!(wanted, Alternative::Form(tag) if last.is_some_and(|it| !it.has(tag)));
        if is_lost && self.is_search() && !self.is_building {
            return Err(Stop::Impossible);
        }
        let whole = self.spell_out(wanted)?;
        if !self.is_building
            && matches!(&whole, Value::Compound(Head::Node(_), parts) if self.holds_trees(parts))
        {
            self.grow()?;
        }
        self.unknowns[id.0].value = Some(whole);
        self.open(value, head)
    }

    /// A form with unknown parts.
    pub fn spell_out(&mut self, alternative: Alternative) -> Flow<Value<'a>> {
        match alternative {
            Alternative::Form(tag) => {
                let language = self.givens.language;
                let production = language.productions().find(|it| it.tag == Some(tag));
                match production.and_then(|it| Row::of_group(language, tag, &it.body)) {
                    Some(row) => self.of_row(&row),
                    None => beyond("it looks into a form with a dotted tail"),
                }
            }
            Alternative::Data(name) => {
                let variants = self.givens.surveys[0].rules.domains.variants.iter();
                let rows: Vec<_> = variants.filter(|it| it.head == Head::Data(name)).collect();
                let row = rows[self.choose(rows.len())?];
                self.of_row(row)
            }
            Alternative::Leaf(_) => beyond("it looks into an unknown constant"),
        }
    }

    /// Takes an element off a list, if it has one.
    pub fn take(&mut self, pieces: &mut Vec<Piece<'a>>, end: End) -> Flow<Option<Value<'a>>> {
        self.taken += 1;
        loop {
            *pieces = self.spread(pieces);
            let position = if end == End::Front { 0 } else { pieces.len().saturating_sub(1) };
            match pieces.get(position).cloned() {
                None => return Ok(None),
                Some(Piece::One(element)) => {
                    pieces.remove(position);
                    return Ok(Some(element));
                }
                Some(Piece::Many(id)) => self.split(id, end)?,
            }
        }
    }

    /// All the elements of a list. Only a search can go through an unknown one.
    pub fn elements(&mut self, list: &Value<'a>) -> Flow<Vec<Value<'a>>> {
        let mut pieces = self.open(list, Head::List)?.ok_or(Stop::Declined)?;
        if !self.is_search() && pieces.iter().any(|it| matches!(it, Piece::Many(_))) {
            return beyond("it goes through a list of unknown length");
        }
        std::iter::from_fn(|| self.take(&mut pieces, End::Front).transpose()).collect()
    }

    /// An unknown list is empty, or has an element at that end.
    fn split(&mut self, id: UnknownId, end: End) -> Flow<()> {
        let (domain, mut pieces) = (self.unknowns[id.0].domain.clone(), Vec::new());
        if !self.either()? {
            if !self.is_building {
                self.grow()?;
            }
            let element = self.unknown(domain.element().unwrap_or(&Domain::Sealed))?;
            pieces = vec![Piece::One(element), Piece::Many(self.declare(domain))];
            if end == End::Back {
                pieces.reverse();
            }
        }
        self.unknowns[id.0].value = Some(Value::Compound(Head::List, pieces.into()));
        Ok(())
    }

    fn of_row(&mut self, row: &Row) -> Flow<Value<'a>> {
        let piece = |(position, place): (usize, &Domain)| match row.repeated == Some(position) {
            true => Ok(Piece::Many(self.declare(place.clone().list()))),
            false => self.unknown(place).map(Piece::One),
        };
        Ok(Value::Compound(
            row.head,
            row.places.iter().enumerate().map(piece).collect::<Flow<_>>()?,
        ))
    }

    fn holds_trees(&self, parts: &[Piece<'a>]) -> bool {
        let is_tree = |it: &Piece| matches!(it, Piece::One(Value::Unknown(id)) if self.unknowns[id.0].domain.has_forms());
        parts.iter().any(is_tree)
    }

    /// Gives it a term, if it can be of just one kind that has them.
    fn settle(&mut self, id: UnknownId) -> Flow<()> {
        let Domain::Choice(Choice { alternatives, terminals }) = self.unknowns[id.0].domain.clone()
        else {
            return Ok(());
        };
        let [Alternative::Leaf(kinds)] = alternatives[..] else { return Ok(()) };
        let name = Bounds::of_width(NAME_BITS, false);
        let (scalar, bounds) = match kinds {
            _ if let Some(&[word]) = kinds.words() => {
                self.unknowns[id.0].value = Some(self.of_atom(&Atom::Symbol(word)));
                return Ok(());
            }
            Kinds::BOOLEAN => (Scalar::Boolean, Bounds::of_width(1, false)),
            Kinds::SYMBOL => (Scalar::Symbol, name),
            Kinds::LOCAL => (Scalar::Local, name),
            _ if !kinds.within(Kinds::INTEGER) => return Ok(()),
            _ if terminals.is_empty() => (Scalar::Integer, self.givens.integers.clone()),
            _ => (Scalar::Integer, Bounds::of_width(64, true)),
        };
        let is_index = scalar == Scalar::Integer && kinds != Kinds::INTEGER;
        let bounds = if is_index { Bounds::new(0, bounds.high) } else { bounds };
        let value = Value::Scalar(scalar, self.terms.variable(bounds));
        self.unknowns[id.0].value = Some(value.clone());
        if scalar != Scalar::Integer || terminals.is_empty() {
            return Ok(());
        }
        self.admits(&terminals, &value)?.then_some(()).ok_or(Stop::Impossible)
    }

    /// Whether an integer passes the test of one of some terminals.
    fn admits(&mut self, terminals: &[Symbol], integer: &Value<'a>) -> Flow<bool> {
        for terminal in terminals.iter().map(|it| it.as_str()) {
            let Some(narrowing) = self.givens.language.narrowing(terminal) else { return Ok(true) };
            let members = narrowing.members.iter().filter(|(_, kinds)| kinds.meets(Kinds::INTEGER));
            let members: Vec<_> = members.map(|(name, _)| Symbol::new(name)).collect();
            if !self.admits(&members, integer)? {
                continue;
            }
            let Some(test) = self.givens.tests.get(terminal) else { return Ok(true) };
            match self.call(test, FunctionId::new(0), vec![integer.clone()]) {
                Ok(truth) if self.is_true(&truth)? => return Ok(true),
                Ok(_) | Err(Stop::Declined | Stop::Ended(_)) => {}
                Err(stop) => return Err(stop),
            }
        }
        Ok(false)
    }
}
