//! The points at which the heap is collected: where a call ends, and between the rounds of a loop.

use super::Machine;
use crate::rules::value::{Heap, Mark, Value};

/// The cells that a loop has made.
pub(super) struct Region {
    pub mark: Mark,
    /// They are collected when there are more.
    most_cells: usize,
}

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn start_region(&self) -> Region {
        Region { mark: self.heap.mark(), most_cells: Heap::FEWEST_TO_COLLECT }
    }

    /// All that the loop still needs of its own has to be on the stack, from `base` up.
    #[inline(always)]
    pub(super) fn tidy(&mut self, region: &mut Region, base: usize) {
        if self.heap.cells_above(region.mark) > region.most_cells {
            region.most_cells = self.collect(region.mark, base);
        }
    }

    /// Gives the result of a call that has made some cells, which may have moved.
    #[inline(never)]
    pub(super) fn end_region(&mut self, mut region: Region, result: Value) -> Value {
        self.heap.release(region.mark, result);
        self.stack.push(result);
        self.tidy(&mut region, self.stack.len() - 1);
        self.stack.pop().unwrap_or(result)
    }

    #[cold]
    fn collect(&mut self, mark: Mark, base: usize) -> usize {
        let Machine { heap, stack, store, solver, trouble, canonical, free, .. } = self;
        heap.collect(mark, &mut |visit| {
            stack[base..].iter_mut().for_each(&mut *visit);
            store.each_value(visit);
            solver.values_mut().for_each(&mut *visit);
            trouble.values_mut().for_each(&mut *visit);
            canonical.values_mut().chain(free.values_mut()).for_each(visit);
        })
    }
}
