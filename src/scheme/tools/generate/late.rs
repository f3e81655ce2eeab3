//! No source can ask for a form of a later language. This writes what is likely to lead to one.

use super::Type;
use super::plant::{Planter, list};
use crate::ir::Layout;
use crate::rules::{Item, Term};
use crate::syntax::Atom;

const SOURCE_FORMS: [&str; 24] = [
    "quote",
    "if",
    "begin",
    "lambda",
    "let",
    "letrec*",
    "set!",
    "app",
    "prim",
    "and",
    "or",
    "when",
    "unless",
    "cond",
    "case",
    "let*",
    "named-let",
    "do",
    "test-clause",
    "value-clause",
    "arrow-clause",
    "else-clause",
    "data-choice",
    "else-choice",
];

pub(super) fn is_late(layout: &Layout, items: &[Item]) -> bool {
    let is_source = SOURCE_FORMS.contains(&layout.name.as_str()) && layout.head.len() < 2;
    !is_source || matches!(primitive(layout, items), Some("%unbox" | "%set-box!"))
}

fn primitive(layout: &Layout, items: &[Item]) -> Option<&'static str> {
    match items.first()?.term {
        Term::Leaf(Atom::Symbol(name)) if layout.name.as_str() == "prim" => Some(name.as_str()),
        _ => None,
    }
}

impl Planter<'_> {
    pub fn late_form(&mut self, layout: &Layout, items: &[Item], kind: Type) -> Option<String> {
        let ([number, procedure], local) = (self.stage.globals.clone(), self.stage.local.clone());
        match (layout.name.as_str(), primitive(layout, items)) {
            ("glo", _) if matches!(kind, Type::Procedure(_)) => Some(procedure),
            ("glo", _) => Some(number),
            ("set-glo", _) => self.assignment(number, items),
            (_, Some("%unbox")) => Some(local),
            (_, Some("%set-box!")) => self.assignment(local, items),
            _ => {
                let mut parts = Vec::new();
                self.forms_within(items, kind, &mut parts);
                match parts.len() {
                    0 => Some(self.generator.leaf(kind)),
                    1 => parts.pop(),
                    _ => Some(list(&[vec!["list".into()], parts].concat())),
                }
            }
        }
    }

    /// The last of the items is the value.
    fn assignment(&mut self, variable: String, items: &[Item]) -> Option<String> {
        Some(list(&["set!".into(), variable, self.term(&items.last()?.term, Type::Integer)?]))
    }

    fn forms_within(&mut self, items: &[Item], kind: Type, parts: &mut Vec<String>) {
        for item in items {
            match &item.term {
                Term::Branch { tag, .. } if tag.is_production() => {
                    parts.extend(self.term(&item.term, kind))
                }
                Term::Branch { items, .. } => self.forms_within(items, kind, parts),
                _ => {}
            }
        }
    }
}
