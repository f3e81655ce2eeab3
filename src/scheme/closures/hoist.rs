//! `hoist`: makes each lambda an entry of its own, and says where each variable is stored.
//!
//! (lambda (a) (lambda () a))  =>  (closure 0 () closure1)
//!                                 (closure1 "..." #f 1 (closure 1 ((var loc 0)) closure2))
//!                                 (closure2 "..." #f 0 (var env 0))
//!
//! Closures are flat: each has a copy of what it uses, in the order of first use.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::entries::Entries;
use crate::lang::core::{Expr, Top, form};
use crate::lang::hoisted::{self as out, Build};
use crate::{Context, Diagnostic, Local, Table, Tree, Value, Var};

pub(in crate::scheme) fn hoist(
    context: &mut Context,
    items: Vec<Top>,
) -> Result<Vec<out::Entry>, Diagnostic> {
    let (ir, mut hoister) = (&mut *context.ir, Hoister::default());
    for item in items {
        let value = Expr::read(ir, hoister.entries.begin_item(ir, item.into()));
        let body = ir.at(value, |ir| hoister.expr(ir, value));
        ir.at(item, |ir| hoister.entries.end_item(ir, body));
    }
    Ok(hoister.entries.finish())
}

#[derive(Default)]
struct Hoister {
    entries: Entries,
    homes: Table<Home>,
    /// What each enclosing lambda has captured so far, the innermost last.
    captures: Vec<IndexSet<Local, FxBuildHasher>>,
}

#[derive(Clone, Copy, Default)]
struct Home {
    /// The number of lambdas around the binder.
    depth: usize,
    /// Its position, if it is a parameter.
    argument: Option<usize>,
}

impl Hoister {
    fn expr(&mut self, ir: &mut Tree, expr: Expr) -> out::Expr {
        match expr {
            Expr::Var(it) => self.variable(ir, it.var(ir)),
            Expr::Lambda(lambda) => self.lambda(ir, lambda),
            Expr::Set(set) => {
                let value = ir.at(expr, |ir| self.expr(ir, set.value(ir)));
                ir.set_glo(set.target(ir).name(ir), value)
            }
            Expr::LetrecStar(letrec) => {
                let names = self.declare(letrec.names(ir));
                let closures: Vec<_> = letrec
                    .values(ir)
                    .into_iter()
                    .map(|it| ir.at(it, |ir| self.expr(ir, it)))
                    .collect();
                let body = ir.at(letrec.body(ir), |ir| self.expr(ir, letrec.body(ir)));
                ir.fix(&names, &closures, body)
            }
            _ => {
                self.declare(ir.binders(expr));
                ir.map_children(expr, &mut |ir, child| self.expr(ir, child))
            }
        }
    }

    fn declare(&mut self, names: Vec<Local>) -> Vec<Local> {
        names.iter().for_each(|&name| {
            self.homes[name] = Home { depth: self.captures.len(), argument: None }
        });
        names
    }

    fn variable(&mut self, ir: &mut Tree, var: Var) -> out::Expr {
        let local = match var {
            Var::Global(name) => return ir.glo(name),
            Var::Local(local) => local,
        };
        let (home, depth) = (self.homes[local], self.captures.len());
        match (self.captures.last_mut(), home.argument) {
            (Some(captured), _) if home.depth < depth => ir.env(captured.insert_full(local).0),
            (_, Some(position)) => ir.loc(position),
            (_, None) => ir.tmp(local),
        }
    }

    fn lambda(&mut self, ir: &mut Tree, lambda: form::Lambda) -> out::Expr {
        let (params, rest) = (lambda.params(ir), lambda.rest(ir));
        let procedure = self.entries.reserve();
        self.captures.push(IndexSet::default());
        for (position, &param) in params.iter().chain(&rest).enumerate() {
            self.homes[param] = Home { depth: self.captures.len(), argument: Some(position) };
        }
        let body = ir.at(lambda.body(ir), |ir| self.expr(ir, lambda.body(ir)));
        let label = self.entries.fill(ir, procedure, params.len(), rest.is_some(), body);
        let captured = self.captures.pop().unwrap_or_default();
        let values: Vec<_> =
            captured.into_iter().map(|local| self.variable(ir, local.into())).collect();
        ir.closure(values.len(), &values, label)
    }
}
