//! `smash`: merges directly nested lambdas.
//!
//! (lambda (a) (lambda (b) e))  =>  (lambda (a b) e)
//!
//! That keeps the meaning only where every call is `%curried`, which takes a procedure's arguments
//! in any grouping. A program with any other call is left as it is.

use crate::lang::core::{Build, Expr, Top, form};
use crate::scheme::library;
use crate::scheme::optimise::uses::fixed;
use crate::{Context, Diagnostic, Tree};

pub(super) fn smash(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let (ir, mut is_curried, mut has_other_calls) = (&mut *context.ir, false, false);
    for &item in &items {
        ir.visit(item, &mut |expr| match expr {
            Expr::App(_) => has_other_calls = true,
            Expr::Prim(it) if library::effect(it.name(ir)).is_none() => {
                match it.name(ir).as_str() {
                    "%curried" => is_curried = true,
                    // These call only lambdas without parameters, which are never merged.
                    name => has_other_calls |= !matches!(name, "%promise" | "force"),
                }
            }
            _ => {}
        });
    }
    Ok(if is_curried && !has_other_calls {
        items.into_iter().map(|item| ir.rewrite(item, &mut merge)).collect()
    } else {
        items
    })
}

fn merge(ir: &mut Tree, outer: form::Lambda) -> Option<Expr> {
    let ((_, first), (inner, second)) = (fixed(ir, outer.into())?, fixed(ir, outer.body(ir))?);
    (!first.is_empty() && !second.is_empty())
        .then(|| ir.lambda(&[first, second].concat(), None, inner.body(ir)))
}
