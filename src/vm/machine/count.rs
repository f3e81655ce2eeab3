//! Runs one instruction at a time, to count them. An ordinary run never comes here.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::dispatch::Table;
use super::{Machine, Pause};
use crate::vm::Trouble;
use crate::vm::code::Op;

const OPS: usize = Op::ALL.len();

pub(crate) struct Counts {
    pub instructions: u64,
    /// By the procedure's information string.
    pub by_procedure: BTreeMap<Arc<String>, u64>,
    /// For each op, how often each op ran right after it without a jump; last, all other times.
    successions: Vec<[u64; OPS + 1]>,
}

impl Default for Counts {
    fn default() -> Self {
        Self {
            instructions: 0,
            by_procedure: BTreeMap::new(),
            successions: vec![[0; OPS + 1]; OPS],
        }
    }
}

impl Counts {
    pub fn of(&self, op: Op) -> u64 {
        self.successions[op as usize].iter().sum()
    }

    pub fn of_pair(&self, first: Op, second: Op) -> u64 {
        self.successions[first as usize][second as usize]
    }
}

impl Machine {
    pub(super) fn execute_counting(&mut self) -> Pause {
        let (table, stopping) = (self.table.clone(), Table::stopping());
        let mut counts = self.counts.take().unwrap_or_default();
        let fuel = self.fuel.unwrap_or(u64::MAX);
        let last = self.counted_before.saturating_add(fuel);
        let pause = loop {
            if let Some(pause) = self.pause.take().or_else(|| self.interruption()) {
                break pause;
            }
            if counts.instructions >= last {
                break Pause::Failed(
                    Trouble::Exhausted(format!("out of fuel after {fuel} instructions")).into(),
                );
            }
            let here = self.pc as usize;
            let (info, range) = self
                .linked
                .at(self.pc)
                .map_or((None, here..here + 1), |it| (Some(it.0.info.clone()), it.1));
            let before = counts.instructions;
            while range.contains(&(self.pc as usize))
                && self.pause.is_none()
                && counts.instructions < last
                && !table.is_interrupted()
            {
                let at = self.cursor();
                // SAFETY: a machine that has not paused is at an instruction.
                let op = unsafe {
                    table.execute(at, &stopping);
                    at.word().op
                };
                let is_next = self.pc == at.pc.wrapping_add(1);
                // SAFETY: the machine has moved on to that word, so it is an instruction too.
                let follower = if is_next { unsafe { (*self.pc).op.into() } } else { OPS };
                counts.successions[usize::from(op)][follower] += 1;
                counts.instructions += 1;
            }
            *counts.by_procedure.entry(info.unwrap_or_default()).or_default() +=
                counts.instructions - before;
        };
        self.counts = Some(counts);
        pause
    }
}
