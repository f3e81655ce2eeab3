//! The optimisations that are written in Rust. Those on `core` run when no local is assigned.

mod direct_calls;
mod drop_dead;
mod find_loops;
mod globals;
mod inline;
mod lift_known;
mod propagate;
mod simplify_tests;
mod thread_jumps;
pub(super) mod uses;

use crate::lang::core::Expr;
use crate::{Registry, Tree};

pub(super) fn register(registry: &mut Registry) {
    registry
        .plugin("find-loops", find_loops::find)
        .plugin("inline", inline::inline)
        .plugin("propagate", propagate::propagate)
        .plugin("simplify-tests", simplify_tests::simplify)
        .plugin("drop-dead", drop_dead::drop_dead)
        .plugin("lift-known", lift_known::lift)
        .plugin("direct-calls", direct_calls::convert)
        .plugin("thread-jumps", thread_jumps::thread);
}

/// A form with the parts converted that are the last thing it does.
fn map_tails(ir: &mut Tree, expr: Expr, mut convert: impl FnMut(&mut Tree, Expr) -> Expr) -> Expr {
    map_parts(ir, expr, |ir, part, is_tail| if is_tail { convert(ir, part) } else { part })
}

/// A form with each part converted, given whether that is the last thing the form does.
fn map_parts(
    ir: &mut Tree,
    expr: Expr,
    mut convert: impl FnMut(&mut Tree, Expr, bool) -> Expr,
) -> Expr {
    let (tails, mut remaining) = (super::facts::loops::tail_children(ir, expr.into()), 0);
    if tails > 0 {
        ir.each_child(expr, &mut |_: crate::Node| remaining += 1);
    }
    ir.map_children(expr, &mut |ir, part| {
        let is_tail = (1..=tails).contains(&remaining);
        remaining = remaining.saturating_sub(1);
        convert(ir, part, is_tail)
    })
}
