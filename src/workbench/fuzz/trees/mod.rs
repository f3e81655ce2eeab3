//! Generates well-scoped programs of any language, from its declaration alone.
//!
//! Nothing is known of what they mean, so only fuel makes them end.

mod vary;

use fastrand::Rng;
use rustc_hash::FxHashMap;

pub(super) use self::vary::{variant, with_witness};
use crate::ir::{Field, Group, Kinds, Language, Layout, Production, Scoped, Shape, Sort, Step};
use crate::rules::{Kind, Rule, Term};
use crate::syntax::{Atom, Node, Symbol, Tag, Tree};

const NAMES: [&str; 4] = ["a", "b", "main", "main"];
const DEPTH: usize = 4;
/// Even the lowest trees of a grammar may be huge.
const MAX_NODES: usize = 2_000;

pub(super) fn program(mut random: Rng, language: &Language, rules: &[&Rule]) -> String {
    // Forms that are thrown together mostly end in a type error, so each program shuns some.
    let shunned = language.productions().map(|it| it.name).filter(|_| random.bool()).collect();
    let (heights, tree) = (heights(language), Tree::default());
    let mut grower = Grower { random, language, rules, shunned, heights, tree, nodes: 0 };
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

/// The height of the lowest tree of each nonterminal, if it has any that ends.
fn heights(language: &Language) -> Vec<Option<usize>> {
    let mut heights = vec![None; language.nonterminals.len()];
    loop {
        let lowest = language.nonterminals.iter().map(|nonterminal| {
            nonterminal.productions.iter().filter_map(|it| height(&it.form, &heights)).min()
        });
        let lowest: Vec<_> = lowest.collect();
        if lowest == heights {
            return heights;
        }
        heights = lowest;
    }
}

/// What repeats may be left out, so it does not count.
fn height(shape: &Shape, heights: &[Option<usize>]) -> Option<usize> {
    match shape {
        Shape::Field(Field { sort: Sort::Nonterminal(sort), .. }) => Some(heights[*sort]? + 1),
        Shape::Group(group) => {
            let mut needed = (0..group.items.len()).filter(|&at| group.repeated != Some(at));
            needed.try_fold(0, |most, at| Some(height(&group.items[at], heights)?.max(most)))
        }
        _ => Some(0),
    }
}

struct Grower<'a> {
    random: Rng,
    language: &'a Language,
    rules: &'a [&'a Rule],
    shunned: Vec<Symbol>,
    heights: Vec<Option<usize>>,
    tree: Tree,
    nodes: usize,
}

impl Grower<'_> {
    /// The shape comes first, with no regard to scope, and then the variables are chosen.
    fn item(&mut self) -> Option<Node> {
        (0..20).find_map(|attempt| {
            // Perhaps no item can do without a form that is shunned.
            if attempt == 10 {
                self.shunned.clear();
            }
            self.nodes = 0;
            // It takes more levels to get from a module down to an expression.
            let depth =
                self.random.usize(2..=DEPTH + self.heights.len().saturating_sub(2).min(DEPTH));
            let shape = self.nonterminal(self.language.start, depth)?;
            self.scoped(shape, Sort::Nonterminal(self.language.start), &mut vec![])
        })
    }

    fn nonterminal(&mut self, sort: usize, depth: usize) -> Option<Node> {
        self.nodes += 1;
        let lowest = self.heights[sort].filter(|_| self.nodes < MAX_NODES)?;
        let nonterminal = &self.language.nonterminals[sort];
        let fits = |rule: &&Rule| matches!(rule.pattern, Term::Branch { tag, .. } if nonterminal.production(tag).is_some());
        if let Some(rule) =
            self.random.choice(self.rules.iter().copied().filter(fits).collect::<Vec<_>>())
            && depth > 0
            && self.random.bool()
        {
            return self.instance(rule, &rule.pattern, depth - 1, &mut FxHashMap::default());
        }
        let ends = |production: &Production| {
            height(&production.form, &self.heights).is_some_and(|it| depth > 0 || it == lowest)
        };
        let possible: Vec<_> = nonterminal.productions.iter().filter(|it| ends(it)).collect();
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
            // The shape may be from a rule of a later language, which numbers its sorts otherwise.
            Shape::Field(Field { sort: Sort::Nonterminal(_), sort_name, .. }) => {
                let sort = self.language.sort_named(*sort_name)?;
                crate::syntax::descend(|| self.nonterminal(sort, depth))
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
        let name = match kinds.words() {
            Some(words) => *self.random.choice(words)?,
            None => Symbol::new(NAMES[self.random.usize(0..NAMES.len())]),
        };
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
            Term::Either(all) => {
                self.random.choice(all).and_then(|it| self.instance(rule, it, depth, filled))
            }
            Term::Leaf(atom) => Some(self.tree.leaf(atom.clone())),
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

    /// Something to stand where a variable would, when none is in scope.
    fn closed(&mut self, sort: Sort) -> Option<Node> {
        let name = Symbol::new(NAMES[self.random.usize(0..NAMES.len())]);
        let global = self.tree.leaf(Atom::Symbol(name));
        let admits_global = |sort| matches!(sort, Sort::Terminal(it) if Kinds::SYMBOL.within(it));
        let Sort::Nonterminal(index) = sort else { return admits_global(sort).then_some(global) };
        // A global is likely to be undefined, so a constant is better.
        let constant = (0..10).find_map(|_| {
            let is_closed =
                |tree: &Tree, it| tree.local(it).is_none() && tree.free_variables(it).is_empty();
            self.nonterminal(index, 0).filter(|&it| is_closed(&self.tree, it))
        });
        let mut bare =
            self.language.nonterminals[index].productions.iter().filter_map(|it| it.bare());
        constant.or(bare.any(|field| admits_global(field.sort)).then_some(global)).or_else(|| {
            // What is left is a form that binds its own variable. The limit on nodes ends the search.
            let shape = self.nonterminal(index, 1)?;
            crate::syntax::descend(|| self.scoped(shape, sort, &mut vec![]))
        })
    }

    /// Points each variable that is not in scope at one that is, or else puts something else there.
    fn scoped(&mut self, node: Node, sort: Sort, visible: &mut Vec<Node>) -> Option<Node> {
        let Some(layout) = Layout::of(&self.tree, node) else {
            let local = self.tree.local(node);
            if local.is_none() || visible.iter().any(|&it| self.tree.local(it) == local) {
                return Some(node);
            }
            return self.random.choice(visible.iter()).copied().or_else(|| self.closed(sort));
        };
        let body = &self.language.productions().find(|it| it.tag == self.tree.tag(node))?.body;
        let form =
            Scoped::new(&layout.bindings, body, &self.tree, node, body.fields_of(&self.tree, node));
        let fields = &form.fields;
        let mut parts: Vec<_> = fields.iter().map(|it| Some(it.1)).collect();
        form.walk(|step| match step {
            Step::Bind(at) => visible.push(fields[at].1),
            Step::Unbind(_) => _ = visible.pop(),
            Step::Visit(at) => parts[at] = self.scoped(fields[at].1, fields[at].0.sort, visible),
        });
        let mut parts = parts.into_iter().collect::<Option<Vec<_>>>()?.into_iter();
        Some(body.map_fields(&mut self.tree, node, &mut |_, _, old| parts.next().unwrap_or(old)))
    }
}
