//! `storage-in-range`: labels are defined once, and every slot that is read exists.
//!
//! It holds from `hoisted` to `flat`, which share the forms that matter here.

use rustc_hash::FxHashMap;

use super::require;
use crate::driver::Survey;
use crate::lang::allocated::{self, Operation, Transfer};
use crate::lang::{flat, hoisted};
use crate::scheme::backend::parameters;
use crate::syntax::count;
use crate::vm::code::MAX_OPERANDS;
use crate::{Atom, Fault, Node, Symbol, Tree, View};

/// The header of an entry or a listing.
struct Header {
    label: Symbol,
    is_procedure: bool,
    arguments: usize,
}

pub(super) fn watched() -> u64 {
    use {
        allocated::form::{FrameCall, TailCall},
        hoisted::form::{Call, Closure, Env, Loc},
    };
    let tags =
        [Closure::tag(), Call::tag(), FrameCall::tag(), TailCall::tag(), Loc::tag(), Env::tag()];
    tags.into_iter().flatten().fold(0, |mask, tag| mask | tag.bit())
}

pub(super) fn check(ir: &Tree, survey: &Survey) -> Result<(), Fault> {
    let entries: Vec<_> =
        survey.iter().filter_map(|&(item, forms)| Some((item, forms, header(ir, item)?))).collect();
    // The number of slots in the closures of each entry, once one is seen.
    let mut sizes = FxHashMap::<Symbol, Option<usize>>::default();
    for (item, _, Header { label, is_procedure, arguments }) in &entries {
        require(sizes.insert(*label, (!is_procedure).then_some(0)).is_none(), *item, || {
            format!("two entries are labelled `{label}`")
        })?;
        require(*is_procedure || *arguments == 0, *item, || {
            "a top-level entry takes no arguments".into()
        })?;
    }
    let mut refer = |node: Node, label: Symbol, size: usize| {
        let known = sizes
            .get_mut(&label)
            .ok_or_else(|| Fault::new(node, format!("no entry is labelled `{label}`")))?;
        let known = *known.get_or_insert(size);
        require(known == size, node, || {
            format!("elsewhere, `{label}` has {}", count(known, "slot"))
        })
    };
    // For each entry, the read of its highest slot.
    let (mut highest_slots, watched) = (Vec::new(), watched());
    for (_, forms, Header { label, arguments, .. }) in &entries {
        let mut highest = None;
        forms.iter().try_for_each(|&node| {
            if ir.tag(node).is_some_and(|tag| tag.bit() & watched == 0) {
                return Ok(());
            }
            match (hoisted::Expr::view(ir, node), allocated::Expr::view(ir, node)) {
                (Some(hoisted::Expr::Closure(it)), _) => {
                    let (size, given) = (it.size(ir), ir.elements(ir.child(node, 1)).len());
                    require(size == given, it, || {
                        format!(
                            "this closure has size {size} and captures {}",
                            count(given, "value")
                        )
                    })?;
                    refer(node, it.label(ir), size)
                }
                (Some(hoisted::Expr::Call(it)), _) => refer(node, it.label(ir), 0),
                (_, Some(allocated::Expr::Operation(Operation::FrameCall(it)))) => {
                    refer(node, it.label(ir), 0)
                }
                (_, Some(allocated::Expr::Transfer(Transfer::TailCall(it)))) => {
                    refer(node, it.label(ir), 0)
                }
                (Some(hoisted::Expr::Loc(it)), _) => {
                    in_range((it.index(ir), node), *label, *arguments, "argument")
                }
                (Some(hoisted::Expr::Env(it)), _) => {
                    highest = highest.max(Some((it.index(ir), node)));
                    Ok(())
                }
                _ => Ok(()),
            }
        })?;
        highest_slots.extend(highest.map(|read| (*label, read)));
    }
    highest_slots.into_iter().try_for_each(|(label, read)| {
        in_range(read, label, sizes[&label].unwrap_or(MAX_OPERANDS), "slot")
    })
}

fn in_range(
    (index, node): (usize, Node),
    label: Symbol,
    size: usize,
    noun: &str,
) -> Result<(), Fault> {
    require(index < size, node, || {
        format!("index {index} is out of range: `{label}` has {}", count(size, noun))
    })
}

fn header(ir: &Tree, item: Node) -> Option<Header> {
    let of_entry = hoisted::form::Entry::view(ir, item)
        .map(|it| (it.label(ir), it.defines(ir), parameters(ir, it.arity(ir))));
    let of_listing = || {
        flat::form::Listing::view(ir, item)
            .map(|it| (it.label(ir), it.defines(ir), parameters(ir, it.arity(ir))))
    };
    let (label, defines, (required, has_rest)) = of_entry.or_else(of_listing)?;
    Some(Header {
        label,
        is_procedure: ir.atom(defines) == Some(&Atom::Boolean(false)),
        arguments: required + usize::from(has_rest),
    })
}

/// A `fix` makes closures that capture variables, and does nothing else.
pub(super) fn closures_only(ir: &Tree, fix: hoisted::form::Fix) -> Result<(), Fault> {
    use hoisted::Expr::*;
    let is_plain =
        |node| matches!(hoisted::Expr::view(ir, node), Some(Tmp(_) | Loc(_) | Env(_) | Quote(_)));
    ir.field(fix, "closures").into_iter().try_for_each(|value| {
        let is_closure = hoisted::form::Closure::view(ir, value).is_some()
            && ir.field(value, "captures").into_iter().all(is_plain);
        require(is_closure, value, || {
            "a `fix` binds this, and it is no closure over variables".into()
        })
    })
}
