//! Remembers what each pass has made of each program, for a tool that tries many plans on one.
//! Nodes never change, so an input is known by its items alone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Program, Step};
use crate::rules::FreshNames;
use crate::syntax::{Node, Span};

#[derive(Default)]
pub(crate) struct Memo(FxHashMap<Key, Outcome>);

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Key {
    pass: usize,
    /// With the facts, since they decide what is renamed and what is refused.
    settings: String,
    items: Vec<Node>,
    text: Span,
}

#[derive(Clone)]
pub(super) struct Outcome {
    pub output: Program,
    pub names: FreshNames,
}

impl Key {
    /// An artifact has none.
    pub fn new(step: &Step, input: &Program) -> Option<Key> {
        let text = match input {
            Program::Text(span) => *span,
            Program::Tree(_) => Span::default(),
            Program::Artifact(_) => return None,
        };
        let settings = format!("{:?} {:?} {:?}", step.member.options, step.facts, step.removed);
        Some(Key {
            pass: Arc::as_ptr(step.pass()).addr(),
            settings,
            items: input.items().to_vec(),
            text,
        })
    }
}

impl Memo {
    pub(super) fn get(&self, key: &Key) -> Option<Outcome> {
        self.0.get(key).cloned()
    }

    pub(super) fn keep(&mut self, key: Key, outcome: Outcome) {
        self.0.insert(key, outcome);
    }
}
