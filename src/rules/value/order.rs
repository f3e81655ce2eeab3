//! Compares values.
//!
//! The order of `sort` follows from their contents alone. Inside a map there is a quicker one, in
//! which symbols and forms go by their numbers. The two agree on what is equal.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::{Class, Heap, Map, Value};
use crate::ir::Layout;
use crate::syntax::{Atom, Node, descend};

const BY_NAME: bool = true;
const BY_NUMBER: bool = false;

/// A comparison that takes more steps than this starts to remember them.
const PLAIN_STEPS: usize = 1_000;

/// The pairs that one comparison has found equal. Values that share their parts could otherwise
/// take a time that is exponential in their size.
#[derive(Default)]
struct Equals {
    steps: usize,
    pairs: Option<FxHashSet<[u64; 2]>>,
}

impl Equals {
    #[inline]
    fn compare(
        &mut self,
        a: Value,
        b: Value,
        parts: impl FnOnce(&mut Self) -> Ordering,
    ) -> Ordering {
        self.steps += 1;
        if self.steps <= PLAIN_STEPS {
            return descend(|| parts(self));
        }
        // The first difference ends the whole comparison, so a pair that is met again is equal.
        match self.pairs.get_or_insert_default().insert([a.0, b.0]) {
            true => descend(|| parts(self)),
            false => Ordering::Equal,
        }
    }
}

/// The order of `sort`. Trees are equal only if their variables are the same ones.
#[inline]
pub(in crate::rules) fn compare(heap: &Heap, a: Value, b: Value) -> Ordering {
    order::<BY_NAME>(heap, a, b, None)
}

#[inline(always)]
pub(super) fn place_in_map(heap: &Heap, a: Value, b: Value) -> Ordering {
    order::<BY_NUMBER>(heap, a, b, None)
}

/// Whether two values are one key.
#[inline]
pub(in crate::rules) fn is_identical(heap: &Heap, a: Value, b: Value) -> bool {
    place_in_map(heap, a, b).is_eq()
}

/// Whether two values are equal, apart from the names that their trees bind.
#[inline]
pub(in crate::rules) fn is_same(heap: &Heap, a: Value, b: Value) -> bool {
    is_same_within(heap, a, b, None)
}

#[inline]
fn is_same_within(heap: &Heap, a: Value, b: Value, equals: Option<&mut Equals>) -> bool {
    match a.class() {
        Class::Node | Class::List | Class::Run | Class::Data => {
            a.0 == b.0 || are_parts_same(heap, a, b, equals)
        }
        _ => is_identical(heap, a, b),
    }
}

fn are_parts_same(heap: &Heap, a: Value, b: Value, equals: Option<&mut Equals>) -> bool {
    if let Some(a) = a.branch() {
        return b.branch().is_some_and(|b| heap.tree.equivalent(a, b));
    }
    let parts = |equals: &mut Equals| {
        let mut pairs = heap.elements(a).zip(heap.elements(b));
        let is_same = pairs.all(|(a, b)| is_same_within(heap, a, b, Some(equals)));
        if is_same { Ordering::Equal } else { Ordering::Less }
    };
    a.length() == b.length()
        && heap.constructor(a) == heap.constructor(b)
        && equals.unwrap_or(&mut Equals::default()).compare(a, b, parts).is_eq()
}

#[inline(always)]
fn order<const NAMES: bool>(
    heap: &Heap,
    a: Value,
    b: Value,
    equals: Option<&mut Equals>,
) -> Ordering {
    let is_numbered = a.class() == Class::Local || a.class() == Class::Symbol && !NAMES;
    match is_numbered && a.class() == b.class() {
        true => a.payload().cmp(&b.payload()),
        false => others::<NAMES>(heap, a, b, equals),
    }
}

#[inline(never)]
fn others<const NAMES: bool>(
    heap: &Heap,
    a: Value,
    b: Value,
    equals: Option<&mut Equals>,
) -> Ordering {
    if a.0 == b.0 {
        return Ordering::Equal;
    } else if let Some((a, b)) = heap.small(a).zip(heap.small(b)) {
        return a.cmp(&b);
    } else if let Some((a, b)) = a.symbol().zip(b.symbol()) {
        return a.as_str().cmp(b.as_str());
    }
    rank(heap, a).cmp(&rank(heap, b)).then_with(|| of_one_rank::<NAMES>(heap, a, b, equals))
}

