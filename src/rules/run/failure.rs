//! Why evaluation stops, and the words for it: the pass's own failures, with their chain of calls.

use smallvec::SmallVec;

use super::Machine;
use super::reports::Reports;
use crate::rules::code::{Clause, Function};
use crate::rules::setting::Role;
use crate::rules::value::Value;
use crate::syntax::{Diagnostic, Node, Span};

/// How much of a value a message shows, in bytes.
const SHOWN_BYTES: usize = 70;
/// The same in the trace of one function.
const TRACED_BYTES: usize = 400;
const SHOWN_CALLS: usize = 8;
const RECENT_FIRINGS: usize = 100;

pub(in crate::rules) type Outcome<T = Value> = Result<T, Stop>;

/// The details are in [`Trouble`], so that a result is two words, and comes back in registers.
#[derive(Clone, Copy, PartialEq)]
#[repr(u64)]
pub(in crate::rules) enum Stop {
    /// A call has no result. That makes a guard fail, and is an error in a template.
    Declined,
    /// A built-in has no result. Its caller makes that `Declined`.
    Refused,
    /// Sequences that repeat together differ in length.
    Uneven,
    /// The result depends on an error in the program, which has been reported.
    Poisoned,
    Fatal,
}

#[derive(Default)]
pub(super) struct Trouble<'a> {
    /// The last call that had no result.
    declined: Declined<'a>,
    /// The innermost one that made a guard fail, if that is why no clause applied.
    cause: Option<Declined<'a>>,
    pub declines: u64,
    pub uneven: Span,
    /// The last clause that did not apply for that reason, and `declines` at the time.
    uneven_clause: Option<(&'a Clause, u64)>,
    pub failed_step: Span,
    /// The clause that the stop has come out of, until its function takes note.
    clause: Option<&'a Clause>,
    breakdown: Option<Breakdown>,
    pub reports: Reports,
}

#[derive(Default)]
struct Declined<'a> {
    name: &'a str,
    span: Span,
    arguments: SmallVec<[Value; 3]>,
    is_function: bool,
}

#[derive(Default)]
struct Breakdown {
    /// What the pass does, as in "pass `p` ...".
    message: String,
    /// In the program.
    place: Span,
    place_label: &'static str,
    /// In the rules.
    labels: Vec<(Span, String)>,
    notes: Vec<String>,
    /// From the inside out: the clause, and the call that it was working on.
    chain: Vec<(Span, String)>,
    hidden_calls: usize,
    is_limit: bool,
}

impl Trouble<'_> {
    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut Value> {
        self.cause.iter_mut().chain([&mut self.declined]).flat_map(|it| &mut it.arguments)
    }
}

impl<'a> Machine<'a> {
    #[inline(never)]
    pub(super) fn decline(&mut self, name: &'a str, span: Span, arguments: &[Value]) -> Stop {
        let arguments = arguments.iter().map(|&it| self.heap.keep(it)).collect();
        self.trouble.declined = Declined { name, span, arguments, is_function: false };
        self.trouble.cause = None;
        self.trouble.declines += 1;
        Stop::Declined
    }

    /// `declines` is their number before the clauses were tried.
    #[inline(never)]
    pub(super) fn no_clause(&mut self, function: &'a Function, base: usize, declines: u64) -> Stop {
        let trouble = &mut self.trouble;
        let arguments =
            self.stack[base..base + function.arity].iter().map(|&it| self.heap.keep(it)).collect();
        let declined = Declined {
            name: function.name.as_str(),
            span: function.span,
            arguments,
            is_function: true,
        };
        let earlier = std::mem::replace(&mut trouble.declined, declined);
        trouble.cause =
            Some(trouble.cause.take().unwrap_or(earlier)).filter(|_| trouble.declines > declines);
        trouble.declines += 1;
        trouble.clause = None;
        Stop::Declined
    }

    #[cold]
    pub(super) fn fatal(&mut self, span: Span, message: impl Into<String>) -> Stop {
        self.break_down(Breakdown {
            message: message.into(),
            labels: vec![(span, String::new())],
            ..Breakdown::default()
        })
    }

    #[cold]
    pub(super) fn changed_in_vain(&mut self, clause: &Clause) -> Stop {
        let message = "has a clause that changed state, and then did not apply".into();
        let failed = clause
            .steps
            .iter()
            .map(|step| step.span)
            .find(|&span| span == self.trouble.failed_step);
        let labels =
            vec![failed.map_or((clause.span, String::new()), |span| (span, "this failed".into()))];
        self.break_down(Breakdown { message, labels, ..Breakdown::default() })
    }

