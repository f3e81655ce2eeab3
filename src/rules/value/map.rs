//! Ordered maps that never change: weight-balanced trees, after Adams.
//!
//! An analysis merges sets that are nearly the same, so each operation here returns the very
//! subtrees that it does not change, and passes over subtrees that both sides share. The crates for
//! persistent maps do not do that, and cannot order keys that need the heap to be compared.

use std::cmp::Ordering;

use super::order::{compare, is_identical, place_in_map};
use super::{Class, Heap, Value};

/// One side of a branch may be this many times as heavy as the other.
const MOST_IMBALANCE: usize = 3;
/// A double rotation is needed when the inner grandchild is this many times as heavy as the outer.
const DOUBLE_ROTATION: usize = 2;
pub(super) const BRANCH_CELLS: usize = 4;

/// A set is one whose values are not used.
#[derive(Clone, Copy)]
pub(in crate::rules) struct Map(Value);

#[derive(Clone, Copy)]
struct Branch {
    left: Map,
    entry: Entry,
    right: Map,
}

#[derive(Clone, Copy)]
pub(in crate::rules) struct Entry {
    pub key: Value,
    pub value: Value,
}

/// The entries before a key, its own, and those after it.
struct Split {
    before: Map,
    found: Option<Entry>,
    after: Map,
}

impl Map {
    pub const EMPTY: Map = Map(Value::new(Class::Map, 0, 0));

    #[inline(always)]
    pub(super) fn of(value: Value) -> Map {
        Map(Value::new(Class::Map, value.place(), value.payload()))
    }

    #[inline(always)]
    pub fn as_map(self) -> Value {
        self.0
    }

    #[inline(always)]
    pub fn as_set(self) -> Value {
        Value::new(Class::Set, self.0.place(), self.len())
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.payload()
    }

    #[inline(always)]
    pub fn is(self, other: Map) -> bool {
        self.0.0 == other.0.0
    }

    #[inline(always)]
    fn top(self, heap: &Heap) -> Option<Branch> {
        let cells = (self.len() > 0).then(|| &heap.cells[self.0.place()..])?;
        let &[key, value, left, right] = cells.first_chunk::<BRANCH_CELLS>()?;
        Some(Branch { left: Map(left), entry: Entry { key, value }, right: Map(right) })
    }

    pub fn get(mut self, heap: &Heap, key: Value) -> Option<Value> {
        loop {
            let Branch { left, entry, right } = self.top(heap)?;
            self = match place_in_map(heap, key, entry.key) {
                Ordering::Less => left,
                Ordering::Equal => return Some(entry.value),
                Ordering::Greater => right,
            };
        }
    }

    /// In an order that equal maps share, and that no output may depend on.
    pub(super) fn unlisted(self, heap: &Heap) -> impl Iterator<Item = Entry> {
        let (mut pending, mut next) = (Vec::<Branch>::new(), self);
        std::iter::from_fn(move || {
            while let Some(branch) = next.top(heap) {
                pending.push(branch);
                next = branch.left;
            }
            let branch = pending.pop()?;
            next = branch.right;
            Some(branch.entry)
        })
    }

    /// In the order of `sort`.
    pub fn listed(self, heap: &Heap) -> Vec<Entry> {
        let mut entries = Vec::with_capacity(self.len());
        entries.extend(self.unlisted(heap));
        entries.sort_by(|a, b| compare(heap, a.key, b.key));
        entries
    }

    pub fn put(self, heap: &mut Heap, key: Value, value: Value) -> Map {
        let Some(Branch { left, entry, right }) = self.top(heap) else {
            return branch(heap, Map::EMPTY, Entry { key, value }, Map::EMPTY);
        };
        let (left, right) = match place_in_map(heap, key, entry.key) {
            Ordering::Less => (left.put(heap, key, value), right),
            Ordering::Equal => return branch(heap, left, Entry { key, value }, right),
            Ordering::Greater => (left, right.put(heap, key, value)),
        };
        match left.len() + 1 + right.len() == self.len() {
            true => branch(heap, left, entry, right),
            false => balanced(heap, left, entry, right),
        }
    }

    /// Adds an element to a set.
    pub fn add(self, heap: &mut Heap, key: Value) -> Map {
        if self.get(heap, key).is_some() { self } else { self.put(heap, key, Value::POISON) }
    }

