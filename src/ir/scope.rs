//! Everything that follows from `binds`: free variables, renaming, substitution and
//! alpha-equivalence, for every language at once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scoped::Scoped;
use super::{Field, Layout, Role, Step, Var};
use crate::syntax::{Atom, Local, Node, Tree, descend};

/// What [`Tree::walk_scopes`] reports. Each node is a leaf.
#[derive(Clone, Copy)]
pub(super) enum Event<'a, 'f> {
    /// A form with binders is reached.
    Form(&'a Scoped<'f>),
    Bind(Node),
    Unbind(Node),
    Use(Node),
}

impl Tree {
    /// The variable that a node is, if it is one.
    #[inline]
    pub fn as_var(&self, node: impl Into<Node>) -> Option<Var> {
        match self.atom(node.into())? {
            Atom::Local(local) => Some(Var::Local(*local)),
            Atom::Symbol(name) => Some(Var::Global(*name)),
            _ => None,
        }
    }

    /// The bound variable that a node is, if it is one.
    #[inline]
    pub fn local(&self, node: impl Into<Node>) -> Option<Local> {
        match self.atom(node.into())? {
            Atom::Local(local) => Some(*local),
            _ => None,
        }
    }

    pub(super) fn walk_scopes(&self, node: Node, on: &mut impl FnMut(Event)) {
        let Some(layout) = Layout::of(self, node) else { return on(Event::Use(node)) };
        descend(|| {
            if layout.bindings.is_empty() {
                return layout.body.each_field(self, node, &mut |field, child| {
                    if matches!(field.role, Role::Subtree | Role::Reference) {
                        self.walk_scopes(child, on);
                    }
                });
            }
            let form = layout.scoped(self, node);
            on(Event::Form(&form));
            let fields = &form.fields;
            form.walk(|step| match step {
                Step::Bind(at) => on(Event::Bind(fields[at].1)),
                Step::Unbind(at) => on(Event::Unbind(fields[at].1)),
                Step::Visit(at) if fields[at].0.role == Role::Data => {}
                Step::Visit(at) => self.walk_scopes(fields[at].1, on),
            });
        });
    }

    /// Calls `visit` on every use of a variable in a subtree, bound there or not.
    pub fn each_use(&self, node: impl Into<Node>, mut visit: impl FnMut(Var, Node)) {
        self.walk_scopes(node.into(), &mut |event| {
            if let Event::Use(leaf) = event
                && let Some(var) = self.as_var(leaf)
            {
                visit(var, leaf);
            }
        });
    }

    /// The variables that a form itself binds.
    pub fn binders(&self, form: impl Into<Node>) -> Vec<Local> {
        let node = form.into();
        let layout = Layout::of(self, node).filter(|it| !it.bindings.is_empty());
        layout.map_or(vec![], |layout| {
            layout.scoped(self, node).binders().filter_map(|leaf| self.local(leaf)).collect()
        })
    }

    /// Calls `visit` on every binder in a subtree.
    pub fn each_binder(&self, node: impl Into<Node>, mut visit: impl FnMut(Local, Node)) {
        self.walk_scopes(node.into(), &mut |event| {
            let Event::Form(form) = event else { return };
            for leaf in form.binders() {
                if let Some(local) = self.local(leaf) {
                    visit(local, leaf);
                }
            }
        });
    }

    /// The variables that a subtree uses and does not bind, globals too, in order of first use.
    pub fn free_variables(&self, node: impl Into<Node>) -> Vec<Var> {
        let (mut free, mut seen) = (Vec::new(), FxHashSet::default());
        let mut depth = FxHashMap::<Option<Var>, usize>::default();
        self.walk_scopes(node.into(), &mut |event| match event {
            Event::Bind(leaf) => *depth.entry(self.as_var(leaf)).or_default() += 1,
            Event::Unbind(leaf) => *depth.entry(self.as_var(leaf)).or_default() -= 1,
            Event::Use(leaf) if depth.get(&self.as_var(leaf)).is_none_or(|&depth| depth == 0) => {
                free.extend(self.as_var(leaf).filter(|&var| seen.insert(var)));
            }
            _ => {}
        });
        free
    }

    /// A copy in which every binder is a new variable. Use it on a subtree that is repeated.
    pub fn freshen(&mut self, node: impl Into<Node>) -> Node {
        self.rebind(node.into(), &mut FxHashMap::default())
    }

