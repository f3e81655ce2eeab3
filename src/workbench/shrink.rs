//! Makes a program smaller in every way that its language allows, for as long as a test passes.
//!
//! The moves come from the grammar alone: drop items or repeated parts, put a part in the place of
//! the whole, put a value in the place of its variable, and put the simplest forms anywhere. The
//! validator then keeps only what is well-formed and well-scoped.

use indexmap::IndexSet;

use crate::ir::{Field, Group, Kinds, Language, Layout, Role, Shape, Sort, Validator, Var};
use crate::syntax::{Atom, Node, Symbol, Tag, Tree, descend};

/// How far down a part may lie, and how many are tried, to replace a form.
const PART_DEPTH: usize = 4;
const MAX_PARTS: usize = 24;

pub(super) trait Test {
    fn tree(&mut self) -> &mut Tree;
    fn passes(&mut self, items: &[Node]) -> bool;
}

pub(super) fn shrink(test: &mut impl Test, language: &Language, items: Vec<Node>) -> Vec<Node> {
    let simplest = simplest_forms(test.tree(), language);
    let mut shrinker =
        Shrinker { weight: weigh(test.tree(), &items), test, language, items, simplest };
    loop {
        let before = shrinker.weight;
        shrinker.drop_items();
        shrinker.inline_globals();
        shrinker.drop_parameters();
        for item in (0..shrinker.items.len()).rev() {
            shrinker.shrink_item(item);
        }
        if shrinker.weight == before {
            return shrinker.items;
        }
    }
}

struct Shrinker<'a, T> {
    test: &'a mut T,
    language: &'a Language,
    items: Vec<Node>,
    weight: usize,
    simplest: Vec<Node>,
}

impl<T: Test> Shrinker<'_, T> {
    fn attempt(&mut self, items: Vec<Node>) -> bool {
        let (tree, mut validator) = (self.test.tree(), Validator::new(self.language));
        let weight = weigh(tree, &items);
        let is_better = weight < self.weight
            && items.iter().all(|&item| {
                self.items.contains(&item)
                    || validator.check(tree, self.language.start, item).is_ok()
            })
            && self.test.passes(&items);
        if is_better {
            (self.items, self.weight) = (items, weight);
        }
        is_better
    }

    fn drop_items(&mut self) {
        for length in halvings(self.items.len()) {
            for start in (0..self.items.len()).step_by(length).rev() {
                let end = (start + length).min(self.items.len());
                self.attempt([&self.items[..start], &self.items[end..]].concat());
            }
        }
    }

    /// An item with a name and a subtree may well be a definition.
    fn inline_globals(&mut self) {
        for index in (0..self.items.len()).rev() {
            let (tree, item) = (self.test.tree(), self.items[index]);
            let name = tree.children(item).iter().find_map(|&child| tree.symbol(child));
            if let Some((name, value)) = name.zip(parts(tree, item).pop()) {
                let others = self.items.iter().enumerate().filter(|it| it.0 != index);
                let items = others
                    .map(|(_, &other)| tree.substitute(other, [(Var::Global(name), value)]))
                    .collect();
                self.attempt(items);
            }
        }
    }

    /// A function can only lose a parameter together with an argument of each call. They are taken
    /// to be in the forms that have its name.
    fn drop_parameters(&mut self) {
        let mut names = IndexSet::new();
        for &item in &self.items {
            let tree = &*self.test.tree();
            names.extend(tree.children(item).iter().filter_map(|&child| tree.symbol(child)));
        }
        for name in names {
            let mut from_end = 0;
            while let items = Vec::from_iter(
                self.items.iter().map(|&it| without_one(self.test.tree(), it, name, from_end)),
            ) && items != self.items
            {
                from_end += usize::from(!self.attempt(items));
            }
        }
    }

    /// A fault may depend on two parts being equal, so they have to shrink together.
    fn shrink_copies(&mut self, index: usize, node: Node) -> bool {
        let (tree, mut copies) = (self.test.tree(), Vec::new());
        tree.visit(self.items[index], &mut |other: Node| {
            copies.extend(tree.equivalent(node, other).then_some(other))
        });
        copies.len() > 1
            && alternatives(tree, node, &self.simplest).into_iter().any(|alternative| {
                let mut items = self.items.clone();
                items[index] = self.test.tree().rewrite(items[index], &mut |tree, other: Node| {
                    copies.contains(&other).then(|| tree.freshen(alternative))
                });
                self.attempt(items)
            })
    }

    fn shrink_item(&mut self, index: usize) {
        let mut path = Vec::new();
        loop {
            let tree = self.test.tree();
            // Shrinking copies may have cut the path short.
            let step = |node: &mut Node, &position: &usize| {
                tree.children(*node).get(position).map(|&child| *node = child).map(|()| *node)
            };
            let nodes: Vec<_> = path.iter().scan(self.items[index], step).collect();
            path.truncate(nodes.len());
            let node = nodes.last().copied().unwrap_or(self.items[index]);
            let is_shrunk =
                alternatives(tree, node, &self.simplest).into_iter().any(|alternative| {
                    let mut items = self.items.clone();
                    items[index] = replace(self.test.tree(), items[index], &path, alternative);
                    self.attempt(items)
                });
            let is_shrunk = is_shrunk || self.shrink_copies(index, node);
            if !is_shrunk && !advance(self.test.tree(), self.items[index], &mut path) {
                return;
            }
        }
    }
}

