//! A test on one leaf, as a narrowed terminal has.

use std::sync::Arc;

use super::parse::{self, Clause, Entry, Signature, Syntax, Term};
use super::run::Target;
use super::value::Value;
use super::{Occasion, Rules, Setting, ids::FunctionId, problem};
use crate::syntax::{Diagnostic, Node, Source, Sources, Symbol, Tree};

impl Rules {
    /// Makes `test` the one clause of a function that is named after the terminal, and takes `?x`.
    pub fn load_predicate(
        terminal: &str,
        test: Arc<Source>,
        setting: &Setting,
    ) -> Result<Rules, Diagnostic> {
        let sources = Sources::default();
        let test = parse::read_term(test.text(), sources.add(test.clone()))
            .map_err(|it| problem::combine(vec![it], &sources))?;
        let (span, name) = (test.span, Symbol::new(terminal));
        let word = |name| Syntax { span, term: Term::Name { name, bound: None } };
        let (parameters, result) = (vec![word(name)], word("Boolean".into()));
        let signature =
            Signature { span, name, parameters, result, otherwise: None, fixpoint: None };
        let arguments = vec![Syntax::variable(span, "x".into())];
        let call = Syntax { span, term: Term::Call { head: Box::new(word(name)), arguments } };
        let clause = Clause { span, patterns: vec![call], steps: vec![], templates: vec![test] };
        let file = vec![Entry::Function(signature), Entry::Clause(clause)];
        Rules::compile(vec![file], Default::default(), sources, setting)
    }

    /// A test that has no result does not hold. One that reaches a limit is an error.
    pub fn holds_of(
        &self,
        tree: &mut Tree,
        leaf: Node,
        occasion: Occasion,
    ) -> Result<bool, Diagnostic> {
        let argument = Value::of(tree, leaf);
        let mut machine = self.machine(tree, &[], occasion);
        match machine.call_with(Target::Function(FunctionId::new(0)), [argument]) {
            Err(stop) if machine.is_at_limit() => Err(machine.explain(stop)),
            result => Ok(result.is_ok_and(|it| !it.is_false())),
        }
    }
}
