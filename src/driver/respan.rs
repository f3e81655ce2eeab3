//! Gives a program that has been through text the places that it had before.
//!
//! A subtree that is still there, at its old position or anywhere in the same item, gets its own
//! place back. Any other node gets that of the node it replaced.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use crate::syntax::{Atom, Node, Tree, descend};

pub(super) fn restore(tree: &mut Tree, old: &[Node], new: &[Node]) -> Vec<Node> {
    let mut matcher = Matcher::default();
    old.iter().chain(new).for_each(|&item| _ = matcher.digest(tree, item));
    let items: FxHashMap<_, _> =
        old.iter().rev().map(|item| (matcher.digests[item], *item)).collect();
    let restore = |(position, item): (usize, &Node)| {
        let beside = old[position.min(old.len() - 1)];
        let is_same = matcher.digests[&beside] == matcher.digests[item];
        let counterpart =
            items.get(&matcher.digests[item]).filter(|_| !is_same).map_or(beside, |it| *it);
        matcher.candidates.clear();
        matcher.gather(tree, counterpart);
        matcher.place(tree, *item, counterpart)
    };
    new.iter().enumerate().map(restore).collect()
}

#[derive(Default)]
struct Matcher {
    digests: FxHashMap<Node, u64>,
    candidates: FxHashMap<u64, Node>,
}

impl Matcher {
    fn digest(&mut self, tree: &Tree, node: Node) -> u64 {
        let mut hasher = FxHasher::default();
        match tree.atom(node) {
            // Printing may have given the name a suffix.
            Some(Atom::Local(local)) => {
                tree.name(*local).as_str().split('.').next().hash(&mut hasher)
            }
            atom => (tree.tag(node), atom.map(|it| format!("{it:?}"))).hash(&mut hasher),
        }
        tree.children(node)
            .iter()
            .for_each(|&child| descend(|| self.digest(tree, child)).hash(&mut hasher));
        *self.digests.entry(node).or_insert(hasher.finish())
    }

    fn gather(&mut self, tree: &Tree, node: Node) {
        self.candidates.entry(self.digests[&node]).or_insert(node);
        tree.children(node).iter().for_each(|&child| descend(|| self.gather(tree, child)));
    }

    fn place(&self, tree: &mut Tree, node: Node, replaced: Node) -> Node {
        let digest = self.digests[&node];
        let mut nearby =
            [replaced].into_iter().chain(tree.children(replaced).iter().copied().take(8));
        let same =
            nearby.find(|it| self.digests[it] == digest).or(self.candidates.get(&digest).copied());
        let (old, Some(tag)) = (same.unwrap_or(replaced), tree.tag(node)) else {
            return tree.with_span(node, tree.span(same.unwrap_or(replaced)));
        };
        let (count, is_alike) = (tree.children(node).len(), tree.tag(old) == Some(tag));
        let child = |position| {
            let is_parallel = is_alike && tree.children(old).len() == count;
            let replaced = if is_parallel { tree.child(old, position) } else { old };
            descend(|| self.place(tree, tree.child(node, position), replaced))
        };
        let children: Vec<_> = (0..count).map(child).collect();
        tree.at(old, |tree| tree.branch(tag, &children))
    }
}
