//! Expands a body: finds its definitions first, since each is visible to all of it.

use std::rc::Rc;

use super::forms::Special;
use super::pattern::Macro;
use super::scopes::Env;
use super::{Expanded, Expander, Meaning};
use crate::Node;
use crate::lang::surface::{Build, Expr};
use crate::syntax::Tag;

/// A form of a body or a top level, once its own macros are expanded.
pub(super) enum Statement {
    /// The name, and the expression for its value.
    Define(Node, Node),
    DefineSyntax(Node, Rc<Macro>),
    Import(Node),
    DefineLibrary(Node),
    Expression(Node),
}

impl Expander<'_> {
    pub(super) fn body(&mut self, forms: &[Node], owner: Node, outer: Env) -> Expanded<Expr> {
        let env = self.scopes.open(outer);
        let (mut pending, mut steps) = (forms.iter().rev().copied().collect(), Vec::new());
        while let Some(statement) = self.next_statement(&mut pending, env)? {
            match statement {
                Statement::Define(name, value) => {
                    match self
                        .syntax
                        .as_var(name)
                        .and_then(|identifier| self.scopes.bound_here(identifier))
                    {
                        // Defining a name again assigns it, as at the top level.
                        Some(Meaning::Local(_)) => {
                            steps.push((None, self.built_in_form("set!", &[name, value])))
                        }
                        _ => steps.push((Some(self.bind_variable(name)?), value)),
                    }
                }
                Statement::DefineSyntax(name, rules) => {
                    self.syntax
                        .as_var(name)
                        .map(|identifier| self.scopes.bind(identifier, Meaning::Macro(rules)));
                }
                Statement::Expression(form)
                | Statement::Import(form)
                | Statement::DefineLibrary(form) => steps.push((None, form)),
            }
        }
        if forms.is_empty() {
            return Err(self.wrong(owner, "this form has no body"));
        }
        let values = steps
            .iter()
            .map(|&(_, form)| self.expression(form, env))
            .collect::<Expanded<Vec<_>>>()?;
        self.scopes.close_to(outer);
        let bound = steps.iter().rposition(|(name, _)| name.is_some()).map_or(0, |last| last + 1);
        let body = self.join(&values[bound..]);
        let names: Vec<_> = steps[..bound]
            .iter()
            .map(|(name, _)| name.unwrap_or_else(|| self.ir.fresh("_")))
            .collect();
        Ok(if bound == 0 { body } else { self.ir.letrec_star(&names, &values[..bound], body) })
    }

    /// `pending` has the forms that remain, the next one last.
    pub(super) fn next_statement(
        &mut self,
        pending: &mut Vec<Node>,
        env: Env,
    ) -> Expanded<Option<Statement>> {
        while let Some(form) = pending.pop() {
            let (form, special) = self.expand_head(form, env)?;
            let parts = self.list(form).unwrap_or_default();
            let is_name = |node| self.syntax.as_var(node).is_some();
            return Ok(Some(match (special, &parts[..]) {
                (
                    Some(
                        special @ (Special::Begin
                        | Special::CondExpand
                        | Special::Include
                        | Special::IncludeCi
                        | Special::DefineRecordType),
                    ),
                    [_, ..],
                ) => {
                    pending.extend(
                        self.within(form, |this| this.spliced(special, form))?.into_iter().rev(),
                    );
                    continue;
                }
                (Some(Special::Define), _) => self.within(form, |this| this.definition(form))?,
                (Some(Special::DefineSyntax), &[_, name, rules]) if is_name(name) => {
                    Statement::DefineSyntax(name, self.transformer(rules, env)?)
                }
                (Some(Special::DefineSyntax), _) => {
                    return Err(self.malformed(form, Special::DefineSyntax.shape()));
                }
                (Some(Special::Import), [_, ..]) => Statement::Import(form),
                (Some(Special::DefineLibrary), [_, ..]) => Statement::DefineLibrary(form),
                _ => Statement::Expression(form),
            }));
        }
        Ok(None)
    }

    /// The forms that take the place of one which stands for several.
    pub(super) fn spliced(&mut self, special: Special, form: Node) -> Expanded<Vec<Node>> {
        match special {
            Special::CondExpand => self.cond_expand(form),
            Special::Include | Special::IncludeCi => {
                self.include(form, special == Special::IncludeCi)
            }
            Special::DefineRecordType => self
                .record_definitions(form)
                .ok_or_else(|| self.malformed(form, special.shape()))?,
            _ => Ok(self.operands(form)),
        }
    }

    fn definition(&mut self, form: Node) -> Expanded<Statement> {
        let parts = self.list(form).unwrap_or_default();
        let [_, mut target, ref values @ ..] = parts[..] else {
            return Err(self.malformed(form, Special::Define.shape()));
        };
        let mut values = values.to_vec();
        while let (Some(Tag::LIST | Tag::DOTTED), &[name, ..]) =
            (self.syntax.tag(target), self.syntax.children(target))
        {
            if values.is_empty() {
                return Err(self.wrong(form, "this definition has no body"));
            }
            values.insert(0, self.rest_of(target, 1));
            (target, values) = (name, vec![self.built_in_form("lambda", &values)]);
        }
        match (self.syntax.as_var(target), &values[..]) {
            (Some(_), &[value]) => Ok(Statement::Define(target, value)),
            (Some(_), []) => Ok(Statement::Define(target, self.built_in_form("void", &[]))),
            _ => Err(self.malformed(form, Special::Define.shape())),
        }
    }

    /// A list, proper or not, without its first `count` elements.
    pub(super) fn rest_of(&mut self, list: Node, count: usize) -> Node {
        match (self.syntax.tag(list), self.syntax.tail(list)) {
            (_, Some(tail)) if count == self.syntax.elements(list).len() => tail,
            (Some(tag), _) if count > 0 => {
                self.syntax.slice(tag, list, count..self.syntax.children(list).len())
            }
            _ => list,
        }
    }
}
