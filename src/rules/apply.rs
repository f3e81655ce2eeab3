//! Runs rules over a tree, and stops rules that would never finish.

use smallvec::SmallVec;

use super::term::{Bound, Kind, Rule, Term};
use super::{Rules, Strategy};
use crate::ir::{Field, Shape, Sort};
use crate::syntax::{Atom, Node, Tree};

/// An item may take this many rewrites, and `REWRITES_PER_NODE` more for each of its nodes.
const FREE_REWRITES: usize = 10_000;
const REWRITES_PER_NODE: usize = 20;
/// The same for the nodes that the rewrites make or copy.
const FREE_GROWTH: usize = 4_000_000;
const GROWTH_PER_NODE: usize = 500;

/// One rewrite.
#[derive(Clone, Copy)]
pub(crate) struct Firing {
    pub rule: usize,
    pub before: Node,
    pub after: Node,
}

/// Why rewriting was given up.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Runaway {
    Endless,
    TooLarge,
}

pub(crate) struct Rewriter<'a> {
    pub(super) rules: &'a Rules,
    /// Each rewrite, after those inside its result.
    pub firings: Vec<Firing>,
    /// How many more rewrites may start. `blame` lowers it to find the one that does harm.
    pub allowance: usize,
    /// The rewrite that started last.
    pub latest: Option<Firing>,
    options: Vec<Bound>,
    /// For each nonterminal, the rules that can fire where it stands.
    by_sort: Vec<Vec<usize>>,
    /// The tags that a pattern starts with, or `None` if one can match a leaf.
    mask: Option<u64>,
    budget: Budget,
    runaway: Option<Runaway>,
}

#[derive(Default)]
struct Budget {
    item: Option<Node>,
    size: usize,
    rewrites: usize,
    copied: usize,
    footprint: usize,
}

impl<'a> Rewriter<'a> {
    pub fn new(rules: &'a Rules, tree: &mut Tree, options: impl Iterator<Item = Atom>) -> Self {
        let at_sort = |sort| {
            let included = rules.from.included(sort);
            (0..rules.rules.len()).filter(|&it| included.contains(&rules.rules[it].sort)).collect()
        };
        let bit = |rule: &Rule| match rule.pattern {
            Term::Branch { tag, .. } => Some(tag.bit()),
            Term::Variable { index, .. } => match rule.variables[index].kind? {
                Kind::Form(tag) => Some(tag.bit()),
                Kind::Leaf(_) => None,
            },
            _ => None,
        };
        Rewriter {
            rules,
            firings: vec![],
            allowance: usize::MAX,
            latest: None,
            options: options.map(|atom| Bound::One(tree.leaf(atom))).collect(),
            by_sort: (0..rules.from.nonterminals.len()).map(at_sort).collect(),
            mask: rules.rules.iter().try_fold(0, |mask, rule| Some(mask | bit(rule)?)),
            budget: Budget::default(),
            runaway: None,
        }
    }

    pub fn program(&mut self, tree: &mut Tree, items: &[Node]) -> Result<Vec<Node>, Runaway> {
        let rewrite = |&item: &Node| {
            self.budget =
                Budget { item: Some(item), footprint: tree.footprint(), ..Budget::default() };
            let rewritten = self.subtree(tree, self.rules.from.start, item);
            self.runaway.map_or(Ok(rewritten), Err)
        };
        items.iter().map(rewrite).collect()
    }

    pub(super) fn subtree(&mut self, tree: &mut Tree, sort: usize, node: Node) -> Node {
        if self.mask.is_some_and(|mask| mask & tree.mask(node) == 0) || self.runaway.is_some() {
            return node;
        }
        tree.at(node, |tree| match self.rules.strategy {
            Strategy::TopDown => match self.fire(tree, sort, node) {
                Some((_, rewritten)) => rewritten,
                None => self.children(tree, sort, node),
            },
            Strategy::Once | Strategy::Fixpoint => {
                let node = self.children(tree, sort, node);
                self.settle(tree, sort, node)
            }
        })
    }

    pub(super) fn children(&mut self, tree: &mut Tree, sort: usize, node: Node) -> Node {
        let nonterminal = &self.rules.from.nonterminals[sort];
        match tree.tag(node).and_then(|tag| nonterminal.production(tag)) {
            Some(form) => form
                .body
                .map_fields(tree, node, &mut |tree, field, child| self.field(tree, field, child)),
            None => node,
        }
    }

