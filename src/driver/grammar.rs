//! A pass that parses text with a pest grammar, loaded at run time.
//!
//! Each match becomes an S-expression, which is then read as the pass's language. A rule that is
//! named after the keyword of a form gives that form, and any other gives a plain list.

use std::path::Path;
use std::sync::Arc;

use pest::error::{Error, ErrorVariant, InputLocation};
use pest::iterators::Pair;
use pest_meta::optimizer::OptimizedRule;

use super::{Failure, Pass, Registry};
use crate::syntax::yaml::{Named, Yaml};
use crate::syntax::{
    Atom, Diagnostic, Node, Source, Span, Symbol, Tree, descend, impostor, listing, read_file,
    reader,
};

/// The matches of this rule's parts are the items of the program.
const START: &str = "program";

pub(crate) struct Grammar {
    rules: Vec<OptimizedRule>,
    /// Rules whose text is a symbol, a string, or an S-expression such as a number.
    symbols: Vec<Named>,
    strings: Vec<Named>,
    data: Vec<Named>,
    /// Rules of the shape `a (operator a)*`, which group to the left.
    infix: Vec<Named>,
    /// Rules that stand for their part where they have only one.
    optional: Vec<Named>,
}

impl Grammar {
    pub(super) fn declare(yaml: &Yaml, registry: &Registry) -> Result<Grammar, Diagnostic> {
        yaml.allow_keys(&["file", "symbols", "strings", "data", "infix", "optional"])?;
        let file = yaml.require("file")?;
        let source = find(&file, registry).map_err(|error| file.place.mark(error))?;
        let skipped = interpreter_line(&source);
        let rules =
            match pest_meta::parse_and_optimize(&(" ".repeat(skipped) + &source.text()[skipped..]))
            {
                Ok((_, rules)) => rules,
                Err(errors) => {
                    let error = &errors[0];
                    let message = error
                        .clone()
                        .renamed_rules(pest_meta::parser::rename_meta_rule)
                        .variant
                        .message()
                        .into_owned();
                    let refusal = Diagnostic::error(format!("invalid grammar: {message}"));
                    let range = range_of(error);
                    return Err(hinted(
                        refusal.at(source.locate(range.clone()), ""),
                        &source,
                        range.start,
                    ));
                }
            };
        let has = |name: &str| rules.iter().any(|rule| rule.name == name);
        if !has(START) {
            return Err(file.place.error(format!("this grammar has no rule `{START}`")));
        }
        let listed = |key| {
            let names = yaml.names_of(key)?;
            match names.iter().find(|it| !has(&it.name)) {
                Some(it) => Err(it.place.mark(Diagnostic::unknown(
                    "rule",
                    &it.name,
                    rules.iter().map(|rule| &rule.name),
                ))),
                None => Ok(names),
            }
        };
        let [symbols, strings, data, infix, optional] =
            ["symbols", "strings", "data", "infix", "optional"].map(listed);
        Ok(Grammar {
            symbols: symbols?,
            strings: strings?,
            data: data?,
            infix: infix?,
            optional: optional?,
            rules,
        })
    }

    pub(super) fn parse(
        &self,
        tree: &mut Tree,
        pass: &Pass,
        text: Span,
    ) -> Result<Vec<Node>, Failure> {
        let Some((source, _)) = tree.sources().find(text) else { return Ok(vec![]) };
        let skipped = interpreter_line(&source);
        let machine = pest_vm::Vm::new(self.rules.clone());
        let pairs = machine
            .parse(START, &source.text()[skipped..])
            .map_err(|it| Failure::program(syntax_error(&source, &it, skipped)))?;
        let builder =
            Builder { grammar: self, pass, text: text.part(skipped..source.text().len()) };
        let tops = pairs.flat_map(|pair| {
            if pair.as_rule() == START { pair.into_inner().collect() } else { vec![pair] }
        });
        let item = |pair| {
            let datum = builder.datum(tree, pair).map_err(Failure::program)?;
            let named = pass.to.parse_shape(tree, datum).map_err(|error| {
                let error = error.reword(|it| {
                    format!("the grammar of pass `{}` does not fit its language: {it}", pass.name)
                });
                Failure::pass(error.at(pass.place.of_key("grammar").key().locate(), ""))
            })?;
            pass.to.bind_names(tree, pass.to.start, named).map_err(Failure::program)
        };
        tops.filter(|pair| pair.as_rule() != "EOI").map(item).collect()
    }
}

