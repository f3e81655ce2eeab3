//! Solves functions that call themselves in a circle, by iterating from the least value.
//!
//! Each call has a cell. Cells are evaluated on demand and depth first, and one is evaluated again
//! when a cell that it read has risen. As in Tarjan's algorithm, a cell that depends on no earlier
//! open one closes its circle, so a caller outside the circle sees only final values.
//!
//! Any clause may still raise a cell of a function that `join!` adds to. So those depend on a first
//! cell that is always open, and their readers stay ready to be evaluated again.

use std::collections::BinaryHeap;

use super::{Machine, Outcome, Stop, Target};
use crate::rules::code::FunctionId;
use crate::rules::value::{Table, Value, is_same};

/// Cells are numbered in the order they are made.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CellId(usize);

const ALWAYS_OPEN: CellId = CellId(0);

struct Cell {
    function: FunctionId,
    arguments: Vec<Value>,
    value: Value,
    readers: Vec<CellId>,
    is_open: bool,
    is_waiting: bool,
    rises: usize,
}

#[derive(Default)]
pub(super) struct Solver {
    /// For each function, its cells by their arguments.
    tables: Vec<Table<CellId>>,
    cells: Vec<Cell>,
    open: Vec<CellId>,
    /// The latest cell comes first, so that results flow from callee to caller.
    waiting: BinaryHeap<CellId>,
    current: Option<CellId>,
    /// The earliest open cell that has been read since the current one was made.
    earliest_read: Option<CellId>,
}

impl Cell {
    fn new(function: FunctionId, arguments: Vec<Value>, value: Value) -> Cell {
        Cell {
            function,
            arguments,
            value,
            readers: vec![],
            is_open: true,
            is_waiting: false,
            rises: 0,
        }
    }
}

impl Solver {
    pub fn is_running(&self) -> bool {
        self.current.is_some()
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        let keys = self.tables.iter_mut().flat_map(Table::rows_mut).flat_map(|(key, _)| key);
        keys.chain(
            self.cells.iter_mut().flat_map(|it| it.arguments.iter_mut().chain([&mut it.value])),
        )
    }

    fn read(&mut self, id: CellId) -> Value {
        let cell = &mut self.cells[id.0];
        if cell.is_open {
            cell.readers.extend(self.current.filter(|it| cell.readers.last() != Some(it)));
            self.earliest_read = Some(self.earliest_read.map_or(id, |it| it.min(id)));
        }
        cell.value
    }

    fn closes_circle(&self, id: CellId) -> bool {
        self.earliest_read.is_none_or(|earliest| earliest >= id)
    }
}

impl Machine<'_> {
    #[inline(never)]
    pub(super) fn solve(&mut self, function: FunctionId, base: usize) -> Outcome {
        let id = self.cell(function, base)?;
        self.finish_waiting()?;
        Ok(self.solver.read(id))
    }

    /// Raises the value of a call by the value that follows its arguments.
    pub(super) fn contribute(&mut self, function: FunctionId, base: usize) -> Outcome {
        let more = self.stack.pop().unwrap_or_default();
        let id = self.cell(function, base)?;
        self.raise(id, more)?;
        self.finish_waiting().map(|()| Value::UNIT)
    }

    fn finish_waiting(&mut self) -> Outcome<()> {
        while !self.solver.is_running()
            && let Some(next) = self.solver.waiting.pop()
        {
            self.update(next)?;
        }
        Ok(())
    }

    /// The cell of a call, which is evaluated if it is new.
    fn cell(&mut self, function: FunctionId, base: usize) -> Outcome<CellId> {
        if self.solver.cells.is_empty() {
            self.solver.tables.resize_with(self.module.functions.len(), Table::default);
            self.solver.cells.push(Cell::new(function, vec![], Value::UNIT));
        }
        if let Some(&id) = self.solver.tables[function.index()].get(&self.heap, &self.stack[base..])
        {
            return Ok(id);
        }
        let id = self.add_cell(function, base)?;
        let is_joined = self.module.functions[function.index()].is_joined;
        let outer =
            std::mem::replace(&mut self.solver.earliest_read, is_joined.then_some(ALWAYS_OPEN));
        self.update(id)?;
        while self.solver.closes_circle(id)
            && let Some(&next) = self.solver.waiting.peek().filter(|&&next| next >= id)
        {
            self.solver.waiting.pop();
            self.update(next)?;
        }
        let solver = &mut self.solver;
        if solver.closes_circle(id) {
            while let Some(done) = solver.open.pop_if(|it| *it >= id) {
                (solver.cells[done.0].is_open, solver.cells[done.0].readers) = (false, vec![]);
            }
            solver.earliest_read = None;
        }
        solver.earliest_read = solver.earliest_read.into_iter().chain(outer).min();
        Ok(id)
    }

    fn add_cell(&mut self, function: FunctionId, base: usize) -> Outcome<CellId> {
        let monoid =
            self.module.functions[function.index()].fixpoint.as_ref().ok_or(Stop::Refused)?;
        let (value, arguments) = (self.initial(monoid)?, self.stack[base..].to_vec());
        let id = CellId(self.solver.cells.len());
        self.solver.tables[function.index()].set(&mut self.heap, &arguments, id);
        self.solver.open.push(id);
        self.solver.cells.push(Cell::new(function, arguments, self.heap.keep(value)));
        self.spend(8).map(|()| id)
    }

    fn update(&mut self, id: CellId) -> Outcome<()> {
        let (base, cell) = (self.stack.len(), &mut self.solver.cells[id.0]);
        cell.is_waiting = false;
        self.stack.extend_from_slice(&cell.arguments);
        let target = Target::Clauses(cell.function);
        let outer = self.solver.current.replace(id);
        let raised = self.call(target, base).and_then(|found| self.raise(id, found));
        self.solver.current = outer;
        match raised {
            // With no clause that applies, there is nothing to add yet.
            Err(Stop::Declined | Stop::Poisoned) => Ok(()),
            raised => raised,
        }
    }

    fn raise(&mut self, id: CellId, more: Value) -> Outcome<()> {
        let Cell { function, value: old, .. } = self.solver.cells[id.0];
        let function = &self.module.functions[function.index()];
        let monoid = function.fixpoint.as_ref().ok_or(Stop::Refused)?;
        let value = self.combine(monoid, old, more).map_err(|stop| self.insist(stop))?;
        if is_same(&self.heap, value, old) {
            return Ok(());
        } else if self.is_observed {
            self.watch_change(
                function.name,
                &self.solver.cells[id.0].arguments.clone(),
                "rises to",
                value,
            );
        }
        let cell = &mut self.solver.cells[id.0];
        (cell.value, cell.rises) = (self.heap.keep(value), cell.rises + 1);
        for reader in std::mem::take(&mut cell.readers) {
            if !std::mem::replace(&mut self.solver.cells[reader.0].is_waiting, true) {
                self.solver.waiting.push(reader);
            }
        }
        let (cell, limit) = (&self.solver.cells[id.0], self.most_rises(self.solver.cells.len()));
        if cell.rises <= limit {
            return Ok(());
        }
        let (call, value) =
            (self.show_call(function.name.as_str(), &cell.arguments), self.show(cell.value));
        let message = format!(
            "has a function `{}` that does not converge within the limit of {limit} rounds",
            function.name
        );
        Err(self.at_limit(message, function.span, format!("{call} has risen to {value}")))
    }
}
