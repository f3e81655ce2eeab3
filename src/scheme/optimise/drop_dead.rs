//! `drop-dead`: removes what has no effect and whose value nothing uses.
//!
//! (let ((x (prim cons a b))) (begin '1 e))  =>  e
//!
//! A body is dealt with before its bindings, so one pass also removes what only dead code used.

use crate::lang::core::{Build, Expr, Top};
use crate::scheme::closures::{bind, sequence};
use crate::scheme::functions::is_pure;
use crate::{Context, Diagnostic, Table, Tree};

pub(super) fn drop_dead(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let mut is_used = Table::default();
    Ok(items
        .into_iter()
        .map(|item| context.ir.convert(item, &mut |ir, value| convert(ir, value, &mut is_used)))
        .collect())
}

fn convert(ir: &mut Tree, expr: Expr, is_used: &mut Table<bool>) -> Expr {
    ir.at(expr, |ir| match expr {
        Expr::Let(it) => {
            let (old_values, body) = (it.values(ir), convert(ir, it.body(ir), is_used));
            let bindings = it.names(ir).into_iter().zip(old_values.iter().copied());
            let (names, mut values): (Vec<_>, Vec<_>) = bindings
                .filter(|&(name, value)| is_used[name] || !is_pure(ir, value.into()))
                .unzip();
            values.iter_mut().for_each(|value| *value = convert(ir, *value, is_used));
            if values == old_values && body == it.body(ir) {
                expr
            } else {
                bind(ir, &names, &values, body)
            }
        }
        Expr::LetrecStar(it) => {
            let (names, old_values, body) =
                (it.names(ir), it.values(ir), convert(ir, it.body(ir), is_used));
            if !names.iter().any(|&name| is_used[name]) {
                return body;
            }
            let values: Vec<_> =
                old_values.iter().map(|&value| convert(ir, value, is_used)).collect();
            if values == old_values && body == it.body(ir) {
                expr
            } else {
                ir.letrec_star(&names, &values, body)
            }
        }
        Expr::Begin(it) if it.effects(ir).iter().any(|&effect| is_pure(ir, effect.into())) => {
            let mut effects = it.effects(ir);
            effects.retain(|&effect| !is_pure(ir, effect.into()));
            effects.iter_mut().for_each(|effect| *effect = convert(ir, *effect, is_used));
            let last = convert(ir, it.last(ir), is_used);
            sequence(ir, &effects, last)
        }
        _ => {
            ir.local(expr).into_iter().for_each(|local| is_used[local] = true);
            ir.map_children(expr, &mut |ir, part| convert(ir, part, is_used))
        }
    })
}
