//! Decides whether the passes keep a program's behaviour, and if not, which is the first that does not.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::meaning::{Library, Meanings, Moment, Occasion, Purpose};
use super::{Behaviour, End};
use crate::driver::{Compiler, Culprit, Failure, Program, Stage};
use crate::ir::Language;
use crate::syntax::{Diagnostic, Source, Symbol};

/// A right pass makes no program slower by this factor.
const PATIENCE: u64 = 8;

pub(crate) enum Verdict {
    /// Also says which passes could not be checked, for want of a meaning.
    Agrees {
        unchecked: Vec<String>,
        is_silent: bool,
    },
    /// It is undefined from its first form that can be run, so it is no evidence.
    Undefined(Diagnostic),
    /// A run after this pass reached a limit. `is_first` if no earlier form could be run either.
    Undecided {
        pass: String,
        /// As in a [`Difference`].
        stages: RangeInclusive<usize>,
        is_first: bool,
        reason: Diagnostic,
    },
    Differs(Box<Difference>),
    /// A pass wrote an invalid program, panicked or did not finish.
    Fails(Failure),
}

pub(crate) struct Difference {
    /// Positions in the history. There are several if the forms between them cannot be run.
    pub stages: RangeInclusive<usize>,
    pub pass: Symbol,
    /// How far the library had come before the last of them.
    pub previous: Option<Moment>,
    pub before: Behaviour,
    pub after: Behaviour,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symptom {
    Changed,
    /// The program failed even before the pass. One that ran well is the clearer counterexample.
    ChangedFailure,
    Panic,
    /// With the function that the pass has stopped at, if it names one.
    Invalid(Option<Symbol>),
    Endless,
}

impl Verdict {
    /// What a smaller program has to share to show the same fault.
    pub fn fault(&self) -> Option<(Symbol, Symptom)> {
        match self {
            Verdict::Differs(difference) => Some((
                difference.pass,
                match difference.before.end {
                    End::Failed(_) if difference.before.is_accident() => Symptom::ChangedFailure,
                    _ => Symptom::Changed,
                },
            )),
            Verdict::Fails(failure) => Some((
                failure.pass?,
                if failure.is_panic {
                    Symptom::Panic
                } else {
                    Symptom::Invalid(function_in(failure.diagnostic.message()))
                },
            )),
            Verdict::Undecided { pass, is_first: false, .. } => {
                Some((pass.as_str().into(), Symptom::Endless))
            }
            _ => None,
        }
    }
}

fn function_in(message: &str) -> Option<Symbol> {
    message.split_once(" {")?.1.split([' ', '}']).next().map(Symbol::new)
}

pub(crate) struct Judge<'a> {
    pub meanings: &'a Meanings,
    /// It holds the history of the last program judged.
    pub compiler: Compiler,
    /// Only this pass is judged, which takes fewer runs.
    pub focus: Option<Symbol>,
    /// A measure of the work done that is the same on any machine.
    pub nodes_compiled: usize,
    /// The passes after which runs are traced.
    pub traced: Vec<Symbol>,
    /// Each run after one of those, by its position in the history.
    pub traced_runs: Vec<(usize, Behaviour)>,
    pub fuel: u64,
    is_tracing: bool,
    library: Library,
    source: Option<Arc<Source>>,
}

impl<'a> Judge<'a> {
    /// `fuel` is for each run, unless the command line says otherwise.
    pub fn new(meanings: &'a Meanings, fuel: u64) -> Self {
        Judge {
            meanings,
            compiler: meanings.plans.compiler(),
            fuel: meanings.limits.fuel.unwrap_or(fuel),
            focus: None,
            nodes_compiled: 0,
            traced: vec![],
            traced_runs: vec![],
            is_tracing: false,
            library: Library::default(),
            source: None,
        }
    }

    /// Starts afresh, and reads a source as the input of a step.
    pub fn read(&mut self, step: usize, source: &Arc<Source>) -> Result<Program, Failure> {
        (self.compiler, self.source) =
            (self.meanings.plans.compiler(), Some(source.clone()).filter(|_| step == 0));
        self.compiler.read(step, source.clone())
    }

