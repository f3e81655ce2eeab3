//! `indices-in-range`: each index counts no further than there are binders or slots.
//!
//! It holds of `de-bruijn` and of `watermarked`.

use super::require;
use crate::lang::{de_bruijn, watermarked};
use crate::scheme::backend::parameters;
use crate::syntax::{count, descend};
use crate::{Fault, Node, Tree, View};

type Checked = Result<(), Fault>;

fn parts(ir: &Tree, node: Node) -> Vec<Node> {
    let mut parts = Vec::new();
    ir.each_child(node, &mut |part| parts.push(part));
    parts
}

pub(super) fn check(ir: &Tree, item: Node) -> Checked {
    indices(ir, item, 0, 0)
}

fn indices(ir: &Tree, node: Node, bound: usize, slots: usize) -> Checked {
    use {de_bruijn::Expr as Nameless, watermarked::Expr as Marked, watermarked::Variable};
    let within = |number: usize, limit, noun| {
        require(number < limit, node, || {
            format!("index {number} is out of range: there is room for {}", count(limit, noun))
        })
    };
    let arguments = |arity: Node| {
        Some(parameters(ir, arity))
            .map_or(0, |(required, has_rest)| required + usize::from(has_rest))
    };
    let all = parts(ir, node);
    // What the last part sees, and how many more variables the others do.
    let (last, others) = match (Nameless::view(ir, node), Marked::view(ir, node)) {
        (Some(Nameless::Index(it)), _) => return within(it.number(ir), bound, "variable"),
        (_, Some(Marked::Variable(Variable::Bound(it)))) => {
            return within(it.number(ir), bound, "variable");
        }
        (_, Some(Marked::Variable(Variable::Held(it)))) => {
            return within(it.number(ir), slots, "slot");
        }
        (Some(Nameless::Fun(it)), _) => ((bound + arguments(it.arity(ir).into()), slots), 0),
        (_, Some(Marked::MakeClosure(it))) => {
            ((arguments(it.arity(ir).into()), it.renaming(ir).len()), 0)
        }
        (Some(Nameless::Let(_) | Nameless::Loop(_)), _) => ((bound + all.len() - 1, slots), 0),
        (Some(Nameless::LetrecStar(_)), _) => ((bound + all.len() - 1, slots), all.len() - 1),
        _ => ((bound, slots), 0),
    };
    all.iter().enumerate().try_for_each(|(position, &part)| {
        let (bound, slots) = if position + 1 == all.len() { last } else { (bound + others, slots) };
        descend(|| indices(ir, part, bound, slots))
    })
}
