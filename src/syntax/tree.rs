//! The arena that holds every program, in every language.
//!
//! Nodes never change, so a pass shares whatever it leaves alone, and earlier forms stay readable.

use std::ops::Range;

use super::{Atom, Location, Sources, Span, Symbol, descend};

/// A node of a [`Tree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

impl Node {
    #[inline]
    pub(crate) fn numbered(index: u32) -> Node {
        Node(index)
    }

    /// A node is numbered after all that it holds.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A bound variable. Two with the same name are still different variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Local(u32);

impl Local {
    #[inline]
    pub(crate) fn numbered(index: u32) -> Local {
        Local(index)
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a branch is: a production, or one of the plain S-expression shapes below.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Tag(pub(crate) u16);

impl Tag {
    pub(crate) const LIST: Tag = Tag(0);
    /// A list whose last child stands after a dot.
    pub(crate) const DOTTED: Tag = Tag(1);
    pub(crate) const VECTOR: Tag = Tag(2);
    pub(crate) const BYTES: Tag = Tag(3);
    /// `#0=datum`: the number, then the datum.
    pub(crate) const LABELLED: Tag = Tag(4);
    /// `#0#`: the number.
    pub(crate) const LABEL_USE: Tag = Tag(5);
    pub(crate) const FIRST_PRODUCTION: u16 = 6;

    pub(crate) fn is_production(self) -> bool {
        self.0 >= Self::FIRST_PRODUCTION
    }

    /// This tag's bit in [`Tree::mask`]. Several tags may share one.
    pub(crate) fn bit(self) -> u64 {
        1 << (self.0 % 64)
    }
}

/// What a walk reads of a node. It takes two words, so that more of a program fits the cache.
#[derive(Clone)]
enum Entry {
    Leaf(Atom),
    Branch(Branch),
}

const _: () = assert!(size_of::<Entry>() == 16);

#[derive(Clone, Copy)]
#[repr(Rust, packed)]
struct Branch {
    /// [`Branch::WIDE`] if it does not fit. `start` is then a position in `Tree::wide_links`.
    len: u8,
    tag: Tag,
    start: u32,
    mask: u64,
}

impl Branch {
    const WIDE: u8 = u8::MAX;
}

/// A branch with more children than this is long.
const SHORT_BRANCH: usize = 16;

#[derive(Clone)]
struct LongBranch {
    start: usize,
    mask: u64,
}

/// An arena of nodes. Each new node takes the span of the node being worked on.
#[derive(Clone, Default)]
pub struct Tree {
    entries: Vec<Entry>,
    spans: Vec<Span>,
    children: Vec<Node>,
    wide_links: Vec<Range<u32>>,
    /// In the order of their children, so that a slice of one can find its mask.
    long_branches: Vec<LongBranch>,
    locals: Vec<(Symbol, Span)>,
    sources: Sources,
    pub(crate) here: Span,
}

impl Tree {
    /// An empty tree whose spans point into `sources`.
    pub fn new(sources: &Sources) -> Self {
        Self { sources: sources.clone(), ..Self::default() }
    }

    /// The texts that spans point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// Adds a leaf.
    pub fn leaf(&mut self, atom: Atom) -> Node {
        self.push(Entry::Leaf(atom), self.here)
    }

    /// Removes a node if it is a leaf and the newest. Nothing else may know of it.
    pub(crate) fn take_back_leaf(&mut self, node: Node) -> Option<Atom> {
        let atom = self.atom(node).filter(|_| node.index() + 1 == self.entries.len())?.clone();
        self.spans.pop();
        self.entries.pop().map(|_| atom)
    }

    /// Adds a plain list, such as a quoted one.
    pub fn list(&mut self, elements: &[Node]) -> Node {
        self.branch(Tag::LIST, elements)
    }

    /// A variable that differs from every other.
    pub fn fresh(&mut self, name: impl Into<Symbol>) -> Local {
        self.locals.push((name.into(), self.here));
        Local(self.locals.len() as u32 - 1)
    }

    /// The name that a variable was given.
    pub fn name(&self, local: Local) -> Symbol {
        self.locals[local.index()].0
    }

    /// The node's atom, if it is a leaf.
    #[inline]
    pub fn atom(&self, node: Node) -> Option<&Atom> {
        match self.entry(node) {
            Entry::Leaf(atom) => Some(atom),
            Entry::Branch(_) => None,
        }
    }

    /// The node's symbol, if it is one.
    #[inline]
    pub fn symbol(&self, node: Node) -> Option<Symbol> {
        match self.atom(node) {
            Some(&Atom::Symbol(symbol)) => Some(symbol),
            _ => None,
        }
    }

    /// The elements of a plain list, or `None` for any other node.
    pub fn as_list(&self, node: Node) -> Option<&[Node]> {
        (self.tag(node) == Some(Tag::LIST)).then(|| self.children(node))
    }

    /// The nodes, with each plain list replaced by what it holds. A variable of a rule may stand for
    /// an inner list, such as a binding, which is no form and has no layout to walk by.
    pub(crate) fn unlisted(&self, nodes: &[Node]) -> Vec<Node> {
        let open = |&node: &Node| match self.tag(node) {
            Some(Tag::LIST | Tag::DOTTED) => descend(|| self.unlisted(self.children(node))),
            _ => vec![node],
        };
        nodes.iter().flat_map(open).collect()
    }

    /// Where the node came from.
    #[inline]
    pub fn span(&self, node: impl Into<Node>) -> Span {
        self.spans[node.into().index()]
    }

    /// Where the node came from, for a diagnostic.
    pub fn locate(&self, node: impl Into<Node>) -> Option<Location> {
        self.sources.locate(self.span(node))
    }

    /// Runs `build` with new nodes taking `span`. Recursion through this cannot overflow the stack.
    #[inline]
    pub fn spanning<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.here, span);
        let result = descend(|| build(self));
        self.here = outer;
        result
    }

