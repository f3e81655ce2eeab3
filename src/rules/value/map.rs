//! Ordered maps that never change: weight-balanced trees, after Adams.
//!
//! An analysis merges sets that are nearly the same, so each operation here returns the very
//! subtrees that it does not change, and passes over subtrees that both sides share. The crates for
//! persistent maps do not do that, and cannot order keys that need the arena to be compared.

use std::cmp::Ordering;
use std::rc::Rc;

use super::{Value, compare};
use crate::syntax::{Tree, descend};

/// One side of a branch may be this many times as heavy as the other.
const MOST_IMBALANCE: usize = 3;
/// A double rotation is needed when the inner grandchild is this many times as heavy as the outer.
const DOUBLE_ROTATION: usize = 2;

#[derive(Clone, Default)]
pub(in crate::rules) struct Map(Option<Rc<Branch>>);

struct Branch {
    entry: Entry,
    left: Map,
    right: Map,
    size: usize,
}

#[derive(Clone)]
pub(in crate::rules) struct Entry {
    pub key: Value,
    pub value: Value,
}

impl Drop for Branch {
    fn drop(&mut self) {
        let nests = |it: &Value| matches!(it, Value::Map(_) | Value::Set(_));
        if nests(&self.entry.key) || nests(&self.entry.value) {
            descend(|| self.entry = Entry { key: Value::Poison, value: Value::Poison });
        }
    }
}

/// The entries before a key, its own, and those after it.
struct Split {
    before: Map,
    found: Option<Entry>,
    after: Map,
}

impl Map {
    #[inline]
    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |branch| branch.size)
    }

    #[inline]
    pub fn is(&self, other: &Map) -> bool {
        self.0.as_ref().map(Rc::as_ptr) == other.0.as_ref().map(Rc::as_ptr)
    }

    pub fn get(&self, tree: &Tree, key: &Value) -> Option<&Value> {
        let mut branch = self.0.as_deref()?;
        loop {
            branch = match compare(tree, key, &branch.entry.key) {
                Ordering::Less => branch.left.0.as_deref()?,
                Ordering::Equal => return Some(&branch.entry.value),
                Ordering::Greater => branch.right.0.as_deref()?,
            };
        }
    }

    /// In the order of the keys.
    pub fn iter(&self) -> impl Iterator<Item = &Entry> {
        let (mut pending, mut next) = (Vec::<&Branch>::new(), self);
        std::iter::from_fn(move || {
            while let Some(branch) = &next.0 {
                pending.push(branch);
                next = &branch.left;
            }
            let branch = pending.pop()?;
            next = &branch.right;
            Some(&branch.entry)
        })
    }

    pub fn put(&self, tree: &Tree, key: Value, value: Value) -> Map {
        let Some(branch) = &self.0 else {
            return branch(Map::default(), Entry { key, value }, Map::default());
        };
        let Branch { entry, left, right, .. } = &**branch;
        match compare(tree, &key, &entry.key) {
            Ordering::Less => balanced(left.put(tree, key, value), entry.clone(), right.clone()),
            Ordering::Equal => self::branch(left.clone(), Entry { key, value }, right.clone()),
            Ordering::Greater => balanced(left.clone(), entry.clone(), right.put(tree, key, value)),
        }
    }

    /// Adds an element to a set.
    pub fn add(&self, tree: &Tree, key: Value) -> Map {
        if self.get(tree, &key).is_some() {
            self.clone()
        } else {
            self.put(tree, key, Value::Poison)
        }
    }

    pub fn remove(&self, tree: &Tree, key: &Value) -> Map {
        let Some(branch) = &self.0 else { return Map::default() };
        let Branch { entry, left, right, .. } = &**branch;
        match compare(tree, key, &entry.key) {
            Ordering::Less => self.with(left.remove(tree, key), right.clone()),
            Ordering::Equal => concatenate(left, right),
            Ordering::Greater => self.with(left.clone(), right.remove(tree, key)),
        }
    }

    /// Where both have a key, the entry is this one's.
    pub fn union(&self, tree: &Tree, other: &Map) -> Map {
        match (&self.0, &other.0) {
            (None, _) => other.clone(),
            (Some(_), Some(only)) if only.size == 1 => match self.get(tree, &only.entry.key) {
                Some(_) => self.clone(),
                None => self.put(tree, only.entry.key.clone(), only.entry.value.clone()),
            },
            (Some(branch), Some(_)) if !self.is(other) => {
                let Split { before, after, .. } = other.split(tree, &branch.entry.key);
                self.with(branch.left.union(tree, &before), branch.right.union(tree, &after))
            }
            _ => self.clone(),
        }
    }

    /// The entries that the other has too, with the same value.
    pub fn intersection(&self, tree: &Tree, other: &Map) -> Map {
        let (Some(branch), Some(_)) = (&self.0, &other.0) else { return Map::default() };
        if self.is(other) {
            return self.clone();
        }
        let Split { before, found, after } = other.split(tree, &branch.entry.key);
        let left = branch.left.intersection(tree, &before);
        let right = branch.right.intersection(tree, &after);
        match found.is_some_and(|it| compare(tree, &it.value, &branch.entry.value).is_eq()) {
            true => self.with(left, right),
            false => concatenate(&left, &right),
        }
    }

    /// The entries whose keys the other lacks.
    pub fn difference(&self, tree: &Tree, other: &Map) -> Map {
        let (Some(branch), Some(_)) = (&self.0, &other.0) else { return self.clone() };
        if self.is(other) {
            return Map::default();
        }
        let Split { before, found, after } = other.split(tree, &branch.entry.key);
        let left = branch.left.difference(tree, &before);
        let right = branch.right.difference(tree, &after);
        if found.is_some() { concatenate(&left, &right) } else { self.with(left, right) }
    }

    /// This one's top entry between two other sides.
    fn with(&self, left: Map, right: Map) -> Map {
        match &self.0 {
            Some(old) if !(old.left.is(&left) && old.right.is(&right)) => {
                join(left, old.entry.clone(), right)
            }
            _ => self.clone(),
        }
    }

    fn split(&self, tree: &Tree, key: &Value) -> Split {
        let Some(branch) = &self.0 else {
            return Split { before: Map::default(), found: None, after: Map::default() };
        };
        let Branch { entry, left, right, .. } = &**branch;
        match compare(tree, key, &entry.key) {
            Ordering::Less => {
                let split = left.split(tree, key);
                Split { after: self.with(split.after, right.clone()), ..split }
            }
            Ordering::Equal => {
                Split { before: left.clone(), found: Some(entry.clone()), after: right.clone() }
            }
            Ordering::Greater => {
                let split = right.split(tree, key);
                Split { before: self.with(left.clone(), split.before), ..split }
            }
        }
    }

    fn outweighs(&self, other: &Map, times: usize) -> bool {
        self.len() + 1 > times * (other.len() + 1)
    }
}