    pub fn remove(self, heap: &mut Heap, key: Value) -> Map {
        let Some(Branch { left, entry, right }) = self.top(heap) else { return self };
        let (left, right) = match place_in_map(heap, key, entry.key) {
            Ordering::Less => (left.remove(heap, key), right),
            Ordering::Equal => return concatenate(heap, left, right),
            Ordering::Greater => (left, right.remove(heap, key)),
        };
        self.with(heap, left, right)
    }

    /// Where both have a key, the entry is this one's.
    pub fn union(self, heap: &mut Heap, other: Map) -> Map {
        match (self.top(heap), other.top(heap)) {
            (None, _) => other,
            (Some(_), Some(Branch { entry, .. })) if other.len() == 1 => {
                match self.get(heap, entry.key) {
                    Some(_) => self,
                    None => self.put(heap, entry.key, entry.value),
                }
            }
            (Some(Branch { left, entry, right }), Some(_)) if !self.is(other) => {
                let Split { before, after, .. } = other.split(heap, entry.key);
                let (left, right) = (left.union(heap, before), right.union(heap, after));
                self.with(heap, left, right)
            }
            _ => self,
        }
    }

    /// The entries that the other has too, with the same value.
    pub fn intersection(self, heap: &mut Heap, other: Map) -> Map {
        let (Some(Branch { left, entry, right }), 1..) = (self.top(heap), other.len()) else {
            return Map::EMPTY;
        };
        if self.is(other) {
            return self;
        }
        let Split { before, found, after } = other.split(heap, entry.key);
        let (left, right) = (left.intersection(heap, before), right.intersection(heap, after));
        match found.is_some_and(|it| is_identical(heap, it.value, entry.value)) {
            true => self.with(heap, left, right),
            false => concatenate(heap, left, right),
        }
    }

    /// The entries whose keys the other lacks.
    pub fn difference(self, heap: &mut Heap, other: Map) -> Map {
        let (Some(Branch { left, entry, right }), 1..) = (self.top(heap), other.len()) else {
            return self;
        };
        if self.is(other) {
            return Map::EMPTY;
        }
        let Split { before, found, after } = other.split(heap, entry.key);
        let (left, right) = (left.difference(heap, before), right.difference(heap, after));
        if found.is_some() { concatenate(heap, left, right) } else { self.with(heap, left, right) }
    }

    /// This one's top entry between two other sides.
    #[inline]
    fn with(self, heap: &mut Heap, left: Map, right: Map) -> Map {
        match self.top(heap) {
            Some(old) if !(old.left.is(left) && old.right.is(right)) => {
                join(heap, left, old.entry, right)
            }
            _ => self,
        }
    }

    fn split(self, heap: &mut Heap, key: Value) -> Split {
        let Some(Branch { left, entry, right }) = self.top(heap) else {
            return Split { before: self, found: None, after: self };
        };
        match place_in_map(heap, key, entry.key) {
            Ordering::Less => {
                let split = left.split(heap, key);
                Split { after: self.with(heap, split.after, right), ..split }
            }
            Ordering::Equal => Split { before: left, found: Some(entry), after: right },
            Ordering::Greater => {
                let split = right.split(heap, key);
                Split { before: self.with(heap, left, split.before), ..split }
            }
        }
    }

    /// Its top branch, if it is too heavy to stand beside the other.
    #[inline(always)]
    fn outweighing(self, heap: &Heap, other: Map) -> Option<Branch> {
        if self.len() + 1 > MOST_IMBALANCE * (other.len() + 1) { self.top(heap) } else { None }
    }
}

#[inline(always)]
fn branch(heap: &mut Heap, left: Map, entry: Entry, right: Map) -> Map {
    let first = heap.cells.len();
    heap.cells.extend_from_slice(&[entry.key, entry.value, left.0, right.0]);
    Map(Value::new(Class::Map, first, left.len() + 1 + right.len()))
}

/// For sides that one insertion or one step of `join` has put out of balance.
#[inline(always)]
fn balanced(heap: &mut Heap, left: Map, entry: Entry, right: Map) -> Map {
    match (left.outweighing(heap, right), right.outweighing(heap, left)) {
        (Some(heavy), _) => rotate_right(heap, heavy, entry, right),
        (_, Some(heavy)) => rotate_left(heap, left, entry, heavy),
        _ => branch(heap, left, entry, right),
    }
}

