//! `place-cells`: from `upvalued` to `hoisted`. A variable that is captured or assigned gets a cell
//! of its frame, and a closure holds the upvalues of those cells.
//!
//! (let ((n e)) (function ((local n)) () ...))  =>  (begin (bind-cell 0 e) (closure 1 ((upvalue 0)) f))

use crate::lang::hoisted::{self as out, Build};
use crate::lang::upvalued::{Capture, Expr, Top, form};
use crate::scheme::closures::entries::Entries;
use crate::{Context, Diagnostic, Local, Table, Tree, Var};

pub(super) fn convert(
    context: &mut Context,
    items: Vec<Top>,
) -> Result<Vec<out::Entry>, Diagnostic> {
    let (ir, mut placer) = (&mut *context.ir, Placer::default());
    for &item in &items {
        ir.visit(item, &mut |it: form::InFrame| placer.needs_cell[it.name(ir)] = true);
        ir.visit(item, &mut |it: form::Set| {
            if let Var::Local(local) = it.target(ir) {
                placer.needs_cell[local] = true
            }
        });
        ir.visit(item, &mut |it: form::LetrecStar| {
            it.names(ir).into_iter().for_each(|name| placer.needs_cell[name] = true)
        });
    }
    Ok(Entries::convert(
        &mut placer,
        |it| &mut it.entries,
        ir,
        items.into_iter().map(Into::into),
        Placer::expr,
    ))
}

#[derive(Default)]
struct Placer {
    entries: Entries,
    needs_cell: Table<bool>,
    cells: Table<Option<usize>>,
    arguments: Table<Option<usize>>,
    /// The number of cells in scope in the current function.
    in_use: usize,
}

impl Placer {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        match expr {
            Expr::Var(it) => self.variable(ir, it.var(ir)),
            Expr::Set(it) => match (it.target(ir), self.part(ir, it.value(ir))) {
                (Var::Local(local), value) => ir.set_cell(self.cell(local), value),
                (Var::Global(name), value) => ir.set_glo(name, value),
            },
            Expr::GetUpvalue(it) => {
                let upvalue = ir.env(it.index(ir));
                ir.prim("%upvalue".into(), &[upvalue])
            }
            Expr::SetUpvalue(it) => {
                let operands = [ir.env(it.index(ir)), self.part(ir, it.value(ir))];
                ir.prim("%set-upvalue!".into(), &operands)
            }
            Expr::Function(it) => self.function(ir, it),
            Expr::Let(it) => {
                let values: Vec<_> =
                    it.values(ir).into_iter().map(|value| self.part(ir, value)).collect();
                let body = self.scope(ir, &it.names(ir), &[], it.body(ir));
                ir.let_(&it.names(ir), &values, body)
            }
            Expr::Loop(it) => {
                let values: Vec<_> =
                    it.values(ir).into_iter().map(|value| self.part(ir, value)).collect();
                let body = self.scope(ir, &it.names(ir), &[], it.body(ir));
                ir.loop_(it.label(ir), &it.names(ir), &values, body)
            }
            Expr::LetrecStar(it) => self.scope(ir, &it.names(ir), &it.values(ir), it.body(ir)),
            _ => ir.map_children(expr, &mut |ir, part| self.expr(ir, part)),
        }
    }

    fn part(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        ir.at(expr, |ir| self.expr(ir, expr))
    }

    /// Moves the names that need cells into them. Recursive ones get their `values` afterwards.
    fn scope(&mut self, ir: &mut Tree, names: &[Local], values: &[Expr], body: Expr) -> out::Expr {
        let (outer, mut steps) = (self.in_use, Vec::new());
        for &name in names {
            self.cells[name] = None;
            if self.needs_cell[name] {
                let first = if values.is_empty() {
                    self.variable(ir, name.into())
                } else {
                    ir.prim("%undefined".into(), &[])
                };
                steps.push(ir.bind_cell(self.in_use, first));
                (self.cells[name], self.in_use) = (Some(self.in_use), self.in_use + 1);
            }
        }
        for (&name, &value) in names.iter().zip(values) {
            let value = self.part(ir, value);
            steps.push(ir.set_cell(self.cell(name), value));
        }
        let body = self.part(ir, body);
        self.in_use = outer;
        if steps.is_empty() { body } else { ir.begin(&steps, body) }
    }

    fn function(&mut self, ir: &mut Tree, function: form::Function) -> out::Expr {
        let (parameters, place, outer) =
            (ir.binders(function), self.entries.reserve(), std::mem::take(&mut self.in_use));
        parameters
            .iter()
            .enumerate()
            .for_each(|(position, &it)| self.arguments[it] = Some(position));
        let body = self.scope(ir, &parameters, &[], function.body(ir));
        self.in_use = outer;
        let label = self.entries.fill(
            ir,
            place,
            function.params(ir).len(),
            function.rest(ir).is_some(),
            body,
        );
        let captures = function.captures(ir);
        let upvalue = |capture| match capture {
            Capture::InFrame(it) => ir.open_cell(self.cell(it.name(ir))),
            Capture::Inherited(it) => ir.env(it.index(ir)),
        };
        let captures: Vec<_> = captures.into_iter().map(upvalue).collect();
        ir.closure(captures.len(), &captures, label)
    }

    fn variable(&self, ir: &mut Tree, var: Var) -> out::Expr {
        match var {
            Var::Global(name) => ir.glo(name),
            Var::Local(local) if let Some(cell) = self.cells[local] => ir.cell(cell),
            Var::Local(local) if let Some(position) = self.arguments[local] => ir.loc(position),
            Var::Local(local) => ir.tmp(local),
        }
    }

    fn cell(&self, local: Local) -> usize {
        self.cells[local].expect("a variable that is captured or assigned has a cell")
    }
}
