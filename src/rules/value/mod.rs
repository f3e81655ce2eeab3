//! What rules compute with. Only trees live in the arena; the rest is shared by counting references.

mod list;
mod map;
mod order;
mod print;
mod table;

use std::rc::Rc;
use std::sync::Arc;

use dashu_int::IBig;
pub(super) use list::List;
pub(super) use map::Map;
pub(super) use order::{compare, is_same};
pub(super) use print::Printer;
pub(super) use table::{Likeness, Table};

use super::ids::{ConstructorId, LambdaId};
use crate::ir::Kinds;
use crate::syntax::{Atom, Node, Span, Symbol, Tree, descend};

#[derive(Clone, Default)]
pub(super) enum Value {
    /// What depends on an error that has been reported. It stands only in variables.
    #[default]
    Poison,
    /// With the node that it was matched from, which has its source location.
    Leaf(Atom, Option<Node>),
    /// An integer that does not fit 64 bits.
    Big(Arc<IBig>),
    /// A node that is no leaf.
    Node(Node),
    /// A list or a tuple.
    List(List),
    /// A list of some of a node's children, which are not copied until they have to be.
    Run(Run),
    Data(ConstructorId, List),
    /// The values of the map are not used.
    Set(Map),
    Map(Map),
    Function(Rc<FunctionValue>),
}

#[derive(Clone, Copy)]
pub(super) struct Run {
    pub parent: Node,
    pub start: u32,
    pub length: u32,
}

pub(super) struct FunctionValue {
    pub lambda: LambdaId,
    pub captured: Vec<Value>,
    /// The source location that new nodes took where it was made.
    pub here: Span,
    /// How many others were made before it, which orders them.
    pub serial: u64,
}

impl Drop for FunctionValue {
    fn drop(&mut self) {
        // A continuation may hold a chain of others as long as the program.
        descend(|| self.captured.clear());
    }
}

impl Value {
    pub const UNIT: Value = Value::List(List::EMPTY);

    #[inline]
    pub fn of(tree: &Tree, node: Node) -> Value {
        match tree.atom(node) {
            Some(atom) => Value::Leaf(atom.clone(), Some(node)),
            None => Value::Node(node),
        }
    }

    /// The node that it is or came from.
    #[inline]
    pub fn origin(&self) -> Option<Node> {
        match *self {
            Value::Leaf(_, origin) => origin,
            Value::Node(node) => Some(node),
            _ => None,
        }
    }

    /// It as a node, unless no tree can hold it.
    #[inline]
    pub fn to_node(&self, tree: &mut Tree) -> Option<Node> {
        match self {
            Value::Node(node) | Value::Leaf(_, Some(node)) => Some(*node),
            Value::Leaf(atom, None) => Some(tree.leaf(atom.clone())),
            Value::Big(integer) => Some(tree.leaf(Atom::Numeral(integer.to_string().into()))),
            _ => None,
        }
    }

    #[inline]
    pub fn kinds(&self, tree: &Tree) -> Kinds {
        match self {
            Value::Leaf(atom, _) => Kinds::of_atom(atom),
            Value::Big(integer) => {
                Kinds::of_atom(&Atom::Integer(if **integer < IBig::ZERO { -1 } else { 1 }))
            }
            Value::Node(node) => Kinds::of(tree, *node),
            _ => Kinds::NONE,
        }
    }

    #[inline]
    pub fn is_false(&self) -> bool {
        matches!(self, Value::Leaf(Atom::Boolean(false), _))
    }

    #[inline]
    pub fn small(&self) -> Option<i64> {
        if let Value::Leaf(Atom::Integer(integer), _) = *self { Some(integer) } else { None }
    }

    pub fn integer(&self) -> Option<IBig> {
        match self {
            Value::Big(integer) => Some((**integer).clone()),
            _ => self.small().map(IBig::from),
        }
    }

    pub fn float(&self) -> Option<f64> {
        if let Value::Leaf(Atom::Float(float), _) = *self { Some(float) } else { None }
    }

    pub fn symbol(&self) -> Option<Symbol> {
        if let Value::Leaf(Atom::Symbol(symbol), _) = *self { Some(symbol) } else { None }
    }

    pub fn string(&self) -> Option<&str> {
        if let Value::Leaf(Atom::String(string), _) = self { Some(string) } else { None }
    }

    /// The entries of a set or a map.
    pub fn entries(&self) -> Option<&Map> {
        if let Value::Set(map) | Value::Map(map) = self { Some(map) } else { None }
    }

    /// The length of a list, or the number of fields of a helper form.
    #[inline]
    pub fn length(&self) -> Option<usize> {
        match self {
            Value::List(list) | Value::Data(_, list) => Some(list.len()),
            Value::Run(run) => Some(run.length as usize),
            _ => None,
        }
    }

    /// The element at a position below [`Value::length`].
    #[inline]
    pub fn element(&self, tree: &Tree, position: usize) -> Value {
        match self {
            Value::List(list) | Value::Data(_, list) => list.get(position),
            Value::Run(run) => {
                Value::of(tree, tree.child(run.parent, run.start as usize + position))
            }
            _ => Value::Poison,
        }
    }

    pub fn elements<'a>(&'a self, tree: &'a Tree) -> impl DoubleEndedIterator<Item = Value> + 'a {
        (0..self.length().unwrap_or(0)).map(|position| self.element(tree, position))
    }

    /// Some of the elements, as a list that shares them.
    #[inline]
    pub fn slice(&self, start: usize, length: usize) -> Value {
        match self {
            Value::List(list) | Value::Data(_, list) => Value::List(list.slice(start, length)),
            Value::Run(run) => {
                Value::Run(Run { start: run.start + start as u32, length: length as u32, ..*run })
            }
            _ => Value::UNIT,
        }
    }

    pub fn into_list(self, tree: &Tree) -> List {
        match self {
            Value::List(list) => list,
            other => other.elements(tree).collect(),
        }
    }

    pub fn pair(first: Value, second: Value) -> Value {
        [first, second].into_iter().collect()
    }
}

impl FromIterator<Value> for Value {
    fn from_iter<I: IntoIterator<Item = Value>>(elements: I) -> Value {
        Value::List(elements.into_iter().collect())
    }
}

impl From<Atom> for Value {
    #[inline]
    fn from(atom: Atom) -> Value {
        Value::Leaf(atom, None)
    }
}

impl From<bool> for Value {
    #[inline]
    fn from(truth: bool) -> Value {
        Atom::Boolean(truth).into()
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(integer: i64) -> Value {
        Atom::Integer(integer).into()
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Value {
        (count as i64).into()
    }
}

impl From<f64> for Value {
    fn from(float: f64) -> Value {
        Atom::Float(float).into()
    }
}

impl From<String> for Value {
    fn from(text: String) -> Value {
        Atom::String(text.into()).into()
    }
}

impl From<IBig> for Value {
    fn from(integer: IBig) -> Value {
        i64::try_from(&integer).map_or_else(|_| Value::Big(integer.into()), Value::from)
    }
}
