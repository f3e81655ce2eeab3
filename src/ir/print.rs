//! Prints any language as indented S-expressions that parse back to the same tree.

use std::fmt::Write;
use std::ops::Range;

use pretty::{Arena, DocAllocator, DocBuilder, Render, RenderAnnotated};
use rustc_hash::FxHashMap;

use super::{Layout, names};
use crate::syntax::{
    Atom, Local, Node, Symbol, Tag, Tree, descend, write_character, write_float, write_string,
    write_symbol,
};

const WIDTH: usize = 100;
/// Indentation stops growing here, or a deep tree would print as a triangle of spaces.
const MAX_INDENT: usize = 60;

type Doc<'a> = DocBuilder<'a, Arena<'a, Node>, Node>;

#[derive(Default)]
pub(crate) struct Marked {
    pub text: String,
    /// In the order that they start.
    pub marks: Vec<(Range<usize>, Node)>,
    open: Vec<usize>,
}

impl Render for Marked {
    type Error = ();

    fn write_str(&mut self, text: &str) -> Result<usize, ()> {
        self.text.push_str(text);
        Ok(text.len())
    }

    fn fail_doc(&self) {}
}

impl RenderAnnotated<'_, Node> for Marked {
    fn push_annotation(&mut self, node: &Node) -> Result<(), ()> {
        self.open.push(self.marks.len());
        self.marks.push((self.text.len()..self.text.len(), *node));
        Ok(())
    }

    fn pop_annotation(&mut self) -> Result<(), ()> {
        self.open.pop().map(|mark| self.marks[mark].0.end = self.text.len()).ok_or(())
    }
}

impl Tree {
    /// A subtree as indented text, with no line end after it.
    pub fn print(&self, node: impl Into<Node>) -> String {
        self.print_marked(node.into(), false).text
    }

    /// The text, and if `is_marked` the part of it that each form and variable takes up.
    pub(crate) fn print_marked(&self, node: Node, is_marked: bool) -> Marked {
        let arena = Arena::new();
        let printer = Printer {
            tree: self,
            arena: &arena,
            names: names::disambiguate(self, node),
            is_marked,
        };
        let mut marked = Marked::default();
        _ = printer.node(node, 0).render_raw(WIDTH, &mut marked);
        marked
    }

    /// A program as text, with each item on a line of its own.
    pub fn print_all(&self, items: &[Node]) -> String {
        items.iter().map(|&item| self.print(item) + "\n").collect()
    }

    /// The start of a subtree's text, on one line, for a message.
    pub(crate) fn excerpt(&self, node: Node) -> String {
        let text = self.print(node);
        let line = text.lines().take(70).map(str::trim).collect::<Vec<_>>().join(" ");
        match line.char_indices().nth(70) {
            Some((end, _)) => format!("{} ...", &line[..end]),
            None => line,
        }
    }
}

struct Printer<'a> {
    tree: &'a Tree,
    arena: &'a Arena<'a, Node>,
    is_marked: bool,
    names: FxHashMap<Local, Symbol>,
}

impl<'a> Printer<'a> {
    fn node(&self, node: Node, indent: usize) -> Doc<'a> {
        let doc = self.unmarked(node, indent);
        let is_notable =
            || Layout::of(self.tree, node).is_some() || self.tree.as_var(node).is_some();
        if self.is_marked && is_notable() { doc.annotate(node) } else { doc }
    }

    fn unmarked(&self, node: Node, indent: usize) -> Doc<'a> {
        let tree = self.tree;
        if let Some(atom) = tree.atom(node) {
            return self.arena.text(self.atom(atom));
        }
        let head = Layout::of(tree, node).map_or(&[][..], |layout| &layout.head);
        let text = |text: String| self.arena.text(text);
        let number = |label| tree.atom(label).map(|atom| self.atom(atom)).unwrap_or_default();
        descend(|| match (tree.tag(node), head, tree.children(node)) {
            (_, _, &[index])
                if let Some(suffix) = Layout::of(tree, node).and_then(|it| it.suffix.as_ref()) =>
            {
                text(format!("#{}{suffix}", number(index)))
            }
            (_, [word], &[datum]) if word.as_str() == "quote" => {
                text("'".into()).append(self.node(datum, indent + 1).nest(1))
            }
            (Some(Tag::DOTTED), _, &[tail]) => self.node(tail, indent),
            (Some(Tag::LABEL_USE), _, &[label]) => text(format!("#{}#", number(label))),
            (Some(Tag::LABELLED), _, &[label, datum]) => {
                text(format!("#{}=", number(label))).append(self.node(datum, indent))
            }
            _ => self.list(node, head, indent),
        })
    }

    fn list(&self, node: Node, head: &[Symbol], indent: usize) -> Doc<'a> {
        let (tree, arena) = (self.tree, self.arena);
        let mut opening = String::from(match tree.tag(node) {
            Some(Tag::VECTOR) => "#(",
            Some(Tag::BYTES) => "#u8(",
            _ => "(",
        });
        for (index, word) in head.iter().enumerate() {
            opening.push_str(if index > 0 { " " } else { "" });
            write_symbol(&mut opening, word.as_str());
        }
        let step = |columns: usize| columns.min(MAX_INDENT.saturating_sub(indent));
        let is_form = Layout::of(tree, node).is_some();
        let is_call = tree.as_list(node).and_then(|it| tree.symbol(*it.first()?)).is_some();
        let inner = step(if is_form || is_call { 2 } else { opening.len() });
        let is_leaf = |&child: &Node| {
            tree.atom(child).is_some()
                || Layout::of(tree, child).is_some_and(|it| it.suffix.is_some())
        };
        let elements = tree.elements(node);
        let is_flat = elements.iter().all(is_leaf);
        let leading_leaves = elements.iter().take_while(|child| is_leaf(child)).count();
        let first_column = step(opening.len() + usize::from(!head.is_empty()));
        let mut doc = arena.text(opening);
        for (index, &child) in elements.iter().enumerate() {
            let (gap, columns) = match index {
                0 if head.is_empty() => (arena.nil(), first_column),
                0 => (arena.space(), first_column),
                1 if is_call => (
                    arena.space(),
                    step(2 + tree.symbol(elements[0]).map_or(0, |it| it.as_str().len())),
                ),
                _ if is_flat || is_form && index < leading_leaves => (arena.softline(), inner),
                _ => (arena.line(), inner),
            };
            doc = doc.append(gap.append(self.node(child, indent + columns)).nest(columns as isize));
        }
        if let Some(tail) = tree.tail(node) {
            doc = doc.append(" . ").append(self.node(tail, indent + inner).nest(inner as isize));
        }
        doc.append(")").group()
    }

    fn atom(&self, atom: &Atom) -> String {
        let mut text = String::new();
        match atom {
            Atom::Symbol(name) => write_symbol(&mut text, name.as_str()),
            Atom::Local(local) => {
                let name = self.names.get(local).copied().unwrap_or(self.tree.name(*local));
                write_symbol(&mut text, name.as_str());
            }
            Atom::Integer(integer) => _ = write!(text, "{integer}"),
            Atom::Float(float) => write_float(&mut text, *float),
            Atom::Numeral(written) => text.push_str(written),
            Atom::Boolean(truth) => text.push_str(if *truth { "#t" } else { "#f" }),
            Atom::Character(character) => write_character(&mut text, *character),
            Atom::String(string) => write_string(&mut text, string.chars()),
        }
        text
    }
}