/// `length`, then half of it, and so on down to 1.
fn halvings(length: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(length).filter(|&it| it > 0), |&length| {
        (length > 1).then(|| length.div_ceil(2))
    })
}

/// Each node counts for much, and how odd a constant is for a little.
fn weigh(tree: &Tree, items: &[Node]) -> usize {
    let weight = |node| {
        8 + match tree.atom(node) {
            Some(&Atom::Integer(small @ 0..=2)) => small as usize,
            Some(Atom::Integer(_) | Atom::Boolean(_)) => 3,
            Some(Atom::Local(_)) => 16,
            Some(Atom::Symbol(_)) => 14,
            _ => 4,
        }
    };
    tree.nodes(items).map(weight).sum()
}

fn parts(tree: &Tree, node: Node) -> Vec<Node> {
    let mut parts = Vec::new();
    tree.each_child(node, &mut |part| parts.push(part));
    parts
}

/// Moves a path of child positions on to the next node, parents first.
fn advance(tree: &Tree, root: Node, path: &mut Vec<usize>) -> bool {
    let mut nodes = vec![root];
    path.iter().for_each(|&position| nodes.push(tree.child(nodes[nodes.len() - 1], position)));
    let mut next = 0;
    while let Some(node) = nodes.pop() {
        if next < tree.children(node).len() {
            path.push(next);
            return true;
        }
        next = path.pop().map_or(0, |position| position + 1);
    }
    false
}

fn replace(tree: &mut Tree, node: Node, path: &[usize], new: Node) -> Node {
    let (Some((&position, rest)), Some(tag)) = (path.split_first(), tree.tag(node)) else {
        return new;
    };
    let mut children = tree.children(node).to_vec();
    children[position] = descend(|| replace(tree, children[position], rest, new));
    tree.at(node, |tree| tree.branch(tag, &children))
}

