//! Collects the entries of a `hoisted` program, and names them.

use std::sync::Arc;

use crate::lang::core::form::Define;
use crate::lang::hoisted::{Build, Entry, Expr};
use crate::scheme::expand::file_name;
use crate::vm::written_name;
use crate::{Atom, Node, Symbol, Tree, Value, View};

/// What an entry that defines nothing is called in a stack trace.
pub(crate) const TOP_LEVEL: &str = "top level";

#[derive(Default)]
pub(in crate::scheme) struct Entries {
    items: Vec<Entry>,
    procedures: Vec<Option<Entry>>,
    /// The information string of the current item, which its procedures share.
    info: Arc<String>,
    defines: Option<Symbol>,
}

impl Entries {
    /// Converts each item, in a language that shares `define` with `core`.
    pub fn convert<C, E: View>(
        converter: &mut C,
        entries: fn(&mut C) -> &mut Entries,
        ir: &mut Tree,
        items: impl IntoIterator<Item = Node>,
        body: impl Fn(&mut C, &mut Tree, E) -> Expr,
    ) -> Vec<Entry> {
        for item in items {
            let definition = Define::view(ir, item);
            let value = E::read(ir, definition.map_or(item, |_| ir.child_from_end(item, 0)));
            entries(converter).begin(definition.map(|it| it.name(ir)), &file_of(ir, item));
            let body = ir.at(value, |ir| body(converter, ir, value));
            ir.at(item, |ir| entries(converter).end_item(ir, body));
        }
        let Entries { items, procedures, .. } = std::mem::take(entries(converter));
        items.into_iter().chain(procedures.into_iter().flatten()).collect()
    }

    pub fn begin(&mut self, defines: Option<Symbol>, file: &str) {
        let name = defines.map_or(TOP_LEVEL, Symbol::as_str);
        (self.info, self.defines) = (format!("{}: {file}", written_name(name)).into(), defines);
    }

    fn end_item(&mut self, ir: &mut Tree, body: Expr) {
        let kind = if self.defines.is_some() { "def" } else { "expr" };
        let label = Symbol::new(&format!("{kind}{}", self.items.len() + 1));
        let (defines, arity) =
            (ir.leaf(self.defines.map_or(Atom::Boolean(true), Atom::Symbol)), ir.exactly(0));
        self.items.push(ir.entry(label, self.info.clone(), defines, arity, body));
    }

    /// Keeps a place for a procedure, so that it comes before those inside it.
    pub fn reserve(&mut self) -> usize {
        self.procedures.push(None);
        self.procedures.len() - 1
    }

    /// Returns the procedure's label.
    pub fn fill(
        &mut self,
        ir: &mut Tree,
        place: usize,
        required: usize,
        has_rest: bool,
        body: Expr,
    ) -> Symbol {
        let label = Self::label(place);
        let arity = if has_rest { ir.at_least(required) } else { ir.exactly(required) };
        let defines = ir.leaf(Atom::Boolean(false));
        self.procedures[place] = Some(ir.entry(label, self.info.clone(), defines, arity, body));
        label
    }

    /// The label that a reserved procedure has.
    pub fn label(place: usize) -> Symbol {
        Symbol::new(&format!("closure{}", place + 1))
    }
}

/// The name of the file that an item came from.
pub(in crate::scheme) fn file_of(ir: &Tree, item: impl Into<Node> + Copy) -> String {
    match Define::view(ir, item.into()) {
        Some(definition) => definition.file(ir).to_string(),
        None => ir.sources().find(ir.span(item)).map_or("?".into(), |it| file_name(it.0.name())),
    }
}
