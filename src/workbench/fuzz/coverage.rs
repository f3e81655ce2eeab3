//! Which rules and clauses a campaign has put to the test.

use std::fmt::Write;

use indexmap::IndexMap;

use super::tally::Count;
use super::{Tally, watched};
use crate::driver::{Plan, Step};
use crate::rules::{ClauseId, Rules};
use crate::syntax::{Diagnostic, Symbol, count};

/// With more clauses, the counts would bury the verdict.
const MOST_COUNTED: usize = 60;

pub(crate) struct Coverage<'a>(Vec<Clause<'a>>);

/// One that several passes share is listed with the first.
pub(crate) struct Clause<'a> {
    pub step: &'a Step,
    pub id: ClauseId,
    rules: &'a Rules,
    function: Option<Symbol>,
    count: Count,
    /// It only reports a wrong program, which no generated one should be.
    is_complaint: bool,
}

/// Whoever adds a pass has no use for the counts of the bundled ones.
pub(crate) fn reported(plan: &Plan) -> impl Iterator<Item = &Step> {
    let has_own = plan.steps.iter().any(|step| !step.pass().is_built_in);
    watched(plan).into_iter().filter(move |step| !has_own || !step.pass().is_built_in)
}

impl<'a> Coverage<'a> {
    /// Of the steps from `start` on.
    pub fn new(plan: &'a Plan, start: usize, tally: &Tally) -> Self {
        let mut by_place = IndexMap::<_, Clause>::new();
        // A front end comes before there is anything to compare with.
        let is_run = |step: &&Step| plan.steps[start..].iter().any(|it| std::ptr::eq(it, *step));
        for step in reported(plan).filter(is_run).filter(|it| {
            tally.unchecked.iter().all(|name| name != it.name()) || !it.pass().is_built_in
        }) {
            let Some(rules) = step.pass().rules() else { continue };
            // A pass need not use all the functions of a file that it shares.
            let is_used = |function| {
                rules
                    .clauses()
                    .any(|(id, it)| it.function == function && tally.count(step, id).fired > 0)
            };
            for (id, written) in rules.clauses().filter(|(_, it)| it.is_own || is_used(it.function))
            {
                let (function, is_complaint) = (written.function, written.is_complaint);
                let clause =
                    Clause { step, id, rules, function, count: Count::default(), is_complaint };
                let (own, more) = (
                    &mut by_place.entry(rules.identity(id)).or_insert(clause).count,
                    tally.count(step, id),
                );
                (own.fired, own.tested) = (own.fired + more.fired, own.tested + more.tested);
            }
        }
        Coverage(by_place.into_values().collect())
    }

    pub fn is_brief(&self) -> bool {
        self.0.len() <= MOST_COUNTED
    }

    pub fn untested(&self) -> impl Iterator<Item = &Clause<'a>> {
        self.0.iter().filter(|it| it.count.tested == 0 && !it.is_complaint)
    }

    /// A line for the plain rules of each pass, and one for each of its functions.
    pub fn describe(&self) -> String {
        if !self.is_brief() {
            let tested = self.0.iter().filter(|it| it.count.tested > 0).count();
            return format!(
                "{tested} of {} were tested\n",
                count(tested + self.untested().count(), "clause")
            );
        }
        let mut groups = IndexMap::<_, Vec<String>>::new();
        for it in &self.0 {
            groups
                .entry((it.step.name(), it.function))
                .or_default()
                .push(it.count.tested.to_string());
        }
        let mut text = String::new();
        for ((pass, function), times) in groups {
            let (plural, verb) = if times.len() == 1 { ("", "was") } else { ("s", "were") };
            let subject = function.map_or(format!("its rule{plural}"), |name| {
                format!("the clause{plural} of `{name}`")
            });
            _ = writeln!(text, "`{pass}`: {subject} {verb} tested {} times", times.join(", "));
        }
        text
    }

    /// One line, or none if all were tested.
    pub fn list_untested(&self) -> String {
        let mut by_file = IndexMap::<_, Vec<String>>::new();
        for place in self.untested().filter_map(|it| it.rules.locate(it.id)) {
            by_file
                .entry(place.source.name().to_owned())
                .or_default()
                .push(place.lines().start().to_string());
        }
        let files: Vec<_> =
            by_file.iter().map(|(file, lines)| format!("{file}:{}", lines.join(","))).collect();
        if files.is_empty() { String::new() } else { format!("untested: {}\n", files.join(" ")) }
    }
}

impl Clause<'_> {
    /// It may be tested under another pipeline.
    pub fn warning(&self, pipeline: Option<&str>) -> Diagnostic {
        let (noun, pass) = (self.rules.noun(self.id), self.step.name());
        let reason = if self.count.fired == 0 {
            "never fired"
        } else {
            "fired, but no result of it was run to a value"
        };
        let warning =
            Diagnostic::warning(format!("a {noun} of pass `{pass}` {reason}, so it is untested"));
        let help = pipeline.map(|it| format!("it fires under `--pipeline {it}`"));
        help.into_iter().fold(self.rules.mark(warning, self.id, ""), Diagnostic::help)
    }
}
