//! The names that a printer writes for variables.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::{Local, Node, Symbol, Tree};

/// No two variables of an item get one name, and none gets that of a symbol in it. So the text
/// means the same under any rule of scope.
pub(super) fn spellings(tree: &Tree, items: &[Node]) -> FxHashMap<Local, Symbol> {
    let mut spellings = FxHashMap::default();
    for &item in items {
        let (mut taken, mut locals) = (FxHashSet::default(), Vec::new());
        for node in tree.nodes(&[item]) {
            locals.extend(tree.local(node));
            taken.extend(tree.symbol(node).or_else(|| spellings.get(&tree.local(node)?).copied()));
        }
        let mut last_suffixes = FxHashMap::<Symbol, usize>::default();
        for local in locals {
            spellings.entry(local).or_insert_with(|| {
                let name = stem(tree.name(local));
                let mut spelling = name;
                while !taken.insert(spelling) {
                    let suffix = last_suffixes.entry(name).or_default();
                    *suffix += 1;
                    spelling = Symbol::new(&format!("{name}{suffix}"));
                }
                spelling
            });
        }
    }
    spellings
}

/// A dump keeps variables apart with suffixes such as `.1`, which few languages allow.
fn stem(name: Symbol) -> Symbol {
    let mut stem = name.as_str();
    while let Some((before, suffix)) = stem.rsplit_once('.')
        && !before.is_empty()
        && suffix.parse::<u32>().is_ok()
    {
        stem = before;
    }
    stem.into()
}
