//! Values of which parts may be unknown.

use std::rc::Rc;

use super::term::TermId;
use crate::rules::Rules;
use crate::rules::code::LambdaId;
use crate::rules::domain::{Domain, Head};
use crate::syntax::{Atom, Symbol};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct UnknownId(pub usize);

#[derive(Clone, Copy, PartialEq)]
pub(super) struct BaseId(pub usize);

#[derive(Clone)]
pub(super) enum Value<'a> {
    Scalar(Scalar, TermId),
    /// A float, a character or a string.
    Atom(Atom),
    /// A string with values written into it.
    Text(Rc<[Piece<'a>]>),
    Compound(Head, Rc<[Piece<'a>]>),
    Table(Rc<Table<'a>>),
    Function(Rc<Closure<'a>>),
    Unknown(UnknownId),
}

/// What a term stands for. Symbols and variables are told apart by number.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Integer,
    Boolean,
    Symbol,
    Local,
}

#[derive(Clone)]
pub(super) enum Piece<'a> {
    One(Value<'a>),
    /// The elements of an unknown list.
    Many(UnknownId),
}

/// A set, a map, or one state.
#[derive(Clone, Default)]
pub(super) struct Table<'a> {
    pub is_set: bool,
    /// What it held before the entries.
    pub base: Option<BaseId>,
    /// Of two for one key, the later counts.
    pub entries: Vec<Entry<'a>>,
}

#[derive(Clone)]
pub(super) struct Entry<'a> {
    pub key: Value<'a>,
    /// `None` if the key is absent.
    pub value: Option<Value<'a>>,
}

/// An unknown table, and what has been asked of it.
pub(super) struct Base<'a> {
    pub holds: Domain,
    pub seen: Vec<Entry<'a>>,
}

pub(super) struct Closure<'a> {
    pub rules: &'a Rules,
    pub lambda: LambdaId,
    pub captured: Vec<Value<'a>>,
}

pub(super) struct Unknown<'a> {
    pub domain: Domain,
    pub value: Option<Value<'a>>,
    /// The rule's name for it.
    pub name: Option<Symbol>,
}

impl<'a> Value<'a> {
    pub fn unit() -> Self {
        Value::list([])
    }

    pub fn list(elements: impl IntoIterator<Item = Value<'a>>) -> Self {
        Value::Compound(Head::List, elements.into_iter().map(Piece::One).collect())
    }
}