    /// A value of a type that the checker could not rule out.
    #[cold]
    pub(super) fn misfit(&mut self, wanted: &str, found: Value) -> Stop {
        self.fatal(Span::default(), format!("has {} where it needs {wanted}", self.show(found)))
    }

    #[cold]
    pub(super) fn no_room_for_several(&mut self, node: Node) -> Stop {
        self.heap.tree.here = self.heap.tree.span(node);
        let last = self.record.firings.last().map(|it| self.module.clauses[it.clause.index()].span);
        let span = last.filter(|_| self.module.clauses.len() == 1).unwrap_or_default();
        self.fatal(span, "gives several trees, or none, at a place that holds one")
    }

    #[cold]
    pub(super) fn at_limit(&mut self, message: String, span: Span, label: String) -> Stop {
        self.break_down(Breakdown {
            message,
            labels: vec![(span, label)],
            is_limit: true,
            ..Breakdown::default()
        })
    }

    /// The plain rules have reached a limit.
    #[cold]
    pub(super) fn runaway(&mut self, message: String) -> Stop {
        let recent =
            self.record.firings.iter().rev().take(RECENT_FIRINGS).chain(&self.record.latest);
        let mut busy: Vec<_> = recent.map(|firing| firing.clause).collect();
        busy.sort_unstable();
        busy.dedup();
        let clauses = busy.into_iter().map(|id| &self.module.clauses[id.index()]);
        let labels = clauses
            .filter(|it| it.function.is_none())
            .map(|it| (it.span, "this rule keeps firing".into()));
        let place_label = "this is rewritten again and again";
        let labels = labels.collect();
        self.break_down(Breakdown {
            message,
            labels,
            place_label,
            is_limit: true,
            ..Breakdown::default()
        })
    }

    /// Makes the lack of a result an error.
    #[cold]
    pub(super) fn insist(&mut self, stop: Stop) -> Stop {
        match stop {
            Stop::Poisoned | Stop::Fatal => stop,
            Stop::Refused => {
                self.fatal(Span::default(), "gives a built-in function what it cannot take")
            }
            Stop::Uneven => {
                self.fatal(self.trouble.uneven, "repeats over sequences of different lengths")
            }
            Stop::Declined => {
                let Declined { name, span, ref arguments, is_function } = self.trouble.declined;
                let call = self.show_call(name, arguments);
                let (message, label) = match is_function {
                    true => {
                        (format!("has no clause for {call}"), "no clause of this function applies")
                    }
                    false => (format!("needs {call}, which has no result"), ""),
                };
                let cause =
                    self.trouble.cause.as_ref().map(|it| self.show_call(it.name, &it.arguments));
                let notes =
                    cause.map(|call| format!("a guard gave up because {call} has no result"));
                if let Some(node) = arguments.iter().find_map(|it| it.origin()) {
                    self.heap.tree.here = self.heap.tree.span(node);
                }
                let (mut labels, notes) = (vec![(span, label.into())], notes.into_iter().collect());
                let is_own = |&(clause, declines): &(&Clause, u64)| {
                    let function =
                        clause.id.and_then(|id| self.module.clauses[id.index()].function);
                    declines + 1 == self.trouble.declines
                        && function.is_some_and(|it| it.as_str() == name)
                };
                if self.trouble.uneven_clause.as_ref().is_some_and(is_own) {
                    labels.push((self.trouble.uneven, "these sequences differ in length".into()));
                }
                self.break_down(Breakdown { message, labels, notes, ..Breakdown::default() })
            }
        }
    }

    #[cold]
    pub(super) fn note_uneven(&mut self, clause: &'a Clause) {
        self.trouble.uneven_clause = Some((clause, self.trouble.declines));
        self.watch_uneven();
    }

    #[cold]
    pub(super) fn leave_clause(&mut self, stop: Stop, clause: &'a Clause) -> Stop {
        self.trouble.clause = Some(clause);
        stop
    }

    #[inline(never)]
    pub(super) fn leave_function(&mut self, stop: Stop, function: &Function, base: usize) -> Stop {
        let clause = self.trouble.clause.take();
        let may_decline = function.is_partial || clause.is_none() && function.traversal.is_none();
        let stop = if stop == Stop::Declined && may_decline { stop } else { self.insist(stop) };
        if stop == Stop::Fatal {
            let span = clause.map_or(function.span, |it| it.span);
            let arguments = base..self.stack.len().min(base + function.arity);
            self.add_call(span, |it| it.show_call(function.name.as_str(), &it.stack[arguments]));
        }
        stop
    }

