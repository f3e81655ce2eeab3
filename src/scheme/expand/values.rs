//! `let-values` and `let*-values`, as plain `let`s.
//!
//! (let-values (((a b) e)) body)
//!   =>  (let ((all (prim %exactly-values e '2)))
//!         (let ((a (prim %value all '0)) (b (prim %value all '1))) body))
//!
//! With a lambda for each binding, each closure would copy all the variables before it.

use super::expression::Formals;
use super::scopes::Env;
use super::{Expanded, Expander};
use crate::lang::surface::{Build, Expr};
use crate::{Atom, Local, Node, Tree};

/// One `let`, without its body.
#[derive(Default)]
struct Layer {
    names: Vec<Local>,
    values: Vec<Expr>,
}

impl Expander<'_> {
    /// The caller closes the scopes.
    pub(super) fn let_values(
        &mut self,
        is_sequential: bool,
        formals: &[Node],
        producers: &[Node],
        body: &[Node],
        form: Node,
        env: Env,
    ) -> Expanded<Expr> {
        let (mut inner, mut layers) = (env, Vec::new());
        let width = if is_sequential { 1 } else { formals.len().max(1) };
        for (formals, producers) in formals.chunks(width).zip(producers.chunks(width)) {
            let (mut wholes, mut parts) = (Layer::default(), Layer::default());
            for (&written, producer) in formals.iter().zip(self.expressions(producers, inner)?) {
                let bound = self.open_formals(written, inner)?;
                inner = bound.env;
                self.ir.spanning(self.syntax.span(written), |ir| {
                    take_apart(ir, producer, &bound, &mut wholes, &mut parts)
                });
            }
            layers.extend([wholes, parts]);
        }
        let body = self.body(body, form, inner)?;
        Ok(layers.iter().rfold(body, |body, layer| self.ir.let_(&layer.names, &layer.values, body)))
    }
}

fn take_apart(
    ir: &mut Tree,
    producer: Expr,
    formals: &Formals,
    wholes: &mut Layer,
    parts: &mut Layer,
) {
    let (all, count) = (ir.fresh("all"), formals.required.len());
    wholes.names.push(all);
    wholes.values.push(match formals.rest {
        Some(_) => producer,
        None => call(ir, "%exactly-values", producer, count),
    });
    // The rest comes first, since taking it checks that there are enough values.
    let rest = formals.rest.map(|name| (name, "%values-from", count));
    let required =
        formals.required.iter().enumerate().map(|(index, &name)| (name, "%value", index));
    for (name, primitive, index) in rest.into_iter().chain(required) {
        let all = ir.var(all.into());
        parts.names.push(name);
        parts.values.push(call(ir, primitive, all, index));
    }
}

fn call(ir: &mut Tree, primitive: &str, values: Expr, number: usize) -> Expr {
    let number = ir.leaf(Atom::Integer(number as i64));
    let number = ir.quote(number);
    ir.prim(primitive.into(), &[values, number])
}