fn branch(left: Map, entry: Entry, right: Map) -> Map {
    Map(Some(Rc::new(Branch { size: left.len() + 1 + right.len(), entry, left, right })))
}

/// For sides that one insertion or one step of `join` has put out of balance.
fn balanced(left: Map, entry: Entry, right: Map) -> Map {
    let is_single =
        |inner: &Map, outer: &Map| inner.len() + 1 < DOUBLE_ROTATION * (outer.len() + 1);
    if let Some(heavy) = right.0.as_ref().filter(|_| right.outweighs(&left, MOST_IMBALANCE)) {
        return match heavy.left.0.as_ref().filter(|_| !is_single(&heavy.left, &heavy.right)) {
            None => branch(
                branch(left, entry, heavy.left.clone()),
                heavy.entry.clone(),
                heavy.right.clone(),
            ),
            Some(inner) => branch(
                branch(left, entry, inner.left.clone()),
                inner.entry.clone(),
                branch(inner.right.clone(), heavy.entry.clone(), heavy.right.clone()),
            ),
        };
    }
    if let Some(heavy) = left.0.as_ref().filter(|_| left.outweighs(&right, MOST_IMBALANCE)) {
        return match heavy.right.0.as_ref().filter(|_| !is_single(&heavy.right, &heavy.left)) {
            None => branch(
                heavy.left.clone(),
                heavy.entry.clone(),
                branch(heavy.right.clone(), entry, right),
            ),
            Some(inner) => branch(
                branch(heavy.left.clone(), heavy.entry.clone(), inner.left.clone()),
                inner.entry.clone(),
                branch(inner.right.clone(), entry, right),
            ),
        };
    }
    branch(left, entry, right)
}

/// For sides of any weights.
fn join(left: Map, entry: Entry, right: Map) -> Map {
    match (&left.0, &right.0) {
        (_, Some(heavy)) if right.outweighs(&left, MOST_IMBALANCE) => balanced(
            join(left, entry, heavy.left.clone()),
            heavy.entry.clone(),
            heavy.right.clone(),
        ),
        (Some(heavy), _) if left.outweighs(&right, MOST_IMBALANCE) => balanced(
            heavy.left.clone(),
            heavy.entry.clone(),
            join(heavy.right.clone(), entry, right),
        ),
        _ => branch(left, entry, right),
    }
}

fn concatenate(left: &Map, right: &Map) -> Map {
    let (Some(_), Some(branch)) = (&left.0, &right.0) else {
        return if left.0.is_some() { left.clone() } else { right.clone() };
    };
    let (least, rest) = take_least(branch);
    join(left.clone(), least, rest)
}

fn take_least(branch: &Branch) -> (Entry, Map) {
    let Some(left) = &branch.left.0 else { return (branch.entry.clone(), branch.right.clone()) };
    let (least, rest) = take_least(left);
    (least, balanced(rest, branch.entry.clone(), branch.right.clone()))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn is_balanced(map: &Map) -> bool {
        map.0.as_ref().is_none_or(|it| {
            let is_even = |a: &Map, b: &Map| !a.outweighs(b, MOST_IMBALANCE) && is_balanced(a);
            is_even(&it.left, &it.right) && is_even(&it.right, &it.left)
        })
    }

    #[test]
    fn sets_agree_with_the_standard_ones_and_stay_balanced() {
        let (tree, mut random) = (Tree::default(), fastrand::Rng::with_seed(1));
        let mut sets = vec![(Map::default(), BTreeSet::new())];
        for _ in 0..20_000 {
            let mut pick = || sets[sets.len() - 1 - random.usize(..sets.len().min(30))].clone();
            let ((a, model_a), (b, model_b)) = (pick(), pick());
            let key = random.i64(..).rem_euclid(300);
            let (set, model) = match random.usize(..40) {
                0 => (a.difference(&tree, &b), &model_a - &model_b),
                1 => (a.intersection(&tree, &b), &model_a & &model_b),
                2..10 => (a.union(&tree, &b), &model_a | &model_b),
                10..18 => (a.remove(&tree, &key.into()), &model_a - &BTreeSet::from([key])),
                _ => (a.add(&tree, key.into()), &model_a | &BTreeSet::from([key])),
            };
            assert!(set.iter().filter_map(|it| it.key.small()).eq(model.iter().copied()));
            assert!(is_balanced(&set));
            sets.push((set, model));
        }
    }
}
