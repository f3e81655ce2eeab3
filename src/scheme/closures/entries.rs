//! Collects the entries of a `hoisted` program, and names them.

use std::sync::Arc;

use crate::lang::core::form::Define;
use crate::lang::hoisted::{Build, Entry, Expr};
use crate::scheme::expand::file_name;
use crate::vm::written_name;
use crate::{Atom, Node, Symbol, Tree, View};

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
    /// Gives the expression of the item.
    pub fn begin_item(&mut self, ir: &Tree, item: Node) -> Node {
        let definition = Define::view(ir, item);
        let (defines, file) = (definition.map(|it| it.name(ir)), file_of(ir, item));
        let name = defines.map_or(TOP_LEVEL, Symbol::as_str);
        (self.info, self.defines) = (format!("{}: {file}", written_name(name)).into(), defines);
        definition.map_or(item, |_| ir.child_from_end(item, 0))
    }

    pub fn end_item(&mut self, ir: &mut Tree, body: Expr) {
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
        let label = Symbol::new(&format!("closure{}", place + 1));
        let arity = if has_rest { ir.at_least(required) } else { ir.exactly(required) };
        let defines = ir.leaf(Atom::Boolean(false));
        self.procedures[place] = Some(ir.entry(label, self.info.clone(), defines, arity, body));
        label
    }

    pub fn finish(self) -> Vec<Entry> {
        self.items.into_iter().chain(self.procedures.into_iter().flatten()).collect()
    }
}

/// The name of the file that an item came from.
pub(in crate::scheme) fn file_of(ir: &Tree, item: impl Into<Node> + Copy) -> String {
    match Define::view(ir, item.into()) {
        Some(definition) => definition.file(ir).to_string(),
        None => ir.sources().find(ir.span(item)).map_or("?".into(), |it| file_name(it.0.name())),
    }
}
