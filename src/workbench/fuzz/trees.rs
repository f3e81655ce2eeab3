//! Generates well-scoped programs of any language, from its declaration alone.
//!
//! Nothing is known of what they mean, so only fuel makes them end.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::ir::{
    Field, Group, Kinds, Language, Layout, Production, Role, Shape, Sort, Step, in_scope_order,
};
use crate::rules::{Kind, Rule, Term};
use crate::syntax::{Atom, Node, Symbol, Tag, Tree};

const NAMES: [&str; 4] = ["a", "b", "main", "main"];
const DEPTH: usize = 4;
/// A grammar may have no finite tree at all.
const MAX_NODES: usize = 2_000;

pub(super) fn program(mut random: Rng, language: &Language, rules: &[&Rule]) -> String {
    // Forms that are thrown together mostly end in a type error, so each program shuns some.
    let shunned = language.productions().map(|it| it.name).filter(|_| random.bool()).collect();
    let mut grower = Grower { random, language, rules, shunned, tree: Tree::default(), nodes: 0 };
    let count = grower.random.usize(1..4);
    let mut items: Vec<_> = (0..count).filter_map(|_| grower.item()).collect();
    // An item with no parts is likely to be what runs the others, so one of each comes last.
    let bare = language.nonterminals[language.start]
        .productions
        .iter()
        .filter(|it| it.body.items.is_empty());
    for tag in bare.filter_map(|production| production.tag) {
        items.retain(|&item| grower.tree.tag(item) != Some(tag));
        items.push(grower.tree.branch(tag, &[]));
    }
    grower.tree.print_all(&items)
}

struct Grower<'a> {
    random: Rng,
    language: &'a Language,
    rules: &'a [&'a Rule],
    shunned: Vec<Symbol>,
    tree: Tree,
    nodes: usize,
}

