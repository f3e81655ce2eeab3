//! Chooses the printed name of each variable: its own, with a suffix only where it would be
//! taken for another.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Var;
use super::scope::Event;
use crate::syntax::{Local, Node, Symbol, Tree};

/// New names for the variables of one item that need them.
pub(super) fn disambiguate(tree: &Tree, item: Node) -> FxHashMap<Local, Symbol> {
    let mut visible = FxHashMap::<Symbol, Vec<Local>>::default();
    let mut clashing = FxHashSet::default();
    tree.walk_scopes(item, &mut |event| match event {
        Event::Form(form) => {
            for rivals in form.rivals() {
                let mut names = FxHashSet::default();
                let locals = rivals.into_iter().filter_map(|it| tree.local(it.leaf));
                clashing.extend(locals.filter(|&local| !names.insert(tree.name(local))));
            }
        }
        Event::Bind(leaf) | Event::Unbind(leaf) => {
            let Some(local) = tree.local(leaf).filter(|it| !clashing.contains(it)) else { return };
            let stack = visible.entry(tree.name(local)).or_default();
            match event {
                Event::Bind(_) => stack.push(local),
                _ => _ = stack.pop_if(|top| *top == local),
            }
        }
        Event::Use(leaf) => {
            let Some(var) = tree.as_var(leaf) else { return };
            let stack = visible.entry(var.name(tree)).or_default();
            if !matches!(var, Var::Local(local) if clashing.contains(&local)) {
                while let Some(hiding) = stack.pop_if(|top| Var::Local(*top) != var) {
                    clashing.insert(hiding);
                }
            }
        }
    });
    let mut renamed = FxHashMap::default();
    let mut suffixes = FxHashMap::<Symbol, usize>::default();
    if !clashing.is_empty() {
        tree.each_binder(item, |local, _| {
            if !clashing.remove(&local) {
                return;
            }
            let suffix = suffixes.entry(tree.name(local)).or_default();
            let name = loop {
                *suffix += 1;
                let name = Symbol::new(&format!("{}.{suffix}", tree.name(local)));
                if !visible.contains_key(&name) {
                    break name;
                }
            };
            renamed.insert(local, name);
        });
    }
    renamed
}