/// The inner grandchild, if a single rotation would only move the excess to the other side.
fn too_heavy(heap: &Heap, inner: Map, outer: Map) -> Option<Branch> {
    inner.top(heap).filter(|_| inner.len() + 1 >= DOUBLE_ROTATION * (outer.len() + 1))
}

#[inline(never)]
fn rotate_left(heap: &mut Heap, left: Map, entry: Entry, heavy: Branch) -> Map {
    let top = match too_heavy(heap, heavy.left, heavy.right) {
        Some(inner) => {
            Branch { right: branch(heap, inner.right, heavy.entry, heavy.right), ..inner }
        }
        None => heavy,
    };
    let left = branch(heap, left, entry, top.left);
    branch(heap, left, top.entry, top.right)
}

#[inline(never)]
fn rotate_right(heap: &mut Heap, heavy: Branch, entry: Entry, right: Map) -> Map {
    let top = match too_heavy(heap, heavy.right, heavy.left) {
        Some(inner) => Branch { left: branch(heap, heavy.left, heavy.entry, inner.left), ..inner },
        None => heavy,
    };
    let right = branch(heap, top.right, entry, right);
    branch(heap, top.left, top.entry, right)
}

/// For sides of any weights.
fn join(heap: &mut Heap, left: Map, entry: Entry, right: Map) -> Map {
    if let Some(heavy) = right.outweighing(heap, left) {
        let left = join(heap, left, entry, heavy.left);
        balanced(heap, left, heavy.entry, heavy.right)
    } else if let Some(heavy) = left.outweighing(heap, right) {
        let right = join(heap, heavy.right, entry, right);
        balanced(heap, heavy.left, heavy.entry, right)
    } else {
        branch(heap, left, entry, right)
    }
}

fn concatenate(heap: &mut Heap, left: Map, right: Map) -> Map {
    match right.top(heap) {
        None => left,
        Some(_) if left.len() == 0 => right,
        Some(top) => {
            let (least, rest) = take_least(heap, top);
            join(heap, left, least, rest)
        }
    }
}

fn take_least(heap: &mut Heap, top: Branch) -> (Entry, Map) {
    let Some(left) = top.left.top(heap) else { return (top.entry, top.right) };
    let (least, rest) = take_least(heap, left);
    (least, balanced(heap, rest, top.entry, top.right))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn is_balanced(heap: &Heap, map: Map) -> bool {
        map.top(heap).is_none_or(|it| {
            let is_even = |a: Map, b| a.outweighing(heap, b).is_none() && is_balanced(heap, a);
            is_even(it.left, it.right) && is_even(it.right, it.left)
        })
    }

    #[test]
    fn sets_agree_with_the_standard_ones_stay_balanced_and_survive_collections() {
        let (mut tree, mut random) = (Default::default(), fastrand::Rng::with_seed(1));
        let heap = &mut Heap::new(&mut tree);
        let (mark, mut sets) = (heap.mark(), vec![(Map::EMPTY.as_set(), BTreeSet::new())]);
        for _ in 0..20_000 {
            let mut pick =
                || random.choice(&sets).cloned().map(|it| (Map::of(it.0), it.1)).unwrap();
            let ((a, model_a), (b, model_b)) = (pick(), pick());
            // The larger keys need a box.
            let number = random.i64(-150..150) << 54;
            let key = heap.value(number);
            let (set, model) = match random.usize(..40) {
                0 => (a.difference(heap, b), &model_a - &model_b),
                1 => (a.intersection(heap, b), &model_a & &model_b),
                2..10 => (a.union(heap, b), &model_a | &model_b),
                10..18 => (a.remove(heap, key), &model_a - &BTreeSet::from([number])),
                _ => (a.add(heap, key), &model_a | &BTreeSet::from([number])),
            };
            assert!(
                set.unlisted(heap).filter_map(|it| heap.small(it.key)).eq(model.iter().copied())
            );
            assert!(is_balanced(heap, set));
            sets.insert(0, (set.as_set(), model));
            sets.truncate(30);
            heap.collect(mark, &mut |visit| sets.iter_mut().for_each(|it| visit(&mut it.0)));
        }
        assert!(heap.size() < 100_000);
    }
}
