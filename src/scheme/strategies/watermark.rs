//! `watermark`: tells a procedure's own variables from those of its closure.
//!
//! (fun 1 (app #0 #3))  =>  (make-closure 1 (#2b) (app #0b #0e))
//!
//! The watermark is the number of variables that the running procedure has bound. An index below
//! it is one of those; any other gets the next slot. The slots' indices then leave the procedure,
//! and are converted in the same way by the one around it.

use indexmap::IndexSet;

use crate::lang::de_bruijn::{Expr, Top};
use crate::lang::watermarked::{self as out, Build, Variable};
use crate::scheme::backend::parameters;
use crate::{Context, Diagnostic, Tree, Value};

pub(super) fn convert(context: &mut Context, items: Vec<Top>) -> Result<Vec<out::Top>, Diagnostic> {
    Ok(items
        .into_iter()
        .map(|item| {
            context.ir.convert(item, &mut |ir, expr| Procedure::default().expr(ir, expr, 0))
        })
        .collect())
}

#[derive(Default)]
struct Procedure {
    /// For each slot, its variable's index just outside the procedure.
    renaming: IndexSet<usize>,
}

impl Procedure {
    fn expr(&mut self, ir: &mut Tree, expr: Expr, watermark: usize) -> out::Expr {
        match expr {
            Expr::Index(it) => self.variable(ir, it.number(ir), watermark).into(),
            Expr::Fun(it) => {
                let ((required, has_rest), mut inner) =
                    (parameters(ir, it.arity(ir)), Procedure::default());
                let body = inner.all(ir, &[it.body(ir)], required + usize::from(has_rest))[0];
                let renaming: Vec<_> = inner
                    .renaming
                    .into_iter()
                    .map(|index| self.variable(ir, index, watermark))
                    .collect();
                ir.make_closure(Value::read(ir, it.arity(ir).into()), &renaming, body)
            }
            // The body comes first, so what it uses gets the lower slots.
            Expr::Let(it) => {
                let values = it.values(ir);
                let (body, values) = (
                    self.all(ir, &[it.body(ir)], watermark + values.len())[0],
                    self.all(ir, &values, watermark),
                );
                ir.let_(&values, body)
            }
            Expr::Loop(it) => {
                let values = it.values(ir);
                let (body, values) = (
                    self.all(ir, &[it.body(ir)], watermark + values.len())[0],
                    self.all(ir, &values, watermark),
                );
                ir.loop_(it.label(ir), &values, body)
            }
            _ => {
                let bound = if let Expr::LetrecStar(it) = expr { it.values(ir).len() } else { 0 };
                ir.map_children(expr, &mut |ir, part| self.expr(ir, part, watermark + bound))
            }
        }
    }

    fn all(&mut self, ir: &mut Tree, exprs: &[Expr], watermark: usize) -> Vec<out::Expr> {
        exprs.iter().map(|&expr| ir.at(expr, |ir| self.expr(ir, expr, watermark))).collect()
    }

    fn variable(&mut self, ir: &mut Tree, index: usize, watermark: usize) -> Variable {
        match index.checked_sub(watermark) {
            None => ir.bound(index),
            Some(outside) => ir.held(self.renaming.insert_full(outside).0),
        }
    }
}