    pub(super) fn shape(&mut self, tree: &mut Tree, shape: &Shape, node: Node) -> Node {
        match shape {
            Shape::Field(field) => self.field(tree, field, node),
            Shape::Group(group) => group
                .map_fields(tree, node, &mut |tree, field, child| self.field(tree, field, child)),
            Shape::Keyword(_) => node,
        }
    }

    fn field(&mut self, tree: &mut Tree, field: &Field, node: Node) -> Node {
        match field.sort {
            Sort::Nonterminal(sort) => self.subtree(tree, sort, node),
            Sort::Terminal(_) => node,
        }
    }

    /// Rewrites a node whose children are done.
    pub(super) fn settle(&mut self, tree: &mut Tree, sort: usize, mut node: Node) -> Node {
        while let Some((rule, rewritten)) = self.fire(tree, sort, node) {
            node = match rule.template {
                _ if self.rules.strategy != Strategy::Fixpoint => return rewritten,
                Term::Variable { index, .. } if rule.variables[index].shape.is_none() => {
                    self.children(tree, sort, rewritten)
                }
                _ => rewritten,
            };
        }
        node
    }

    /// Applies the first rule that matches.
    fn fire(&mut self, tree: &mut Tree, sort: usize, before: Node) -> Option<(&'a Rule, Node)> {
        for position in 0..self.by_sort[sort].len() {
            let number = self.by_sort[sort][position];
            let rule = &self.rules.rules[number];
            if !self.starts_right(tree, rule, before)
                || self.allowance == 0
                || self.runaway.is_some()
            {
                continue;
            }
            let mut values: SmallVec<[Bound; 8]> = self.options.iter().cloned().collect();
            values.resize(rule.variables.len(), Bound::Unset);
            if !rule.matches(tree, before, &mut values) {
                continue;
            }
            self.allowance -= 1;
            let allowance = self.allowance;
            self.latest = Some(Firing { rule: number, before, after: before });
            self.spend(tree, 1, 0);
            let Some(mut after) = self.build(tree, rule, &rule.template, &mut values) else {
                continue;
            };
            if rule.repeats_binder {
                after = self.copy(tree, after);
            }
            let firing = Firing { rule: number, before, after };
            self.firings.push(firing);
            if allowance == self.allowance {
                self.latest = Some(firing);
            }
            return Some((rule, after));
        }
        None
    }

    #[inline]
    fn starts_right(&self, tree: &Tree, rule: &Rule, node: Node) -> bool {
        match (&rule.pattern, tree.tag(node)) {
            (Term::Branch { tag, items }, found) => {
                found == Some(*tag)
                    && match (
                        items.first().map(|it| (&it.term, it.is_repeated)),
                        tree.children(node).first(),
                    ) {
                        (Some((Term::Leaf(atom), false)), Some(&first)) => {
                            tree.atom(first) == Some(atom)
                        }
                        (Some((Term::Branch { tag, .. }, false)), Some(&first)) => {
                            tree.tag(first) == Some(*tag)
                        }
                        _ => true,
                    }
            }
            (_, Some(tag)) if tag.is_production() => {
                self.rules.from.nonterminals[rule.sort].production(tag).is_some()
            }
            _ => self.rules.from.nonterminals[rule.sort]
                .leaves
                .meets(crate::ir::Kinds::of(tree, node)),
        }
    }

    pub(super) fn copy(&mut self, tree: &mut Tree, node: Node) -> Node {
        if self.runaway.is_some() {
            return node;
        }
        self.spend(tree, 0, tree.size(node));
        tree.freshen(node)
    }

    fn spend(&mut self, tree: &Tree, rewrites: usize, copied: usize) {
        let budget = &mut self.budget;
        budget.rewrites += rewrites;
        budget.copied += copied;
        let growth = budget.copied + tree.footprint() - budget.footprint;
        if budget.rewrites <= FREE_REWRITES && growth <= FREE_GROWTH {
            return;
        }
        // Few items get this far, so the others are never measured.
        if let Some(item) = budget.item.take() {
            budget.size = tree.size(item);
        }
        if budget.rewrites > FREE_REWRITES + REWRITES_PER_NODE * budget.size {
            self.runaway = Some(Runaway::Endless);
        } else if growth > FREE_GROWTH + GROWTH_PER_NODE * budget.size {
            self.runaway = Some(Runaway::TooLarge);
        }
    }
}
