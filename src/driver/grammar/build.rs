//! Turns the matches of a grammar into S-expressions.
//!
//! A rule that is named after the keyword of a form gives that form, and any other a plain list.

use std::cell::RefCell;
use std::ops::Range;

use pest::iterators::Pair;
use pest_meta::ast::RuleType;

use super::Grammar;
use super::load::{GAP, hides_built_in, written};
use super::matcher::Matcher;
use super::precedence::Table;
use crate::driver::{Remark, panics};
use crate::ir::Language;
use crate::syntax::yaml::lists;
use crate::syntax::{Atom, Diagnostic, Node, Span, Symbol, Tree, descend, reader};

type Match<'a> = Pair<'a, &'a str>;

/// With the brackets around it.
struct Operand {
    node: Node,
    range: Range<usize>,
}

pub(super) struct Builder<'a> {
    grammar: &'a Grammar,
    language: &'a Language,
    text: Span,
    /// What the `data` rules gave.
    pub literals: Vec<Node>,
    /// The rules that have been warned of.
    loose: Vec<String>,
}

impl<'a> Builder<'a> {
    pub fn new(grammar: &'a Grammar, language: &'a Language, text: Span) -> Self {
        Builder { grammar, language, text, literals: vec![], loose: vec![] }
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
        let parts: Vec<_> = pair.clone().into_inner().filter(|part| self.is_part(part)).collect();
        if let Some(table) = self.grammar.precedence.iter().find(|it| it.rule.name == rule) {
            return descend(|| self.by_precedence(tree, table, &pair, parts, skips));
        }
        let ends: Vec<_> = if is_infix { bracketed(&pair, &parts) } else { vec![] };
        let (mut parts, mut elements) = (parts.into_iter().enumerate(), Vec::new());
        while let Some((_, part)) = parts.next() {
            if let (true, &[left]) = (is_infix, &elements[..])
                && let Some((position, right)) = parts.next()
            {
                let (operator, whole) =
                    (written(part.as_rule()), span.to(self.text.part(ends[position].clone())));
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

    fn by_precedence(
        &mut self,
        tree: &mut Tree,
        table: &Table,
        whole: &Match,
        parts: Vec<Match>,
        skips: bool,
    ) -> Result<Node, Diagnostic> {
        if !table.is_well_formed(parts.iter().map(Pair::as_rule)) {
            let message = format!(
                "`{}` matches more than operands with its operators between them",
                table.rule.name
            );
            return Err(table
                .rule
                .place
                .error(message)
                .at(tree.sources().locate(self.span(whole)), "here"));
        }
        let ranges = bracketed(whole, &parts);
        // The parser meets the parts in their order.
        let (mut unseen, shared) = (parts.iter().zip(ranges), RefCell::new((self, tree)));
        let apply = |left: Option<Result<Operand, _>>,
                     operator: Match,
                     right: Option<Result<Operand, _>>| {
            let (builder, tree) = &mut *shared.borrow_mut();
            builder.operation(tree, table, [left.transpose()?, right.transpose()?], operator, skips)
        };
        let parser = table.parser();
        let whole = parser
            .map_primary(|part| {
                let (builder, tree) = &mut *shared.borrow_mut();
                let range =
                    unseen.find(|(it, _)| **it == part).map(|(_, range)| range).unwrap_or_default();
                Ok(Operand { node: builder.datum(tree, part, skips)?, range })
            })
            .map_prefix(|operator, right| apply(None, operator, Some(right)))
            .map_postfix(|left, operator| apply(Some(left), operator, None))
            .map_infix(|left, operator, right| apply(Some(left), operator, Some(right)))
            .parse(parts.iter().cloned());
        whole.map(|it| it.node)
    }

    /// The operator's own parts, such as the arguments of a call, go between its operands.
    fn operation(
        &mut self,
        tree: &mut Tree,
        table: &Table,
        [left, right]: [Option<Operand>; 2],
        operator: Match,
        skips: bool,
    ) -> Result<Operand, Diagnostic> {
        let (rule, own) = (operator.as_rule(), operator.as_span());
        let range = left.as_ref().map_or(own.start(), |it| it.range.start)
            ..right.as_ref().map_or(own.start() + own.as_str().trim_end().len(), |it| it.range.end);
        let (form, mut elements) = (table.form_of(rule), Vec::new());
        if form.is_some() {
            tree.here = self.span(&operator);
            elements.push(match self.is_leaf(rule) {
                true => self.datum(tree, operator.clone(), skips)?,
                false => tree.leaf(Atom::Symbol(spelled(rule))),
            });
        }
        elements.extend(left.map(|it| it.node));
        let parts: Vec<_> =
            operator.into_inner().filter(|it| self.is_part(it) && !self.is_leaf(rule)).collect();
        for part in parts {
            elements.push(self.datum(tree, part, self.skips_in(rule, skips))?);
        }
        elements.extend(right.map(|it| it.node));
        Ok(Operand {
            node: self.form(tree, form.unwrap_or(rule), &elements, self.text.part(range.clone())),
            range,
        })
    }

    fn is_leaf(&self, rule: &str) -> bool {
        let Grammar { symbols, strings, data, .. } = self.grammar;
        [symbols, strings, data].into_iter().any(|names| lists(names, rule))
            || self.constant(rule).is_some()
    }

    fn constant(&self, rule: &str) -> Option<&'a Atom> {
        self.grammar.constants.iter().find(|(name, _)| name == rule).map(|(_, atom)| atom)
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
        if let Some(atom) = self.constant(rule) {
            return Ok(tree.leaf(atom.clone()));
        } else if lists(&self.grammar.symbols, rule) {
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
        let matcher = Matcher::new(&self.grammar.definitions.compiled, text, 1);
        let length = || Some(matcher.parse(rule).ok()?.next()?.as_span().end());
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
        let keyword = spelled(rule);
        self.language.productions().any(|it| it.head.first() == Some(&keyword)).then_some(keyword)
    }

    fn form(&self, tree: &mut Tree, rule: &str, elements: &[Node], span: Span) -> Node {
        tree.here = span;
        let head = self.keyword(rule).map(|keyword| tree.leaf(Atom::Symbol(keyword)));
        tree.list(&[head.as_slice(), elements].concat())
    }
}

fn spelled(rule: &str) -> Symbol {
    Symbol::new(&rule.trim_end_matches('_').replace('_', "-"))
}

/// Where each part is, with the brackets that stand between it and its neighbours.
fn bracketed(whole: &Match, parts: &[Match]) -> Vec<Range<usize>> {
    let (text, outer) = (whole.get_input(), whole.as_span());
    let with_brackets = |(position, part): (usize, &Match)| {
        let start = part.as_span().start();
        let end = start + part.as_str().trim_end().len();
        let earliest =
            position.checked_sub(1).map_or(outer.start(), |it| parts[it].as_span().end());
        let latest = parts.get(position + 1).map_or(outer.end(), |it| it.as_span().start());
        let opening = text[earliest..start].find(['(', '[', '{']).map(|at| earliest + at);
        let closing = text[end..latest].rfind([')', ']', '}']).map(|at| end + at + 1);
        opening.zip(closing).map_or(start..end, |(start, end)| start..end)
    };
    parts.iter().enumerate().map(with_brackets).collect()
}
