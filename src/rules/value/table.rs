//! A hash table from lists of values. It is never iterated, so no order comes from it.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::{Class, Heap, Value, is_identical, is_same};
use crate::ir::Layout;
use crate::syntax::{Atom, Node, descend};

/// A hash looks at this many parts of a collection, so that a large one costs no more than a small one.
const HASHED_PARTS: usize = 48;

/// When two keys are one.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::rules) enum Likeness {
    #[default]
    Exact,
    UpToRenaming,
}

pub(in crate::rules) struct Table<T> {
    rows: HashTable<Row<T>>,
    likeness: Likeness,
    /// A table is often asked about each level of one deep tree.
    hashes: RefCell<FxHashMap<Node, u64>>,
}

struct Row<T> {
    hash: u64,
    key: SmallVec<[Value; 2]>,
    value: T,
}

impl<T> Default for Table<T> {
    fn default() -> Self {
        Table::new(Likeness::Exact)
    }
}

impl<T> Table<T> {
    pub fn new(likeness: Likeness) -> Self {
        Table { rows: HashTable::new(), likeness, hashes: RefCell::default() }
    }

    #[inline]
    pub fn get(&self, heap: &Heap, key: &[Value]) -> Option<&T> {
        if self.rows.is_empty() {
            return None;
        }
        let is_it = |row: &Row<T>| self.likeness.holds(heap, &row.key, key);
        self.rows.find(self.hash(heap, key), is_it).map(|row| &row.value)
    }

    pub fn set(&mut self, heap: &mut Heap, key: &[Value], value: T) {
        let (hash, likeness) = (self.hash(heap, key), self.likeness);
        match self.rows.find_mut(hash, |row| likeness.holds(heap, &row.key, key)) {
            Some(row) => row.value = value,
            None => {
                let key = key.iter().map(|&it| heap.keep(it)).collect();
                self.rows.insert_unique(hash, Row { hash, key, value }, |row| row.hash);
            }
        }
    }

    /// For the collector. A hash does not depend on where a key is.
    pub fn rows_mut(&mut self) -> impl Iterator<Item = (&mut [Value], &mut T)> {
        self.rows.iter_mut().map(|row| (&mut row.key[..], &mut row.value))
    }

    #[inline]
    fn hash(&self, heap: &Heap, key: &[Value]) -> u64 {
        let mut digest = Digest {
            heap,
            likeness: self.likeness,
            hashes: &self.hashes,
            hasher: FxHasher::default(),
            parts: 0,
        };
        for &value in key {
            digest.parts = 0;
            digest.add(value);
        }
        digest.hasher.finish()
    }
}

impl Table<Value> {
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.rows_mut().flat_map(|(key, value)| key.iter_mut().chain([value]))
    }
}

impl Likeness {
    #[inline]
    fn holds(self, heap: &Heap, a: &[Value], b: &[Value]) -> bool {
        a.iter().zip(b).all(|(&a, &b)| match self {
            Likeness::Exact => is_identical(heap, a, b),
            Likeness::UpToRenaming => is_same(heap, a, b),
        })
    }
}

struct Digest<'a> {
    heap: &'a Heap<'a>,
    likeness: Likeness,
    hashes: &'a RefCell<FxHashMap<Node, u64>>,
    hasher: FxHasher,
    parts: usize,
}

impl Digest<'_> {
    #[inline(always)]
    fn add(&mut self, value: Value) {
        self.parts += 1;
        match value.class() {
            Class::Local | Class::Symbol | Class::Boolean | Class::Word => {
                value.payload().hash(&mut self.hasher)
            }
            _ => self.add_other(value),
        }
    }

    fn add_other(&mut self, value: Value) {
        let (heap, room) = (self.heap, HASHED_PARTS.saturating_sub(self.parts));
        if let Some(small) = heap.small(value) {
            small.hash(&mut self.hasher);
        } else if let Some(node) = value.branch() {
            self.node(node).hash(&mut self.hasher);
        } else if let Some(map) = value.entries() {
            map.len().hash(&mut self.hasher);
            for entry in map.unlisted(heap).take(room) {
                self.add(entry.key);
                self.add(entry.value);
            }
        } else if let Some(length) = value.length() {
            (heap.constructor(value), length).hash(&mut self.hasher);
            heap.elements(value).take(room).for_each(|element| self.add(element));
        } else if let Some((function, _)) = heap.function(value) {
            function.serial.hash(&mut self.hasher);
        } else {
            match heap.other_atom(value) {
                Some(Atom::Float(float)) => {
                    (!float.is_nan()).then(|| float.to_bits()).hash(&mut self.hasher)
                }
                Some(Atom::Numeral(text) | Atom::String(text)) => text.hash(&mut self.hasher),
                Some(Atom::Character(character)) => character.hash(&mut self.hasher),
                _ => heap.big(value).hash(&mut self.hasher),
            }
        }
    }

    fn node(&mut self, node: Node) -> u64 {
        if let Some(&known) = self.hashes.borrow().get(&node) {
            return known;
        }
        let (tree, outer, parts) = (&*self.heap.tree, std::mem::take(&mut self.hasher), self.parts);
        (tree.tag(node), tree.children(node).len()).hash(&mut self.hasher);
        let binds = Layout::of(tree, node).is_some_and(|it| !it.bindings.is_empty());
        if !(binds && self.likeness == Likeness::UpToRenaming) {
            descend(|| tree.children(node).iter().for_each(|&it| self.add(Value::of(tree, it))));
        }
        self.parts = parts;
        let hash = std::mem::replace(&mut self.hasher, outer).finish();
        *self.hashes.borrow_mut().entry(node).or_insert(hash)
    }
}
