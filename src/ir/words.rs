//! The symbols that a terminal has: all of them, or those of an enumeration.

use std::sync::{Mutex, PoisonError};

use crate::syntax::Symbol;

/// Lists are kept for good, as symbols are, so that a set of kinds can be copied.
static LISTS: Mutex<Vec<&'static Listed>> = Mutex::new(Vec::new());

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Words {
    #[default]
    All,
    One(Symbol),
    Among(&'static Listed),
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct Listed(Vec<Symbol>);

impl Words {
    pub fn new(words: Vec<Symbol>) -> Words {
        if let [only] = words[..] {
            return Words::One(only);
        }
        let mut lists = LISTS.lock().unwrap_or_else(PoisonError::into_inner);
        Words::Among(lists.iter().copied().find(|it| it.0 == words).unwrap_or_else(|| {
            let new = &*Box::leak(Box::new(Listed(words)));
            lists.push(new);
            new
        }))
    }

    #[inline]
    pub fn listed(&self) -> Option<&[Symbol]> {
        match self {
            Words::All => None,
            Words::One(word) => Some(std::slice::from_ref(word)),
            Words::Among(listed) => Some(&listed.0),
        }
    }

    #[inline]
    pub fn meet(&self, other: &Words) -> bool {
        self.listed().zip(other.listed()).is_none_or(|(a, b)| a.iter().any(|it| b.contains(it)))
    }

    pub fn are_within(&self, other: &Words) -> bool {
        let Some(others) = other.listed() else { return true };
        self.listed().is_some_and(|own| own.iter().all(|it| others.contains(it)))
    }

    /// `None` if they have none in common.
    pub fn common(&self, other: &Words) -> Option<Words> {
        match (self.listed(), other.listed()) {
            (None, _) => Some(*other),
            (_, None) => Some(*self),
            (Some(own), Some(others)) => {
                let common: Vec<_> = own.iter().copied().filter(|it| others.contains(it)).collect();
                (!common.is_empty()).then(|| Words::new(common))
            }
        }
    }

    pub fn union(&self, other: &Words) -> Words {
        let Some((own, others)) = self.listed().zip(other.listed()) else { return Words::All };
        let new = others.iter().filter(|it| !own.contains(it));
        Words::new(own.iter().chain(new).copied().collect())
    }
}
