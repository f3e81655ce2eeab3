//! From nested scopes to separate procedures.

pub(super) mod box_assigned;
pub(super) mod entries;
pub(super) mod fix_letrec;
pub(super) mod free;
pub(super) mod hoist;

use crate::lang::core::{Build, Expr, Top, form};
use crate::{Table, Tree, Var};

/// Which variables are the target of a `set!`.
pub(super) fn assigned(ir: &Tree, items: &[Top]) -> Table<bool> {
    let mut assigned = Table::default();
    for &item in items {
        ir.visit(item, &mut |set: form::Set| {
            if let Var::Local(local) = set.target(ir) {
                assigned[local] = true;
            }
        });
    }
    assigned
}

/// A `begin`, if it takes one.
pub(super) fn sequence(ir: &mut Tree, effects: &[Expr], last: Expr) -> Expr {
    if effects.is_empty() { last } else { ir.begin(effects, last) }
}

/// A `let`, if it takes one.
pub(super) fn bind(ir: &mut Tree, names: &[crate::Local], values: &[Expr], body: Expr) -> Expr {
    if names.is_empty() { body } else { ir.let_(names, values, body) }
}

/// The expression of a top-level item.
pub(super) fn value_of(ir: &Tree, item: Top) -> Expr {
    match item {
        Top::Define(definition) => definition.value(ir),
        Top::Expr(expr) => expr,
    }
}
