//! Stops a parse that backtracks exponentially, and explains one that cannot go on.
//!
//! Each position of the text has its own allowance, which grows with the text. So neither size nor
//! a grammar that is merely quadratic uses it up.

use std::sync::{Arc, Mutex, PoisonError};

use pest_meta::optimizer::OptimizedExpr;
use pest_vm::Vm;

use super::load::{Definitions, written};
use crate::syntax::Diagnostic;

/// How many rules may be tried at one position, and how many bytes read again from it.
const ALLOWANCE: usize = 2_000_000;
const ALLOWANCE_PER_BYTE: usize = 16;
/// Alternatives may go back this often over a text of any length.
const FREE_RETURNS: u32 = 1_000;

pub(super) struct Watch(Arc<Mutex<Progress>>);

struct Progress {
    efforts: Vec<Effort>,
    allowance: u32,
    position: usize,
    /// The rule that was entered last.
    rule: String,
    /// Where the most has been read again.
    suspect: Option<Suspect>,
    is_exhausted: bool,
}

/// The work that has started from one position.
#[derive(Clone, Copy, Default)]
struct Effort {
    tries: u32,
    returns: u32,
    bytes_again: u32,
}

struct Suspect {
    rule: String,
    bytes_again: u32,
}

impl Watch {
    pub fn new(text: &str, scale: usize) -> Watch {
        let allowance = (ALLOWANCE + ALLOWANCE_PER_BYTE * text.len()).saturating_mul(scale);
        Watch(Arc::new(Mutex::new(Progress {
            efforts: vec![Effort::default(); text.len() + 1],
            allowance: allowance.try_into().unwrap_or(u32::MAX),
            position: 0,
            rule: String::new(),
            suspect: None,
            is_exhausted: false,
        })))
    }

    /// A machine that unwinds once an allowance is used up. Its own way to stop breaks its state.
    pub fn machine(&self, definitions: &Definitions) -> Vm {
        let progress = self.0.clone();
        let listener = move |rule, at: &pest::Position| {
            if progress.lock().is_ok_and(|mut progress| progress.enter(rule, at.pos())) {
                std::panic::resume_unwind(Box::new(()));
            }
            false
        };
        Vm::new_with_listener(definitions.rules.clone(), Box::new(listener))
    }

    /// Why the machine unwound. `mark` adds the place of a position in the text.
    pub fn explain(
        &self,
        definitions: &Definitions,
        mark: impl FnOnce(Diagnostic, usize) -> Diagnostic,
    ) -> Diagnostic {
        let progress = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (file, last) = (definitions.file(), progress.rule.as_str());
        let error = |message| mark(Diagnostic::error(message), progress.position);
        if !progress.is_exhausted {
            let message = match last {
                "POP" | "PEEK" => format!("the grammar {file} uses `{last}` with nothing pushed"),
                _ => format!("the grammar {file} cannot run `{}`", written(last)),
            };
            let mentions = definitions.mentions(written(last)).into_iter();
            return mentions.fold(error(message), |error, place| error.at(place, ""));
        }
        let repeated = progress.suspect.as_ref().map_or(last, |suspect| &suspect.rule);
        let (chooser, name) = (chooser(definitions, repeated), written(repeated));
        let guilty = chooser.map_or(name, written);
        let label = format!("more than one alternative starts with `{name}`");
        error(format!("the rule `{guilty}` of {file} backtracks too much"))
            .at(chooser.and_then(|rule| definitions.locate(rule)), label)
            .at(definitions.locate(repeated), "this is matched again and again")
            .help(super::HOW_TO_FACTOR)
            .help("or wait longer: this is a limit, and `--raise-limits 10` raises it")
    }
}

impl Progress {
    /// Notes that a rule is tried, and says whether that is once too often.
    fn enter(&mut self, rule: String, position: usize) -> bool {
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
                self.suspect =
                    Some(Suspect { rule: rule.clone(), bytes_again: effort.bytes_again });
            }
        }
        self.is_exhausted = effort.tries >= self.allowance
            || effort.returns > FREE_RETURNS && effort.bytes_again >= self.allowance;
        (self.rule, self.position) = (rule, position);
        self.is_exhausted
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
