//! Counts how each variable is used.

use crate::lang::core::{Expr, Top, form};
use crate::scheme::closures::value_of;
use crate::{Local, Table, Tree};

#[derive(Clone, Copy, Default)]
pub(in crate::scheme) struct Uses {
    pub all: u32,
    /// Calls with as many operands as the lambda that it is bound to has parameters.
    pub calls: u32,
    /// Uses inside its own value.
    pub own: u32,
    arity: Option<u32>,
    is_open: bool,
}

impl Uses {
    /// Every use is a call, so no closure is needed to pass it around.
    pub fn is_well_known(self) -> bool {
        self.all == self.calls
    }
}

pub(in crate::scheme) fn count(ir: &Tree, items: &[Top]) -> Table<Uses> {
    let mut table = Table::default();
    items.iter().for_each(|&item| scan(ir, value_of(ir, item), &mut table));
    table
}

/// The parameters of a lambda without a rest parameter.
pub(in crate::scheme) fn fixed(ir: &Tree, expr: Expr) -> Option<(form::Lambda, Vec<Local>)> {
    match expr {
        Expr::Lambda(lambda) if lambda.rest(ir).is_none() => Some((lambda, lambda.params(ir))),
        _ => None,
    }
}

fn scan(ir: &Tree, expr: Expr, table: &mut Table<Uses>) {
    let (names, values, body) = match expr {
        Expr::Let(it) => (it.names(ir), it.values(ir), it.body(ir)),
        Expr::LetrecStar(it) => (it.names(ir), it.values(ir), it.body(ir)),
        _ => {
            if let Some(local) = ir.local(expr) {
                let uses = &mut table[local];
                (uses.all, uses.own) = (uses.all + 1, uses.own + u32::from(uses.is_open));
            } else if let Expr::App(call) = expr
                && let Some(local) = ir.local(call.operator(ir))
            {
                table[local].calls +=
                    u32::from(table[local].arity == Some(call.operands(ir).len() as u32));
            }
            return ir.each_child(expr, &mut |child| scan(ir, child, table));
        }
    };
    for (&name, &value) in names.iter().zip(&values) {
        table[name].arity = fixed(ir, value).map(|(_, params)| params.len() as u32);
    }
    crate::syntax::descend(|| {
        for (name, value) in names.into_iter().zip(values) {
            table[name].is_open = true;
            scan(ir, value, table);
            table[name].is_open = false;
        }
        scan(ir, body, table);
    });
}
