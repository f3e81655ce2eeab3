//! Turns the matches of a grammar into S-expressions.
//!
//! A rule that is named after the keyword of a form gives that form, and any other a plain list.

use pest::iterators::Pair;
use pest_meta::ast::RuleType;
use pest_vm::Vm;

use super::Grammar;
use super::load::{GAP, hides_built_in, written};
use crate::driver::{Remark, panics};
use crate::ir::Language;
use crate::syntax::yaml::lists;
use crate::syntax::{Atom, Diagnostic, Node, Span, Symbol, Tree, descend, reader};

type Match<'a> = Pair<'a, &'a str>;

pub(super) struct Builder<'a> {
    grammar: &'a Grammar,
    language: &'a Language,
    text: Span,
    /// For a second look at the text of one match.
    machine: Vm,
    /// What the `data` rules gave.
    pub literals: Vec<Node>,
    /// The rules that have been warned of.
    loose: Vec<String>,
}

impl<'a> Builder<'a> {
    pub fn new(grammar: &'a Grammar, language: &'a Language, text: Span) -> Self {
        let machine = Vm::new(grammar.definitions.rules.clone());
        Builder { grammar, language, text, machine, literals: vec![], loose: vec![] }
    }

    /// The end of the file is no part, and nor is what only stands in for a built-in rule.
    pub fn is_part(&self, part: &Match) -> bool {
        let rule = part.as_rule();
        let is_stand_in = || !self.is_wanted(rule) && part.clone().into_inner().next().is_none();
        rule != "EOI" && !(hides_built_in(rule) && is_stand_in())
    }

    /// Whether the pass or its language has a use for a rule by name.
    pub fn is_wanted(&self, rule: &str) -> bool {
        self.is_leaf(written(rule)) || self.keyword(written(rule)).is_some()
    }

    /// Whether pest skips blanks and comments inside a rule, given whether it does so around it.
    pub fn skips_in(&self, rule: &str, skips_around: bool) -> bool {
        match self.grammar.definitions.rule(rule).map(|rule| rule.ty) {
            _ if matches!(rule, "WHITESPACE" | "COMMENT") => false,
            Some(RuleType::Atomic | RuleType::CompoundAtomic) => false,
            Some(RuleType::NonAtomic) => true,
            _ => skips_around,
        }
    }

    pub fn datum(
        &mut self,
        tree: &mut Tree,
        pair: Match,
        skips_around: bool,
    ) -> Result<Node, Diagnostic> {
        let (rule, skips) = (written(pair.as_rule()), self.skips_in(pair.as_rule(), skips_around));
        if self.is_leaf(rule) {
            return self.leaf(tree, &pair, skips);
        }
        let (span, is_infix) = (self.span(&pair), lists(&self.grammar.infix, rule));
        let parts: Vec<_> = pair.into_inner().filter(|part| self.is_part(part)).collect();
        let (mut parts, mut elements) = (parts.into_iter(), Vec::new());
        while let Some(part) = parts.next() {
            if let (true, &[left]) = (is_infix, &elements[..])
                && let Some(right) = parts.next()
            {
                let (operator, whole) = (written(part.as_rule()), span.to(self.span(&right)));
                let right = descend(|| self.datum(tree, right, skips))?;
                elements = vec![self.form(tree, operator, &[left, right], whole)];
            } else {
                elements.push(descend(|| self.datum(tree, part, skips))?);
            }
        }
        Ok(match elements[..] {
            [only] if is_infix || lists(&self.grammar.optional, rule) => only,
            _ => self.form(tree, rule, &elements, span),
        })
    }

    fn is_leaf(&self, rule: &str) -> bool {
        let Grammar { symbols, strings, data, .. } = self.grammar;
        [symbols, strings, data].into_iter().any(|names| lists(names, rule))
    }

    fn span(&self, pair: &Match) -> Span {
        let start = pair.as_span().start();
        self.text.part(start..start + pair.as_str().trim_end().len())
    }

    fn leaf(&mut self, tree: &mut Tree, pair: &Match, skips: bool) -> Result<Node, Diagnostic> {
        let (rule, start) = (written(pair.as_rule()), pair.as_span().start());
        let text = if skips { self.without_last_gap(pair) } else { pair.as_str() };
        let span = self.text.part(start..start + text.len());
        tree.here = span;
        if lists(&self.grammar.symbols, rule) {
            if skips && text.contains(char::is_whitespace) {
                self.warn_of_blank(tree, rule, span);
            }
            return Ok(tree.leaf(Atom::Symbol(text.into())));
        } else if lists(&self.grammar.strings, rule) {
            return Ok(tree.leaf(Atom::String(text.to_owned().into())));
        }
        let data = reader::read_span(tree, span, false)?;
        let literal = if let [only] = data[..] { only } else { tree.list(&data) };
        self.literals.push(literal);
        Ok(literal)
    }

    /// pest skips blanks and comments before it finds that the `b*` of `a ~ b*` matches nothing,
    /// and leaves them in the match.
    fn without_last_gap<'t>(&self, pair: &Match<'t>) -> &'t str {
        let (text, start) = (pair.as_str(), pair.as_span().start());
        let atoms =
            pair.clone().into_inner().flatten().filter(|it| !self.skips_in(it.as_rule(), true));
        let mut at = atoms.map(|atom| atom.as_span().end() - start).max().unwrap_or(0);
        while at < text.len() {
            let gap = self.matched_length(GAP, &text[at..]).unwrap_or(0);
            if at + gap == text.len()
                && self.matched_length(pair.as_rule(), &text[..at]) == Some(at)
            {
                return &text[..at];
            }
            at = text.ceil_char_boundary(at + gap.max(1));
        }
        text
    }

    fn matched_length(&self, rule: &str, text: &str) -> Option<usize> {
        // Out of its context, a rule may find the stack empty.
        let length = || Some(self.machine.parse(rule, text).ok()?.next()?.as_span().end());
        panics::catch(length).ok().flatten()
    }

    fn warn_of_blank(&mut self, tree: &Tree, rule: &str, name: Span) {
        if self.loose.iter().any(|it| it == rule) {
            return;
        }
        self.loose.push(rule.into());
        let warning = Diagnostic::warning(format!("the rule `{rule}` lets a blank into a name"))
            .at(self.grammar.definitions.locate(rule), "")
            .at(tree.sources().locate(name), "this is one name")
            .help(format!("make it atomic: `{rule} = @{{ ... }}`"));
        self.grammar.listener.hear(Remark::Warning(warning));
    }

    /// The rule `if_then` gives the form that starts with `if-then`.
    fn keyword(&self, rule: &str) -> Option<Symbol> {
        let keyword = Symbol::new(&rule.trim_end_matches('_').replace('_', "-"));
        self.language.productions().any(|it| it.head.first() == Some(&keyword)).then_some(keyword)
    }

    fn form(&self, tree: &mut Tree, rule: &str, elements: &[Node], span: Span) -> Node {
        tree.here = span;
        let head = self.keyword(rule).map(|keyword| tree.leaf(Atom::Symbol(keyword)));
        tree.list(&[head.as_slice(), elements].concat())
    }
}
