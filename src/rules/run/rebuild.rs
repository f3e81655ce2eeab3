//! Goes through the subtrees of a form, and builds it again only if one of them changes.

use super::{Machine, Outcome, Stop};
use crate::ir::{Field, Group, Shape, Sort};
use crate::rules::value::Value;
use crate::syntax::Node;

/// What takes the place of a node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Replacement {
    One(Node),
    /// Any other number, which are in `Machine::several` until the next replacement is made.
    Several,
}

impl Machine<'_> {
    /// Whether a subtree has none of the forms in a mask.
    #[inline(always)]
    pub(super) fn can_skip(&self, mask: u64, node: Node) -> bool {
        mask != u64::MAX && mask & self.heap.tree.mask(node) == 0
    }

    /// `replace` takes the nonterminal of a subtree's place, and the subtree.
    #[inline(always)]
    pub(super) fn rebuild(
        &mut self,
        group: &Group,
        node: Node,
        replace: &mut impl FnMut(&mut Self, usize, Node) -> Outcome<Replacement>,
    ) -> Outcome<Node> {
        let links = self.heap.tree.links(node);
        if !group.admits(links.len()) {
            return Ok(node);
        }
        let (mark, mut is_changed, mut outcome) = (self.nodes.len(), false, Ok(()));
        for (position, link) in links.clone().enumerate() {
            let (child, shape) = (self.heap.tree.linked(link), group.item(position, links.len()));
            let replacement = match shape {
                Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) => {
                    replace(self, *sort, child)
                }
                Shape::Group(inner) => {
                    self.rebuild_list(inner, child, replace).map(Replacement::One)
                }
                _ => Ok(Replacement::One(child)),
            };
            match replacement {
                Ok(Replacement::One(new)) if is_changed => self.nodes.push(new),
                Ok(Replacement::One(new)) if new == child => {}
                Ok(replacement) => {
                    if !std::mem::replace(&mut is_changed, true) {
                        (links.start..link)
                            .for_each(|kept| self.nodes.push(self.heap.tree.linked(kept)));
                    }
                    match replacement {
                        Replacement::One(new) => self.nodes.push(new),
                        Replacement::Several => self.splice(group, shape, child)?,
                    }
                }
                Err(Stop::Poisoned) => outcome = Err(Stop::Poisoned),
                Err(stop) => return Err(stop),
            }
        }
        let rebuilt = outcome.and_then(|()| {
            if is_changed { self.with_children(group, node, mark) } else { Ok(node) }
        });
        self.nodes.truncate(mark);
        rebuilt
    }

    #[inline(never)]
    pub(super) fn rebuild_list(
        &mut self,
        group: &Group,
        list: Node,
        replace: &mut impl FnMut(&mut Self, usize, Node) -> Outcome<Replacement>,
    ) -> Outcome<Node> {
        self.rebuild(group, list, replace)
    }

    /// A tree, or a list of them.
    #[inline(always)]
    pub(super) fn replacement(&mut self, value: Value) -> Outcome<Replacement> {
        match value.origin() {
            Some(node) => Ok(Replacement::One(node)),
            None => {
                let mark = self.nodes.len();
                self.push_nodes(value).map(|()| self.gathered(mark))
            }
        }
    }

    /// Takes the nodes that have been gathered since a mark.
    pub(super) fn gathered(&mut self, mark: usize) -> Replacement {
        self.several.clear();
        self.several.extend(self.nodes.drain(mark..));
        if let [only] = self.several[..] { Replacement::One(only) } else { Replacement::Several }
    }

    pub(super) fn gather(&mut self, replacement: Replacement) {
        match replacement {
            Replacement::One(node) => self.nodes.push(node),
            Replacement::Several => self.nodes.append(&mut self.several),
        }
    }

    #[inline]
    pub(super) fn value_of(&mut self, replacement: Replacement) -> Value {
        match replacement {
            Replacement::One(node) => Value::of(self.heap.tree, node),
            Replacement::Several => {
                let trees: Vec<_> =
                    self.several.drain(..).map(|node| Value::of(self.heap.tree, node)).collect();
                self.heap.list(&trees)
            }
        }
    }

    #[inline]
    pub(super) fn node_of(&mut self, value: Value) -> Outcome<Node> {
        self.heap.node(value).ok_or_else(|| self.misfit("a tree", value))
    }

    #[cold]
    fn splice(&mut self, group: &Group, place: &Shape, old: Node) -> Outcome<()> {
        if !group.repeated.is_some_and(|at| group.items[at].is_like(place)) {
            return Err(self.no_room_for_several(old));
        }
        self.gather(Replacement::Several);
        Ok(())
    }

    #[inline]
    fn with_children(&mut self, group: &Group, old: Node, mark: usize) -> Outcome<Node> {
        if !group.admits(self.nodes.len() - mark) {
            return Err(self.no_room_for_several(old));
        } else if group.tail.is_some() {
            self.nodes.extend(self.heap.tree.tail(old));
        }
        Ok(self.heap.tree.rebuilt(old, &self.nodes[mark..]))
    }
}