fn alternatives(tree: &mut Tree, node: Node, simplest: &[Node]) -> Vec<Node> {
    let mut all = simplest.to_vec();
    if Layout::of(tree, node).is_none() && tree.local(node).is_none() {
        all.extend([0, 1].map(|small| tree.leaf(Atom::Integer(small))));
    }
    let (direct, outside) = (parts(tree, node), tree.free_variables(node));
    let mut levels = vec![direct.clone()];
    (1..PART_DEPTH).for_each(|depth| {
        levels.push(
            levels[depth - 1].iter().flat_map(|&it| parts(tree, it)).take(MAX_PARTS).collect(),
        )
    });
    for part in levels.concat().into_iter().take(MAX_PARTS) {
        let lost: Vec<_> =
            tree.free_variables(part).into_iter().filter(|it| !outside.contains(it)).collect();
        let values = simplest
            .iter()
            .take(2)
            .chain(direct.iter().take(4))
            .filter(|&&it| it != part && !lost.is_empty());
        all.extend(
            values.map(|&value| {
                tree.substitute(part, lost.iter().map(|&variable| (variable, value)))
            }),
        );
        all.extend(lost.is_empty().then_some(part));
    }
    if let Some(tag) =
        tree.tag(node).filter(|&tag| tag.is_production() || tag == Tag::LIST || tag == Tag::VECTOR)
    {
        let children = tree.children(node).to_vec();
        for (start, length) in halvings(children.len()).flat_map(|length| {
            (0..children.len()).step_by(length).map(move |start| (start, length))
        }) {
            let kept =
                [&children[..start], &children[(start + length).min(children.len())..]].concat();
            all.push(tree.at(node, |tree| tree.branch(tag, &kept)));
        }
        all.extend(without_a_pair(tree, node));
    }
    all.sort_by_cached_key(|&it| weigh(tree, &[it]));
    all
}

/// A call to a lambda that is written in place can only lose a parameter together with its operand.
fn without_a_pair(tree: &mut Tree, node: Node) -> Vec<Node> {
    let children = tree.children(node).to_vec();
    let list = children.first().and_then(|&first| tree.children(first).first().copied());
    let (Some(tag), Some(names)) =
        (tree.tag(node), list.and_then(|it| tree.as_list(it)).map(<[_]>::to_vec))
    else {
        return vec![];
    };
    let without = |position: usize| {
        let fewer = tree.list(&[&names[..position], &names[position + 1..]].concat());
        let operator = replace(tree, children[0], &[0], fewer);
        tree.branch(
            tag,
            &[&[operator], &children[1..=position], &children[position + 2..]].concat(),
        )
    };
    if names.len() + 1 == children.len() { (0..names.len()).map(without).collect() } else { vec![] }
}

/// Each form that has the name loses one element: of its first inner list, or of its own repeated part.
fn without_one(tree: &mut Tree, node: Node, name: Symbol, from_end: usize) -> Node {
    let (Some(tag), old) = (tree.tag(node), tree.children(node).to_vec()) else { return node };
    let mut children: Vec<_> =
        old.iter().map(|&it| descend(|| without_one(tree, it, name, from_end))).collect();
    if let Some(named) = children.iter().position(|&it| tree.symbol(it) == Some(name)) {
        let list =
            (named..children.len()).find_map(|at| Some((at, tree.as_list(children[at])?.to_vec())));
        match list {
            Some((at, mut elements)) if from_end < elements.len() => {
                elements.remove(elements.len() - 1 - from_end);
                children[at] = tree.rebuilt(children[at], &elements);
            }
            None if named + 1 + from_end < children.len() => {
                _ = children.remove(children.len() - 1 - from_end)
            }
            _ => {}
        }
    }
    if children == old { node } else { tree.at(node, |tree| tree.branch(tag, &children)) }
}

/// The forms that hold one constant, or nothing at all.
fn simplest_forms(tree: &mut Tree, language: &Language) -> Vec<Node> {
    let (empty, falsehood) = (tree.list(&[]), tree.leaf(Atom::Boolean(false)));
    let constants = [tree.leaf(Atom::Integer(0)), tree.leaf(Atom::Integer(1)), falsehood, empty];
    let mut forms = Vec::new();
    for (tag, Group { items, .. }) in
        language.productions().filter_map(|it| Some((it.tag?, &it.body)))
    {
        match items[..] {
            [] => forms.push(tree.branch(tag, &[])),
            [Shape::Field(Field { sort: Sort::Terminal(kinds), role: Role::Data, .. })] => {
                let fitting: Vec<_> =
                    constants.iter().filter(|&&it| kinds.meets(Kinds::of(tree, it))).collect();
                forms.extend(fitting.into_iter().map(|&constant| tree.branch(tag, &[constant])));
            }
            _ => {}
        }
    }
    forms
}
