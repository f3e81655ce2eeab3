//! Which rules and clauses a campaign has exercised.

use std::fmt::Write;

use indexmap::IndexMap;

use super::{Tally, watched};
use crate::driver::{Plan, Step};
use crate::rules::{ClauseId, Rules};
use crate::syntax::{Diagnostic, Location, Symbol, count};

/// With more clauses, the counts would bury the verdict.
const MOST_COUNTED: usize = 60;

pub(crate) struct Coverage<'a>(Vec<Clause<'a>>);

/// One that several passes share is listed with the first.
pub(crate) struct Clause<'a> {
    pub step: &'a Step,
    pub id: ClauseId,
    rules: &'a Rules,
    function: Option<Symbol>,
    firings: u64,
    /// It only reports a wrong program, which no generated one should be.
    is_complaint: bool,
}

/// Whoever adds a pass has no use for the counts of the bundled ones.
pub(crate) fn reported(plan: &Plan) -> impl Iterator<Item = &Step> {
    let has_own = plan.steps.iter().any(|step| !step.pass().is_built_in);
    watched(plan).into_iter().filter(move |step| !has_own || !step.pass().is_built_in)
}

impl<'a> Coverage<'a> {
    pub fn new(plan: &'a Plan, tally: &Tally) -> Self {
        let mut by_place = IndexMap::<_, Clause>::new();
        for step in reported(plan) {
            let Some(rules) = step.pass().rules() else { continue };
            // A pass need not use all the functions of a file that it shares.
            let is_used = |function| {
                rules.clauses().any(|(id, it)| it.function == function && tally.has_fired(step, id))
            };
            for (id, written) in rules.clauses().filter(|(_, it)| it.is_own || is_used(it.function))
            {
                let (function, is_complaint) = (written.function, written.is_complaint);
                let clause = Clause { step, id, rules, function, firings: 0, is_complaint };
                let firings = tally.firings.get(&(step.name().into(), id)).unwrap_or(&0);
                by_place.entry(rules.identity(id)).or_insert(clause).firings += firings;
            }
        }
        Coverage(by_place.into_values().collect())
    }

    pub fn is_brief(&self) -> bool {
        self.0.len() <= MOST_COUNTED
    }

    pub fn idle(&self) -> impl Iterator<Item = &Clause<'a>> {
        self.0.iter().filter(|it| it.firings == 0 && !it.is_complaint)
    }

    pub fn describe(&self) -> String {
        if self.is_brief() { self.counts() } else { self.summary() }
    }

    /// A line for the plain rules of each pass, and one for each of its functions.
    fn counts(&self) -> String {
        let mut groups = IndexMap::<_, Vec<String>>::new();
        for it in &self.0 {
            groups.entry((it.step.name(), it.function)).or_default().push(it.firings.to_string());
        }
        let mut text = String::new();
        for ((pass, function), times) in groups {
            let plural = if times.len() == 1 { "" } else { "s" };
            let subject = function.map_or(format!("its rule{plural}"), |name| {
                format!("the clause{plural} of `{name}`")
            });
            _ = writeln!(text, "`{pass}`: {subject} fired {} times", times.join(", "));
        }
        text
    }

    fn summary(&self) -> String {
        let mut by_file = IndexMap::<_, Vec<String>>::new();
        for place in self.idle().filter_map(Clause::place) {
            by_file
                .entry(place.source.name().to_owned())
                .or_default()
                .push(place.lines().start().to_string());
        }
        let fired = self.0.iter().filter(|it| it.firings > 0).count();
        let mut text =
            format!("{fired} of {} fired\n", count(fired + self.idle().count(), "clause"));
        for (file, lines) in by_file {
            _ = writeln!(text, "  never fired: {file}:{}", lines.join(", "));
        }
        text
    }
}

impl Clause<'_> {
    fn place(&self) -> Option<Location> {
        self.rules.locate(self.id)
    }

    /// It may fire under another pipeline.
    pub fn warning(&self, pipeline: Option<&str>) -> Diagnostic {
        let (noun, pass) = (self.rules.noun(self.id), self.step.name());
        let warning = Diagnostic::warning(format!(
            "a {noun} of pass `{pass}` never fired, so it is untested"
        ));
        let help = pipeline.map(|it| format!("it fires under `--pipeline {it}`"));
        help.into_iter().fold(warning.at(self.place(), ""), Diagnostic::help)
    }
}
