//! Decides whether the passes keep a program's behaviour, and if not, which is the first that does not.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::meaning::{Behaviour, End, Library, Meanings, Occasion};
use crate::driver::{Compiler, Culprit, Failure, Program, Stage};
use crate::ir::Language;
use crate::syntax::{Source, Symbol};

pub(crate) enum Verdict {
    /// Also says which passes could not be checked, for want of a meaning.
    Agrees {
        unchecked: Vec<String>,
    },
    /// A run after this pass reached a limit. `is_first` if no earlier form could be run either.
    Undecided {
        pass: String,
        is_first: bool,
        reason: String,
    },
    Differs(Box<Difference>),
    /// A pass wrote an invalid program, panicked or did not finish.
    Fails(Failure),
}

pub(crate) struct Difference {
    /// Positions in the history. There are several if the forms between them cannot be run.
    pub stages: RangeInclusive<usize>,
    pub pass: Symbol,
    pub before: Behaviour,
    pub after: Behaviour,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Symptom {
    Changed,
    /// The program failed even before the pass. One that ran well is the clearer counterexample.
    ChangedFailure,
    Panic,
    Invalid,
    Endless,
}

impl Verdict {
    /// What a smaller program has to share to show the same fault.
    pub fn fault(&self) -> Option<(Symbol, Symptom)> {
        match self {
            Verdict::Differs(difference) => Some((
                difference.pass,
                match difference.before.end {
                    End::Error(_) => Symptom::ChangedFailure,
                    _ => Symptom::Changed,
                },
            )),
            Verdict::Fails(failure) => Some((
                failure.pass?,
                if failure.is_panic { Symptom::Panic } else { Symptom::Invalid },
            )),
            Verdict::Undecided { pass, is_first: false, .. } => {
                Some((pass.as_str().into(), Symptom::Endless))
            }
            _ => None,
        }
    }
}

pub(crate) struct Judge<'a> {
    pub meanings: &'a Meanings,
    /// It holds the history of the last program judged.
    pub compiler: Compiler,
    library: Library,
    source: Option<Arc<Source>>,
}

impl<'a> Judge<'a> {
    pub fn new(meanings: &'a Meanings) -> Self {
        Judge {
            meanings,
            compiler: meanings.session().compiler,
            library: Library::default(),
            source: None,
        }
    }

    /// Starts afresh, and reads a source as the input of a step.
    pub fn read(&mut self, step: usize, source: &Arc<Source>) -> Result<Program, Failure> {
        (self.compiler, self.source) =
            (self.meanings.session().compiler, Some(source.clone()).filter(|_| step == 0));
        self.compiler.read(step, source.clone())
    }

    /// An error is the program's own, or the command line's.
    pub fn judge_source(&mut self, step: usize, source: &Arc<Source>) -> Result<Verdict, Failure> {
        let program = self.read(step, source)?;
        self.judge(program, step..self.compiler.plan.steps.len())
    }

    pub fn judge(
        &mut self,
        program: Program,
        steps: std::ops::Range<usize>,
    ) -> Result<Verdict, Failure> {
        self.compiler.history.clear();
        self.library.reached.clear();
        let compiled = self.compiler.run(program, steps);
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

    /// The behaviour of a program, with the library as it is after `pass`.
    pub fn run(
        &mut self,
        language: &Language,
        program: &Program,
        pass: &str,
    ) -> Result<Option<Behaviour>, Failure> {
        let occasion = Occasion { source: self.source.as_ref(), pass };
        self.meanings.run(
            &mut self.library,
            &mut self.compiler.workspace,
            language,
            program,
            occasion,
        )
    }

    fn compare_stages(&mut self) -> Result<Verdict, Failure> {
        let (plan, history) = (self.compiler.plan.clone(), self.compiler.history.clone());
        let Some(first) = history.first() else { return Ok(Verdict::Agrees { unchecked: vec![] }) };
        let previous = first.step.checked_sub(1).map_or("", |step| plan.steps[step].name());
        let mut reference = self.run(plan.language_before(first.step), &first.input, previous)?;
        let (mut suspects_from, mut unchecked, mut undecided) = (0, Vec::new(), None);
        for (position, Stage { step, input, output, .. }) in history.iter().enumerate() {
            let (step, name) = (&plan.steps[*step], plan.steps[*step].name());
            let is_same = !step.pass().changes_language()
                && !input.items().is_empty()
                && input.items() == output.items();
            if is_same
                && suspects_from == position
                && !self.library.is_changed_by(name, self.meanings)
            {
                suspects_from += 1;
                continue;
            }
            let Some(after) = self.run(&step.language, output, name)? else { continue };
            let stages = std::mem::replace(&mut suspects_from, position + 1)..=position;
            match reference.as_ref().map(|before| (before, before.agrees_with(&after))) {
                Some((before, Some(false))) => {
                    return Ok(Verdict::Differs(Box::new(Difference {
                        stages,
                        pass: name.into(),
                        before: before.clone(),
                        after,
                    })));
                }
                Some((_, Some(true))) => {}
                None => unchecked
                    .extend(stages.map(|it| plan.steps[history[it].step].name().to_owned())),
                Some((_, None)) => {}
            }
            let is_first = reference.as_ref().is_none_or(Behaviour::is_undecided);
            if let End::Undecided(reason) = &after.end {
                undecided.get_or_insert(Verdict::Undecided {
                    pass: name.into(),
                    is_first,
                    reason: reason.clone(),
                });
                if is_first {
                    break;
                }
            }
            reference.get_or_insert(after);
        }
        unchecked.extend(
            history[suspects_from..].iter().map(|it| plan.steps[it.step].name().to_owned()),
        );
        Ok(undecided.unwrap_or(Verdict::Agrees { unchecked }))
    }
}
