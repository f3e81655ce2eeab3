//! `de-bruijn`: replaces each variable by the number of binders between it and its own.
//!
//! (lambda (x y) (let ((z x)) y))  =>  (fun 2 (let (#1) #1))

use crate::lang::core::{Expr, Top};
use crate::lang::de_bruijn::{self as out, Build};
use crate::{Context, Diagnostic, Local, Table, Tree, Var};

pub(super) fn convert(context: &mut Context, items: Vec<Top>) -> Result<Vec<out::Top>, Diagnostic> {
    let mut namer = Namer::default();
    Ok(items
        .into_iter()
        .map(|item| context.ir.convert(item, &mut |ir, expr| namer.expr(ir, expr)))
        .collect())
}

#[derive(Default)]
struct Namer {
    /// The number of variables in scope.
    depth: usize,
    /// That number, just after each variable is bound.
    levels: Table<usize>,
}

impl Namer {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        match expr {
            Expr::Var(it) => match it.var(ir) {
                Var::Local(local) => ir.index(self.depth - self.levels[local]),
                Var::Global(name) => ir.glo(name),
            },
            Expr::Set(it) => {
                let value = self.under(ir, &[], &[it.value(ir)])[0];
                ir.set_glo(it.target(ir).name(ir), value)
            }
            Expr::Lambda(it) => {
                let required = it.params(ir).len();
                let arity = if it.rest(ir).is_some() {
                    ir.at_least(required)
                } else {
                    ir.exactly(required)
                };
                let body = self.under(ir, &ir.binders(it), &[it.body(ir)])[0];
                ir.fun(arity, body)
            }
            Expr::Let(it) => {
                let (values, body) = (
                    self.under(ir, &[], &it.values(ir)),
                    self.under(ir, &it.names(ir), &[it.body(ir)])[0],
                );
                ir.let_(&values, body)
            }
            Expr::Loop(it) => {
                let (values, body) = (
                    self.under(ir, &[], &it.values(ir)),
                    self.under(ir, &it.names(ir), &[it.body(ir)])[0],
                );
                ir.loop_(it.label(ir), &values, body)
            }
            Expr::LetrecStar(it) => {
                let names = it.names(ir);
                let (values, body) = (
                    self.under(ir, &names, &it.values(ir)),
                    self.under(ir, &names, &[it.body(ir)])[0],
                );
                ir.letrec_star(&values, body)
            }
            _ => ir.map_children(expr, &mut |ir, part| self.expr(ir, part)),
        }
    }

    /// Converts expressions with more variables in scope.
    fn under(&mut self, ir: &mut Tree, names: &[Local], exprs: &[Expr]) -> Vec<out::Expr> {
        for &name in names {
            self.depth += 1;
            self.levels[name] = self.depth;
        }
        let converted = exprs.iter().map(|&expr| ir.at(expr, |ir| self.expr(ir, expr))).collect();
        self.depth -= names.len();
        converted
    }
}
