//! `eqv?`, `equal?` and the hashes that agree with them. None of them recurses.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use smallvec::{SmallVec, smallvec};

use super::value::OBJECT_TAG;
use super::{Kind, Runtime, Value};

/// `equal?` watches for cycles in bursts, after Adams and Dybvig: it compares this many pairs and
/// vectors blindly, then keeps track until it has seen `WATCHED` in a row that are new to it.
const BLIND: usize = 2_000;
const WATCHED: usize = 40;
/// A hash looks at no more parts than this.
const HASHED_PARTS: usize = 2048;

#[inline]
pub(super) fn eqv(a: Value, b: Value) -> bool {
    a == b || a.has_tag(OBJECT_TAG) && b.has_tag(OBJECT_TAG) && are_same_number(a, b)
}

fn are_same_number(a: Value, b: Value) -> bool {
    let same_words = |kind| a.raw_words(kind).is_some_and(|words| Some(words) == b.raw_words(kind));
    let same_parts = |kind| match (a.slots(kind), b.slots(kind)) {
        (Some(a), Some(b)) => a.iter().zip(b).all(|(a, b)| eqv(a.get(), b.get())),
        _ => false,
    };
    [Kind::Float, Kind::Positive, Kind::Negative].into_iter().any(same_words)
        || [Kind::Ratio, Kind::Complex].into_iter().any(same_parts)
}

#[inline]
pub(super) fn equal(a: Value, b: Value) -> bool {
    a == b || a.is_pointer() && b.is_pointer() && have_equal_parts(a, b)
}

fn have_equal_parts(mut a: Value, mut b: Value) -> bool {
    let mut pending = SmallVec::<[_; 16]>::new();
    let mut classes = Classes::default();
    loop {
        if a == b {
        } else if let (Some(left), Some(right)) = (a.as_pair(), b.as_pair()) {
            if !classes.are_known_equal(a, b) {
                if left.cdr() != right.cdr() {
                    pending.push((&left.slots()[1..], &right.slots()[1..]));
                }
                (a, b) = (left.car(), right.car());
                continue;
            }
        } else if let (Some(left), Some(right)) = (a.slots(Kind::Vector), b.slots(Kind::Vector)) {
            if left.len() != right.len() {
                return false;
            }
            if !left.is_empty() && !classes.are_known_equal(a, b) {
                pending.push((left, right));
            }
        } else if !are_equal_leaves(a, b) {
            return false;
        }
        let Some((left, right)) = pending.pop() else { return true };
        (a, b) = (left[0].get(), right[0].get());
        if left.len() > 1 {
            pending.push((&left[1..], &right[1..]));
        }
    }
}

fn are_equal_leaves(a: Value, b: Value) -> bool {
    a.as_text().is_some_and(|text| Some(text) == b.as_text())
        || a.as_bytes().is_some_and(|bytes| Some(bytes) == b.as_bytes())
        || eqv(a, b)
}

/// Union-find over the objects that are taken to be equal so far.
#[derive(Default)]
struct Classes {
    parents: FxHashMap<Value, Value>,
    steps: usize,
}

impl Classes {
    #[inline]
    fn are_known_equal(&mut self, a: Value, b: Value) -> bool {
        self.steps += 1;
        self.steps > BLIND && self.unite(a, b)
    }

    fn unite(&mut self, a: Value, b: Value) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        if a == b {
            self.steps = BLIND;
        } else {
            self.parents.insert(a, b);
            self.steps %= BLIND + WATCHED;
        }
        a == b
    }

    fn root(&mut self, mut member: Value) -> Value {
        while let Some(&parent) = self.parents.get(&member) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(member, grandparent);
            member = grandparent;
        }
        member
    }
}

impl Runtime {
    /// Agrees with `equal?` if `is_deep`, and with `eqv?` if not. It is the same in every run.
    pub(super) fn hash(&mut self, value: Value, is_deep: bool) -> usize {
        let mut hasher = FxHasher::default();
        let mut pending: SmallVec<[Value; 16]> = smallvec![value];
        for _ in 0..HASHED_PARTS {
            let Some(value) = pending.pop() else { break };
            let words = || {
                [Kind::Float, Kind::Positive, Kind::Negative]
                    .into_iter()
                    .find_map(|it| value.raw_words(it))
            };
            let parts = || {
                let compound =
                    value.as_pair().map(|pair| &pair.slots()[..]).or(value.slots(Kind::Vector));
                compound
                    .filter(|_| is_deep)
                    .or(value.slots(Kind::Ratio))
                    .or(value.slots(Kind::Complex))
            };
            if !value.is_pointer() {
                match self.symbol_name(value) {
                    Some(name) => name.hash(&mut hasher),
                    None => value.hash(&mut hasher),
                }
            } else if let Some(parts) = parts() {
                parts.len().hash(&mut hasher);
                let room = HASHED_PARTS.saturating_sub(pending.len());
                pending.extend(parts.iter().take(room).rev().map(|part| part.get()));
            } else if let Some(text) = value.as_text().filter(|_| is_deep) {
                text.iter().for_each(|character| character.get().hash(&mut hasher));
            } else if let Some(bytes) = value.as_bytes().filter(|_| is_deep) {
                bytes.iter().for_each(|byte| byte.get().hash(&mut hasher));
            } else if let Some(words) = words() {
                words.hash(&mut hasher);
            } else {
                self.identity(value).hash(&mut hasher);
            }
        }
        hasher.finish() as u32 as usize
    }
}
