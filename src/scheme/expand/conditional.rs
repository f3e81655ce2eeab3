//! Expands `cond` and `case`.

use super::forms::Special;
use super::scopes::Env;
use super::{Expanded, Expander};
use crate::lang::surface::{Build, Expr};
use crate::{Node, Var};

/// A clause taken apart.
struct Parts {
    /// `None` for `else`.
    head: Option<Node>,
    /// What follows `=>`.
    receiver: Option<Node>,
    body: Vec<Node>,
}

impl Expander<'_> {
    pub(super) fn cond(&mut self, clauses: &[Node], form: Node, env: Env) -> Expanded<Expr> {
        let mut expanded = Vec::new();
        for (&clause, parts) in
            clauses.iter().zip(self.clauses(clauses, form, Special::Cond, env)?)
        {
            expanded.push(self.within(clause, |this| {
                let test = parts.head.map(|test| this.expression(test, env)).transpose()?;
                Ok(match (test, parts.receiver, &parts.body[..]) {
                    (Some(test), Some(receiver), _) => {
                        this.expression(receiver, env).map(|it| this.ir.arrow_clause(test, it))?
                    }
                    (Some(test), None, []) => this.ir.value_clause(test),
                    (Some(test), None, body) => {
                        this.sequence(body, env).map(|it| this.ir.test_clause(test, it))?
                    }
                    (None, _, body) => {
                        this.sequence(body, env).map(|it| this.ir.else_clause(it))?
                    }
                })
            })?);
        }
        Ok(self.ir.cond(&expanded))
    }

    pub(super) fn case(
        &mut self,
        key: Node,
        clauses: &[Node],
        form: Node,
        env: Env,
    ) -> Expanded<Expr> {
        let key = self.expression(key, env)?;
        let all_parts = self.clauses(clauses, form, Special::Case, env)?;
        let named =
            all_parts.iter().any(|parts| parts.receiver.is_some()).then(|| self.ir.fresh("key"));
        let mut choices = Vec::new();
        for (&clause, parts) in clauses.iter().zip(all_parts) {
            choices.push(self.within(clause, |this| {
                let body = match parts.receiver.zip(named) {
                    Some((receiver, key)) => {
                        let (receiver, key) =
                            (this.expression(receiver, env)?, this.ir.var(Var::Local(key)));
                        this.ir.app(receiver, &[key])
                    }
                    None => this.sequence(&parts.body, env)?,
                };
                let Some(head) = parts.head else { return Ok(this.ir.else_choice(body)) };
                let data =
                    this.list(head).ok_or_else(|| this.malformed(form, Special::Case.shape()))?;
                let data = data
                    .into_iter()
                    .map(|datum| this.constant(datum))
                    .collect::<Expanded<Vec<_>>>()?;
                Ok(this.ir.data_choice(&data, body))
            })?);
        }
        let Some(name) = named else { return Ok(self.ir.case(key, &choices)) };
        let variable = self.ir.var(Var::Local(name));
        let case = self.ir.case(variable, &choices);
        Ok(self.ir.let_(&[name], &[key], case))
    }

    fn clauses(
        &mut self,
        clauses: &[Node],
        form: Node,
        keyword: Special,
        env: Env,
    ) -> Expanded<Vec<Parts>> {
        let mut all = Vec::<Parts>::new();
        for &clause in clauses {
            let elements = self.list(clause).unwrap_or_default();
            let Some((&head, body)) = elements.split_first() else {
                return Err(self.malformed(form, keyword.shape()));
            };
            if all.last().is_some_and(|previous| previous.head.is_none()) {
                return Err(self.wrong(clause, "no clause can follow `else`"));
            }
            let receiver = match *body {
                [arrow, receiver] if self.special(arrow, env)? == Some(Special::Arrow) => {
                    Some(receiver)
                }
                _ => None,
            };
            let head = (self.special(head, env)? != Some(Special::Else)).then_some(head);
            all.push(Parts { head, receiver, body: body.to_vec() });
        }
        Ok(all)
    }
}