/// The grammar's file: beside the declaration, or else among the built-in files.
fn find(file: &Yaml, registry: &Registry) -> Result<Arc<Source>, Diagnostic> {
    let (name, declaration) = (file.text()?, file.place.source.name());
    let built_in = |path: &str| {
        registry.files.iter().rfind(|it| it.0 == path).map(|it| Source::new(it.0, it.1))
    };
    let is_built_in = registry.holds(&file.place.source);
    let beside = Path::new(declaration).with_file_name(&name);
    built_in(&format!("grammar/{name}"))
        .filter(|_| is_built_in || !beside.exists())
        .map_or_else(|| read_file(&beside), Ok)
}

/// The length of a `#!` line at the start.
fn interpreter_line(source: &Source) -> usize {
    source.text().lines().next().filter(|line| line.starts_with("#!")).map_or(0, str::len)
}

fn range_of<R>(error: &Error<R>) -> std::ops::Range<usize> {
    match error.location {
        InputLocation::Pos(at) => at..at + 1,
        InputLocation::Span((start, end)) => start..end,
    }
}

fn syntax_error(source: &Arc<Source>, error: &Error<&str>, skipped: usize) -> Diagnostic {
    let at = skipped + range_of(error).start;
    let found = match source.text()[at..].chars().next() {
        None => "the end of the file".into(),
        Some('\n') => "the end of the line".into(),
        Some(character) if character.is_control() => format!("the control character {character:?}"),
        Some(character) => format!("`{character}`"),
    };
    let (message, expected) = match &error.variant {
        ErrorVariant::CustomError { .. } => {
            ("this is nested too deeply for the parser".into(), vec![])
        }
        ErrorVariant::ParsingError { positives, .. } => (
            format!("syntax error at {found}"),
            positives
                .iter()
                .map(|it| it.trim_end_matches('_').replace("EOI", "end of file").replace('_', " "))
                .collect(),
        ),
    };
    let label = if expected.is_empty() {
        String::new()
    } else {
        format!("expected {}", listing(expected, "or").replace('`', ""))
    };
    hinted(Diagnostic::error(message).at(source.locate(at..at + 1), label), source, at)
}

fn hinted(error: Diagnostic, source: &Source, at: usize) -> Diagnostic {
    let hint = source.text().get(at..).and_then(|rest| impostor(rest.chars().next()?));
    hint.into_iter().fold(error, Diagnostic::help)
}

struct Builder<'a> {
    grammar: &'a Grammar,
    pass: &'a Pass,
    text: Span,
}

impl Builder<'_> {
    fn datum(&self, tree: &mut Tree, pair: Pair<&str>) -> Result<Node, Diagnostic> {
        let (rule, written) = (pair.as_rule(), pair.as_str());
        let span = self
            .text
            .part(pair.as_span().start()..pair.as_span().start() + written.trim_end().len());
        let is = |names: &[Named]| super::pass::lists(names, rule);
        let mut parts = pair.into_inner().filter(|part| part.as_rule() != "EOI");
        tree.here = span;
        if is(&self.grammar.symbols) {
            return Ok(tree.leaf(Atom::Symbol(written.into())));
        } else if is(&self.grammar.strings) {
            return Ok(tree.leaf(Atom::String(written.to_owned().into())));
        } else if is(&self.grammar.data) {
            let data = reader::read_span(tree, span, false)?;
            return Ok(if let [only] = data[..] { only } else { tree.list(&data) });
        }
        let mut elements = Vec::new();
        while let Some(part) = parts.next() {
            let operator = part.as_rule();
            if let (true, &[left]) = (is(&self.grammar.infix), &elements[..])
                && let Some(right) = parts.next()
            {
                let end =
                    self.text.part(0..right.as_span().start() + right.as_str().trim_end().len());
                let right = descend(|| self.datum(tree, right))?;
                elements = vec![self.form(tree, operator, &[left, right], span.to(end))];
            } else {
                elements.push(descend(|| self.datum(tree, part))?);
            }
        }
        Ok(match elements[..] {
            [only] if is(&self.grammar.infix) || is(&self.grammar.optional) => only,
            _ => self.form(tree, rule, &elements, span),
        })
    }

    /// The rule `if_then` gives the form that starts with `if-then`.
    fn form(&self, tree: &mut Tree, rule: &str, elements: &[Node], span: Span) -> Node {
        let keyword = Symbol::new(&rule.trim_end_matches('_').replace('_', "-"));
        tree.here = span;
        let is_form = self.pass.to.productions().any(|it| it.head.first() == Some(&keyword));
        let head = is_form.then(|| tree.leaf(Atom::Symbol(keyword)));
        tree.list(&[head.as_slice(), elements].concat())
    }
}
