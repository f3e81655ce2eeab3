//! Turns `define-record-type` into plain definitions.

use super::scopes::BUILT_INS;
use super::{Expanded, Expander};
use crate::{Atom, Node};

impl Expander<'_> {
    /// `None` if the form is misshapen.
    pub(super) fn record_definitions(&mut self, form: Node) -> Option<Expanded<Vec<Node>>> {
        let [_, name, constructor, predicate, ref specifications @ ..] = self.list(form)?[..]
        else {
            return None;
        };
        let fields: Vec<_> =
            specifications.iter().map(|&it| self.list(it).unwrap_or(vec![it])).collect();
        let names =
            fields.iter().map(|parts| parts.first().copied()).collect::<Option<Vec<_>>>()?;
        // The type has a second name that the program can neither shadow nor redefine.
        let record_type = self.alias(self.syntax.as_var(name)?, BUILT_INS);
        let (record, value) = (self.fresh_name("record"), self.fresh_name("value"));
        let quoted = self.built_in_form("quote", &[name]);
        let made = self.built_in_form("%record-type", &[quoted]);
        let mut definitions = vec![self.built_in_form("define", &[record_type, made])];

        let signature = match self.syntax.atom(constructor) {
            Some(Atom::Boolean(false)) => vec![],
            Some(_) => [&[constructor], &names[..]].concat(),
            None => self.list(constructor).filter(|parts| !parts.is_empty())?,
        };
        if signature
            .first()
            .is_none_or(|&first| self.syntax.as_var(first) != self.syntax.as_var(name))
        {
            definitions.push(self.built_in_form("define", &[name, record_type]));
        }
        if let Some((&constructor, parameters)) = signature.split_first() {
            let has = |this: &Self, all: &[Node], node| {
                all.iter().any(|&it| this.syntax.as_var(it) == this.syntax.as_var(node))
            };
            if let Some(&unknown) = parameters.iter().find(|&&it| !has(self, &names, it)) {
                return Some(Err(self.wrong(
                    unknown,
                    format!("the record has no field `{}`", self.syntax.excerpt(unknown)),
                )));
            }
            let unset = self.syntax.leaf(Atom::Boolean(false));
            let values =
                names.iter().map(|&field| if has(self, parameters, field) { field } else { unset });
            let operands: Vec<_> = [record_type].into_iter().chain(values).collect();
            definitions.push(self.procedure(constructor, parameters, "%record", &operands)?);
        }
        if self.syntax.atom(predicate) != Some(&Atom::Boolean(false)) {
            definitions.push(self.procedure(
                predicate,
                &[record],
                "%record?",
                &[record, record_type],
            )?);
        }
        for (index, parts) in fields.iter().enumerate() {
            let index = self.syntax.leaf(Atom::Integer(index as i64));
            if let Some(&accessor) = parts.get(1) {
                definitions.push(self.procedure(
                    accessor,
                    &[record],
                    "%record-ref",
                    &[record, record_type, index],
                )?);
            }
            match parts[1..] {
                [_, modifier] => {
                    definitions.push(self.procedure(
                        modifier,
                        &[record, value],
                        "%record-set!",
                        &[record, record_type, value, index],
                    )?);
                }
                [_, _, ..] => return None,
                _ => {}
            }
        }
        Some(Ok(definitions))
    }

    fn fresh_name(&mut self, name: &str) -> Node {
        self.alias(crate::Var::Global(name.into()), BUILT_INS)
    }

    /// `(define (name parameter ...) (primitive operand ...))`, at the place of the name.
    fn procedure(
        &mut self,
        name: Node,
        parameters: &[Node],
        primitive: &str,
        operands: &[Node],
    ) -> Option<Node> {
        self.syntax.as_var(name)?;
        self.move_to(self.syntax.span(name));
        let (signature, body) = (
            self.syntax.list(&[&[name], parameters].concat()),
            self.built_in_form(primitive, operands),
        );
        Some(self.built_in_form("define", &[signature, body]))
    }
}
