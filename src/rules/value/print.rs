//! Writes a value on one line, as a template would give it.

use rustc_hash::FxHashMap;

use super::map::Entry;
use super::{Class, Heap, Value};
use crate::ir::{Layout, Var};
use crate::rules::ids::Constructor;
use crate::syntax::{Atom, Local, Node, Symbol, Tree, descend};

pub(in crate::rules) struct Printer<'a> {
    pub heap: &'a Heap<'a>,
    pub constructors: &'a [Constructor],
    pub text: String,
    /// Once the text is this long, `...` stands for the rest of each open bracket.
    pub room: usize,
    /// Those of large integers so far, each of which takes long to work out.
    pub slow_digits: usize,
    /// Sets and maps are listed in the order of their texts, whichever variables are in them.
    pub sorts_by_text: bool,
    /// The variables written so far, by name. A second one with a name gets a suffix.
    pub seen: FxHashMap<Symbol, Vec<Local>>,
}

impl Printer<'_> {
    pub fn write(&mut self, value: Value) {
        let heap = self.heap;
        descend(|| match value.class() {
            Class::Poison => self.text.push('?'),
            Class::Function => self.text += "{fn ...}",
            Class::List | Class::Run => self.bracket("(", heap.elements(value), ')', Self::write),
            Class::Set => self.collection("{set", value, |it, entry| it.write(entry.key)),
            Class::Map => self.collection("{map", value, |it, Entry { key, value }| {
                it.bracket("(", [key, value].into_iter(), ')', Self::write)
            }),
            _ if let Some(id) = heap.constructor(value) => match self.constructors[id.index()] {
                Constructor { name, is_bare: true } => self.text += name.as_str(),
                Constructor { name, .. } => {
                    self.bracket(&format!("({name}"), heap.elements(value), ')', Self::write)
                }
            },
            _ if let Some(node) = value.branch() => self.node(node),
            _ if let Some(local) = value.local() => {
                let suffix = match self.namesakes_before(local) {
                    0 => String::new(),
                    count => format!(".{count}"),
                };
                self.text += &format!("{}{suffix}", heap.tree.name(local));
            }
            _ if let Some(atom) = heap.atom(value) => {
                let mut scratch = Tree::default();
                let leaf = scratch.leaf(atom);
                self.text += &scratch.print(leaf);
            }
            _ => {
                let digits = heap.big(value).map(ToString::to_string).unwrap_or_default();
                self.slow_digits += digits.len();
                self.text += &digits;
            }
        });
    }

    /// As inside a string: text, names and characters stand for themselves.
    pub fn display(&mut self, value: Value) {
        match self.heap.atom(value) {
            Some(Atom::String(text)) => self.text += &text,
            Some(Atom::Symbol(name)) => self.text += name.as_str(),
            Some(Atom::Character(character)) => self.text.push(character),
            Some(Atom::Integer(integer)) => self.text += &integer.to_string(),
            _ => self.write(value),
        }
    }

    fn collection(&mut self, opening: &str, value: Value, write: fn(&mut Self, Entry)) {
        let mut entries = value.entries().map_or(vec![], |it| it.listed(self.heap));
        entries.truncate(self.room);
        if self.sorts_by_text {
            entries.sort_by_cached_key(|&entry| {
                let mut printer =
                    Printer { text: String::new(), seen: FxHashMap::default(), ..*self };
                write(&mut printer, entry);
                printer.text
            });
        }
        self.bracket(opening, entries.into_iter(), '}', write);
    }

    fn bracket<T>(
        &mut self,
        opening: &str,
        parts: impl Iterator<Item = T>,
        closing: char,
        write: fn(&mut Self, T),
    ) {
        self.text += opening;
        for (position, part) in parts.enumerate() {
            if position > 0 || opening != "(" {
                self.text.push(' ');
            }
            if self.text.len() >= self.room {
                self.text += "...";
                break;
            }
            write(self, part);
        }
        self.text.push(closing);
    }

    fn namesakes_before(&mut self, local: Local) -> usize {
        let namesakes = self.seen.entry(self.heap.tree.name(local)).or_default();
        namesakes.iter().position(|&other| other == local).unwrap_or_else(|| {
            namesakes.push(local);
            namesakes.len() - 1
        })
    }

    fn needs_no_suffix(&mut self, node: Node) -> bool {
        let free = self.heap.tree.free_variables(node);
        free.into_iter()
            .all(|it| !matches!(it, Var::Local(local) if self.namesakes_before(local) > 0))
    }

    fn node(&mut self, node: Node) {
        let tree = &*self.heap.tree;
        // Printing a whole tree keeps its variables apart, and takes as long as the tree is large.
        if tree.size_up_to(&[node], self.room.saturating_sub(self.text.len()) / 3).is_some()
            && self.needs_no_suffix(node)
        {
            let printed = tree.print(node);
            return self.text +=
                &printed.lines().map(str::trim_start).collect::<Vec<_>>().join(" ");
        }
        let head = Layout::of(tree, node).map_or(&[][..], |layout| &layout.head);
        let head: Vec<_> = head.iter().map(|word| word.as_str()).collect();
        let children = tree.children(node).iter().map(|&child| Value::of(tree, child));
        self.bracket(&format!("({}", head.join(" ")), children, ')', Self::write);
    }
}
