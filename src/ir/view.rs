//! What the generated views stand on, and the traversals that they all share.

use std::sync::{Arc, OnceLock};

use super::layout;
use crate::syntax::{Atom, Local, Node, Symbol, Tag, Tree, descend};

/// A variable: one that a form binds, or a global.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Var {
    /// Bound by an enclosing form.
    Local(Local),
    /// Known by name to the whole program.
    Global(Symbol),
}

impl Var {
    /// The name it is written with.
    pub fn name(self, tree: &Tree) -> Symbol {
        match self {
            Var::Local(local) => tree.name(local),
            Var::Global(name) => name,
        }
    }
}

impl From<Local> for Var {
    fn from(local: Local) -> Var {
        Var::Local(local)
    }
}

/// A node seen as a member of a nonterminal, or as one production. [`Node`] is the view that sees every node.
pub trait View: Copy + Into<Node> {
    /// The view of a node, if the nonterminal has its production.
    fn view(tree: &Tree, node: Node) -> Option<Self>;

    /// The one production that this views, so that a search can pass by subtrees without it.
    #[doc(hidden)]
    fn tag() -> Option<Tag> {
        None
    }
}

impl View for Node {
    fn view(_: &Tree, node: Node) -> Option<Node> {
        Some(node)
    }
}

/// The Rust value of a field.
pub trait Value: Sized {
    /// The value of a node. It panics on a node of another sort, which a valid tree never has.
    fn read(tree: &Tree, node: Node) -> Self;
    /// A node with this value.
    fn write(&self, tree: &mut Tree) -> Node;
}

impl<V: View> Value for V {
    #[inline]
    fn read(tree: &Tree, node: Node) -> V {
        V::view(tree, node).unwrap_or_else(|| wrong_sort::<V>(tree, node))
    }

    #[inline]
    fn write(&self, _: &mut Tree) -> Node {
        (*self).into()
    }
}

#[cold]
fn wrong_sort<V>(tree: &Tree, node: Node) -> ! {
    panic!("`{}` is no {}", tree.excerpt(node), std::any::type_name::<V>())
}

macro_rules! leaf_values {
    ($($type:ty => $variant:ident),*) => {$(
        impl Value for $type {
            #[inline]
            fn read(tree: &Tree, node: Node) -> Self {
                match tree.atom(node) {
                    Some(Atom::$variant(value)) => value.to_owned(),
                    _ => wrong_sort::<Self>(tree, node),
                }
            }

            #[inline]
            fn write(&self, tree: &mut Tree) -> Node {
                tree.leaf(Atom::$variant(self.to_owned()))
            }
        }
    )*};
}

leaf_values! {
    Local => Local, Symbol => Symbol, i64 => Integer, f64 => Float, bool => Boolean,
    char => Character, Arc<String> => String
}

impl Value for usize {
    #[inline]
    fn read(tree: &Tree, node: Node) -> usize {
        i64::read(tree, node) as usize
    }

    #[inline]
    fn write(&self, tree: &mut Tree) -> Node {
        tree.leaf(Atom::Integer(*self as i64))
    }
}

impl Value for Var {
    #[inline]
    fn read(tree: &Tree, node: Node) -> Var {
        tree.as_var(node).unwrap_or_else(|| wrong_sort::<Var>(tree, node))
    }

    #[inline]
    fn write(&self, tree: &mut Tree) -> Node {
        match self {
            Var::Local(local) => local.write(tree),
            Var::Global(name) => name.write(tree),
        }
    }
}

impl Tree {
    /// Rewrites every `V` in a subtree, children first. `None` keeps a node as it is.
    pub fn rewrite<T: View, V: View, W: Into<Node>>(
        &mut self,
        root: T,
        rule: &mut impl FnMut(&mut Tree, V) -> Option<W>,
    ) -> T {
        let node = self.rewrite_node(root.into(), rule);
        T::read(self, node)
    }

    fn rewrite_node<V: View, W: Into<Node>>(
        &mut self,
        node: Node,
        rule: &mut impl FnMut(&mut Tree, V) -> Option<W>,
    ) -> Node {
        if !self.may_hold::<V>(node) {
            return node;
        }
        let node = self.map_subtrees(node, |tree, child| tree.rewrite_node(child, rule));
        let view = V::view(self, node);
        view.and_then(|view| self.at(node, |tree| rule(tree, view))).map_or(node, Into::into)
    }

    /// False only if a subtree has no `V`. It takes constant time.
    #[inline]
    pub fn may_hold<V: View>(&self, root: impl Into<Node>) -> bool {
        V::tag().is_none_or(|tag| self.mask(root.into()) & tag.bit() != 0)
    }

