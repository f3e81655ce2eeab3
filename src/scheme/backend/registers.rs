//! Chooses registers, for `tmp-alloc`.
//!
//! A variable keeps one register for life. With the `stack` discipline it gets the one above all
//! that are still needed, so no gap is ever filled. With `liveness` it gets the one that its use wishes for, or else the lowest
//! whose holder is no longer needed.

use rustc_hash::FxHashMap;

use super::liveness::{Liveness, Variable, Wish};
use crate::Local;
use crate::vm::code::FIRST_ARGUMENT;

/// No search looks at more registers than this, which keeps a huge frame from taking quadratic time.
const SEARCH: usize = 48;

pub(super) struct Registers {
    pub liveness: Liveness,
    reuses: bool,
    homes: FxHashMap<Local, usize>,
    /// The variable last put in each register. Those from `top` up are free.
    holders: Vec<Option<Variable>>,
    top: usize,
    /// The earlier holders, to go back to after a branch.
    undo: Vec<(usize, Option<Variable>)>,
    /// Where the frame of a later call is meant to start, by its step.
    bases: FxHashMap<usize, usize>,
    pub loops: FxHashMap<Local, Vec<usize>>,
}

/// A state to go back to.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    changes: usize,
    top: usize,
}

impl Registers {
    pub fn new(liveness: Liveness, arguments: usize, reuses: bool) -> Self {
        let holders: Vec<_> = [None; FIRST_ARGUMENT]
            .into_iter()
            .chain((0..arguments).map(|it| Some(Variable::Argument(it))))
            .collect();
        let (homes, bases, loops) = Default::default();
        Registers {
            liveness,
            reuses,
            homes,
            top: holders.len(),
            holders,
            undo: vec![],
            bases,
            loops,
        }
    }

    pub fn home(&self, variable: Variable) -> usize {
        match variable {
            Variable::Argument(position) => FIRST_ARGUMENT + position,
            Variable::Named(name) => self.homes[&name],
        }
    }

    pub fn mark(&self) -> Mark {
        Mark { changes: self.undo.len(), top: self.top }
    }

    /// Forgets the variables that were given registers since the mark.
    pub fn restore(&mut self, mark: Mark) {
        for (register, holder) in self.undo.drain(mark.changes..).rev() {
            self.holders[register] = holder;
        }
        self.top = mark.top;
    }

    /// Gives a variable a register that is free after the current step, and not among `taken`.
    pub fn allocate(&mut self, name: Local, preferred: Option<usize>, taken: &[usize]) -> usize {
        let now = self.liveness.now;
        let wished = self.wished(name);
        let is_free = |&register: &usize| {
            self.reuses
                && self.is_free(register, now)
                && !taken.iter().take(SEARCH).any(|&it| it == register)
        };
        let mut candidates =
            preferred.into_iter().chain(wished).chain(FIRST_ARGUMENT..FIRST_ARGUMENT + SEARCH);
        let found = candidates.find(is_free).filter(|_| taken.len() <= SEARCH);
        let register =
            found.unwrap_or_else(|| if taken.is_empty() { self.first_unused() } else { self.top });
        for skipped in self.top..register {
            self.hold(skipped, None);
        }
        self.hold(register, Some(Variable::Named(name)));
        self.top = self.top.max(register + 1);
        self.homes.insert(name, register);
        register
    }

    /// Where the frame of the call at the current step starts.
    pub fn base(&mut self) -> usize {
        let planned = self.bases.remove(&self.liveness.now);
        self.first_unused().max(planned.unwrap_or(0))
    }

    /// The register above all that are needed after the current step.
    pub fn first_unused(&mut self) -> usize {
        self.top = self.top_after(self.liveness.now);
        self.top
    }

    fn top_after(&self, step: usize) -> usize {
        let lowest = self.top.saturating_sub(SEARCH).max(FIRST_ARGUMENT);
        (lowest..self.top)
            .rfind(|&register| !self.is_free(register, step))
            .map_or(lowest, |highest| highest + 1)
    }

    fn is_free(&self, register: usize, step: usize) -> bool {
        register >= self.top
            || self.holders[register]
                .is_none_or(|holder| !self.liveness.is_live_after(holder, step))
    }

    fn wished(&mut self, name: Local) -> Option<usize> {
        match self.liveness.life(Variable::Named(name))?.wish? {
            Wish::Register(register) => Some(register),
            Wish::Loop(label, position) => self.loops.get(&label).map(|homes| homes[position]),
            Wish::Frame { call, offset, block } if block == self.liveness.block => {
                let base = self.bases.get(&call).copied().unwrap_or_else(|| self.top_after(call));
                Some(*self.bases.entry(call).or_insert(base) + offset)
            }
            Wish::Frame { .. } => None,
        }
    }

    fn hold(&mut self, register: usize, holder: Option<Variable>) {
        self.holders.resize(self.holders.len().max(register + 1), None);
        self.undo.push((register, std::mem::replace(&mut self.holders[register], holder)));
    }
}
