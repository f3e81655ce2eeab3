//! Substitution that shares all that it does not change.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Layout, Role, Var};
use crate::syntax::{Atom, Local, Node, Symbol, Tree, descend};

struct Replacement {
    variable: Var,
    value: Node,
    /// A form that binds one of these would hide the variable, or capture one of the value's.
    delicate: FxHashSet<Local>,
}

impl Tree {
    /// As [`Tree::substitute`], but the binders of `node` stay. It may be an inner list of a form.
    pub(crate) fn replace_uses(&mut self, node: Node, variable: Var, value: Node) -> Node {
        let mentioned = self.free_variables(value).into_iter().chain([variable]);
        let delicate =
            mentioned.filter_map(|it| if let Var::Local(it) = it { Some(it) } else { None });
        self.replace_in(node, &Replacement { variable, value, delicate: delicate.collect() })
    }

    /// With some symbols replaced, wherever they stand.
    pub(crate) fn with_symbols(&mut self, node: Node, names: &FxHashMap<Symbol, Symbol>) -> Node {
        if let Some(&name) = self.symbol(node).and_then(|it| names.get(&it)) {
            return self.at(node, |tree| tree.leaf(Atom::Symbol(name)));
        }
        let old = self.children(node).to_vec();
        let new: Vec<_> = old.iter().map(|&it| descend(|| self.with_symbols(it, names))).collect();
        if new == old { node } else { self.rebuilt(node, &new) }
    }

    fn replace_in(&mut self, node: Node, replacement: &Replacement) -> Node {
        let Replacement { variable, value, delicate } = replacement;
        if let Some(parts) = self.as_list(node).map(<[_]>::to_vec) {
            let parts: Vec<_> =
                parts.into_iter().map(|it| descend(|| self.replace_in(it, replacement))).collect();
            return self.rebuilt(node, &parts);
        }
        let is_safe = |_: &&Layout| self.binders(node).iter().all(|it| !delicate.contains(it));
        match Layout::of(self, node).filter(is_safe) {
            Some(layout) => {
                layout.body.map_fields(self, node, &mut |tree, field, child| match field.role {
                    Role::Subtree | Role::Reference => {
                        descend(|| tree.replace_in_field(child, replacement))
                    }
                    Role::Binder | Role::Data => child,
                })
            }
            None => self.substitute(node, [(*variable, *value)]),
        }
    }

    fn replace_in_field(&mut self, node: Node, replacement: &Replacement) -> Node {
        let is_affected =
            Layout::of(self, node).is_some() || self.as_var(node) == Some(replacement.variable);
        if is_affected { self.replace_in(node, replacement) } else { node }
    }
}
