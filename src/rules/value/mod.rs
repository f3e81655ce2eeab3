//! What rules compute with. A value is one word, which refers to the tree or to the heap of the run.

mod collect;
mod heap;
mod list;
mod map;
mod order;
mod print;
mod table;

use std::ops::Range;

pub(super) use heap::{FunctionValue, Heap, Mark};
pub(super) use map::{Entry, Map};
pub(super) use order::{compare, is_identical, is_same};
pub(super) use print::Printer;
pub(super) use table::{Likeness, Table};

use super::ids::ConstructorId;
use crate::syntax::{Atom, Local, Node, Symbol, Tree};

/// From the lowest bit up: a [`Class`] in 4 bits, a place in 32, and a payload in 28.
#[derive(Clone, Copy, Default)]
pub(super) struct Value(u64);

/// What the place and the payload of a value are. An origin is the node that a leaf was matched
/// from, which has its source location. It is counted from 1, so that 0 is none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Class {
    /// What depends on an error that has been reported. It stands only in variables.
    Poison,
    /// A node that is no leaf.
    Node,
    /// A leaf of the tree that is none of the next four.
    OtherLeaf,
    /// For these four, an origin and a number.
    Local,
    Symbol,
    Boolean,
    Small,
    /// A computed integer takes both fields.
    Integer,
    /// A helper form with no fields, by its constructor.
    Word,
    /// A list of some of a node's children: their first link in the tree, and their number.
    Run,
    /// From here on, the place is a cell of the heap. This is any other computed leaf.
    Boxed,
    /// A list or a tuple, and its length.
    List,
    /// The fields of a helper form. The cell before them has its word.
    Data,
    /// The top branch, and the size.
    Set,
    Map,
    Function,
}

const CLASS_BITS: u32 = 4;
const PAYLOAD_SHIFT: u32 = CLASS_BITS + u32::BITS;

impl Value {
    /// The most elements that a list can have.
    pub const LONGEST: usize = (1 << (u64::BITS - PAYLOAD_SHIFT)) - 1;
    pub const POISON: Value = Value(0);
    pub const UNIT: Value = Value::new(Class::List, 0, 0);

    #[inline(always)]
    const fn new(class: Class, place: usize, payload: usize) -> Value {
        Value(
            class as u64 | (place as u32 as u64) << CLASS_BITS | (payload as u64) << PAYLOAD_SHIFT,
        )
    }

    #[inline(always)]
    pub fn class(self) -> Class {
        match self.0 % (1 << CLASS_BITS) {
            0 => Class::Poison,
            1 => Class::Node,
            2 => Class::OtherLeaf,
            3 => Class::Local,
            4 => Class::Symbol,
            5 => Class::Boolean,
            6 => Class::Small,
            7 => Class::Integer,
            8 => Class::Word,
            9 => Class::Run,
            10 => Class::Boxed,
            11 => Class::List,
            12 => Class::Data,
            13 => Class::Set,
            14 => Class::Map,
            _ => Class::Function,
        }
    }

    #[inline(always)]
    fn place(self) -> usize {
        (self.0 >> CLASS_BITS) as u32 as usize
    }

    #[inline(always)]
    fn payload(self) -> usize {
        (self.0 >> PAYLOAD_SHIFT) as usize
    }

    /// The cells or links of a list.
    #[inline(always)]
    fn stretch(self) -> Range<usize> {
        self.place()..self.place() + self.payload()
    }

    #[inline(always)]
    fn is_in_heap(self) -> bool {
        self.class() >= Class::Boxed
    }

    #[inline(always)]
    pub fn of(tree: &Tree, node: Node) -> Value {
        let at = |class, payload| Value::new(class, node.index() + 1, payload);
        match tree.atom(node) {
            None => at(Class::Node, 0),
            Some(Atom::Local(local)) => at(Class::Local, local.index()),
            Some(Atom::Symbol(symbol)) => at(Class::Symbol, symbol.number()),
            Some(&Atom::Boolean(truth)) => at(Class::Boolean, truth.into()),
            Some(&Atom::Integer(small)) if fits(small, PAYLOAD_SHIFT) => {
                at(Class::Small, small as usize)
            }
            Some(_) => at(Class::OtherLeaf, 0),
        }
    }

    /// `None` if it needs the heap.
    #[inline(always)]
    pub fn of_integer(integer: i64) -> Option<Value> {
        fits(integer, CLASS_BITS)
            .then_some(Value((integer as u64) << CLASS_BITS | Class::Integer as u64))
    }

    #[inline(always)]
    pub fn word(constructor: ConstructorId) -> Value {
        Value::new(Class::Word, 0, constructor.index())
    }

    #[inline(always)]
    pub fn run(links: Range<usize>) -> Value {
        Value::new(Class::Run, links.start, links.end - links.start)
    }

    /// The node that it is or came from.
    #[inline(always)]
    pub fn origin(self) -> Option<Node> {
        let index = self.place().checked_sub(1).filter(|_| self.class() <= Class::Small)?;
        Some(Node::numbered(index as u32))
    }

    /// It as a node that is no leaf.
    #[inline(always)]
    pub fn branch(self) -> Option<Node> {
        (self.class() == Class::Node).then(|| Node::numbered(self.place() as u32 - 1))
    }

    #[inline(always)]
    pub fn links(self) -> Option<Range<usize>> {
        (self.class() == Class::Run).then(|| self.stretch())
    }

    #[inline(always)]
    pub fn local(self) -> Option<Local> {
        (self.class() == Class::Local).then(|| Local::numbered(self.payload() as u32))
    }

    #[inline(always)]
    pub fn symbol_number(self) -> Option<usize> {
        (self.class() == Class::Symbol).then(|| self.payload())
    }

    pub fn symbol(self) -> Option<Symbol> {
        Symbol::numbered(self.symbol_number()?)
    }

    #[inline(always)]
    pub fn is_poison(self) -> bool {
        self.0 == Value::POISON.0
    }

    #[inline(always)]
    pub fn is_false(self) -> bool {
        self.class() == Class::Boolean && self.payload() == 0
    }

    /// The length of a list, or the number of fields of a helper form.
    #[inline(always)]
    pub fn length(self) -> Option<usize> {
        match self.class() {
            Class::List | Class::Run | Class::Data => Some(self.payload()),
            Class::Word => Some(0),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn is_set(self) -> bool {
        self.class() == Class::Set
    }

    #[inline(always)]
    pub fn is_list(self) -> bool {
        matches!(self.class(), Class::List | Class::Run)
    }

    /// Some of the elements, as a list that shares them.
    #[inline(always)]
    pub fn slice(self, start: usize, length: usize) -> Value {
        match self.class() {
            Class::Run => Value::new(Class::Run, self.place() + start, length),
            _ if length == 0 => Value::UNIT,
            _ => Value::new(Class::List, self.place() + start, length),
        }
    }

    /// The entries of a set or a map.
    #[inline(always)]
    pub fn entries(self) -> Option<Map> {
        matches!(self.class(), Class::Set | Class::Map).then(|| Map::of(self))
    }
}

/// Whether an integer keeps its value when it is shifted up by some bits and back.
#[inline(always)]
fn fits(integer: i64, spare_bits: u32) -> bool {
    integer << spare_bits >> spare_bits == integer
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Value {
        Value::new(Class::Boolean, 0, truth.into())
    }
}