    /// An error is the program's own, or the command line's.
    pub fn judge_source(&mut self, step: usize, source: &Arc<Source>) -> Result<Verdict, Failure> {
        let program = self.read(step, source)?;
        let plan = &self.compiler.plan;
        let end = self.focus.map_or(plan.steps.len(), |pass| plan.past(pass.as_str()));
        self.judge(program, step..end)
    }

    pub fn judge(
        &mut self,
        program: Program,
        steps: std::ops::Range<usize>,
    ) -> Result<Verdict, Failure> {
        self.compiler.history.clear();
        self.traced_runs.clear();
        self.library.reached.clear();
        let compiled = self.compiler.run(program, steps);
        self.nodes_compiled += self.compiler.workspace.tree.node_count();
        // A wrong pass may well be what makes a later one fail.
        match (compiled.map(drop), self.compare_stages()) {
            (Err(failure), _) if failure.culprit != Culprit::Pass => Err(failure),
            (_, Ok(differs @ Verdict::Differs(_))) => Ok(differs),
            (Err(failure), _) | (_, Err(failure)) if failure.culprit == Culprit::Pass => {
                Ok(Verdict::Fails(failure))
            }
            (_, verdict) => verdict,
        }
    }

    /// Judges again with more fuel if a pass seems to make the program endless, since it may only
    /// have been near the limit before.
    pub fn patiently(
        &mut self,
        judge: impl Fn(&mut Self) -> Result<Verdict, Failure>,
    ) -> Result<Verdict, Failure> {
        let (verdict, fuel) = (judge(self), self.fuel);
        if !matches!(verdict, Ok(Verdict::Undecided { is_first: false, .. })) {
            return verdict;
        }
        self.fuel = fuel.saturating_mul(PATIENCE);
        let verdict = judge(self);
        self.fuel = fuel;
        verdict
    }

    /// The behaviour of a program, with the library as it is at `moment`.
    pub fn run(
        &mut self,
        language: &Language,
        program: &Program,
        moment: Option<Moment>,
    ) -> Result<Option<Behaviour>, Failure> {
        let (fuel, source) = (Some(self.fuel), self.source.as_ref());
        let occasion =
            Occasion { purpose: Purpose::Judge, fuel, counts: self.is_tracing, source, moment };
        self.meanings.run(&mut self.compiler, &mut self.library, language, program, occasion)
    }

    /// The passes of which one is at fault.
    pub fn suspects(&self, verdict: &Verdict) -> Vec<String> {
        match verdict {
            Verdict::Agrees { .. } | Verdict::Undefined(_) => vec![],
            Verdict::Undecided { stages, .. } => self.labels(stages.clone()),
            Verdict::Differs(difference) => self.labels(difference.stages.clone()),
            Verdict::Fails(failure) => failure.pass.iter().map(Symbol::to_string).collect(),
        }
    }

    /// The names of the runs at some positions of the history, each once.
    pub fn labels(&self, stages: RangeInclusive<usize>) -> Vec<String> {
        let mut steps: Vec<_> = self.compiler.history[stages].iter().map(|it| it.step).collect();
        steps.sort_unstable();
        steps.dedup();
        steps.into_iter().map(|step| self.compiler.plan.label(step)).collect()
    }

    /// Library code may take more rounds of a group than the program does. The program's last
    /// round, which changed nothing, is then gone through again. Gives its start in the history.
    fn further_round(&self, finished: usize, rounds: &[usize]) -> Option<usize> {
        let Compiler { plan, history, .. } = &self.compiler;
        let step = history[finished].step;
        let group = plan.repeats.iter().map(|it| &it.steps).find(|it| it.end == step + 1)?;
        let is_over = history.get(finished + 1).is_some_and(|next| next.step == group.end);
        let start = (finished + 1).checked_sub(group.len())?;
        (is_over && self.library.comes_to(self.meanings.moment(step, rounds[step])?))
            .then_some(start)
    }