    /// Runs `build` with new nodes taking the span of `node`, as [`Tree::spanning`] does.
    #[inline]
    pub fn at<T>(&mut self, node: impl Into<Node>, build: impl FnOnce(&mut Self) -> T) -> T {
        let node = node.into();
        let (span, mask) = (self.span(node), self.mask(node));
        let outer = std::mem::replace(&mut self.here, span);
        // A recursion over the tree ends at a leaf.
        let result = if mask == 0 { build(self) } else { descend(|| build(self)) };
        self.here = outer;
        result
    }

    #[doc(hidden)]
    pub fn branch(&mut self, tag: Tag, children: &[Node]) -> Node {
        let (start, mut mask) = (self.children.len(), tag.bit());
        self.children.extend(children.iter().map(|&child| {
            mask |= self.entries[child.index()].mask();
            child
        }));
        if children.len() > SHORT_BRANCH {
            self.long_branches.push(LongBranch { start, mask });
        }
        self.push_branch(tag, start..start + children.len(), mask)
    }

    /// A branch like `old`, with other children.
    pub(crate) fn rebuilt(&mut self, old: Node, children: &[Node]) -> Node {
        let span = self.span(old);
        let outer = std::mem::replace(&mut self.here, span);
        let node = self.branch(self.tag(old).unwrap_or(Tag::LIST), children);
        self.here = outer;
        node
    }

