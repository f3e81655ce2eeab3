//! Counts programs by their verdicts, and the uses of each clause that a run has put to the test.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::driver::{Stage, Step};
use crate::rules::{ClauseId, Firing, Rules};
use crate::syntax::{Node, Span, Symbol, Tree, descend};
use crate::workbench::judge::{Judge, Verdict};
use crate::workbench::{Behaviour, End, Trace};

#[derive(Default)]
pub(crate) struct Tally {
    pub programs: u64,
    /// Of the direct tests.
    pub cases: u64,
    pub(super) uses: Uses,
    /// Programs that the compiler refused.
    pub refused: u64,
    pub undecided: u64,
    pub undefined: u64,
    /// Why the first of those is.
    pub first_undefined: Option<String>,
    /// Of those that agree, the ones that show nothing.
    pub silent: u64,
    pub unchecked: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Clause {
    /// By its text, so that no order comes from when a name was first seen.
    pass: &'static str,
    id: ClauseId,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Count {
    pub fired: u64,
    /// Those whose result was run to a normal value, in a program that agrees.
    pub tested: u64,
}

#[derive(Default)]
pub(super) struct Uses(pub BTreeMap<Clause, Count>);

impl Tally {
    pub fn count(&self, step: &Step, id: ClauseId) -> Count {
        self.uses.0.get(&Clause::new(step, id)).copied().unwrap_or_default()
    }

    pub(super) fn add_program(&mut self, verdict: Option<&Verdict>, uses: &Uses) {
        self.programs += 1;
        self.uses.add(uses);
        match verdict {
            None => self.refused += 1,
            Some(Verdict::Undecided { .. }) => self.undecided += 1,
            Some(Verdict::Agrees { unchecked, is_silent }) => {
                self.unchecked.clone_from(unchecked);
                self.silent += u64::from(*is_silent);
            }
            Some(Verdict::Undefined(why)) => {
                self.undefined += 1;
                self.first_undefined.get_or_insert_with(|| why.message().into());
            }
            Some(Verdict::Differs(_) | Verdict::Fails(_)) => {}
        }
    }
}

impl Clause {
    fn new(step: &Step, id: ClauseId) -> Clause {
        Clause { pass: Symbol::new(step.name()).as_str(), id }
    }
}

impl Uses {
    /// In the last program that was judged.
    pub fn of(judge: &Judge, verdict: Option<&Verdict>) -> Uses {
        let (mut uses, compiler) = (Uses::default(), &judge.compiler);
        for (position, stage) in compiler.history.iter().enumerate() {
            let step = &compiler.plan.steps[stage.step];
            let Some(rules) =
                step.pass().rules().filter(|_| judge.traced.contains(&step.name().into()))
            else {
                continue;
            };
            let is_compared = matches!(verdict, Some(Verdict::Agrees { unchecked, .. }) if unchecked.iter().all(|it| it != step.name()));
            // What a pass leaves as it is, is not run again.
            let run = judge.traced_runs.iter().find(|(at, _)| *at == position).map(|(_, run)| run);
            let tested = is_compared.then(|| tested(&compiler.workspace.tree, rules, stage, run));
            let clause = Clause::new(step, ClauseId::new(0));
            for (id, &fired) in
                stage.record.uses.iter().enumerate().filter(|(_, fired)| **fired > 0)
            {
                let count = uses.0.entry(Clause { id: ClauseId::new(id), ..clause }).or_default();
                count.fired += fired as u64;
                count.tested += tested.as_ref().map_or(0, |it| it[id] as u64);
            }
        }
        uses
    }

    pub fn add(&mut self, other: &Uses) {
        for (&clause, more) in &other.0 {
            let count = self.0.entry(clause).or_default();
            (count.fired, count.tested) = (count.fired + more.fired, count.tested + more.tested);
        }
    }
}

/// By clause. A use that leaves no tree to be run, as in an analysis, counts if the program ends well.
fn tested(tree: &Tree, rules: &Rules, stage: &Stage, run: Option<&Behaviour>) -> Vec<usize> {
    let ends_well = run.is_none_or(|it| matches!(it.end, End::Exit(_)));
    let mut counts: Vec<_> =
        stage.record.uses.iter().map(|&it| if ends_well { it } else { 0 }).collect();
    let Some(trace) = run.and_then(|it| it.trace.as_ref()) else { return counts };
    let (mut output, mut by_span) = (FxHashSet::default(), FxHashMap::<Span, Vec<Node>>::default());
    let mut pending = stage.output.items().to_vec();
    while let Some(node) = pending.pop() {
        if output.insert(node) {
            by_span.entry(tree.span(node)).or_default().push(node);
            pending.extend(tree.children(node));
        }
    }
    let is_plain: Vec<_> = rules.clauses().map(|(_, it)| it.function.is_none()).collect();
    for &Firing { clause, before, after } in &stage.record.firings {
        // What has been rewritten again, or copied, has kept its place in the source.
        let heirs = match output.contains(&after) {
            true => &[after][..],
            false => by_span.get(&tree.span(after)).map_or(&[][..], Vec::as_slice),
        };
        let has_run = match heirs.iter().filter_map(|&it| has_run(tree, trace, it, before)).max() {
            None if heirs.is_empty() && is_plain[clause.index()] => false,
            has_run => has_run.unwrap_or(ends_well),
        };
        counts[clause.index()] =
            counts[clause.index()] + usize::from(has_run) - usize::from(ends_well);
    }
    for &(form, clause) in stage.record.built.iter().filter(|_| !ends_well) {
        counts[clause.index()] =
            counts[clause.index()].max((trace(tree, form) == Some(true)).into());
    }
    counts
}

/// One that is not run by itself, such as a whole listing, goes by its new parts, or else by any.
fn has_run(tree: &Tree, trace: &Trace, node: Node, before: Node) -> Option<bool> {
    let of = |is_new: bool| {
        let parts = tree
            .children(node)
            .iter()
            .filter(|&&it| tree.tag(it).is_some() && (it > before) == is_new);
        parts.filter_map(|&it| descend(|| has_run(tree, trace, it, before))).max()
    };
    trace(tree, node).or_else(|| of(true)).or_else(|| of(false))
}
