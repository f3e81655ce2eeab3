//! What a tag says about its nodes, whichever language they are in.
//!
//! Productions with the same name, form and binders share a tag. So a node passes unchanged from
//! one language to the next, and printing and scope need no language at all.

use std::ops::Range;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Binding, Field, Group, Production, Role, Shape};
use crate::syntax::{Node, Symbol, Tag, Tree};

const MAX_TAGS: usize = 1 << 13;

static TAGS: LazyLock<Mutex<FxHashMap<String, Tag>>> = LazyLock::new(Mutex::default);
static LAYOUTS: [OnceLock<Box<Layout>>; MAX_TAGS] = [const { OnceLock::new() }; MAX_TAGS];

/// The sorts in a layout are those of the first language that declared it; only roles are shared.
pub(crate) struct Layout {
    pub name: Symbol,
    /// The keywords that the form starts with. They are not stored in the tree.
    pub head: Vec<Symbol>,
    pub body: Group,
    pub bindings: Vec<Binding>,
    /// The form is written `#`, its one index, and this.
    pub suffix: Option<String>,
    /// If the subtrees stand side by side and in no inner list: how many children come before
    /// them, and how many after. Most forms are so, and are walked without a look at their shape.
    margins: Option<(usize, usize)>,
}

/// The children of a node that are fields, in written order.
pub(crate) type Fields<'a> = SmallVec<[(&'a Field, Node); 6]>;

/// The tag for a signature, or `None` if there are too many.
pub(super) fn intern(signature: &str) -> Option<Tag> {
    let mut tags = TAGS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(&tag) = tags.get(signature) {
        return Some(tag);
    }
    let number = tags.len() + usize::from(Tag::FIRST_PRODUCTION);
    (number < MAX_TAGS).then(|| *tags.entry(signature.into()).or_insert(Tag(number as u16)))
}

impl Layout {
    pub(super) fn register(production: &Production) -> Option<Tag> {
        let tag = intern(&production.signature())?;
        LAYOUTS[usize::from(tag.0)].get_or_init(|| {
            let Production { name, head, body, bindings, suffix, .. } = production.clone();
            Box::new(Layout { name, head, margins: margins(&body), body, bindings, suffix })
        });
        Some(tag)
    }

    /// The positions of the subtrees among `length` children, if they stand side by side.
    #[inline]
    fn plain_subtrees(&self, length: usize) -> Option<Range<usize>> {
        self.margins.map(|(before, after)| {
            before.min(length)..length.saturating_sub(after).max(before.min(length))
        })
    }

    /// The layout of a node that is a production.
    #[inline]
    pub fn of(tree: &Tree, node: Node) -> Option<&'static Layout> {
        Self::of_tag(tree.tag(node)?)
    }

    #[inline]
    pub fn of_tag(tag: Tag) -> Option<&'static Layout> {
        LAYOUTS[usize::from(tag.0)].get().map(|layout| &**layout)
    }
}

fn margins(body: &Group) -> Option<(usize, usize)> {
    let holds_none = |item: &&Shape| item.fields().iter().all(|field| field.role != Role::Subtree);
    let before = body.items.iter().take_while(holds_none).count();
    if before == body.items.len() {
        return Some((usize::MAX, 0));
    }
    let after = body.items.iter().rev().take_while(holds_none).count();
    let middle = before..body.items.len() - after;
    let is_subtree =
        |item: &Shape| matches!(item, Shape::Field(field) if field.role == Role::Subtree);
    (body.items[middle.clone()].iter().all(is_subtree)
        && body.repeated.is_none_or(|it| middle.contains(&it)))
    .then_some((before, after))
}

impl Group {
    /// Calls `visit` on each field of a node with this shape.
    pub fn each_field<'a>(
        &'a self,
        tree: &Tree,
        node: Node,
        visit: &mut impl FnMut(&'a Field, Node),
    ) {
        let elements = tree.elements(node);
        if !self.admits(elements.len()) {
            return;
        }
        for (position, &child) in elements.iter().enumerate() {
            match self.item(position, elements.len()) {
                Shape::Field(field) => visit(field, child),
                Shape::Group(group) => group.each_field(tree, child, visit),
                Shape::Keyword(_) => {}
            }
        }
        if let Some(field) = &self.tail
            && let Some(tail) = tree.tail(node)
        {
            visit(field, tail);
        }
    }