    fn compare_stages(&mut self) -> Result<Verdict, Failure> {
        let (plan, history) = (self.compiler.plan.clone(), self.compiler.history.clone());
        let Some(first) = history.first() else {
            return Ok(Verdict::Agrees { unchecked: vec![], is_silent: true });
        };
        let mut moment = first.step.checked_sub(1).and_then(|step| self.meanings.moment(step, 0));
        let mut reference = self.run(plan.language_before(first.step), &first.input, moment)?;
        let (mut suspects_from, mut unchecked, mut undecided) = (0, Vec::new(), None);
        let (mut next, mut rounds) = (0usize, vec![0; plan.steps.len()]);
        while next < history.len() && !reference.as_ref().is_some_and(Behaviour::is_undefined) {
            if next > 0
                && suspects_from == next
                && let Some(start) = self.further_round(next - 1, &rounds)
            {
                (next, suspects_from) = (start, start);
            }
            let (position, Stage { step, input, output, .. }) = (next, &history[next]);
            let previous =
                std::mem::replace(&mut moment, self.meanings.moment(*step, rounds[*step]));
            rounds[*step] += 1;
            next += 1;
            let (step, name) = (&plan.steps[*step], plan.steps[*step].name());
            let is_same = !step.pass().changes_language()
                && !input.items().is_empty()
                && input.items() == output.items();
            let changes_library = || moment.is_some_and(|it| self.library.is_changed_at(it));
            if is_same && suspects_from == position && !changes_library() {
                suspects_from += 1;
                continue;
            }
            let is_in_focus = |stage: &Stage| {
                self.focus.is_none_or(|it| it.as_str() == plan.steps[stage.step].name())
            };
            let neighbours = &history[position..history.len().min(position + 2)];
            if reference.is_some()
                && !neighbours.iter().any(is_in_focus)
                && !step.pass().adds_to_errors
            {
                continue;
            }
            let mut since = history[suspects_from..=position].iter();
            self.is_tracing =
                since.any(|it| self.traced.contains(&plan.steps[it.step].name().into()));
            let after = self.run(&step.language, output, moment);
            let was_traced = std::mem::take(&mut self.is_tracing);
            let Some(after) = after? else { continue };
            if was_traced {
                // The trace is of the last form alone.
                let untraced = (suspects_from..position)
                    .map(|it| (it, Behaviour { trace: None, ..after.clone() }));
                self.traced_runs.extend(untraced.chain([(position, after.clone())]));
            }
            let stages = std::mem::replace(&mut suspects_from, position + 1)..=position;
            let mut passes = history[stages.clone()].iter().map(|it| plan.steps[it.step].pass());
            let judged_as = passes.find(|it| it.adds_to_errors).unwrap_or(step.pass());
            match reference.as_ref().map(|before| (before, before.is_kept_by(&after, judged_as))) {
                Some((before, Some(false))) => {
                    return Ok(Verdict::Differs(Box::new(Difference {
                        stages,
                        pass: name.into(),
                        previous,
                        before: before.clone(),
                        after,
                    })));
                }
                Some((_, Some(true) | None)) => {}
                None => unchecked.extend(
                    stages.clone().map(|it| plan.steps[history[it].step].name().to_owned()),
                ),
            }
            let is_first = reference.as_ref().is_none_or(Behaviour::is_undecided);
            if let End::Undecided(reason) = &after.end {
                undecided.get_or_insert(Verdict::Undecided {
                    pass: name.into(),
                    stages,
                    is_first,
                    reason: reason.clone(),
                });
                if is_first {
                    break;
                }
            }
            reference.take_if(|_| judged_as.adds_to_errors && !after.is_undecided());
            reference.get_or_insert(after);
        }
        unchecked.extend(
            history[suspects_from..].iter().map(|it| plan.steps[it.step].name().to_owned()),
        );
        let is_silent = reference.as_ref().is_some_and(Behaviour::is_silent);
        Ok(match reference.map(|it| it.end) {
            Some(End::Undefined(why)) => Verdict::Undefined(why),
            // No pass has changed it, so it was run only once.
            Some(End::Undecided(reason)) if undecided.is_none() => {
                let pass = plan.steps[first.step].name().into();
                Verdict::Undecided { pass, stages: 0..=0, is_first: true, reason }
            }
            _ => undecided.unwrap_or(Verdict::Agrees { unchecked, is_silent }),
        })
    }
}