    /// A copy with the free uses of each variable replaced. Nothing is captured, and every copy of
    /// a replacement has binders of its own.
    pub fn substitute(
        &mut self,
        node: impl Into<Node>,
        replacements: impl IntoIterator<Item = (Var, Node)>,
    ) -> Node {
        self.rebind(node.into(), &mut replacements.into_iter().collect())
    }

    /// Gives each binder a new variable. The parser uses this to turn names into variables.
    pub(crate) fn rebind(&mut self, node: Node, meanings: &mut FxHashMap<Var, Node>) -> Node {
        let Some(layout) = Layout::of(self, node) else {
            let Some(&meaning) = self.as_var(node).and_then(|var| meanings.get(&var)) else {
                return node;
            };
            return match self.atom(meaning).cloned() {
                Some(atom) => self.at(node, |tree| tree.leaf(atom)),
                None => self.freshen(meaning),
            };
        };
        let form = layout.scoped(self, node);
        let fields = &form.fields;
        let mut rebuilt: Vec<_> =
            fields.iter().map(|&(field, old)| self.renew(field, old)).collect();
        let mut hidden = Vec::new();
        form.walk(|step| match step {
            Step::Bind(at) => {
                let var = self.as_var(fields[at].1);
                hidden.push(var.map(|var| (var, meanings.insert(var, rebuilt[at]))));
            }
            Step::Unbind(_) => match hidden.pop().flatten() {
                Some((var, Some(outer))) => _ = meanings.insert(var, outer),
                Some((var, None)) => _ = meanings.remove(&var),
                None => {}
            },
            Step::Visit(at) if fields[at].0.role == Role::Data => {}
            Step::Visit(at) => rebuilt[at] = descend(|| self.rebind(fields[at].1, meanings)),
        });
        let mut rebuilt = rebuilt.into_iter();
        layout.body.map_fields(self, node, &mut |_, _, old| rebuilt.next().unwrap_or(old))
    }

    /// A new variable for a binder; any other field as it is.
    fn renew(&mut self, field: &Field, node: Node) -> Node {
        let Some(var) = self.as_var(node).filter(|_| field.role == Role::Binder) else {
            return node;
        };
        self.at(node, |tree| {
            let local = tree.fresh(var.name(tree));
            tree.leaf(Atom::Local(local))
        })
    }

    /// Whether two subtrees are the same apart from the names of the variables they bind.
    pub fn equivalent(&self, a: impl Into<Node>, b: impl Into<Node>) -> bool {
        self.same(a.into(), b.into(), &mut Pairing::default())
    }

    fn same(&self, a: Node, b: Node, pairing: &mut Pairing) -> bool {
        if let (Some(a), Some(b)) = (self.local(a), self.local(b)) {
            let level =
                |side: usize, local| pairing.levels[side].get(&local).and_then(|l| l.last());
            return level(0, a) == level(1, b) && (level(0, a).is_some() || a == b);
        }
        if !self.same_outline(a, b) {
            return false;
        }
        let Some(layout) = Layout::of(self, a) else { return true };
        let forms = [a, b].map(|node| layout.scoped(self, node));
        let fields = [&forms[0].fields, &forms[1].fields];
        if fields[0].len() != fields[1].len() {
            return false;
        }
        let mut is_same = true;
        forms[0].walk(|step| match step {
            Step::Visit(at) => {
                is_same =
                    is_same && descend(|| self.same(fields[0][at].1, fields[1][at].1, pairing));
            }
            Step::Bind(at) | Step::Unbind(at) => {
                pairing.count += 1;
                for (levels, fields) in pairing.levels.iter_mut().zip(&fields) {
                    let Some(local) = self.local(fields[at].1) else { continue };
                    match step {
                        Step::Bind(_) => levels.entry(local).or_default().push(pairing.count),
                        _ => _ = levels.entry(local).or_default().pop(),
                    }
                }
            }
        });
        is_same
    }

    /// Compares data in full, and a form down to its inner lists but not into its fields.
    fn same_outline(&self, a: Node, b: Node) -> bool {
        let (left, right) = (self.children(a), self.children(b));
        let is_form = |node| Layout::of(self, node).is_some() || self.local(node).is_some();
        self.atom(a) == self.atom(b)
            && self.tag(a) == self.tag(b)
            && left.len() == right.len()
            && left
                .iter()
                .zip(right)
                .all(|(&a, &b)| is_form(a) && is_form(b) || descend(|| self.same_outline(a, b)))
    }
}

/// For each side, when each of its variables was bound.
#[derive(Default)]
struct Pairing {
    levels: [FxHashMap<Local, Vec<usize>>; 2],
    count: usize,
}