    #[inline(never)]
    pub(super) fn leave_tail_caller(&mut self, stop: Stop, caller: Option<&Clause>) -> Stop {
        let Some(caller) = caller else { return stop };
        let stop = self.insist(stop);
        let name = caller.id.and_then(|id| self.module.clauses[id.index()].function);
        if let (Stop::Fatal, Some(name)) = (stop, name) {
            self.add_call(caller.span, |_| format!("{{{name} ...}}"));
        }
        stop
    }

    #[cold]
    pub(super) fn leave_rule(&mut self, stop: Stop, node: Node) -> Stop {
        let (stop, clause) = (self.insist(stop), self.trouble.clause.take());
        let is_named = self.trouble.breakdown.as_ref().is_some_and(|it| !it.place_label.is_empty());
        if let (Stop::Fatal, Some(clause), false) = (stop, clause, is_named) {
            self.add_call(clause.span, |it| {
                format!("the rewrite of {}", it.show(Value::of(it.heap.tree, node)))
            });
        }
        stop
    }

    pub fn is_at_limit(&self) -> bool {
        self.trouble.breakdown.as_ref().is_some_and(|it| it.is_limit)
    }

    pub fn explain(&mut self, stop: Stop) -> Diagnostic {
        self.insist(stop);
        let breakdown = self.trouble.breakdown.take().unwrap_or_default();
        let Breakdown {
            message,
            place,
            place_label,
            mut labels,
            notes,
            chain,
            hidden_calls,
            is_limit,
        } = breakdown;
        let label = if place_label.is_empty() { "while it worked on this" } else { place_label };
        let mut error = Diagnostic::error(format!(
            "{} `{}` {message}",
            self.rules.role.subject(),
            self.occasion.pass
        ))
        .at(self.heap.tree.sources().locate(place), label);
        labels.retain(|(span, _)| *span != Span::default());
        let innermost = chain.first().filter(|(span, _)| {
            labels.iter().all(|it| it.0.start > span.end || it.0.end < span.start)
        });
        labels.extend(innermost.map(|(span, _)| (*span, "in this clause".into())));
        for (span, label) in labels {
            error = error.at(self.rules.sources.locate(span), label);
        }
        error = notes.into_iter().fold(error, Diagnostic::note);
        let is_circle = is_limit && chain.iter().skip(1).any(|outer| Some(outer) == chain.first());
        for (span, call) in chain {
            let place =
                self.rules.sources.locate(span).map(|it| it.to_string()).unwrap_or_default();
            error = error.note(format!("in {call}, at {place}"));
        }
        if hidden_calls > 0 {
            error = error.note(format!("and in {hidden_calls} more calls"));
        }
        if is_circle {
            error = error
                .help("a call that needs its own result has to be of a function with `fixpoint`");
        }
        match is_limit {
            true if self.rules.role == Role::Meaning => error.help(
                "allow more steps with `--fuel`, and more of the rest with `--raise-limits 10`",
            ),
            true => error.help("if the pass would end, allow it more with `--raise-limits 10`"),
            false => error,
        }
    }

    pub fn show(&self, value: Value) -> String {
        let mut printer =
            self.printer(if self.is_tracing_one() { TRACED_BYTES } else { SHOWN_BYTES });
        printer.write(value);
        shortened(printer.text, printer.room)
    }

    pub fn show_call(&self, name: &str, arguments: &[Value]) -> String {
        let arguments = arguments.iter().take(SHOWN_CALLS).map(|&it| format!(" {}", self.show(it)));
        format!("{{{name}{}}}", arguments.collect::<String>())
    }

    /// The last call that had no result.
    pub(super) fn show_declined(&self) -> String {
        self.show_call(self.trouble.declined.name, &self.trouble.declined.arguments)
    }

    fn break_down(&mut self, breakdown: Breakdown) -> Stop {
        self.trouble.breakdown = Some(Breakdown { place: self.heap.tree.here, ..breakdown });
        Stop::Fatal
    }

    fn add_call(&mut self, span: Span, describe: impl FnOnce(&Self) -> String) {
        let Some(mut breakdown) = self.trouble.breakdown.take() else { return };
        match breakdown.chain.len() < SHOWN_CALLS {
            true => breakdown.chain.push((span, describe(self))),
            false => breakdown.hidden_calls += 1,
        }
        self.trouble.breakdown = Some(breakdown);
    }
}

/// A long string or number is one part, which the printer does not cut.
fn shortened(mut text: String, room: usize) -> String {
    if text.len() > 3 * room {
        text.truncate(text.floor_char_boundary(2 * room));
        text += " ...";
    }
    text
}
