//! Turns the text of a `.pest` file into rules that are ready to run.

use std::ops::Range;
use std::sync::Arc;

use pest::error::{Error, InputLocation};
use pest::iterators::Pair;
use pest_meta::ast::{Expr, Rule, RuleType};
use pest_meta::optimizer::{self, OptimizedRule};
use pest_meta::parser::{self, Rule as Meta};

use super::compiled::Compiled;
use super::syntax_error::hinted;
use super::{START, forks, interpreter_line};
use crate::driver::panics;
use crate::syntax::{Diagnostic, Location, Source};

// No grammar can have a rule with one of these names.
/// `program`, and then the end of the file.
pub(super) const WHOLE: &str = "<whole>";
/// What pest skips between the parts of a rule that is not atomic.
pub(super) const GAP: &str = "<gap>";
/// Ends the name of a grammar's own rule that hides a built-in one.
const OWN: char = '\'';

/// pest writes out each repetition of `a{n}`.
const MAX_REPETITIONS: u32 = 10_000;

pub(super) struct Definitions {
    pub rules: Vec<OptimizedRule>,
    pub compiled: Compiled,
    source: Arc<Source>,
}

/// The name of a rule as its grammar has it.
pub(super) fn written(rule: &str) -> &str {
    rule.trim_end_matches(OWN)
}

pub(super) fn hides_built_in(rule: &str) -> bool {
    rule.ends_with(OWN)
}

impl Definitions {
    pub fn load(source: Arc<Source>) -> Result<Definitions, Diagnostic> {
        let text = without_interpreter_line(&source);
        let invalid = |errors: Vec<Error<Meta>>| {
            let error = errors[0].clone().renamed_rules(parser::rename_meta_rule);
            refusal(&source, &error.variant.message(), range_of(&error))
        };
        let pairs = parser::parse(Meta::grammar_rules, &text).map_err(|it| invalid(vec![it]))?;
        if let Some((part, complaint)) =
            pairs.clone().flatten().find_map(|it| complaint(&it).map(|complaint| (it, complaint)))
        {
            return Err(refusal(&source, &complaint, range(&part)));
        }
        if let Some(rule) = forks::overgrown(pairs.clone()) {
            let message = format!("the rule `{}` backtracks too much", rule.as_str());
            return Err(refusal(&source, &message, range(&rule))
                .note("its alternatives start alike, as do those of the rules that they start with")
                .help(super::HOW_TO_FACTOR));
        }
        let compile = || {
            pest_meta::validator::validate_pairs(pairs.clone())?;
            let mut rules = rename_own(parser::consume_rules(pairs)?);
            rules.extend(added_rules());
            Ok(optimizer::optimize(rules))
        };
        let rules = panics::catch(compile)
            .map_err(|_| refusal(&source, "pest cannot make sense of it", 0..0))?
            .map_err(invalid)?;
        Ok(Definitions { compiled: Compiled::new(&rules), rules, source })
    }

    pub fn file(&self) -> &str {
        self.source.name()
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.rules.iter().map(|rule| written(&rule.name)).filter(|it| ![WHOLE, GAP].contains(it))
    }

    pub fn rule(&self, name: &str) -> Option<&OptimizedRule> {
        self.rules.iter().find(|rule| rule.name == name)
    }

    /// Where a rule is defined.
    pub fn locate(&self, rule: &str) -> Option<Location> {
        let text = without_interpreter_line(&self.source);
        let definitions = parser::parse(Meta::grammar_rules, &text).ok()?;
        let mut names = definitions.filter_map(|definition| definition.into_inner().next());
        names.find(|it| it.as_str() == written(rule)).map(|it| self.source.locate(range(&it)))
    }

    /// Everywhere that a name stands.
    pub fn mentions(&self, name: &str) -> Vec<Location> {
        let text = without_interpreter_line(&self.source);
        let parts =
            parser::parse(Meta::grammar_rules, &text).into_iter().flat_map(|it| it.flatten());
        let mentions = parts.filter(|it| it.as_rule() == Meta::identifier && it.as_str() == name);
        mentions.map(|it| self.source.locate(range(&it))).collect()
    }
}

