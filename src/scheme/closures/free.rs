//! The free variables of every lambda of a program, in one walk.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::value_of;
use crate::lang::core::{Expr, Top, form};
use crate::{Local, Table, Tree, Var};

/// In the order of their first use.
pub(in crate::scheme) type Free = FxHashMap<form::Lambda, Vec<Local>>;

pub(in crate::scheme) fn of_lambdas(ir: &Tree, items: &[Top]) -> Free {
    let mut walk = Walk::default();
    items.iter().for_each(|&item| walk.expr(ir, value_of(ir, item)));
    walk.free
}

/// Makes a new parameter for each free variable, and converts a body with those standing in for them.
pub(in crate::scheme) fn as_parameters<C, T>(
    converter: &mut C,
    renamed: fn(&mut C) -> &mut Table<Option<Local>>,
    ir: &mut Tree,
    free: &[Local],
    convert: impl FnOnce(&mut C, &mut Tree) -> T,
) -> (Vec<Local>, T) {
    let added: Vec<_> = free.iter().map(|&local| ir.fresh(ir.name(local))).collect();
    let pairs = free.iter().zip(&added);
    let outer: Vec<_> =
        pairs.map(|(&local, &new)| renamed(converter)[local].replace(new)).collect();
    let body = convert(converter, ir);
    free.iter().zip(outer).for_each(|(&local, outer)| renamed(converter)[local] = outer);
    (added, body)
}

#[derive(Default)]
struct Walk {
    free: Free,
    /// The number of lambdas around each binder.
    depths: Table<usize>,
    open: Vec<IndexSet<Local, FxBuildHasher>>,
}

impl Walk {
    fn expr(&mut self, ir: &Tree, expr: Expr) {
        match expr {
            Expr::Var(it) => return self.note(it.var(ir)),
            Expr::Set(it) => self.note(it.target(ir)),
            Expr::Lambda(_) => self.open.push(IndexSet::default()),
            _ => {}
        }
        ir.binders(expr).into_iter().for_each(|name| self.depths[name] = self.open.len());
        ir.each_child(expr, &mut |part| self.expr(ir, part));
        if let Expr::Lambda(lambda) = expr {
            let free: Vec<_> = self.open.pop().unwrap_or_default().into_iter().collect();
            free.iter().for_each(|&local| self.note(local.into()));
            self.free.insert(lambda, free);
        }
    }

    fn note(&mut self, var: Var) {
        let depth = self.open.len();
        if let (Var::Local(local), Some(free)) = (var, self.open.last_mut())
            && self.depths[local] < depth
        {
            free.insert(local);
        }
    }
}
