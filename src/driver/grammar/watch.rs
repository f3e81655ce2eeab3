//! Stops a parse that backtracks exponentially, and explains one that cannot go on.
//!
//! Each position of the text has its own allowance, which grows with the text. So neither size nor
//! a grammar that is merely quadratic uses it up.

use pest_meta::optimizer::OptimizedExpr;

use super::load::{Definitions, written};
use crate::syntax::Diagnostic;

/// How many rules may be tried at one position, and how many bytes read again from it.
const ALLOWANCE: usize = 2_000_000;
const ALLOWANCE_PER_BYTE: usize = 16;
/// Alternatives may go back this often over a text of any length.
const FREE_RETURNS: u32 = 1_000;

pub(super) struct Watch<'a> {
    efforts: Vec<Effort>,
    allowance: u32,
    position: usize,
    /// The rule that was entered last.
    rule: &'a str,
    /// Where the most has been read again.
    suspect: Option<Suspect<'a>>,
    is_exhausted: bool,
}

/// The work that has started from one position.
#[derive(Clone, Copy, Default)]
struct Effort {
    tries: u32,
    returns: u32,
    bytes_again: u32,
}

struct Suspect<'a> {
    rule: &'a str,
    bytes_again: u32,
}

impl<'a> Watch<'a> {
    pub fn new(text: &str, scale: usize) -> Self {
        let allowance = (ALLOWANCE + ALLOWANCE_PER_BYTE * text.len()).saturating_mul(scale);
        Watch {
            efforts: vec![Effort::default(); text.len() + 1],
            allowance: allowance.try_into().unwrap_or(u32::MAX),
            position: 0,
            rule: "",
            suspect: None,
            is_exhausted: false,
        }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn start_again(&mut self) {
        self.efforts.fill(Effort::default());
        self.position = 0;
    }

    /// Why the matcher unwound. `mark` adds the place of a position in the text.
    pub fn explain(
        &self,
        definitions: &Definitions,
        mark: impl FnOnce(Diagnostic, usize) -> Diagnostic,
    ) -> Diagnostic {
        let (file, last) = (definitions.file(), self.rule);
        let error = |message| mark(Diagnostic::error(message), self.position);
        if !self.is_exhausted {
            let message = match last {
                "POP" | "PEEK" => format!("the grammar {file} uses `{last}` with nothing pushed"),
                _ => format!("the grammar {file} cannot run `{}`", written(last)),
            };
            let mentions = definitions.mentions(written(last)).into_iter();
            return mentions.fold(error(message), |error, place| error.at(place, ""));
        }
        let repeated = self.suspect.as_ref().map_or(last, |suspect| suspect.rule);
        let (chooser, name) = (chooser(definitions, repeated), written(repeated));
        let guilty = chooser.map_or(name, written);
        let label = format!("more than one alternative starts with `{name}`");
        error(format!("the rule `{guilty}` of {file} backtracks too much"))
            .at(chooser.and_then(|rule| definitions.locate(rule)), label)
            .at(definitions.locate(repeated), "this is matched again and again")
            .help(super::HOW_TO_FACTOR)
            .help("or wait longer: this is a limit, and `--raise-limits 10` raises it")
    }

    /// Notes that a rule is tried, and unwinds if that is once too often.
    pub fn enter(&mut self, rule: &'a str, position: usize) {
        let effort = &mut self.efforts[position];
        effort.tries = effort.tries.saturating_add(1);
        if position < self.position {
            effort.returns = effort.returns.saturating_add(1);
            effort.bytes_again =
                effort.bytes_again.saturating_add((self.position - position) as u32);
            let is_worst = effort.returns > FREE_RETURNS
                && self.suspect.as_ref().is_none_or(|it| it.bytes_again < effort.bytes_again);
            // What is built in or skipped has capitals, and is not where the trouble starts.
            if is_worst && rule.contains(char::is_lowercase) {
                self.suspect = Some(Suspect { rule, bytes_again: effort.bytes_again });
            }
        }
        self.is_exhausted = effort.tries >= self.allowance
            || effort.returns > FREE_RETURNS && effort.bytes_again >= self.allowance;
        (self.rule, self.position) = (rule, position);
        if self.is_exhausted {
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

/// A rule with two alternatives that can both start with `repeated`.
fn chooser<'a>(definitions: &'a Definitions, repeated: &str) -> Option<&'a str> {
    let starts = |expr| starts_with(definitions, expr, repeated, &mut vec![]);
    let mut pending: Vec<_> = definitions.rules.iter().map(|it| (&it.name, &it.expr)).collect();
    while let Some((name, expr)) = pending.pop() {
        match expr {
            OptimizedExpr::Choice(first, second) if starts(first) && starts(second) => {
                return Some(name);
            }
            OptimizedExpr::Choice(first, second) | OptimizedExpr::Seq(first, second) => {
                pending.extend([(name, &**first), (name, &**second)]);
            }
            OptimizedExpr::Opt(inner) | OptimizedExpr::Rep(inner) => pending.push((name, inner)),
            _ => {}
        }
    }
    None
}

fn starts_with<'a>(
    definitions: &'a Definitions,
    expr: &'a OptimizedExpr,
    wanted: &str,
    seen: &mut Vec<&'a str>,
) -> bool {
    let firsts: Vec<&OptimizedExpr> = match expr {
        OptimizedExpr::Ident(name) if name == wanted => return true,
        OptimizedExpr::Ident(name) if !seen.contains(&name.as_str()) => {
            seen.push(name);
            definitions.rule(name).map(|rule| &rule.expr).into_iter().collect()
        }
        OptimizedExpr::Choice(first, second) => vec![first, second],
        OptimizedExpr::Seq(first, _) | OptimizedExpr::Opt(first) | OptimizedExpr::Rep(first) => {
            vec![first]
        }
        _ => vec![],
    };
    firsts.into_iter().any(|first| starts_with(definitions, first, wanted, seen))
}