fn range_of<R>(error: &Error<R>) -> Range<usize> {
    match error.location {
        InputLocation::Pos(at) => at..at + 1,
        InputLocation::Span((start, end)) => start..end,
    }
}

fn range(pair: &Pair<Meta>) -> Range<usize> {
    pair.as_span().start()..pair.as_span().end()
}

fn without_interpreter_line(source: &Source) -> String {
    let skipped = interpreter_line(source);
    " ".repeat(skipped) + &source.text()[skipped..]
}

fn refusal(source: &Arc<Source>, message: &str, range: Range<usize>) -> Diagnostic {
    let error = Diagnostic::error(format!("invalid grammar: {message}"));
    hinted(error.at(source.locate(range.clone()), ""), source, range.start)
}

/// What is wrong with a part that pest would crash on.
fn complaint(part: &Pair<Meta>) -> Option<String> {
    let text = part.as_str();
    match part.as_rule() {
        Meta::number if !text.parse().is_ok_and(|times: u32| times <= MAX_REPETITIONS) => {
            Some(format!("a count may be at most {MAX_REPETITIONS}"))
        }
        Meta::integer if text.parse::<i32>().is_err() => Some("this index is too large".into()),
        Meta::repeat_min_max => {
            let counts = part.clone().into_inner().filter_map(|it| it.as_str().parse::<u32>().ok());
            (!counts.is_sorted()).then(|| "the first count is larger than the second".into())
        }
        Meta::string | Meta::character => {
            let escapes = text.replace("\\\\", "");
            let mut codes = escapes.split("\\u{").skip(1).filter_map(|it| it.split('}').next());
            let code = codes.find(|code| {
                u32::from_str_radix(code, 16).ok().and_then(char::from_u32).is_none()
            })?;
            Some(format!("there is no character U+{code}"))
        }
        _ => None,
    }
}

/// A grammar may define `NEWLINE` and the `ASCII` rules itself. Such a rule gives no part by default.
fn rename_own(rules: Vec<Rule>) -> Vec<Rule> {
    const BUILT_IN: [&str; 11] = [
        "NEWLINE",
        "ASCII",
        "ASCII_DIGIT",
        "ASCII_NONZERO_DIGIT",
        "ASCII_BIN_DIGIT",
        "ASCII_OCT_DIGIT",
        "ASCII_HEX_DIGIT",
        "ASCII_ALPHA_LOWER",
        "ASCII_ALPHA_UPPER",
        "ASCII_ALPHA",
        "ASCII_ALPHANUMERIC",
    ];
    let is_defined = |name: &&str| rules.iter().any(|rule| rule.name == *name);
    let own: Vec<_> = BUILT_IN.into_iter().filter(is_defined).collect();
    let rename =
        |name: String| if own.contains(&name.as_str()) { format!("{name}{OWN}") } else { name };
    let rename_in =
        |expr| if let Expr::Ident(name) = expr { Expr::Ident(rename(name)) } else { expr };
    let rename_rule = |Rule { name, ty, expr }| Rule {
        name: rename(name),
        ty,
        expr: expr.map_bottom_up(rename_in),
    };
    rules.into_iter().map(rename_rule).collect()
}

fn added_rules() -> [Rule; 2] {
    let (text, name) = (|it: &str| Expr::Str(it.into()), |it: &str| Expr::Ident(it.into()));
    let then = |first, second| Expr::Seq(Box::new(first), Box::new(second));
    let or = |first, second| Expr::Choice(Box::new(first), Box::new(second));
    // Blanks at the end of a file are no loss, even to a grammar that has no use for them.
    let range = |low: &str, high: &str| Expr::Range(low.into(), high.into());
    let blanks = Expr::Rep(Box::new(or(range("\t", "\n"), range(" ", " "))));
    let whole = then(name(START), then(blanks, name("EOI")));
    [
        Rule { name: WHOLE.into(), ty: RuleType::Silent, expr: whole },
        Rule { name: GAP.into(), ty: RuleType::Normal, expr: then(text(""), text("")) },
    ]
}