    /// Calls `visit` on every `V` in a subtree, parents first.
    pub fn visit<V: View>(&self, root: impl Into<Node>, visit: &mut impl FnMut(V)) {
        let node = root.into();
        if self.may_hold::<V>(node) {
            V::view(self, node).into_iter().for_each(&mut *visit);
            self.each_subtree(node, |child| self.deeper(child, || self.visit(child, visit)));
        }
    }

    /// Calls `visit` on the nearest `V`s under a node.
    pub fn each_child<V: View>(&self, parent: impl Into<Node>, visit: &mut impl FnMut(V)) {
        self.each_subtree(parent.into(), |child| {
            self.deeper(child, || match V::view(self, child) {
                Some(view) => visit(view),
                None => self.each_child(child, visit),
            });
        });
    }

    /// Runs one level of a recursion into a node. A leaf is the last, and needs no more stack.
    #[inline]
    pub(crate) fn deeper<T>(&self, node: Node, level: impl FnOnce() -> T) -> T {
        if self.mask(node) == 0 { level() } else { descend(level) }
    }

    /// The same form with its nearest `V`s converted: the default for the forms that a pass does
    /// not care about. The result may be in another language that has this form.
    pub fn map_children<V: View, W: View, T: View>(
        &mut self,
        parent: impl Into<Node>,
        convert: &mut impl FnMut(&mut Tree, V) -> W,
    ) -> T {
        let node = self.map_subtrees(parent.into(), |tree, child| match V::view(tree, child) {
            Some(view) => convert(tree, view).into(),
            None => tree.map_children::<V, W, Node>(child, convert),
        });
        T::read(self, node)
    }

    /// Converts a node if it is a `V`, and otherwise its nearest `V`s: the way to start on an item.
    pub fn convert<V: View, W: View, T: View>(
        &mut self,
        node: impl Into<Node>,
        convert: &mut impl FnMut(&mut Tree, V) -> W,
    ) -> T {
        let node = node.into();
        let converted = match V::view(self, node) {
            Some(view) => self.at(node, |tree| convert(tree, view)).into(),
            None => self.map_children::<V, W, Node>(node, convert),
        };
        T::read(self, converted)
    }

    #[doc(hidden)]
    #[inline]
    pub fn child(&self, node: Node, index: usize) -> Node {
        self.children(node)[index]
    }

    #[doc(hidden)]
    #[inline]
    pub fn child_from_end(&self, node: Node, index: usize) -> Node {
        let elements = self.elements(node);
        elements[elements.len() - 1 - index]
    }

    #[doc(hidden)]
    #[inline]
    pub fn repeated(&self, node: Node, before: usize, after: usize) -> &[Node] {
        let elements = self.elements(node);
        &elements[before..elements.len() - after]
    }

    #[doc(hidden)]
    pub fn group(&mut self, elements: &[Node], tail: Option<Node>) -> Node {
        match tail {
            Some(tail) => self.branch(Tag::DOTTED, &[elements, &[tail]].concat()),
            None => self.branch(Tag::LIST, elements),
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn is_kind(&self, node: Node, kinds: u16) -> bool {
        super::Kinds::of(self, node).bits() & kinds != 0
    }
}

#[doc(hidden)]
pub type Nodes = smallvec::SmallVec<[Node; 6]>;

/// The tags of a language's productions, found by signature on first use.
#[doc(hidden)]
pub struct Forms {
    signatures: &'static [&'static str],
    tables: OnceLock<(Vec<Tag>, Vec<u16>)>,
}

impl Forms {
    pub const fn new(signatures: &'static [&'static str]) -> Self {
        Self { signatures, tables: OnceLock::new() }
    }

    #[inline]
    pub fn tag(&self, position: usize) -> Tag {
        self.tables().0[position]
    }

    /// The position of a node's production, or a number that no production has.
    #[inline]
    pub fn position(&self, tree: &Tree, node: Node) -> u16 {
        let position = |tag: Tag| self.tables().1.get(usize::from(tag.0)).copied();
        tree.tag(node).and_then(position).unwrap_or(u16::MAX)
    }

    #[inline]
    fn tables(&self) -> &(Vec<Tag>, Vec<u16>) {
        self.tables.get_or_init(|| {
            let intern =
                |signature: &&str| layout::intern(signature).expect("too many productions");
            let tags: Vec<_> = self.signatures.iter().map(intern).collect();
            let highest = tags.iter().map(|tag| usize::from(tag.0)).max().unwrap_or(0);
            let mut positions = vec![u16::MAX; highest + 1];
            for (position, tag) in tags.iter().enumerate() {
                positions[usize::from(tag.0)] = position as u16;
            }
            (tags, positions)
        })
    }
}
