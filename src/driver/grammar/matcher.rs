//! Runs a grammar on pest's own parser state, with the meaning that pest_derive gives it.
//!
//! pest_vm does that too, but takes 10 µs a node, and cannot say which literal was missing. Here an
//! expression that cannot start with the next byte is not tried. A text that is refused is then
//! read again without that short cut, to gather what was expected.

use std::cell::RefCell;

use pest::iterators::Pairs;
use pest::{Atomicity, MatchDir, ParseResult, ParserState};
use pest_meta::ast::RuleType;

use super::compiled::{Compiled, Expr, Form, Rule};
use super::watch::Watch;

type State<'a> = Box<ParserState<'a, &'a str>>;
type Outcome<'a> = ParseResult<State<'a>>;

pub(super) struct Matcher<'a> {
    grammar: &'a Compiled,
    input: &'a str,
    pub watch: RefCell<Watch<'a>>,
    furthest: Option<RefCell<Furthest<'a>>>,
}

/// What would have let the text go on, at the last place that anything reached.
#[derive(Default)]
pub(super) struct Furthest<'a> {
    pub position: usize,
    pub expected: Vec<Expected<'a>>,
    /// How many tokens, gaps and looks ahead are open. What fails inside those is not listed.
    hidden: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Expected<'a> {
    Literal(&'a str),
    Rule(&'a str),
}

pub(super) enum Refusal {
    Syntax,
    TooDeep,
}

impl<'a> Matcher<'a> {
    pub fn new(grammar: &'a Compiled, input: &'a str, limit_scale: usize) -> Self {
        Matcher { grammar, input, watch: Watch::new(input, limit_scale).into(), furthest: None }
    }

    /// It unwinds once the watch has had enough. pest's own way to stop breaks its state.
    pub fn parse(&self, rule: &str) -> Result<Pairs<'a, &'a str>, Refusal> {
        let rule = self.grammar.rules.iter().find(|it| it.name == rule).ok_or(Refusal::Syntax)?;
        pest::state(self.input, |state| self.rule(rule, state)).map_err(|error| {
            match error.variant {
                pest::error::ErrorVariant::CustomError { .. } => Refusal::TooDeep,
                pest::error::ErrorVariant::ParsingError { .. } => Refusal::Syntax,
            }
        })
    }

    pub fn explain(&mut self, rule: &str) -> Furthest<'a> {
        self.furthest = Some(RefCell::default());
        self.watch.get_mut().start_again();
        _ = self.parse(rule);
        self.furthest.take().unwrap_or_default().into_inner()
    }

    #[inline(always)]
    fn expr(&self, expr: &'a Expr, state: State<'a>) -> Outcome<'a> {
        let next = self.input.as_bytes().get(state.position().pos()).copied();
        if expr.start.admits(next) || self.furthest.is_some() {
            self.form(&expr.form, state)
        } else {
            Err(state)
        }
    }

    fn form(&self, form: &'a Form, mut state: State<'a>) -> Outcome<'a> {
        match form {
            Form::Text(text) => {
                self.token(Expected::Literal(text), state, |it| it.match_string(text))
            }
            Form::AnyCase(text) => {
                self.token(Expected::Literal(text), state, |it| it.match_insensitive(text))
            }
            Form::Range(low, high) => state.match_range(*low..*high),
            Form::Rule(position) => self.rule(&self.grammar.rules[*position], state),
            Form::BuiltIn(name) => {
                self.token(Expected::Rule(name), state, |it| self.built_in(name, it))
            }
            Form::Named(name, inner) => {
                self.token(Expected::Rule(name), state, |it| self.expr(inner, it))
            }
            Form::PeekSlice(start, end) => {
                state.stack_match_peek_slice(*start, *end, MatchDir::BottomToTop)
            }
            Form::Ahead { is_wanted, inner } => {
                self.hiding(|| state.lookahead(*is_wanted, |it| self.expr(inner, it)))
            }
            Form::Sequence(parts) => state.sequence(|state| {
                let state = self.expr(&parts[0], state)?;
                parts[1..].iter().try_fold(state, |state, part| self.expr(part, self.gap(state)?))
            }),
            Form::Choice(all) => {
                for next in all {
                    state = match self.expr(next, state) {
                        Err(unmatched) => unmatched,
                        matched => return matched,
                    };
                }
                Err(state)
            }
            Form::Optional(inner) => state.optional(|it| self.expr(inner, it)),
            Form::Repeat(inner) => state.sequence(|state| {
                let again = |state: State<'a>| state.sequence(|it| self.expr(inner, self.gap(it)?));
                state.optional(|it| self.expr(inner, it)?.repeat(again))
            }),
            Form::SkipUntil(texts) => {
                state.skip_until(&texts.iter().map(|it| &**it).collect::<Vec<_>>())
            }
            Form::Push(inner) => state.stack_push(|it| self.expr(inner, it)),
            Form::RestoreOnError(inner) => state.restore_on_err(|it| self.expr(inner, it)),
        }
    }

    fn built_in(&self, name: &'a str, state: State<'a>) -> Outcome<'a> {
        self.watch.borrow_mut().enter(name, state.position().pos());
        match name {
            "ANY" => state.skip(1),
            "SOI" => state.start_of_input(),
            "EOI" => state.rule("EOI", |it| it.end_of_input()),
            "PEEK" => state.stack_peek(),
            "PEEK_ALL" => state.stack_match_peek(),
            "POP" => state.stack_pop(),
            "POP_ALL" => state.stack_match_pop(),
            "DROP" => state.stack_drop(),
            _ => match pest::unicode::by_name(name) {
                Some(has_property) => state.match_char_by(has_property),
                None => std::panic::resume_unwind(Box::new(())),
            },
        }
    }

    fn rule(&self, rule: &'a Rule, state: State<'a>) -> Outcome<'a> {
        let (name, state) = (&*rule.name, state.check_stack_limit()?);
        self.watch.borrow_mut().enter(name, state.position().pos());
        let body = |it| self.expr(&rule.body, it);
        let atomic = |it: State<'a>| it.atomic(Atomicity::Atomic, body);
        let within = |atomicity, it: State<'a>| it.atomic(atomicity, |it| it.rule(name, body));
        match (rule.kind, rule.is_skipped) {
            (RuleType::Silent, false) => body(state),
            (RuleType::Silent, true) => self.hiding(|| atomic(state)),
            (RuleType::Normal, false) => self.naming(name, state, |it| it.rule(name, body)),
            (RuleType::Atomic, _) | (RuleType::Normal, true) => {
                self.token(Expected::Rule(name), state, |it| it.rule(name, atomic))
            }
            (RuleType::CompoundAtomic, _) => {
                self.naming(name, state, |it| within(Atomicity::CompoundAtomic, it))
            }
            (RuleType::NonAtomic, false) => {
                self.naming(name, state, |it| within(Atomicity::NonAtomic, it))
            }
            (RuleType::NonAtomic, true) => within(Atomicity::Atomic, state),
        }
    }

    /// Skips blanks and comments, where pest does.
    #[inline]
    fn gap(&self, state: State<'a>) -> Outcome<'a> {
        let Compiled { whitespace, comment, .. } = self.grammar;
        let next = self.input.as_bytes().get(state.position().pos()).copied();
        let may_start = whitespace.iter().chain(comment).any(|it| it.start.admits(next));
        if !may_start || state.atomicity() != Atomicity::NonAtomic {
            return Ok(state);
        }
        let any = |rule: &'a Option<Expr>, state: State<'a>| match rule {
            Some(rule) => state.repeat(|it| self.expr(rule, it)),
            None => Ok(state),
        };
        self.hiding(|| {
            let state = any(whitespace, state)?;
            let Some(comment) = comment else { return Ok(state) };
            state.repeat(|it| it.sequence(|it| any(whitespace, self.expr(comment, it)?)))
        })
    }

    /// What is expected as a whole.
    #[inline(always)]
    fn token(
        &self,
        expected: Expected<'a>,
        state: State<'a>,
        run: impl FnOnce(State<'a>) -> Outcome<'a>,
    ) -> Outcome<'a> {
        let position = state.position().pos();
        let outcome = self.hiding(|| run(state));
        if let (Err(_), Some(furthest)) = (&outcome, &self.furthest) {
            furthest.borrow_mut().add(position, expected);
        }
        outcome
    }

    /// A rule that fails where it starts is expected in place of its parts.
    #[inline(always)]
    fn naming(
        &self,
        name: &'a str,
        state: State<'a>,
        run: impl FnOnce(State<'a>) -> Outcome<'a>,
    ) -> Outcome<'a> {
        let position = state.position().pos();
        let listed = |it: &RefCell<Furthest>| {
            Some(it.borrow()).filter(|it| it.position == position).map(|it| it.expected.len())
        };
        let earlier = self.furthest.as_ref().and_then(listed).unwrap_or(0);
        let outcome = run(state);
        if let (Err(_), Some(furthest)) = (&outcome, &self.furthest) {
            furthest.borrow_mut().sum_up(position, earlier, name);
        }
        outcome
    }

    #[inline(always)]
    fn hiding<T>(&self, run: impl FnOnce() -> T) -> T {
        self.furthest.iter().for_each(|it| it.borrow_mut().hidden += 1);
        let outcome = run();
        self.furthest.iter().for_each(|it| it.borrow_mut().hidden -= 1);
        outcome
    }
}

