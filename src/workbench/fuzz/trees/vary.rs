//! Changes a few subtrees of a program, and keeps it well scoped.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::{Grower, heights};
use crate::ir::{Kinds, Language, Production, Shape, Sort};
use crate::rules::Rule;
use crate::rules::symbolic::Witness;
use crate::syntax::{Atom, Node, Symbol, Tree};

/// A program with a few of its subtrees replaced: by others of it, or by new ones.
pub(in crate::workbench::fuzz) fn variant(
    random: Rng,
    language: &Language,
    rules: &[&Rule],
    tree: Tree,
    mut items: Vec<Node>,
) -> String {
    let heights = heights(language);
    let mut grower = Grower { random, language, rules, shunned: vec![], heights, tree, nodes: 0 };
    for _ in 0..grower.random.usize(1..4) {
        let sites = grower.sites(&items);
        let Some(&site) = grower.random.choice(&sites) else { break };
        let Some(new) = grower.substitute_for(site, &sites) else { continue };
        let item = grower.replace(items[site.item], site.node, new);
        if let Some(item) = grower.scoped(item, Sort::Nonterminal(language.start), &mut vec![]) {
            items[site.item] = item;
        }
    }
    grower.tree.print_all(&items)
}

/// A program with the form of a witness in place of one of its own. The variables of the form become
/// those of what it replaces, and the values that they had take the place of some constants.
pub(in crate::workbench::fuzz) fn with_witness(
    random: Rng,
    language: &Language,
    tree: Tree,
    mut items: Vec<Node>,
    witness: &Witness,
) -> Option<String> {
    let heights = heights(language);
    let mut grower =
        Grower { random, language, rules: &[], shunned: vec![], heights, tree, nodes: 0 };
    for Site { item, node, .. } in grower.sites(&items) {
        if matches!(grower.tree.atom(node), Some(Atom::Integer(_))) && grower.random.bool() {
            let Some(&value) = grower.random.choice(&witness.integers) else { break };
            let value = grower.tree.leaf(Atom::Integer(value));
            items[item] = grower.replace(items[item], node, value);
        }
    }
    let (sites, tag) = (grower.sites(&items), witness.tree.tag(witness.left)?);
    let fitting =
        sites.iter().filter(|it| language.nonterminals[it.sort].production(tag).is_some());
    let site = *grower.random.choice(fitting.collect::<Vec<_>>())?;
    let is_name =
        |&node: &Node| grower.tree.as_var(node).is_some() && sites.iter().any(|it| it.node == node);
    let names: Vec<_> = grower.tree.nodes(&[site.node]).filter(is_name).collect();
    let form = grower.import(&witness.tree, witness.left, &names, &mut FxHashMap::default());
    let item = grower.replace(items[site.item], site.node, form);
    items[site.item] = grower.scoped(item, Sort::Nonterminal(language.start), &mut vec![])?;
    Some(grower.tree.print_all(&items))
}

/// A subtree that stands for a nonterminal.
#[derive(Clone, Copy)]
struct Site {
    item: usize,
    node: Node,
    sort: usize,
}

impl Grower<'_> {
    fn sites(&self, items: &[Node]) -> Vec<Site> {
        let sort = self.language.start;
        let mut sites: Vec<_> =
            items.iter().enumerate().map(|(item, &node)| Site { item, node, sort }).collect();
        let mut next = 0;
        while let Some(&Site { item, node, sort }) = sites.get(next) {
            let production = self
                .tree
                .tag(node)
                .and_then(|tag| self.language.nonterminals[sort].production(tag));
            for (field, node) in
                production.map_or(vec![], |it| it.body.fields_of(&self.tree, node).to_vec())
            {
                if let Sort::Nonterminal(sort) = field.sort {
                    sites.push(Site { item, node, sort });
                }
            }
            next += 1;
        }
        sites
    }

    /// A form that differs only in its keyword or in one leaf keeps most programs well typed.
    fn substitute_for(&mut self, site: Site, sites: &[Site]) -> Option<Node> {
        self.nodes = 0;
        let nonterminal = &self.language.nonterminals[site.sort];
        let Some(own) = self
            .tree
            .tag(site.node)
            .and_then(|tag| nonterminal.production(tag))
            .filter(|_| self.random.bool())
        else {
            let peers: Vec<_> = sites.iter().filter(|it| it.sort == site.sort).collect();
            return match self.random.usize(0..3) {
                0 => self.nonterminal(site.sort, 1),
                _ => self.random.choice(peers).map(|it| self.tree.freshen(it.node)),
            };
        };
        let sorts = |it: &Production| {
            Shape::Group(it.body.clone()).text(&|field| field.sort_name.to_string())
        };
        let is_twin = |it: &&std::sync::Arc<Production>| {
            it.bindings.is_empty() && own.bindings.is_empty() && sorts(it) == sorts(own)
        };
        let twins: Vec<_> =
            nonterminal.productions.iter().filter(is_twin).filter_map(|it| it.tag).collect();
        let mut children = self.tree.children(site.node).to_vec();
        if let Some(child) = self
            .random
            .choice(&mut children)
            .filter(|it| matches!(self.tree.atom(**it), Some(Atom::Integer(_))))
        {
            *child = self.leaf(Kinds::of(&self.tree, *child))?;
        }
        Some(self.tree.branch(self.random.choice(twins).or(own.tag)?, &children))
    }

    /// Each name that is no word of the language becomes one of `names`.
    fn import(
        &mut self,
        from: &Tree,
        node: Node,
        names: &[Node],
        renamed: &mut FxHashMap<Symbol, Node>,
    ) -> Node {
        if let Some(tag) = from.tag(node) {
            let children: Vec<_> = from
                .children(node)
                .iter()
                .map(|&it| self.import(from, it, names, renamed))
                .collect();
            return self.tree.branch(tag, &children);
        }
        let is_word = |name: &Symbol| {
            self.language
                .terminals
                .iter()
                .any(|(_, it)| it.words().is_some_and(|it| it.contains(name)))
        };
        let name = from.as_var(node).map(|it| it.name(from)).filter(|it| !is_word(it));
        match name.zip(self.random.choice(names)) {
            Some((name, &other)) => *renamed.entry(name).or_insert(other),
            None => self.tree.import(from, node),
        }
    }

    fn replace(&mut self, within: Node, old: Node, new: Node) -> Node {
        // A node is made after all that it holds.
        let Some(tag) = self.tree.tag(within).filter(|_| within > old) else {
            return if within == old { new } else { within };
        };
        let children = self.tree.children(within).to_vec();
        let replace = |child| crate::syntax::descend(|| self.replace(child, old, new));
        let children: Vec<_> = children.into_iter().map(replace).collect();
        self.tree.branch(tag, &children)
    }
}
