//! The fact `unique-names`, and the plugin that gives it in any language.

use fixedbitset::FixedBitSet;

use super::{Context, Registry};
use crate::ir::Fault;
use crate::syntax::{Diagnostic, Node, Tree};

pub(super) fn register(registry: &mut Registry) {
    registry.program_fact("unique-names", check).plugin("rename-apart", rename_apart);
}

fn check(tree: &Tree, items: &[Node]) -> Result<(), Fault> {
    let mut seen = FixedBitSet::with_capacity(tree.local_count());
    match items.iter().find_map(|&item| bound_again(tree, item, &mut seen)) {
        Some(binder) => {
            Err(Fault::new(binder, format!("`{}` is bound in two places", tree.print(binder))))
        }
        None => Ok(()),
    }
}

fn rename_apart(context: &mut Context, items: Vec<Node>) -> Result<Vec<Node>, Diagnostic> {
    let tree = &mut *context.ir;
    let mut seen = FixedBitSet::with_capacity(tree.local_count());
    let rename = |item| match bound_again(tree, item, &mut seen) {
        Some(_) => tree.freshen(item),
        None => item,
    };
    Ok(items.into_iter().map(rename).collect())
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
