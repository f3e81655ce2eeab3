//! Reads the declarations and clauses of format 2.
//!
//! Each starts at the left margin, so one with a mistake is passed over and the rest still read.

use std::sync::Arc;

use super::terms::{Parsed, Reader};
use super::{Clause, Entry, Modifier, Signature, Step, Syntax, Term, TypeDeclaration, Verb};
use crate::rules::problem::Problem;
use crate::syntax::{Source, Sources};

pub(in crate::rules) fn read(
    sources: &Sources,
    source: Arc<Source>,
    problems: &mut Vec<Problem>,
) -> Vec<Entry> {
    let mut reader = Reader::new(source.text(), sources.add(source.clone()));
    let mut entries = Vec::new();
    while reader.start_entry() {
        match reader.entry() {
            Ok(entry) => entries.push(entry),
            Err(problem) => {
                problems.push(problem);
                reader.skip_entry();
            }
        }
    }
    entries
}

impl Reader<'_> {
    fn entry(&mut self) -> Parsed<Entry> {
        let entry = match self.next_word() {
            "function" => Entry::Function(self.signature()?),
            "state" => Entry::State(self.signature()?),
            "type" => Entry::Type(self.type_declaration()?),
            _ => Entry::Clause(self.clause()?),
        };
        match self.is_at_end() {
            true => Ok(entry),
            false => {
                Err(self.unexpected().help("a new clause or declaration starts at the left margin"))
            }
        }
    }

    fn signature(&mut self) -> Parsed<Signature> {
        let (start, keyword) = (self.here(), self.next_word());
        self.take(keyword);
        let example = format!("as in `{keyword} {{count Expr}} -> Integer`");
        let call = self.required("a name and types in braces")?;
        let Some((name, parameters)) = call.as_call() else {
            return Err(
                Problem::new(call.span, "expected a name and types in braces").help(example)
            );
        };
        if !self.take("->") {
            let problem =
                Problem::new(self.here_or(call.span), "expected `->` and the type of the result");
            return Err(problem.help(example));
        }
        let result = self.required("the type of the result")?;
        let (mut otherwise, mut fixpoint) = (None, None);
        loop {
            let modifier = match self.next_word() {
                "otherwise" if otherwise.is_none() && self.take("otherwise") => &mut otherwise,
                "fixpoint" if fixpoint.is_none() && self.take("fixpoint") => &mut fixpoint,
                _ => break,
            };
            let value = self.required("what to do, such as `union`")?;
            let from = self.take("from").then(|| self.required("a value to start from"));
            *modifier = Some(Modifier { value, from: from.transpose()? });
        }
        let (span, parameters) = (self.since(start), parameters.to_vec());
        Ok(Signature { span, name, parameters, result, otherwise, fixpoint })
    }

    fn type_declaration(&mut self) -> Parsed<TypeDeclaration> {
        self.take("type");
        let written = self.required("the name of the type")?;
        let is_capitalised =
            |name: &crate::syntax::Symbol| name.as_str().starts_with(char::is_uppercase);
        let Some(name) = written.name().filter(is_capitalised).filter(|_| self.take("=")) else {
            return Err(Problem::new(written.span, "expected a name with a capital, and `=`")
                .help("as in `type Shape = (circle Integer) | (square Integer)`"));
        };
        self.take("|");
        let mut alternatives = vec![self.required("a type or a form")?];
        while self.take("|") {
            alternatives.push(self.required("a type or a form")?);
        }
        Ok(TypeDeclaration { span: written.span, name, alternatives })
    }

    pub(super) fn clause(&mut self) -> Parsed<Clause> {
        let start = self.here();
        let (patterns, mut steps) = (self.terms_before_keyword()?, self.steps()?);
        if !self.take("=>") {
            let culprit = patterns.get(1).filter(|it| it.name().is_some()).map(|it| it.span);
            let problem =
                Problem::new(culprit.unwrap_or(self.here_or(self.since(start))), "expected `=>`");
            return Err(problem
                .help("a clause is `pattern => template`, with any `when`, `where` and `do`"));
        }
        let mut templates = vec![self.required("a template after `=>`")?];
        templates.extend(self.terms_before_keyword()?);
        steps.extend(self.steps()?);
        Ok(Clause { span: self.since(start), patterns, steps, templates })
    }

    fn terms_before_keyword(&mut self) -> Parsed<Vec<Syntax>> {
        let mut terms = Vec::new();
        while !self.is_at_close() && !["=>", "when", "where", "do"].contains(&self.next_word()) {
            terms.push(self.element()?);
        }
        Ok(terms)
    }

    fn steps(&mut self) -> Parsed<Vec<Step>> {
        let mut steps = Vec::new();
        loop {
            let start = self.here();
            let verb = if self.take("when") {
                Verb::When
            } else if self.take("do") {
                Verb::Do
            } else if self.take("where") {
                let pattern = self.required("a pattern")?;
                if matches!(pattern.term, Term::Dots(_)) {
                    let problem = Problem::new(pattern.span, "a sequence needs parentheses here");
                    return Err(problem.help("as in `where (?x ...) = {call}`"));
                }
                if !self.take("=") {
                    return Err(Problem::new(self.here_or(pattern.span), "expected `=`"));
                }
                Verb::Where(pattern)
            } else {
                return Ok(steps);
            };
            let value = self.required("a call such as `{pure? ?e}`")?;
            steps.push(Step { span: self.since(start), verb, value });
        }
    }
}
