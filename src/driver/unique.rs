//! The fact `unique-names`, and the renaming that gives it in any language.

use fixedbitset::FixedBitSet;

use crate::ir::Fault;
use crate::syntax::{Node, Tree};

pub(super) const FACT: &str = "unique-names";

/// Takes all the binders of a program.
pub(super) fn check<'a>(
    tree: &Tree,
    mut binders: impl Iterator<Item = &'a Node>,
) -> Result<(), Fault> {
    let mut seen = FixedBitSet::with_capacity(tree.local_count());
    match binders.find(|&&binder| tree.local(binder).is_some_and(|local| seen.put(local.index()))) {
        Some(&binder) => {
            Err(Fault::new(binder, format!("`{}` is bound in two places", tree.print(binder))))
        }
        None => Ok(()),
    }
}

pub(super) fn rename(tree: &mut Tree, items: Vec<Node>) -> Vec<Node> {
    let mut seen = FixedBitSet::with_capacity(tree.local_count());
    let rename = |item| match bound_again(tree, item, &mut seen) {
        Some(_) => tree.freshen(item),
        None => item,
    };
    items.into_iter().map(rename).collect()
}

fn bound_again(tree: &Tree, item: Node, seen: &mut FixedBitSet) -> Option<Node> {
    let mut repeated = None;
    tree.each_binder(item, |local, binder| {
        if seen.put(local.index()) {
            repeated = repeated.or(Some(binder));
        }
    });
    repeated
}
