//! The facts that closure conversion needs of `core`.

use super::{each, require};
use crate::lang::core::{Expr, Top, form};
use crate::{Fault, Tree, Var};

/// Each `letrec*` binds only lambdas, and none of its variables is assigned.
pub(super) fn letrec_binds_lambdas(ir: &Tree, item: Top) -> Result<(), Fault> {
    let mut bound = rustc_hash::FxHashSet::default();
    each(ir, item, |letrec: form::LetrecStar| {
        if ir.may_hold::<form::Set>(letrec) {
            bound.extend(letrec.names(ir).into_iter().map(Var::Local));
        }
        let is_lambda = |value| {
            require(matches!(value, Expr::Lambda(_)), value, || {
                "a `letrec*` binds this, and it is no lambda".into()
            })
        };
        letrec.values(ir).into_iter().try_for_each(is_lambda)
    })?;
    each(ir, item, |set: form::Set| {
        require(!bound.contains(&set.target(ir)), set, || {
            "this assigns a variable of a `letrec*`".into()
        })
    })
}

/// Only globals are assigned.
pub(super) fn locals_unassigned(ir: &Tree, item: Top) -> Result<(), Fault> {
    each(ir, item, |set: form::Set| {
        require(matches!(set.target(ir), Var::Global(_)), set, || {
            format!("this assigns the local `{}`", set.target(ir).name(ir))
        })
    })
}