impl<'a> Furthest<'a> {
    fn add(&mut self, position: usize, expected: Expected<'a>) {
        if self.hidden > 0 || position < self.position {
            return;
        } else if position > std::mem::replace(&mut self.position, position) {
            self.expected.clear();
        }
        self.expected.push(expected);
    }

    /// `earlier` of those listed at the position were there before the rule was tried.
    fn sum_up(&mut self, position: usize, earlier: usize, rule: &'a str) {
        if self.hidden == 0 && self.position == position {
            self.expected.truncate(earlier);
        }
        self.add(position, Expected::Rule(rule));
    }
}

#[cfg(test)]
mod tests {
    use super::super::load::{Definitions, WHOLE};
    use super::*;
    use crate::syntax::Source;

    const GRAMMAR: &str = r##"
        WHITESPACE = _{ " " | NEWLINE }
        COMMENT    =  { "#" ~ (!"#" ~ ANY)* ~ "#" }
        program    =  { item* }
        item       = _{ call | raw | pair | word | number | "(" ~ item+ ~ ")" }
        call       =  { &word ~ word? ~ "[" ~ (item ~ ","?){, 2} ~ "]" }
        raw        = ${ PUSH("'"+) ~ (!PEEK ~ ANY)* ~ POP }
        pair       = @{ "<" ~ inner ~ ">" }
        inner      = !{ word* ~ ^"Z"? }
        word       = @{ !"zz" ~ (LETTER | "_")+ }
        number     =  { "-"? ~ ASCII_HEX_DIGIT+ | '€'..'₿' }
    "##;

    #[test]
    fn it_matches_just_as_pest_vm_does() {
        let definitions = Definitions::load(Source::new("", GRAMMAR)).unwrap();
        let (reference, mut random) =
            (pest_vm::Vm::new(definitions.rules.clone()), fastrand::Rng::with_seed(1));
        let pieces = [
            "a", "z", "Z", "é", "€", "1", "-", " ", "\n", "#", "# #", "'", "''", "<", ">", "<a>",
            "(", ")", "[", "]", "[]", ",",
        ];
        let mut accepted = 0;
        for _ in 0..30_000 {
            let text: String =
                (0..random.usize(..8)).map(|_| random.choice(pieces).unwrap()).collect();
            let own = Matcher::new(&definitions.compiled, &text, 1).parse(WHOLE).ok();
            let theirs = reference.parse(WHOLE, &text).ok();
            assert_eq!(
                own.as_ref().map(Pairs::to_string),
                theirs.map(|it| it.to_string()),
                "{text:?}"
            );
            accepted += usize::from(own.is_some());
        }
        assert!(accepted > 3_000, "{accepted}");
    }
}