    /// Each node of some subtrees, leaves and inner lists too, in the order that they are written.
    pub(crate) fn nodes(&self, roots: &[Node]) -> impl Iterator<Item = Node> + use<'_> {
        let mut pending: Vec<_> = roots.iter().rev().copied().collect();
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(self.children(node).iter().rev());
            Some(node)
        })
    }

    /// Whether two forms have the very same parts, in inner lists that may be copies.
    pub(crate) fn has_same_parts(&self, a: Node, b: Node) -> bool {
        let (first, second) = (self.children(a), self.children(b));
        let is_same = |(&a, &b): (&Node, &Node)| {
            a == b || self.tag(a) == Some(Tag::LIST) && descend(|| self.has_same_parts(a, b))
        };
        self.tag(a) == self.tag(b)
            && first.len() == second.len()
            && first.iter().zip(second).all(is_same)
    }

    /// A copy of one node that came from somewhere else.
    pub(crate) fn with_span(&mut self, node: Node, span: Span) -> Node {
        self.push(self.entry(node).clone(), span)
    }

    /// A branch over some of the children of `parent`, made without copying them.
    pub(crate) fn slice(&mut self, tag: Tag, parent: Node, children: Range<usize>) -> Node {
        let first = self.links(parent).start;
        self.over_links(tag, first + children.start..first + children.end)
    }

    /// The same, by their [links](Self::links).
    pub(crate) fn over_links(&mut self, tag: Tag, links: Range<usize>) -> Node {
        let mask = match links.len() > SHORT_BRANCH {
            true => {
                let after = self.long_branches.partition_point(|it| it.start <= links.start);
                self.long_branches[after - 1].mask
            }
            false => {
                self.linked_all(links.clone()).iter().fold(0, |mask, &it| mask | self.mask(it))
            }
        };
        self.push_branch(tag, links, mask | tag.bit())
    }

    /// The datum `(elements ... . tail)`, as a proper list if `tail` is one.
    pub(crate) fn dotted(&mut self, elements: &[Node], tail: Node) -> Node {
        match self.tag(tail) {
            _ if elements.is_empty() => tail,
            Some(tag @ (Tag::LIST | Tag::DOTTED)) => {
                let joined = [elements, self.children(tail)].concat();
                self.branch(tag, &joined)
            }
            _ => self.branch(Tag::DOTTED, &[elements, &[tail]].concat()),
        }
    }

    /// Copies plain data from a tree with the same sources. A variable becomes its name.
    pub(crate) fn import(&mut self, other: &Tree, node: Node) -> Node {
        self.spanning(other.span(node), |tree| match other.entry(node) {
            Entry::Leaf(Atom::Local(local)) => tree.leaf(Atom::Symbol(other.name(*local))),
            Entry::Leaf(atom) => tree.leaf(atom.clone()),
            Entry::Branch(branch) => {
                let children = other.children(node).iter();
                let children: Vec<_> = children.map(|&child| tree.import(other, child)).collect();
                tree.branch(branch.tag, &children)
            }
        })
    }

    #[doc(hidden)]
    #[inline]
    pub fn tag(&self, node: Node) -> Option<Tag> {
        match self.entry(node) {
            Entry::Leaf(_) => None,
            Entry::Branch(branch) => Some(branch.tag),
        }
    }

    #[inline]
    pub(crate) fn children(&self, node: Node) -> &[Node] {
        match self.entry(node) {
            Entry::Leaf(_) => &[],
            Entry::Branch(branch) => &self.children[self.all_links(branch)],
        }
    }

    /// Where the children before the dot are kept, for a walk that adds to the tree as it goes.
    #[inline(always)]
    pub(crate) fn links(&self, node: Node) -> Range<usize> {
        match self.entry(node) {
            Entry::Leaf(_) => 0..0,
            Entry::Branch(branch) => {
                let Range { start, end } = self.all_links(branch);
                start..end - usize::from({ branch.tag } == Tag::DOTTED)
            }
        }
    }

    #[inline(always)]
    fn all_links(&self, branch: &Branch) -> Range<usize> {
        let start = branch.start as usize;
        if branch.len == Branch::WIDE {
            std::hint::cold_path();
            return self.wide_links[start].start as usize..self.wide_links[start].end as usize;
        }
        start..start + usize::from(branch.len)
    }

    #[inline(always)]
    pub(crate) fn linked(&self, link: usize) -> Node {
        self.children[link]
    }

    #[inline]
    pub(crate) fn linked_all(&self, links: Range<usize>) -> &[Node] {
        &self.children[links]
    }

    /// The children before the dot, if there is one.
    #[doc(hidden)]
    #[inline]
    pub fn elements(&self, node: Node) -> &[Node] {
        let children = self.children(node);
        &children[..children.len() - usize::from(self.tag(node) == Some(Tag::DOTTED))]
    }

    /// The child after the dot.
    #[doc(hidden)]
    pub fn tail(&self, node: Node) -> Option<Node> {
        self.children(node).last().copied().filter(|_| self.tag(node) == Some(Tag::DOTTED))
    }

    /// The bits of at least all the tags in a subtree, so that a search can pass it by.
    #[inline]
    pub(crate) fn mask(&self, node: Node) -> u64 {
        self.entry(node).mask()
    }

    pub(crate) fn binding_span(&self, local: Local) -> Span {
        self.locals[local.index()].1
    }

    pub(crate) fn node_count(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn local_count(&self) -> usize {
        self.locals.len()
    }

    /// Nodes and child links made so far, in use or not: the measure for limits on growth.
    pub(crate) fn footprint(&self) -> usize {
        self.entries.len() + self.children.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..])
            + size_of_val(&self.spans[..])
            + size_of_val(&self.children[..])
    }

    #[inline]
    fn entry(&self, node: Node) -> &Entry {
        &self.entries[node.0 as usize]
    }

    #[inline]
    fn push_branch(&mut self, tag: Tag, links: Range<usize>, mask: u64) -> Node {
        let (mut start, len) = (links.start as u32, links.len().min(Branch::WIDE.into()) as u8);
        if len == Branch::WIDE {
            self.wide_links.push(start..links.end as u32);
            start = self.wide_links.len() as u32 - 1;
        }
        self.push(Entry::Branch(Branch { len, tag, start, mask }), self.here)
    }

    #[inline]
    fn push(&mut self, entry: Entry, span: Span) -> Node {
        self.entries.push(entry);
        self.spans.push(span);
        Node(self.entries.len() as u32 - 1)
    }
}

impl Entry {
    #[inline(always)]
    fn mask(&self) -> u64 {
        match self {
            Entry::Leaf(_) => 0,
            Entry::Branch(branch) => branch.mask,
        }
    }
}
