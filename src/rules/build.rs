//! Builds the result of a rule from its template.

use smallvec::SmallVec;

use super::term::{Bound, Item, Rule, Term, repeat};
use super::{Rewriter, Strategy};
use crate::ir::{Field, Sort};
use crate::syntax::{Atom, Node, Tag, Tree};

impl Rewriter<'_> {
    /// `None` if sequences that repeat together differ in length.
    pub(super) fn build(
        &mut self,
        tree: &mut Tree,
        rule: &Rule,
        term: &Term,
        values: &mut [Bound],
    ) -> Option<Node> {
        Some(match term {
            Term::Variable { index, is_copy } => {
                let Bound::One(mut node) = values[*index] else { return None };
                if let (Strategy::TopDown, Some(shape)) =
                    (self.rules.strategy, &rule.variables[*index].shape)
                {
                    let is_whole = matches!(rule.pattern, Term::Variable { .. });
                    node = if is_whole {
                        self.children(tree, rule.sort, node)
                    } else {
                        self.shape(tree, shape, node)
                    };
                }
                if *is_copy { self.copy(tree, node) } else { node }
            }
            Term::Leaf(atom) => tree.leaf(atom.clone()),
            Term::Name(name) => tree.leaf(Atom::Symbol(*name)),
            Term::Branch { tag, items } => self.branch(tree, rule, *tag, items, values)?,
        })
    }

    fn branch(
        &mut self,
        tree: &mut Tree,
        rule: &Rule,
        tag: Tag,
        items: &[Item],
        values: &mut [Bound],
    ) -> Option<Node> {
        // Sharing the rest of a list keeps a rule that takes one element at a time linear.
        if let [Item { term: Term::Variable { index, is_copy: false }, is_repeated: true, .. }] =
            items
            && let Bound::Run(parent, range) = &values[*index]
            && self.rules.strategy != Strategy::TopDown
        {
            return Some(tree.slice(tag, *parent, range.clone()));
        }
        let mut children = SmallVec::<[Node; 8]>::new();
        for item in items {
            let mut add = |tree: &mut Tree, values: &mut [Bound]| {
                let node = self.build(tree, rule, &item.term, values)?;
                children.push(self.settle_part(tree, rule, item, node));
                Some(())
            };
            match item.is_repeated {
                true => repeat(tree, values, &item.term.variables(), add)?,
                false => add(tree, values)?,
            }
        }
        Some(match (tag, children.split_last()) {
            (Tag::DOTTED, Some((&tail, elements))) if tree.atom(tail).is_none() => {
                tree.dotted(elements, tail)
            }
            _ => tree.branch(tag, &children),
        })
    }

    /// What a pattern matched is at its fixed point already, so only new nodes are looked at.
    fn settle_part(&mut self, tree: &mut Tree, rule: &Rule, item: &Item, node: Node) -> Node {
        let (Strategy::Fixpoint, Some(Field { sort: Sort::Nonterminal(_), sort_name, .. })) =
            (self.rules.strategy, &item.field)
        else {
            return node;
        };
        let Some(sort) = self.rules.from.sort_named(*sort_name) else { return node };
        match item.term {
            Term::Variable { index, .. } if rule.variables[index].shape.is_none() => {
                self.subtree(tree, sort, node)
            }
            Term::Variable { .. } => node,
            _ => tree.at(node, |tree| self.settle(tree, sort, node)),
        }
    }
}
