//! Watches a run: its calls and results, why one clause does not apply, or where the time goes.

use std::fmt::Write;
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::call::Rest;
use super::{Machine, Outcome, Stop};
use crate::rules::code::dispatch::starts_alike;
use crate::rules::code::{
    Cases, Clause, ClauseId, Condition, FunctionId, Module, Pattern, Step, Test,
};
use crate::rules::value::Value;
use crate::syntax::{Node, Span, Symbol};

const MAX_TRACE_BYTES: usize = 64 << 20;
const MAX_INDENT: usize = 40;

#[derive(Clone, PartialEq)]
pub(crate) enum Watch {
    /// Of one function or state, or of all.
    Calls(Option<Symbol>),
    Why(ClauseId),
    Time,
}

pub(super) struct Watcher {
    watch: Watch,
    text: String,
    /// Why the clause that was tried last does not apply.
    reason: Option<String>,
    /// The functions that have been entered and not left.
    active: Vec<FunctionId>,
    chosen: Option<Span>,
    /// For each function, and last for what is outside them.
    costs: Vec<Cost>,
    since: Instant,
    /// Finding a place in the YAML file takes long.
    places: FxHashMap<Span, String>,
}

#[derive(Clone, Default)]
struct Cost {
    calls: usize,
    time: Duration,
}

impl Watcher {
    pub fn new(watch: Watch, module: &Module) -> Watcher {
        Watcher {
            watch,
            text: String::new(),
            reason: None,
            active: vec![],
            chosen: None,
            costs: vec![Cost::default(); module.functions.len() + 1],
            since: Instant::now(),
            places: FxHashMap::default(),
        }
    }

    pub fn finish(mut self, machine: &Machine) -> String {
        if self.watch != Watch::Time {
            return self.text;
        }
        self.charge();
        let names =
            machine.module.functions.iter().map(|it| it.name.as_str()).chain(["(plain rules)"]);
        let mut rows: Vec<(&str, Cost)> = Vec::new();
        for (name, cost) in names.zip(self.costs).filter(|(_, cost)| cost.calls > 0) {
            match rows.iter_mut().find(|(known, _)| *known == name) {
                Some((_, sum)) => {
                    (sum.calls, sum.time) = (sum.calls + cost.calls, sum.time + cost.time)
                }
                None => rows.push((name, cost)),
            }
        }
        rows.sort_by_key(|(_, cost)| std::cmp::Reverse(cost.time));
        let width = rows.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0).max(8);
        let mut text = format!("{:width$}  {:>10}  {:>10}\n", "function", "calls", "own ms");
        for (name, Cost { calls, time }) in rows {
            _ = writeln!(text, "{name:width$}  {calls:>10}  {:>10.3}", time.as_secs_f64() * 1e3);
        }
        text
    }

    /// Gives the time since the last call or return to the function that was running.
    fn charge(&mut self) {
        let (now, last) = (Instant::now(), self.costs.len() - 1);
        let running = self.active.last().map_or(last, |function| function.index());
        self.costs[running].time += now - std::mem::replace(&mut self.since, now);
    }

    fn shows(&self, name: Symbol) -> bool {
        matches!(self.watch, Watch::Calls(only) if only.is_none_or(|only| only == name))
    }

    fn line(&mut self, line: &str) {
        if self.text.len() < MAX_TRACE_BYTES {
            let indent = if self.watch == Watch::Calls(None) {
                self.active.len().min(MAX_INDENT)
            } else {
                0
            };
            _ = writeln!(self.text, "{}{line}", "  ".repeat(indent));
            self.text +=
                if self.text.len() < MAX_TRACE_BYTES { "" } else { "(the trace is cut here)\n" };
        }
    }
}

