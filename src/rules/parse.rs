//! Splits the text of a pass's rules into patterns, clauses and templates.

use std::sync::Arc;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

use crate::syntax::{Diagnostic, Node, Source, Span, Tree, reader};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/sexpr.pest"]
#[grammar = "grammar/rules.pest"]
struct Grammar;

/// A rule whose parts are still plain S-expressions.
pub(super) struct Written {
    pub span: Span,
    pub pattern: Node,
    pub template: Node,
    /// The variable that each clause computes, unless it is a guard, and its call.
    pub clauses: Vec<(Option<Node>, Node)>,
}

pub(super) fn rules(tree: &mut Tree, source: Arc<Source>) -> Result<Vec<Written>, Diagnostic> {
    let whole = tree.sources().add(source.clone());
    let explain = |tree: &mut Tree, error| {
        // The reader says more about brackets and tokens than the grammar can.
        reader::read_span(tree, whole, false).err().unwrap_or_else(|| malformed(&source, &error))
    };
    let pairs = Grammar::parse(Rule::rules, source.text()).map_err(|it| explain(tree, it))?;
    let rewrites = pairs.filter(|pair| pair.as_rule() == Rule::rewrite);
    rewrites.map(|pair| rewrite(tree, whole, pair)).collect()
}

fn rewrite(tree: &mut Tree, whole: Span, pair: Pair<Rule>) -> Result<Written, Diagnostic> {
    let span_of = |pair: &Pair<Rule>| whole.part(pair.as_span().start()..pair.as_span().end());
    let mut read = |pair: Pair<Rule>| reader::read_span(tree, span_of(&pair), false);
    let (span, mut sides, mut clauses) = (span_of(&pair), vec![], vec![]);
    for part in pair.into_inner() {
        match part.as_rule() {
            Rule::pattern | Rule::template => sides.extend(read(part)?),
            Rule::guard | Rule::computed => {
                let mut terms = vec![];
                for term in part.into_inner().filter(|it| it.as_rule() == Rule::term) {
                    terms.extend(read(term)?);
                }
                clauses.extend(terms.pop().map(|call| (terms.pop(), call)));
            }
            _ => {}
        }
    }
    match sides[..] {
        [pattern, template] => Ok(Written { span, pattern, template, clauses }),
        _ => Err(Diagnostic::error("expected a pattern and a template")
            .at(tree.sources().locate(span), "")),
    }
}

fn malformed(source: &Arc<Source>, error: &pest::error::Error<Rule>) -> Diagnostic {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    let message = match &error.variant {
        ErrorVariant::CustomError { .. } => "this rule is nested too deeply",
        ErrorVariant::ParsingError { positives, .. } => match positives {
            wanted if wanted.contains(&Rule::arrow) => "expected `=>`",
            wanted if wanted.contains(&Rule::equals) => "expected `=`",
            wanted if wanted.contains(&Rule::template) => "expected a template after `=>`",
            wanted if wanted.contains(&Rule::term) => "expected a call such as `(pure? ?e)`",
            _ => "expected a pattern",
        },
    };
    Diagnostic::error(message)
        .at(source.locate(at..at + 1), "")
        .help("a rule is `pattern => template`, with any `when (test)` and `where ?x = (call)`")
}
