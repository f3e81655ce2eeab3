//! `upvalues`: routes each use of an outer variable through the upvalues of the functions between.
//!
//! (lambda (n) (lambda () n))  =>  (function () (n) (function ((local n)) () (get-upvalue 0)))

use indexmap::IndexSet;

use crate::lang::core::{Expr, Top};
use crate::lang::upvalued::{self as out, Build};
use crate::{Context, Diagnostic, Local, Table, Tree, Var};

pub(super) fn convert(context: &mut Context, items: Vec<Top>) -> Result<Vec<out::Top>, Diagnostic> {
    let mut router = Router::default();
    Ok(items
        .into_iter()
        .map(|item| context.ir.convert(item, &mut |ir, expr| router.expr(ir, expr)))
        .collect())
}

#[derive(Default)]
struct Router {
    /// The number of lambdas around each binder.
    depths: Table<usize>,
    /// The upvalues of each enclosing lambda, the innermost last.
    upvalues: Vec<IndexSet<Local>>,
}

impl Router {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        match expr {
            Expr::Var(it) if let Some(index) = self.upvalue(it.var(ir)) => ir.get_upvalue(index),
            Expr::Set(it) if let Some(index) = self.upvalue(it.target(ir)) => {
                let value = ir.at(it.value(ir), |ir| self.expr(ir, it.value(ir)));
                ir.set_upvalue(index, value)
            }
            Expr::Lambda(it) => {
                self.upvalues.push(IndexSet::new());
                self.declare(ir, expr);
                let body = ir.at(it.body(ir), |ir| self.expr(ir, it.body(ir)));
                let captured = self.upvalues.pop().unwrap_or_default().into_iter();
                let capture = |local: Local| match self.upvalue(local.into()) {
                    Some(index) => ir.inherited(index),
                    None => ir.in_frame(local),
                };
                let captures: Vec<_> = captured.map(capture).collect();
                ir.function(&captures, &it.params(ir), it.rest(ir), body)
            }
            _ => {
                self.declare(ir, expr);
                ir.map_children(expr, &mut |ir, part| self.expr(ir, part))
            }
        }
    }

    fn declare(&mut self, ir: &Tree, form: Expr) {
        ir.binders(form).into_iter().for_each(|name| self.depths[name] = self.upvalues.len());
    }

    /// The current lambda's upvalue for a variable, if that belongs to an outer one.
    fn upvalue(&mut self, var: Var) -> Option<usize> {
        let Var::Local(local) = var else { return None };
        let is_outer = self.depths[local] < self.upvalues.len();
        Some(self.upvalues.last_mut().filter(|_| is_outer)?.insert_full(local).0)
    }
}