impl Machine<'_> {
    pub(super) fn is_tracing_one(&self) -> bool {
        matches!(self.occasion.watch, Some(Watch::Calls(Some(_))))
    }

    pub(super) fn is_asked_why(&self) -> bool {
        self.watcher.as_ref().is_some_and(|it| matches!(it.watch, Watch::Why(_)))
    }

    #[cold]
    pub(super) fn watch_call(&mut self, id: FunctionId, base: usize) {
        self.with_watcher(|machine, watcher| {
            let name = machine.module.functions[id.index()].name;
            if watcher.shows(name) {
                watcher.line(&machine.show_call(name.as_str(), &machine.stack[base..]));
            }
            watcher.charge();
            watcher.costs[id.index()].calls += 1;
            watcher.active.push(id);
            watcher.chosen = None;
        });
    }

    #[cold]
    pub(super) fn watch_return(&mut self, rest: Outcome<Rest>) {
        self.with_watcher(|machine, watcher| {
            watcher.charge();
            let name = watcher.active.pop().map(|id| machine.module.functions[id.index()].name);
            let chosen = watcher.chosen.take();
            if !name.is_some_and(|name| watcher.shows(name)) {
                return;
            }
            let by = chosen.map_or("otherwise".into(), |span| machine.place(watcher, span));
            watcher.line(&match rest {
                Ok(Rest::Value(value)) => format!("=> {}  [{by}]", machine.show(value)),
                Ok(Rest::Call { .. }) => format!("=> a tail call  [{by}]"),
                Err(Stop::Poisoned) => "=> an error in the program".into(),
                Err(_) => "=> no result".into(),
            });
        });
    }

    #[cold]
    pub(super) fn watch_change(&mut self, name: Symbol, key: &[Value], verb: &str, value: Value) {
        self.with_watcher(|machine, watcher| {
            if watcher.shows(name) {
                watcher.line(&format!(
                    "{} {verb} {}",
                    machine.show_call(name.as_str(), key),
                    machine.show(value)
                ));
            }
        });
    }

    #[cold]
    pub(super) fn watch_rewrite(&mut self, clause: &Clause, node: Node, result: Value) {
        self.with_watcher(|machine, watcher| {
            watcher.costs.last_mut().into_iter().for_each(|cost| cost.calls += 1);
            watcher.chosen = None;
            if watcher.watch == Watch::Calls(None) {
                let (before, after) =
                    (machine.show(Value::of(machine.heap.tree, node)), machine.show(result));
                let by = machine.place(watcher, clause.span);
                watcher.line(&format!("{}{before} => {after}  [{by}]", machine.source_place()));
            }
        });
    }

    /// The clause at `position` has applied.
    #[cold]
    pub(super) fn watch_choice(&mut self, cases: &Cases, position: usize, base: usize) {
        self.with_watcher(|machine, watcher| {
            let chosen = cases.clauses[position].span;
            watcher.chosen = Some(chosen);
            let Watch::Why(asked) = watcher.watch else { return };
            let Some(later) = cases.clauses[position..].iter().find(|it| it.id == Some(asked))
            else {
                return;
            };
            let verdict = match later.span == chosen {
                true => "it applies".into(),
                false => format!("the clause at {} applies first", machine.place(watcher, chosen)),
            };
            machine.answer(watcher, later, base, &verdict);
        });
    }

    #[cold]
    pub(super) fn watch_attempt(&mut self) {
        self.with_watcher(|_, watcher| watcher.reason = None);
    }

    #[cold]
    pub(super) fn watch_refusal(&mut self, clause: &Clause, base: usize) {
        self.with_watcher(|machine, watcher| {
            if clause.id.map(Watch::Why).as_ref() == Some(&watcher.watch) {
                let reason = watcher.reason.take().unwrap_or("no way to split it fits".into());
                machine.answer(watcher, clause, base, &reason);
            }
        });
    }

    /// Is always false, as the match is.
    #[inline(always)]
    pub(super) fn watch_mismatch(&mut self, pattern: &Pattern, value: Value) -> bool {
        if self.is_observed {
            self.give_reason(false, |it| match pattern.test {
                Test::Same { name, .. } => {
                    format!("{} differs from the first `?{name}`", it.show(value))
                }
                _ => format!("`{}` does not match {}", it.written(pattern.span), it.show(value)),
            });
        }
        false
    }

    /// Is always false, as the step is. `found` is its value, if it had one.
    #[inline(always)]
    pub(super) fn watch_step(&mut self, step: &Step, found: Option<Value>) -> bool {
        if self.is_observed {
            self.give_reason(true, |it| {
                let written = it.written(step.span);
                match (found, &step.condition) {
                    (None, _) => format!("in `{written}`, {} has no result", it.show_declined()),
                    (Some(_), Condition::Holds(_)) => format!("`{written}` is false"),
                    (Some(value), _) => format!("`{written}` does not match {}", it.show(value)),
                }
            });
        }
        false
    }

    pub(super) fn watch_uneven(&mut self) {
        self.give_reason(true, |it| {
            format!("the sequences in `{}` differ in length", it.written(it.trouble.uneven))
        });
    }

    #[cold]
    fn give_reason(&mut self, overrides: bool, reason: impl FnOnce(&Self) -> String) {
        self.with_watcher(|machine, watcher| {
            if matches!(watcher.watch, Watch::Why(_)) && (overrides || watcher.reason.is_none()) {
                watcher.reason = Some(reason(machine));
            }
        });
    }

    /// A tree of another form altogether is not worth a line.
    fn answer(&self, watcher: &mut Watcher, clause: &Clause, base: usize, verdict: &str) {
        let arguments = &self.stack[base..base + clause.parameters.len()];
        if clause
            .parameters
            .iter()
            .zip(arguments)
            .take(1)
            .all(|(it, &value)| starts_alike(it, &self.heap, value))
        {
            let subject = match clause.id.and_then(|id| self.module.clauses[id.index()].function) {
                Some(name) => self.show_call(name.as_str(), arguments),
                None => arguments.iter().map(|&it| self.show(it)).collect(),
            };
            watcher.line(&format!("{}{subject}: {verdict}", self.source_place()));
        }
    }

    fn with_watcher(&mut self, look: impl FnOnce(&Self, &mut Watcher)) {
        if let Some(mut watcher) = self.watcher.take() {
            look(self, &mut watcher);
            self.watcher = Some(watcher);
        }
    }

    fn source_place(&self) -> String {
        self.heap
            .tree
            .sources()
            .locate(self.heap.tree.here)
            .map(|it| format!("{it}: "))
            .unwrap_or_default()
    }

    fn place(&self, watcher: &mut Watcher, span: Span) -> String {
        let find = || self.rules.sources.locate(span).map(|it| it.to_string()).unwrap_or_default();
        watcher.places.entry(span).or_insert_with(find).clone()
    }

    fn written(&self, span: Span) -> String {
        crate::rules::problem::excerpt(&self.rules.sources, span)
    }
}
