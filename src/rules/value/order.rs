//! Compares values. The order follows from their contents, and never from a hash or an address.

use std::cmp::Ordering;

use super::Value;
use crate::ir::Layout;
use crate::syntax::{Atom, Node, Tree, descend};

/// The order of sets, maps and `sort`. Trees are equal only if their variables are the same ones.
#[inline]
pub(in crate::rules) fn compare(tree: &Tree, a: &Value, b: &Value) -> Ordering {
    match (a, b) {
        (Value::Leaf(a, _), Value::Leaf(b, _)) => atoms(a, b),
        _ => descend(|| compounds(tree, a, b)),
    }
}

/// Whether two values are equal, apart from the names that their trees bind.
pub(in crate::rules) fn is_same(tree: &Tree, a: &Value, b: &Value) -> bool {
    let all_same = || {
        a.length() == b.length()
            && a.elements(tree)
                .zip(b.elements(tree))
                .all(|(a, b)| descend(|| is_same(tree, &a, &b)))
    };
    match (a, b) {
        (Value::Node(a), Value::Node(b)) => a == b || tree.equivalent(*a, *b),
        (Value::List(a), Value::List(b)) if a.is(b) => true,
        (Value::List(_) | Value::Run(_), Value::List(_) | Value::Run(_)) => all_same(),
        (Value::Data(a, x), Value::Data(b, y)) => a == b && (x.is(y) || all_same()),
        _ => compare(tree, a, b).is_eq(),
    }
}

#[inline]
fn atoms(a: &Atom, b: &Atom) -> Ordering {
    match (a, b) {
        (Atom::Local(a), Atom::Local(b)) => a.cmp(b),
        (Atom::Integer(a), Atom::Integer(b)) => a.cmp(b),
        _ if a == b => Ordering::Equal,
        (Atom::Symbol(a), Atom::Symbol(b)) => a.as_str().cmp(b.as_str()),
        (Atom::Float(a), Atom::Float(b)) => (a.is_nan().cmp(&b.is_nan())).then(a.total_cmp(b)),
        (Atom::Numeral(a), Atom::Numeral(b)) | (Atom::String(a), Atom::String(b)) => a.cmp(b),
        (Atom::Boolean(a), Atom::Boolean(b)) => a.cmp(b),
        (Atom::Character(a), Atom::Character(b)) => a.cmp(b),
        _ => atom_rank(a).cmp(&atom_rank(b)),
    }
}

fn compounds(tree: &Tree, a: &Value, b: &Value) -> Ordering {
    let elements = || {
        let pairs = a.elements(tree).zip(b.elements(tree));
        first_difference(pairs.map(|(a, b)| compare(tree, &a, &b)))
            .then(a.length().cmp(&b.length()))
    };
    match (a, b) {
        (Value::Node(a), Value::Node(b)) => nodes(tree, *a, *b),
        (Value::List(a), Value::List(b)) if a.is(b) => Ordering::Equal,
        (Value::List(_) | Value::Run(_), Value::List(_) | Value::Run(_)) => elements(),
        (Value::Data(a, x), Value::Data(b, y)) => {
            a.cmp(b).then_with(|| if x.is(y) { Ordering::Equal } else { elements() })
        }
        (Value::Set(a), Value::Set(b)) | (Value::Map(a), Value::Map(b)) => {
            a.len().cmp(&b.len()).then_with(|| {
                first_difference(a.iter().zip(b.iter()).take_while(|_| !a.is(b)).map(|(a, b)| {
                    compare(tree, &a.key, &b.key).then_with(|| compare(tree, &a.value, &b.value))
                }))
            })
        }
        (Value::Function(a), Value::Function(b)) => a.serial.cmp(&b.serial),
        _ => rank(a).cmp(&rank(b)).then_with(|| a.integer().cmp(&b.integer())),
    }
}

fn nodes(tree: &Tree, a: Node, b: Node) -> Ordering {
    if a == b {
        return Ordering::Equal;
    }
    let (Some(first), Some(second)) = (tree.tag(a), tree.tag(b)) else {
        return compare(tree, &Value::of(tree, a), &Value::of(tree, b));
    };
    if first != second {
        let name = |tag| Layout::of_tag(tag).map(|layout| layout.name.as_str());
        return name(first).cmp(&name(second)).then(first.0.cmp(&second.0));
    }
    let (a, b) = (tree.children(a), tree.children(b));
    a.len().cmp(&b.len()).then_with(|| {
        first_difference(a.iter().zip(b).map(|(&a, &b)| tree.deeper(a, || nodes(tree, a, b))))
    })
}

fn first_difference(mut orders: impl Iterator<Item = Ordering>) -> Ordering {
    orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

fn atom_rank(atom: &Atom) -> u8 {
    match atom {
        Atom::Integer(_) => 0,
        Atom::Float(_) => 1,
        Atom::Numeral(_) => 2,
        Atom::Boolean(_) => 3,
        Atom::Character(_) => 4,
        Atom::String(_) => 5,
        Atom::Symbol(_) => 6,
        Atom::Local(_) => 7,
    }
}

fn rank(value: &Value) -> u8 {
    match value {
        Value::Big(_) => 0,
        Value::Leaf(atom, _) => atom_rank(atom),
        Value::Node(_) => 8,
        Value::List(_) | Value::Run(_) => 9,
        Value::Data(..) => 10,
        Value::Set(_) => 11,
        Value::Map(_) => 12,
        Value::Function(_) => 13,
        Value::Poison => 14,
    }
}
