//! Reads rules of format 1, which are S-expressions: braces and `@` are parts of names there.

use std::sync::Arc;

use pest::Parser;
use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pair;

use super::{Clause, Entry, List, Step, Syntax, Term, Verb};
use crate::syntax::{Diagnostic, Node, Source, Sources, Span, Tag, Tree, reader};

#[derive(pest_derive::Parser)]
#[grammar = "grammar/sexpr.pest"]
#[grammar = "grammar/rules.pest"]
struct Grammar;

pub(in crate::rules) fn read(
    sources: &Sources,
    source: Arc<Source>,
) -> Result<Vec<Entry>, Diagnostic> {
    let (tree, whole) = (&mut Tree::new(sources), sources.add(source.clone()));
    let explain = |tree: &mut Tree, error| {
        // The reader says more about brackets and tokens than the grammar can.
        reader::read_span(tree, whole, false).err().unwrap_or_else(|| malformed(&source, &error))
    };
    let pairs = Grammar::parse(Rule::rules, source.text()).map_err(|it| explain(tree, it))?;
    let rewrites = pairs.filter(|pair| pair.as_rule() == Rule::rewrite);
    rewrites.map(|pair| rewrite(tree, whole, pair).map(Entry::Clause)).collect()
}

fn rewrite(tree: &mut Tree, whole: Span, pair: Pair<Rule>) -> Result<Clause, Diagnostic> {
    let span_of = |pair: &Pair<Rule>| whole.part(pair.as_span().start()..pair.as_span().end());
    let mut read = |pair: Pair<Rule>| {
        let data = reader::read_span(tree, span_of(&pair), false)?;
        data.into_iter().map(|datum| syntax(tree, datum)).collect::<Result<Vec<_>, _>>()
    };
    let span = span_of(&pair);
    let mut clause = Clause { span, patterns: vec![], steps: vec![], templates: vec![] };
    for part in pair.into_inner() {
        match part.as_rule() {
            Rule::pattern => clause.patterns.extend(read(part)?),
            Rule::template => clause.templates.extend(read(part)?),
            Rule::guard | Rule::computed => {
                let (span, mut terms) = (span_of(&part), vec![]);
                for term in part.into_inner().filter(|it| it.as_rule() == Rule::term) {
                    terms.extend(read(term)?);
                }
                let (value, target) = (terms.pop(), terms.pop());
                let verb = target.map_or(Verb::When, Verb::Where);
                clause.steps.extend(value.map(|value| Step { span, verb, value }));
            }
            _ => {}
        }
    }
    match (&clause.patterns[..], &clause.templates[..]) {
        ([_], [_]) => Ok(clause),
        _ => Err(Diagnostic::error("expected a pattern and a template")
            .at(tree.sources().locate(span), "")),
    }
}

fn syntax(tree: &Tree, node: Node) -> Result<Syntax, Diagnostic> {
    let span = tree.span(node);
    if let Some(atom) = tree.atom(node) {
        let constant = || Syntax { span, term: Term::Constant(atom.clone()) };
        return Ok(tree.symbol(node).map_or_else(constant, |word| Syntax::word(span, word)));
    }
    let mut elements: Vec<Syntax> = Vec::new();
    for &element in tree.elements(node) {
        let element = crate::syntax::descend(|| syntax(tree, element))?;
        if !element.is("...") {
            elements.push(element);
        } else if let Some(last) = elements.pop().filter(|last| last.repeated().is_none()) {
            elements.push(last.with_dots(element.span));
        } else {
            let error = Diagnostic::error("`...` has to follow the thing that repeats");
            return Err(error.at(tree.sources().locate(element.span), ""));
        }
    }
    let tail = tree.tail(node).map(|tail| syntax(tree, tail).map(Box::new)).transpose()?;
    let tag = tree.tag(node).filter(|&tag| tag != Tag::DOTTED).unwrap_or(Tag::LIST);
    Ok(Syntax { span, term: Term::List(List { tag, elements, tail }) })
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
