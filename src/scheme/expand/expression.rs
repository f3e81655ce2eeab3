//! Expands expressions. The derived forms keep their shape, for the rule passes to lower.

use super::forms::Special;
use super::scopes::{BUILT_INS, Env, PROGRAM};
use super::{Expanded, Expander, Meaning};
use crate::lang::surface::{Build, Expr};
use crate::scheme::library;
use crate::syntax::Tag;
use crate::{Local, Node, Symbol, Var};

/// A list of parameters, once they are bound.
pub(super) struct Formals {
    pub required: Vec<Local>,
    pub rest: Option<Local>,
    pub env: Env,
}

impl Expander<'_> {
    pub(super) fn expression(&mut self, form: Node, env: Env) -> Expanded<Expr> {
        self.within(form, |this| {
            let (form, special) = this.expand_head(form, env)?;
            this.move_to(this.syntax.span(form));
            this.current = Some(form);
            match (this.syntax.tag(form), special) {
                (Some(Tag::LIST), Some(special)) => this.special_form(special, form, env),
                (Some(Tag::DOTTED), _) => {
                    Err(this.wrong(form, "a dotted list is not an expression"))
                }
                (Some(Tag::LIST), None) => match this
                    .expressions(this.list(form).as_deref().unwrap_or_default(), env)?[..]
                {
                    [operator, ref operands @ ..] => Ok(this.ir.app(operator, operands)),
                    [] => Err(this
                        .wrong(form, "`()` is not an expression")
                        .help("the empty list is written `'()`")),
                },
                (Some(Tag::LABELLED | Tag::LABEL_USE), _) => {
                    Err(this.wrong(form, "a datum label can stand only in a constant"))
                }
                _ if this.syntax.as_var(form).is_some() => {
                    this.variable(form, env).map(|var| this.ir.var(var))
                }
                _ => this.quotation(form),
            }
        })
    }

    /// Expands macros until the form is no use of one. Also gives its keyword, if it has one.
    pub(super) fn expand_head(
        &mut self,
        mut form: Node,
        env: Env,
    ) -> Expanded<(Node, Option<Special>)> {
        loop {
            let (Some(Tag::LIST | Tag::DOTTED), Some(&head)) =
                (self.syntax.tag(form), self.syntax.children(form).first())
            else {
                return Ok((form, None));
            };
            match self.meaning(head, env)? {
                Some(Meaning::Macro(rules)) => {
                    form = self.within(form, |this| this.apply(&rules, form, env))?
                }
                Some(Meaning::Special(special)) => return Ok((form, Some(special))),
                _ => return Ok((form, None)),
            }
        }
    }

    pub(super) fn expressions(&mut self, forms: &[Node], env: Env) -> Expanded<Vec<Expr>> {
        forms.iter().map(|&form| self.expression(form, env)).collect()
    }

    pub(super) fn sequence(&mut self, forms: &[Node], env: Env) -> Expanded<Expr> {
        let all = self.expressions(forms, env)?;
        Ok(self.join(&all))
    }

    pub(super) fn join(&mut self, all: &[Expr]) -> Expr {
        match all {
            [] => self.ir.prim("void".into(), &[]),
            [only] => *only,
            [effects @ .., last] => self.ir.begin(effects, *last),
        }
    }

    pub(super) fn quotation(&mut self, datum: Node) -> Expanded<Expr> {
        let constant = self.constant(datum)?;
        Ok(self.ir.quote(constant))
    }

    /// The name of a global whose identifier is the symbol `name` in a top level.
    pub(super) fn global_name(&self, name: Symbol, top: usize) -> Symbol {
        match self.scopes.tops[top].suffix.as_str() {
            // A further `@` keeps the user's names apart from those made here.
            "" if name.as_str().contains('@') => format!("{name}@").as_str().into(),
            "" => name,
            _ if top == BUILT_INS.top && library::is_value(name) => library::global(name),
            suffix => format!("{name}{suffix}").as_str().into(),
        }
    }

    fn variable(&mut self, node: Node, env: Env) -> Expanded<Var> {
        Ok(match self.meaning(node, env)? {
            Some(Meaning::Local(local)) => Var::Local(local),
            Some(Meaning::Global(name)) => Var::Global(name),
            // The program may go on to redefine this name, as at a REPL.
            Some(Meaning::BuiltIn(name))
                if library::is_public(name)
                    && self
                        .syntax
                        .as_var(node)
                        .is_some_and(|it| self.written(it, env) == (name, PROGRAM)) =>
            {
                Var::Global(name)
            }
            Some(Meaning::BuiltIn(name)) => Var::Global(library::global(name)),
            Some(Meaning::Unbound(name, PROGRAM)) if library::is_public(name) => {
                Var::Global(format!("{name}{}", library::UNIMPORTED).as_str().into())
            }
            Some(Meaning::Unbound(name, top)) => Var::Global(self.global_name(name, top)),
            Some(_) => {
                return Err(self.wrong(
                    node,
                    format!("`{}` is syntax, not a variable", self.syntax.print(node)),
                ));
            }
            None => return Err(self.wrong(node, "expected a name")),
        })
    }

    fn special_form(&mut self, special: Special, form: Node, env: Env) -> Expanded<Expr> {
        use Special::*;
        let parts = self.list(form).unwrap_or_default();
        let misshapen = |this: &Self| this.malformed(form, special.shape());
        let result = match (special, &parts[1..]) {
            (Quote, &[datum]) => self.quotation(datum)?,
            (Quasiquote, &[template]) => self.quasiquote(template, env)?,
            (Lambda, &[formals, ref body @ ..]) => self.lambda(formals, body, form, env)?,
            (If, &[test, then, ref otherwise @ ..]) if otherwise.len() <= 1 => {
                let (test, then) = (self.expression(test, env)?, self.expression(then, env)?);
                let otherwise = self.sequence(otherwise, env)?;
                self.ir.if_(test, then, otherwise)
            }
            (Set, &[name, value]) => self.assignment(name, value, env)?,
            (Begin | CondExpand | Include | IncludeCi, _) => {
                let forms = self.spliced(special, form)?;
                self.sequence(&forms, env)?
            }
            (And, tests) => self.expressions(tests, env).map(|tests| self.ir.and(&tests))?,
            (Or, tests) => self.expressions(tests, env).map(|tests| self.ir.or(&tests))?,
            (When | Unless, &[test, ref body @ ..]) if !body.is_empty() => {
                let (test, body) = (self.expression(test, env)?, self.sequence(body, env)?);
                if special == When { self.ir.when(test, body) } else { self.ir.unless(test, body) }
            }
            (Cond, clauses) => self.cond(clauses, form, env)?,
            (Case, &[key, ref clauses @ ..]) => self.case(key, clauses, form, env)?,
            (Let, &[name, bindings, ref body @ ..]) if self.syntax.as_var(name).is_some() => {
                let (names, values) = self.bindings(bindings).ok_or_else(|| misshapen(self))?;
                let values = self.expressions(&values, env)?;
                self.scopes.open(env);
                let name = self.bind_variable(name)?;
                let (inner, names) = self.open_with(&names, env)?;
                self.body(body, form, inner)
                    .map(|body| self.ir.named_let(name, &names, &values, body))?
            }
            (
                Let | LetStar | Letrec | LetrecStar | LetSyntax | LetrecSyntax,
                &[bindings, ref body @ ..],
            ) => {
                let (names, values) = self.bindings(bindings).ok_or_else(|| misshapen(self))?;
                self.binding_form(special, &names, &values, body, form, env)?
            }
            (LetValues | LetStarValues, &[bindings, ref body @ ..]) => {
                let (formals, producers) =
                    self.bindings(bindings).ok_or_else(|| misshapen(self))?;
                self.let_values(special == LetStarValues, &formals, &producers, body, form, env)?
            }
            (Do, &[variables, ending, ref body @ ..]) => {
                self.do_loop(variables, ending, body, env)?.ok_or_else(|| misshapen(self))?
            }
            (SyntaxError, _) => return Err(self.syntax_error(form)),
            (Define | DefineSyntax | DefineRecordType, _) => {
                let error =
                    self.wrong(form, "a definition cannot stand where an expression is expected");
                return Err(error.help("put it in a body, such as that of `(let () ...)`"));
            }
            (Import | DefineLibrary, _) => {
                return Err(self.wrong(form, "this can stand only at the top level"));
            }
            _ if special.shape().is_empty() || special == SyntaxRules => {
                return Err(self.wrong(
                    form,
                    format!("`{}` has no meaning here", self.syntax.print(parts[0])),
                ));
            }
            _ => return Err(misshapen(self)),
        };
        self.scopes.close_to(env);
        Ok(result)
    }

    pub(super) fn lambda(
        &mut self,
        formals: Node,
        body: &[Node],
        form: Node,
        env: Env,
    ) -> Expanded<Expr> {
        let formals = self.open_formals(formals, env)?;
        let body = self.body(body, form, formals.env)?;
        self.scopes.close_to(env);
        Ok(self.ir.lambda(&formals.required, formals.rest, body))
    }

    /// Opens a scope with the variables of a list of parameters. The caller closes it.
    pub(super) fn open_formals(&mut self, formals: Node, env: Env) -> Expanded<Formals> {
        let (required, rest) = match self.syntax.tag(formals) {
            Some(Tag::LIST | Tag::DOTTED) => {
                (self.syntax.elements(formals).to_vec(), self.syntax.tail(formals))
            }
            _ => (vec![], Some(formals)),
        };
        let (inner, required) = self.open_with(&required, env)?;
        let rest = rest.map(|rest| self.bind_variable(rest)).transpose()?;
        Ok(Formals { required, rest, env: inner })
    }

    fn assignment(&mut self, name: Node, value: Node, env: Env) -> Expanded<Expr> {
        let target = self.variable(name, env)?;
        if matches!(target, Var::Global(global) if library::behind(global).is_some_and(|it| it != global))
        {
            return Err(self.wrong(
                name,
                format!("`{}` is imported, and cannot be assigned", self.syntax.print(name)),
            ));
        }
        self.expression(value, env).map(|value| self.ir.set(target, value))
    }

    /// Opens a scope with new variables. The caller closes it.
    fn open_with(&mut self, names: &[Node], env: Env) -> Expanded<(Env, Vec<Local>)> {
        let inner = self.scopes.open(env);
        Ok((inner, names.iter().map(|&name| self.bind_variable(name)).collect::<Expanded<_>>()?))
    }

    fn bindings(&self, list: Node) -> Option<(Vec<Node>, Vec<Node>)> {
        let pair = |&binding: &Node| {
            <[Node; 2]>::try_from(self.syntax.as_list(binding)?).ok().map(<(_, _)>::from)
        };
        self.syntax.as_list(list)?.iter().map(pair).collect()
    }

    fn binding_form(
        &mut self,
        special: Special,
        names: &[Node],
        values: &[Node],
        body: &[Node],
        form: Node,
        env: Env,
    ) -> Expanded<Expr> {
        match special {
            Special::Let => {
                let values = self.expressions(values, env)?;
                let (inner, names) = self.open_with(names, env)?;
                self.body(body, form, inner).map(|body| self.ir.let_(&names, &values, body))
            }
            Special::LetStar => {
                let (mut inner, mut locals, mut expanded) = (env, vec![], vec![]);
                for (&name, &value) in names.iter().zip(values) {
                    expanded.push(self.expression(value, inner)?);
                    inner = self.scopes.open(inner);
                    locals.push(self.bind_variable(name)?);
                }
                self.body(body, form, inner).map(|body| self.ir.let_star(&locals, &expanded, body))
            }
            Special::LetSyntax | Special::LetrecSyntax => {
                let inner = self.scopes.open(env);
                for (&name, &value) in names.iter().zip(values) {
                    let rules = self.transformer(
                        value,
                        if special == Special::LetSyntax { env } else { inner },
                    )?;
                    let identifier = self
                        .syntax
                        .as_var(name)
                        .ok_or_else(|| self.wrong(name, "expected a name"))?;
                    self.scopes.bind(identifier, Meaning::Macro(rules));
                }
                self.body(body, form, inner)
            }
            _ => {
                let (inner, names) = self.open_with(names, env)?;
                let values = self.expressions(values, inner)?;
                self.body(body, form, inner).map(|body| self.ir.letrec_star(&names, &values, body))
            }
        }
    }

    /// `None` if the form is misshapen.
    fn do_loop(
        &mut self,
        variables: Node,
        ending: Node,
        body: &[Node],
        env: Env,
    ) -> Expanded<Option<Expr>> {
        let columns = |variable: Node| match *self.syntax.as_list(variable)? {
            [name, start] => Some((name, start, name)),
            [name, start, step] => Some((name, start, step)),
            _ => None,
        };
        let variables: Option<(Vec<_>, Vec<_>, Vec<_>)> =
            self.list(variables).and_then(|all| all.into_iter().map(columns).collect());
        let ending = self.list(ending).unwrap_or_default();
        let (Some((names, starts, steps)), [test, results @ ..]) = (variables, &ending[..]) else {
            return Ok(None);
        };
        let starts = self.expressions(&starts, env)?;
        let (inner, names) = self.open_with(&names, env)?;
        let (steps, test) = (self.expressions(&steps, inner)?, self.expression(*test, inner)?);
        let (result, body) = (self.sequence(results, inner)?, self.sequence(body, inner)?);
        Ok(Some(self.ir.do_(&names, &starts, &steps, test, result, body)))
    }

    pub(super) fn syntax_error(&self, form: Node) -> crate::Diagnostic {
        let words = self.syntax.children(form)[1..].iter().enumerate().map(|(index, &part)| {
            match self.syntax.atom(part) {
                Some(crate::Atom::String(text)) if index == 0 => text.to_string(),
                _ => self.sketch(part),
            }
        });
        self.wrong(form, words.collect::<Vec<_>>().join(" "))
    }
}
