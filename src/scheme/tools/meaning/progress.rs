//! Which expressions of a program have been evaluated to a normal value.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::Unit;
use crate::syntax::Node;
use crate::workbench::Trace;

/// It keeps a stack of its own, since a frame for each expression would undo tail calls.
pub(super) struct Progress {
    stages: FxHashMap<Node, Stage>,
    pending: Vec<Pending>,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Unreached,
    /// Most recently with so many frames below it.
    Started(usize),
    Finished,
}

struct Pending {
    node: Node,
    frames: usize,
}

impl Progress {
    pub fn new(unit: &Unit) -> Progress {
        Progress {
            stages: unit.origins.iter().map(|&it| (it, Stage::Unreached)).collect(),
            pending: vec![],
        }
    }

    pub fn start(&mut self, node: Node, frames: usize) {
        if let Some(stage) = self
            .stages
            .get_mut(&node)
            .filter(|it| ![Stage::Finished, Stage::Started(frames)].contains(it))
        {
            *stage = Stage::Started(frames);
            self.pending.push(Pending { node, frames });
        }
    }

    /// A value goes to the last of so many frames.
    pub fn give(&mut self, frames: usize) {
        while let Some(Pending { node, .. }) = self.pending.pop_if(|it| it.frames >= frames) {
            self.stages.insert(node, Stage::Finished);
        }
    }

    /// A continuation has taken the place of all but so many frames.
    pub fn abandon(&mut self, frames: usize) {
        while let Some(Pending { node, .. }) = self.pending.pop_if(|it| it.frames > frames) {
            self.stages
                .entry(node)
                .and_modify(|it| *it = if *it == Stage::Finished { *it } else { Stage::Unreached });
        }
    }

    pub fn into_trace(self) -> Trace {
        Arc::new(move |_, node| self.stages.get(&node).map(|it| *it == Stage::Finished))
    }
}
