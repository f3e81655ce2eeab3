//! `simplify-tests`: keeps no value where only its truth matters.
//!
//! (if (let ((t a)) (if t t b)) c d)  =>  (if (if a '#t b) c d)
//! (if (prim not a) b c)              =>  (if a c b)
//!
//! `flatten` then compiles each such test to jumps alone.

use super::map_parts;
use super::uses::{self, Uses};
use crate::lang::core::{Build, Expr, Top, form};
use crate::{Atom, Context, Diagnostic, Table, Tree};

pub(super) fn simplify(context: &mut Context, items: Vec<Top>) -> Result<Vec<Top>, Diagnostic> {
    let uses = uses::count(context.ir, &items);
    Ok(items
        .into_iter()
        .map(|item| context.ir.convert(item, &mut |ir, value| convert(ir, value, false, &uses)))
        .collect())
}

fn convert(ir: &mut Tree, expr: Expr, is_test: bool, uses: &Table<Uses>) -> Expr {
    let simpler = match expr {
        _ if !is_test && !ir.may_hold::<form::If>(expr) => return expr,
        Expr::Let(it) => unnamed(ir, it, is_test, uses),
        Expr::If(it) => {
            negated(ir, it.test(ir)).map(|test| ir.if_(test, it.else_(ir), it.then(ir)))
        }
        _ => negated(ir, expr).filter(|_| is_test).map(|test| {
            let (no, yes) = (boolean(ir, false), boolean(ir, true));
            ir.if_(test, no, yes)
        }),
    };
    match simpler {
        Some(simpler) => ir.at(simpler, |ir| convert(ir, simpler, is_test, uses)),
        None => map_parts(ir, expr, |ir, part, is_tail| {
            convert(ir, part, if is_tail { is_test } else { matches!(expr, Expr::If(_)) }, uses)
        }),
    }
}

/// The `let` without its variable, if that is only tested.
fn unnamed(ir: &mut Tree, form: form::Let, is_test: bool, uses: &Table<Uses>) -> Option<Expr> {
    let (Expr::If(body), &[name], &[value]) =
        (form.body(ir), &form.names(ir)[..], &form.values(ir)[..])
    else {
        return None;
    };
    let is_name = |ir: &Tree, expr: Expr| ir.local(expr) == Some(name);
    let then = match uses[name].all {
        _ if !is_name(ir, body.test(ir)) => return None,
        1 => body.then(ir),
        2 if is_name(ir, body.then(ir)) && (is_test || is_boolean(ir, value)) => boolean(ir, true),
        _ => return None,
    };
    Some(ir.if_(value, then, body.else_(ir)))
}

fn negated(ir: &Tree, expr: Expr) -> Option<Expr> {
    let Expr::Prim(prim) = expr else { return None };
    (prim.name(ir).as_str() == "not").then(|| prim.operands(ir).pop())?
}

fn is_boolean(ir: &Tree, expr: Expr) -> bool {
    let is_test =
        |name: &str| name.ends_with('?') || matches!(name, "not" | "<" | ">" | "<=" | ">=" | "=");
    matches!(expr, Expr::Prim(it) if is_test(it.name(ir).as_str()))
}

fn boolean(ir: &mut Tree, truth: bool) -> Expr {
    let datum = ir.leaf(Atom::Boolean(truth));
    ir.quote(datum)
}