fn of_one_rank<const NAMES: bool>(
    heap: &Heap,
    a: Value,
    b: Value,
    equals: Option<&mut Equals>,
) -> Ordering {
    if let Some((a, b)) = a.branch().zip(b.branch()) {
        nodes::<NAMES>(heap, a, b)
    } else if a.length().is_some() {
        let elements = |equals: &mut Equals| {
            let pairs = heap.elements(a).zip(heap.elements(b));
            first_difference(pairs.map(|(a, b)| order::<NAMES>(heap, a, b, Some(equals))))
        };
        let heads = heap.constructor(a).cmp(&heap.constructor(b));
        let heads =
            heads.then_with(|| equals.unwrap_or(&mut Equals::default()).compare(a, b, elements));
        heads.then(a.length().cmp(&b.length()))
    } else if let Some((first, second)) = a.entries().zip(b.entries()) {
        let entries = |equals: &mut Equals| maps::<NAMES>(heap, first, second, equals);
        let lengths = first.len().cmp(&second.len());
        lengths.then_with(|| equals.unwrap_or(&mut Equals::default()).compare(a, b, entries))
    } else if let Some((a, b)) = heap.atom(a).zip(heap.atom(b)) {
        atoms(&a, &b)
    } else {
        let serial = |it| heap.function(it).map(|(function, _)| function.serial);
        serial(a).cmp(&serial(b)).then_with(|| heap.integer(a).cmp(&heap.integer(b)))
    }
}

fn maps<const NAMES: bool>(heap: &Heap, a: Map, b: Map, equals: &mut Equals) -> Ordering {
    let entries = |(a, b): (super::map::Entry, super::map::Entry)| {
        order::<NAMES>(heap, a.key, b.key, Some(equals))
            .then_with(|| order::<NAMES>(heap, a.value, b.value, Some(equals)))
    };
    match NAMES {
        true => first_difference(a.listed(heap).into_iter().zip(b.listed(heap)).map(entries)),
        false => first_difference(a.unlisted(heap).zip(b.unlisted(heap)).map(entries)),
    }
}

fn atoms(a: &Atom, b: &Atom) -> Ordering {
    match (a, b) {
        _ if a == b => Ordering::Equal,
        (Atom::Float(a), Atom::Float(b)) => (a.is_nan().cmp(&b.is_nan())).then(a.total_cmp(b)),
        (Atom::Numeral(a), Atom::Numeral(b)) | (Atom::String(a), Atom::String(b)) => a.cmp(b),
        (Atom::Boolean(a), Atom::Boolean(b)) => a.cmp(b),
        (Atom::Character(a), Atom::Character(b)) => a.cmp(b),
        _ => atom_rank(a).cmp(&atom_rank(b)),
    }
}

fn nodes<const NAMES: bool>(heap: &Heap, a: Node, b: Node) -> Ordering {
    let tree = &*heap.tree;
    let (Some(first), Some(second)) = (tree.tag(a), tree.tag(b)) else {
        return order::<NAMES>(heap, Value::of(tree, a), Value::of(tree, b), None);
    };
    if a == b || first != second {
        let name = |tag| NAMES.then(|| Layout::of_tag(tag).map(|layout| layout.name.as_str()));
        return name(first).cmp(&name(second)).then(first.0.cmp(&second.0));
    }
    let (a, b) = (tree.children(a), tree.children(b));
    let children = a.iter().zip(b).map(|(&a, &b)| tree.deeper(a, || nodes::<NAMES>(heap, a, b)));
    a.len().cmp(&b.len()).then_with(|| first_difference(children))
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

fn rank(heap: &Heap, value: Value) -> u8 {
    match value.class() {
        Class::Small | Class::Integer => 0,
        Class::OtherLeaf | Class::Boxed => heap.other_atom(value).map_or(0, atom_rank),
        Class::Boolean => 3,
        Class::Symbol => 6,
        Class::Local => 7,
        Class::Node => 8,
        Class::List | Class::Run => 9,
        Class::Word | Class::Data => 10,
        Class::Set => 11,
        Class::Map => 12,
        Class::Function => 13,
        Class::Poison => 14,
    }
}