    pub fn fields_of(&self, tree: &Tree, node: Node) -> Fields<'_> {
        let mut fields = Fields::new();
        self.each_field(tree, node, &mut |field, child| fields.push((field, child)));
        fields
    }

    /// The node with each field replaced. It is the same node if no field changed.
    pub fn map_fields(
        &self,
        tree: &mut Tree,
        node: Node,
        replace: &mut impl FnMut(&mut Tree, &Field, Node) -> Node,
    ) -> Node {
        let length = tree.elements(node).len();
        if tree.atom(node).is_some() || !self.admits(length) {
            return node;
        }
        let mut children = SmallVec::<[Node; 8]>::from_slice(tree.children(node));
        for (position, child) in children.iter_mut().enumerate() {
            *child = match (position < length).then(|| self.item(position, length)) {
                Some(Shape::Field(field)) => replace(tree, field, *child),
                Some(Shape::Group(group)) => group.map_fields(tree, *child, replace),
                Some(Shape::Keyword(_)) => *child,
                None => self.tail.as_ref().map_or(*child, |field| replace(tree, field, *child)),
            };
        }
        if *children == *tree.children(node) {
            return node;
        }
        tree.rebuilt(node, &children)
    }
}

impl Tree {
    /// Calls `visit` on each child that is of a nonterminal.
    #[inline]
    pub(crate) fn each_subtree(&self, node: Node, mut visit: impl FnMut(Node)) {
        let (Some(layout), children) = (Layout::of(self, node), self.children(node)) else {
            return;
        };
        match layout.plain_subtrees(children.len()) {
            Some(positions) => children[positions].iter().for_each(|&child| visit(child)),
            None => layout.body.each_field(self, node, &mut |field, child| {
                if field.role == Role::Subtree {
                    visit(child);
                }
            }),
        }
    }

    /// The node with each child that is of a nonterminal replaced.
    #[inline]
    pub(crate) fn map_subtrees(
        &mut self,
        node: Node,
        mut replace: impl FnMut(&mut Tree, Node) -> Node,
    ) -> Node {
        let Some(layout) = Layout::of(self, node) else { return node };
        let Some(positions) = layout.plain_subtrees(self.children(node).len()) else {
            return layout.body.map_fields(
                self,
                node,
                &mut |tree, field, child| match field.role {
                    Role::Subtree => tree.at(child, |tree| replace(tree, child)),
                    _ => child,
                },
            );
        };
        let mut children = SmallVec::<[Node; 8]>::new();
        for position in positions {
            let old = self.child(node, position);
            let new = self.at(old, |tree| replace(tree, old));
            if new != old {
                if children.is_empty() {
                    children.extend_from_slice(self.children(node));
                }
                children[position] = new;
            }
        }
        if children.is_empty() { node } else { self.rebuilt(node, &children) }
    }

    /// The name of the production that a node is, if it is written as a list.
    pub fn production(&self, node: impl Into<Node>) -> Option<Symbol> {
        Layout::of(self, node.into()).map(|layout| layout.name)
    }

    /// The nodes in a named field: one, or as many as it repeats. This is for languages that have
    /// no generated views.
    pub fn field(&self, node: impl Into<Node>, name: &str) -> Vec<Node> {
        let node = node.into();
        let Some(layout) = Layout::of(self, node) else { return vec![] };
        let fields = layout.body.fields_of(self, node).into_iter();
        fields.filter(|(field, _)| field.name.as_str() == name).map(|(_, child)| child).collect()
    }

    /// The sum of the sizes of some subtrees, unless that is more than `most`.
    pub(crate) fn size_up_to(&self, roots: &[Node], most: usize) -> Option<usize> {
        let (mut size, mut pending) = (0, SmallVec::<[_; 32]>::from_slice(roots));
        while let Some(node) = pending.pop() {
            size = Some(size + 1).filter(|&it| it <= most)?;
            self.each_subtree(node, |child| pending.push(child));
        }
        Some(size)
    }

    /// The number of forms and variables in a subtree.
    pub fn size(&self, node: impl Into<Node>) -> usize {
        let (mut size, mut pending) = (0, vec![node.into()]);
        while let Some(node) = pending.pop() {
            size += 1;
            self.each_subtree(node, |child| pending.push(child));
        }
        size
    }
}
