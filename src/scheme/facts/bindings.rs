//! The facts that closure conversion needs of `core`.

use super::{each, require};
use crate::lang::core::{Expr, Top, form};
use crate::{Fault, Tree, Var};

pub(super) fn binds_lambdas(ir: &Tree, letrec: form::LetrecStar) -> Result<(), Fault> {
    let is_lambda = |value| {
        require(matches!(value, Expr::Lambda(_)), value, || {
            "a `letrec*` binds this, and it is no lambda".into()
        })
    };
    letrec.values(ir).into_iter().try_for_each(is_lambda)
}

pub(super) fn letrec_unassigned(ir: &Tree, item: Top) -> Result<(), Fault> {
    let mut assignments = rustc_hash::FxHashMap::default();
    ir.visit(item, &mut |set: form::Set| {
        assignments.extend(matches!(set.target(ir), Var::Local(_)).then(|| (set.target(ir), set)))
    });
    if assignments.is_empty() {
        return Ok(());
    }
    each(ir, item, |letrec: form::LetrecStar| {
        let assignment =
            letrec.names(ir).into_iter().find_map(|name| assignments.get(&name.into()));
        assignment
            .map_or(Ok(()), |&set| Err(Fault::new(set, "this assigns a variable of a `letrec*`")))
    })
}

pub(super) fn assigns_global(ir: &Tree, set: form::Set) -> Result<(), Fault> {
    require(matches!(set.target(ir), Var::Global(_)), set, || {
        format!("this assigns the local `{}`", set.target(ir).name(ir))
    })
}