impl Grower<'_> {
    /// The shape comes first, with no regard to scope, and then the variables are chosen.
    fn item(&mut self) -> Option<Node> {
        (0..20).find_map(|_| {
            self.nodes = 0;
            let depth = self.random.usize(2..=DEPTH);
            let shape = self.nonterminal(self.language.start, depth)?;
            self.scoped(shape, None, &mut vec![])
        })
    }

    fn nonterminal(&mut self, sort: usize, depth: usize) -> Option<Node> {
        self.nodes += 1;
        let nonterminal = &self.language.nonterminals[sort];
        let fits = |rule: &&Rule| matches!(rule.pattern, Term::Branch { tag, .. } if nonterminal.production(tag).is_some());
        if let Some(rule) = self.random.choice(self.rules).copied().filter(fits)
            && depth > 0
            && self.random.bool()
        {
            return self.instance(rule, &rule.pattern, depth - 1, &mut FxHashMap::default());
        }
        let subtrees = |production: &Production| {
            production.form.fields().iter().filter(|it| it.role == Role::Subtree).count()
        };
        let fewest = nonterminal
            .productions
            .iter()
            .map(|it| subtrees(it))
            .min()
            .filter(|_| self.nodes < MAX_NODES)?;
        let possible: Vec<_> = nonterminal
            .productions
            .iter()
            .filter(|it| depth > 0 || subtrees(it) == fewest)
            .collect();
        let wanted: Vec<_> =
            possible.iter().copied().filter(|it| !self.shunned.contains(&it.name)).collect();
        let production = self.random.choice(if wanted.is_empty() { possible } else { wanted })?;
        match production.tag {
            Some(tag) => self.group(&production.body, tag, depth.saturating_sub(1)),
            None => self.shape(&production.form, depth),
        }
    }

    fn shape(&mut self, shape: &Shape, depth: usize) -> Option<Node> {
        match shape {
            Shape::Keyword(word) => Some(self.tree.leaf(Atom::Symbol(*word))),
            Shape::Group(group) => self.group(group, Tag::LIST, depth),
            Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) => {
                crate::syntax::descend(|| self.nonterminal(*sort, depth))
            }
            Shape::Field(Field { sort: Sort::Terminal(kinds), .. }) => self.leaf(*kinds),
        }
    }

    fn group(&mut self, group: &Group, tag: Tag, depth: usize) -> Option<Node> {
        let length = group.items.len()
            + group.repeated.map_or(1, |_| self.random.usize(0..if depth == 0 { 2 } else { 4 }))
            - 1;
        let children = (0..length)
            .map(|at| self.shape(group.item(at, length), depth))
            .collect::<Option<Vec<_>>>()?;
        Some(self.tree.branch(tag, &children))
    }

    fn leaf(&mut self, kinds: Kinds) -> Option<Node> {
        let name = Symbol::new(NAMES[self.random.usize(0..NAMES.len())]);
        let (small, edge) =
            (self.random.i64(0..4), self.random.choice([-1, 2, 7, 255, i64::from(i32::MAX)])?);
        let variable = Atom::Local(self.tree.fresh(name));
        let atoms = [
            Atom::Integer(small),
            Atom::Integer(small + 1),
            Atom::Integer(edge),
            Atom::Float(0.5),
            Atom::Boolean(self.random.bool()),
        ];
        let atoms = atoms.into_iter().chain([
            Atom::Character('x'),
            Atom::String("s".to_owned().into()),
            Atom::Symbol(name),
            variable,
        ]);
        let leaves: Vec<_> = atoms.map(|atom| self.tree.leaf(atom)).collect();
        let wanted = if kinds.meets(Kinds::LOCAL) { Kinds::LOCAL } else { kinds };
        self.random.choice(
            leaves
                .into_iter()
                .filter(|&leaf| wanted.meets(Kinds::of(&self.tree, leaf)))
                .collect::<Vec<_>>(),
        )
    }

    fn instance(
        &mut self,
        rule: &Rule,
        term: &Term,
        depth: usize,
        filled: &mut FxHashMap<Symbol, Node>,
    ) -> Option<Node> {
        match term {
            Term::Variable { index, .. } => {
                let variable = &rule.variables[*index];
                let node = match (
                    filled.get(&variable.name).filter(|_| variable.depth == 0),
                    variable.kind,
                ) {
                    (Some(&node), _) => node,
                    (_, Some(Kind::Leaf(kinds))) => self.leaf(kinds)?,
                    (_, Some(Kind::Form(tag))) => self.group(
                        &self.language.productions().find(|it| it.tag == Some(tag))?.body,
                        tag,
                        depth,
                    )?,
                    _ => self.shape(variable.shape.as_ref()?, depth)?,
                };
                Some(*filled.entry(variable.name).insert_entry(node).get())
            }
            Term::Leaf(atom) => Some(self.tree.leaf(atom.clone())),
            Term::Name(_) => None,
            Term::Branch { tag, items } => {
                let length = self.random.usize(0..3);
                let terms = items.iter().flat_map(|item| {
                    std::iter::repeat_n(&item.term, if item.is_repeated { length } else { 1 })
                });
                let children = terms
                    .map(|term| self.instance(rule, term, depth, filled))
                    .collect::<Option<Vec<_>>>()?;
                Some(self.tree.branch(*tag, &children))
            }
        }
    }

    /// Points each variable that is not in scope at one that is, or else puts another leaf there.
    fn scoped(&mut self, node: Node, sort: Option<Sort>, visible: &mut Vec<Node>) -> Option<Node> {
        let Some(layout) = Layout::of(&self.tree, node) else {
            let local = self.tree.local(node);
            return match (self.random.choice(visible.iter()), sort) {
                _ if local.is_none() || visible.iter().any(|&it| self.tree.local(it) == local) => {
                    Some(node)
                }
                (Some(&variable), _) => Some(variable),
                (None, Some(Sort::Nonterminal(sort))) => (0..10).find_map(|_| {
                    self.nonterminal(sort, 0).filter(|&it| self.tree.free_variables(it).is_empty())
                }),
                (None, _) => None,
            };
        };
        let body = &self.language.productions().find(|it| it.tag == self.tree.tag(node))?.body;
        let fields = body.fields_of(&self.tree, node);
        let mut parts: Vec<_> = fields.iter().map(|it| Some(it.1)).collect();
        in_scope_order(&layout.bindings, &fields, &layout.repetitions(&self.tree, node), |step| {
            match step {
                Step::Bind(at) => visible.push(fields[at].1),
                Step::Unbind(_) => _ = visible.pop(),
                Step::Visit(at) => {
                    parts[at] = self.scoped(fields[at].1, Some(fields[at].0.sort), visible)
                }
            }
        });
        let mut parts = parts.into_iter().collect::<Option<Vec<_>>>()?.into_iter();
        Some(body.map_fields(&mut self.tree, node, &mut |_, _, old| parts.next().unwrap_or(old)))
    }
}
