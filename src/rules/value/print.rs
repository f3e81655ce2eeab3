//! Writes a value on one line, as a template would give it.

use rustc_hash::FxHashMap;

use super::Value;
use crate::ir::{Layout, Var};
use crate::rules::ids::Constructor;
use crate::syntax::{Atom, Local, Node, Symbol, Tree, descend};

pub(in crate::rules) struct Printer<'a> {
    pub tree: &'a Tree,
    pub constructors: &'a [Constructor],
    pub text: String,
    /// Once the text is this long, `...` stands for the rest of each open bracket.
    pub room: usize,
    /// Sets and maps are listed in the order of their texts, whichever variables are in them.
    pub sorts_by_text: bool,
    /// The variables written so far, by name. A second one with a name gets a suffix.
    pub seen: FxHashMap<Symbol, Vec<Local>>,
}

impl Printer<'_> {
    pub fn write(&mut self, value: &Value) {
        let tree = self.tree;
        descend(|| match value {
            Value::Poison => self.text.push('?'),
            Value::Leaf(Atom::Local(local), _) => {
                let suffix = match self.namesakes_before(*local) {
                    0 => String::new(),
                    count => format!(".{count}"),
                };
                self.text += &format!("{}{suffix}", tree.name(*local));
            }
            Value::Leaf(atom, _) => {
                let mut scratch = Tree::default();
                let leaf = scratch.leaf(atom.clone());
                self.text += &scratch.print(leaf);
            }
            Value::Big(integer) => self.text += &integer.to_string(),
            Value::Node(node) => self.node(*node),
            Value::List(_) | Value::Run(_) => self.bracket("(", value.elements(tree), ')'),
            Value::Data(id, fields) => match self.constructors[id.index()] {
                Constructor { name, is_bare: true } => self.text += name.as_str(),
                Constructor { name, .. } => self.bracket(&format!("({name}"), fields.iter(), ')'),
            },
            Value::Set(set) => self.collection("{set", set.iter().map(|it| it.key.clone())),
            Value::Map(map) => {
                let entries = map.iter().map(|it| Value::pair(it.key.clone(), it.value.clone()));
                self.collection("{map", entries);
            }
            Value::Function(_) => self.text += "{fn ...}",
        });
    }

    /// As inside a string: text, names and characters stand for themselves.
    pub fn display(&mut self, value: &Value) {
        match value {
            Value::Leaf(Atom::String(text), _) => self.text += text,
            Value::Leaf(Atom::Symbol(name), _) => self.text += name.as_str(),
            Value::Leaf(Atom::Character(character), _) => self.text.push(*character),
            Value::Leaf(Atom::Integer(integer), _) => self.text += &integer.to_string(),
            _ => self.write(value),
        }
    }

    fn collection(&mut self, opening: &str, parts: impl Iterator<Item = Value>) {
        let mut parts: Vec<_> = parts.take(self.room).collect();
        if self.sorts_by_text {
            parts.sort_by_cached_key(|part| {
                let mut printer =
                    Printer { text: String::new(), seen: FxHashMap::default(), ..*self };
                printer.write(part);
                printer.text
            });
        }
        self.bracket(opening, parts.into_iter(), '}');
    }

    fn bracket(&mut self, opening: &str, parts: impl Iterator<Item = Value>, closing: char) {
        self.text += opening;
        for (position, part) in parts.enumerate() {
            if position > 0 || opening != "(" {
                self.text.push(' ');
            }
            if self.text.len() >= self.room {
                self.text += "...";
                break;
            }
            self.write(&part);
        }
        self.text.push(closing);
    }

    fn namesakes_before(&mut self, local: Local) -> usize {
        let namesakes = self.seen.entry(self.tree.name(local)).or_default();
        namesakes.iter().position(|&other| other == local).unwrap_or_else(|| {
            namesakes.push(local);
            namesakes.len() - 1
        })
    }

    fn needs_no_suffix(&mut self, node: Node) -> bool {
        let free = self.tree.free_variables(node);
        free.into_iter()
            .all(|it| !matches!(it, Var::Local(local) if self.namesakes_before(local) > 0))
    }

    fn node(&mut self, node: Node) {
        let tree = self.tree;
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
        self.bracket(&format!("({}", head.join(" ")), children, ')');
    }
}
