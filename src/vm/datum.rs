//! Turns the data that the reader makes into values.

use rustc_hash::FxHashMap;

use super::number::Number;
use super::{Fault, Kind, Outcome, Runtime, Value};
use crate::syntax::{Atom, Node, Tag, Tree, descend};

impl Runtime {
    pub fn datum(&mut self, tree: &Tree, node: Node) -> Outcome {
        Builder { runtime: self, tree, labels: FxHashMap::default() }.value(node, &[])
    }

    fn atom(&mut self, tree: &Tree, atom: &Atom) -> Outcome {
        match atom {
            Atom::Symbol(name) => Ok(self.intern(name.as_str())),
            Atom::Local(local) => Ok(self.intern(tree.name(*local).as_str())),
            Atom::Integer(integer) => self.integer(*integer),
            Atom::Float(float) => self.float(*float),
            Atom::Numeral(text) => match Number::parse(text, 10) {
                Some(number) => self.number(number),
                None => Err(Fault::of_kind("read", format!("`{text}` has no value"), &[])),
            },
            Atom::Boolean(truth) => Ok((*truth).into()),
            Atom::Character(character) => Ok((*character).into()),
            Atom::String(text) => self.string(text),
        }
    }

    /// The leaf for a value that has no identity, so that a compiler may copy it.
    pub fn to_atom(&self, value: Value) -> Option<Atom> {
        let truth =
            [Value::TRUE, Value::FALSE].contains(&value).then(|| Atom::Boolean(value.is_true()));
        truth
            .or(value.as_fixnum().map(Atom::Integer))
            .or(value.as_small_float().map(Atom::Float))
            .or(value.as_character().map(Atom::Character))
            .or(self.symbol_name(value).map(|name| Atom::Symbol(name.into())))
    }
}

struct Builder<'a> {
    runtime: &'a mut Runtime,
    tree: &'a Tree,
    labels: FxHashMap<i64, Value>,
}

impl Builder<'_> {
    /// A list or vector is made empty and labelled first, so that its elements can refer to it.
    fn value(&mut self, node: Node, labels: &[i64]) -> Outcome {
        let tree = self.tree;
        let (children, elements) = (tree.children(node), tree.elements(node));
        let integer =
            |node| if let Some(Atom::Integer(integer)) = tree.atom(node) { *integer } else { 0 };
        let blank = std::iter::empty();
        let value = match (tree.atom(node), tree.tag(node), children) {
            (Some(atom), ..) => self.runtime.atom(tree, atom)?,
            (_, Some(Tag::LABELLED), &[label, datum]) => {
                return descend(|| self.value(datum, &[labels, &[integer(label)]].concat()));
            }
            (_, Some(Tag::LABEL_USE), &[label]) => {
                *self.labels.get(&integer(label)).ok_or_else(|| {
                    Fault::of_kind(
                        "read",
                        format!("`#{}#` is labelled outside its constant", integer(label)),
                        &[],
                    )
                })?
            }
            (_, Some(Tag::BYTES), _) => {
                return self
                    .runtime
                    .bytes(children.len(), children.iter().map(|&it| integer(it) as u8))
                    .inspect(|&bytes| self.label(labels, bytes));
            }
            (_, Some(Tag::VECTOR), _) => {
                self.runtime.object_from(Kind::Vector, children.len(), blank)?
            }
            _ => self.runtime.list_onto(elements.len(), blank, Value::NIL)?,
        };
        self.label(labels, value);
        let slots = value
            .slots(Kind::Vector)
            .unwrap_or_default()
            .iter()
            .chain(value.pairs().map(|pair| &pair.slots()[0]));
        if tree.tag(node) != Some(Tag::LABEL_USE) {
            for (&element, slot) in elements.iter().zip(slots) {
                let element = descend(|| self.value(element, &[]))?;
                self.runtime.store(slot, element);
            }
        }
        if let Some((tail, last)) =
            tree.tail(node).and_then(|tail| Some((tail, value.pairs().last()?)))
        {
            let tail = descend(|| self.value(tail, &[]))?;
            self.runtime.store(&last.slots()[1], tail);
        }
        Ok(value)
    }

    fn label(&mut self, labels: &[i64], value: Value) {
        self.labels.extend(labels.iter().map(|&label| (label, value)));
    }
}
