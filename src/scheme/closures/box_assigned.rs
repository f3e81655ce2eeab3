//! `box-assigned`: keeps each assigned variable in a box, so that closures and continuations may
//! copy every variable.
//!
//! (lambda (x) (set! x x))  =>  (lambda (x.1) (let ((x (prim %box x.1))) (prim %set-box! x ...)))

use super::{assigned, bind};
use crate::lang::core::{Build, Expr, Top, form};
use crate::{Context, Diagnostic, Local, Table, Tree, Var};

pub(in crate::scheme) fn box_assigned(
    context: &mut Context,
    items: Vec<Top>,
) -> Result<Vec<Top>, Diagnostic> {
    let is_boxed = assigned(context.ir, &items);
    Ok(box_variables(context.ir, items, &is_boxed))
}

/// Only variables that are assigned may be boxed.
pub(in crate::scheme) fn box_variables(
    ir: &mut Tree,
    items: Vec<Top>,
    is_boxed: &Table<bool>,
) -> Vec<Top> {
    let convert = |item| match ir.may_hold::<form::Set>(item) {
        true => ir.rewrite(item, &mut |ir, expr| convert(ir, expr, is_boxed)),
        false => item,
    };
    items.into_iter().map(convert).collect()
}

fn convert(ir: &mut Tree, expr: Expr, is_boxed: &Table<bool>) -> Option<Expr> {
    match expr {
        Expr::Var(_) => is_boxed[ir.local(expr)?].then(|| ir.prim("%unbox".into(), &[expr])),
        Expr::Set(set)
            if let Var::Local(local) = set.target(ir)
                && is_boxed[local] =>
        {
            let operands = [ir.var(local.into()), set.value(ir)];
            Some(ir.prim("%set-box!".into(), &operands))
        }
        // With more values, a continuation captured in a later one would share this one's box.
        Expr::Let(it) if let (&[name], &[value]) = (&it.names(ir)[..], &it.values(ir)[..]) => {
            is_boxed[name].then(|| {
                let value = ir.prim("%box".into(), &[value]);
                ir.let_(&[name], &[value], it.body(ir))
            })
        }
        Expr::Let(it) => {
            let (names, body) = wrap(ir, it.names(ir), it.body(ir), is_boxed)?;
            Some(ir.let_(&names, &it.values(ir), body))
        }
        Expr::Loop(it) => {
            let (names, body) = wrap(ir, it.names(ir), it.body(ir), is_boxed)?;
            Some(ir.loop_(it.label(ir), &names, &it.values(ir), body))
        }
        Expr::Lambda(it) => {
            let all = it.params(ir).into_iter().chain(it.rest(ir)).collect();
            let (mut names, body) = wrap(ir, all, it.body(ir), is_boxed)?;
            let rest = it.rest(ir).and_then(|_| names.pop());
            Some(ir.lambda(&names, rest, body))
        }
        _ => None,
    }
}

/// New names for the bare values, and a body that starts by boxing them.
fn wrap(
    ir: &mut Tree,
    mut names: Vec<Local>,
    body: Expr,
    is_boxed: &Table<bool>,
) -> Option<(Vec<Local>, Expr)> {
    let (mut boxed, mut boxes) = (Vec::new(), Vec::new());
    for name in names.iter_mut().filter(|name| is_boxed[**name]) {
        boxed.push(std::mem::replace(name, ir.fresh(ir.name(*name))));
        let value = ir.var((*name).into());
        boxes.push(ir.prim("%box".into(), &[value]));
    }
    (!boxed.is_empty()).then(|| (names, bind(ir, &boxed, &boxes, body)))
}
