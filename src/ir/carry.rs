//! Which forms of one language are forms of another, whatever their names and those of their fields.

use rustc_hash::FxHashMap;

use super::{Language, Production};
use crate::syntax::{Node, Tag, Tree};

/// The productions that two languages write alike under different names.
#[derive(Clone, Default)]
pub(crate) struct Carry {
    renamed: FxHashMap<Tag, Tag>,
    mask: u64,
}

impl Carry {
    pub fn new(from: &Language, to: &Language) -> Carry {
        let mut carry = Carry::default();
        for nonterminal in from.nonterminals.iter().filter(|_| from.name != to.name) {
            let counterpart = to.sort_named(nonterminal.name).map(|sort| &to.nonterminals[sort]);
            for old in &nonterminal.declared {
                let Some(tag) = old.tag.filter(|&tag| !to.has(tag)) else { continue };
                let near = counterpart.iter().flat_map(|it| &it.productions);
                let alike = near.chain(to.productions()).find(|new| is_written_alike(old, new));
                if let Some(new) = alike.and_then(|new| new.tag) {
                    carry.renamed.insert(tag, new);
                    carry.mask |= tag.bit();
                }
            }
        }
        carry
    }

    /// The tag that a form has in the second language.
    #[inline]
    pub fn tag(&self, tag: Tag) -> Tag {
        if self.mask & tag.bit() == 0 { tag } else { *self.renamed.get(&tag).unwrap_or(&tag) }
    }

    /// A subtree in which each such form has become the second language's.
    pub fn over(&self, tree: &mut Tree, node: Node) -> Node {
        if tree.mask(node) & self.mask == 0 {
            return node;
        }
        let node = tree.map_subtrees(node, |tree, child| self.over(tree, child));
        self.relabel(tree, node)
    }

    /// The same for one node, whose children stay as they are.
    #[inline]
    pub fn relabel(&self, tree: &mut Tree, node: Node) -> Node {
        match tree.tag(node).filter(|&tag| self.tag(tag) != tag) {
            Some(tag) => {
                let children = 0..tree.children(node).len();
                tree.at(node, |tree| tree.slice(self.tag(tag), node, children))
            }
            None => node,
        }
    }
}

fn is_written_alike(old: &Production, new: &Production) -> bool {
    let outline = |it: &Production| it.form.text(&|field| format!("{:?}", field.role));
    let bindings = |it: &Production| {
        let mut bindings = it.bindings.clone();
        bindings.sort_by_key(|binding| (binding.binder, binding.scope));
        bindings
    };
    old.head == new.head
        && old.suffix == new.suffix
        && outline(old) == outline(new)
        && bindings(old) == bindings(new)
}
