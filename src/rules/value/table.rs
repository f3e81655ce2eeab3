//! A hash table from lists of values. It is never iterated, so no order comes from it.

use std::cell::RefCell;
use std::hash::{Hash, Hasher};

use hashbrown::HashTable;
use rustc_hash::{FxHashMap, FxHasher};
use smallvec::SmallVec;

use super::{Value, compare, is_same};
use crate::ir::Layout;
use crate::syntax::{Atom, Node, Tree, descend};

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
    key: SmallVec<[Value; 1]>,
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

    pub fn get(&self, tree: &Tree, key: &[Value]) -> Option<&T> {
        let is_it = |row: &Row<T>| self.likeness.holds(tree, &row.key, key);
        self.rows.find(self.hash(tree, key), is_it).map(|row| &row.value)
    }

    pub fn set(&mut self, tree: &Tree, key: &[Value], value: T) {
        let (hash, likeness) = (self.hash(tree, key), self.likeness);
        match self.rows.find_mut(hash, |row| likeness.holds(tree, &row.key, key)) {
            Some(row) => row.value = value,
            None => {
                self.rows.insert_unique(hash, Row { hash, key: key.into(), value }, |row| row.hash);
            }
        }
    }
}

impl Likeness {
    fn holds(self, tree: &Tree, a: &[Value], b: &[Value]) -> bool {
        a.iter().zip(b).all(|(a, b)| match self {
            Likeness::Exact => compare(tree, a, b).is_eq(),
            Likeness::UpToRenaming => is_same(tree, a, b),
        })
    }
}

impl<T> Table<T> {
    fn hash(&self, tree: &Tree, key: &[Value]) -> u64 {
        let (hashes, hasher) = (&mut *self.hashes.borrow_mut(), FxHasher::default());
        let mut digest = Digest { tree, likeness: self.likeness, hashes, hasher, parts: 0 };
        for value in key {
            digest.parts = 0;
            digest.add(value);
        }
        digest.hasher.finish()
    }
}

struct Digest<'a> {
    tree: &'a Tree,
    likeness: Likeness,
    hashes: &'a mut FxHashMap<Node, u64>,
    hasher: FxHasher,
    parts: usize,
}

impl Digest<'_> {
    fn add(&mut self, value: &Value) {
        self.parts += 1;
        let (tree, room) = (self.tree, HASHED_PARTS.saturating_sub(self.parts));
        match value {
            Value::Leaf(atom, _) => self.atom(atom),
            Value::Big(integer) => integer.hash(&mut self.hasher),
            Value::Node(node) => self.node(*node).hash(&mut self.hasher),
            Value::Set(map) | Value::Map(map) => {
                map.len().hash(&mut self.hasher);
                map.iter().take(room).for_each(|entry| {
                    self.add(&entry.key);
                    self.add(&entry.value);
                });
            }
            Value::List(_) | Value::Run(_) | Value::Data(..) => {
                if let Value::Data(constructor, _) = value {
                    constructor.hash(&mut self.hasher);
                }
                value.length().hash(&mut self.hasher);
                value.elements(tree).take(room).for_each(|element| self.add(&element));
            }
            Value::Function(callee) => callee.serial.hash(&mut self.hasher),
            Value::Poison => {}
        }
    }

    fn node(&mut self, node: Node) -> u64 {
        if let Some(&known) = self.hashes.get(&node) {
            return known;
        }
        let (tree, outer) = (self.tree, std::mem::take(&mut self.hasher));
        (tree.tag(node), tree.children(node).len()).hash(&mut self.hasher);
        let binds = Layout::of(tree, node).is_some_and(|it| !it.bindings.is_empty());
        let is_opaque = binds && self.likeness == Likeness::UpToRenaming;
        for &child in if is_opaque { &[] } else { tree.children(node) } {
            match tree.atom(child) {
                Some(atom) => self.atom(atom),
                None => descend(|| self.node(child)).hash(&mut self.hasher),
            }
        }
        let hash = std::mem::replace(&mut self.hasher, outer).finish();
        *self.hashes.entry(node).or_insert(hash)
    }

    fn atom(&mut self, atom: &Atom) {
        let hasher = &mut self.hasher;
        match atom {
            Atom::Symbol(symbol) => symbol.hash(hasher),
            Atom::Local(local) => local.hash(hasher),
            Atom::Integer(integer) => integer.hash(hasher),
            Atom::Float(float) => (!float.is_nan()).then(|| float.to_bits()).hash(hasher),
            Atom::Numeral(text) | Atom::String(text) => text.hash(hasher),
            Atom::Boolean(truth) => truth.hash(hasher),
            Atom::Character(character) => character.hash(hasher),
        }
    }
}
