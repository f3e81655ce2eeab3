//! Keeps changes of state out of guards and fixed points, which may run any number of times.
//!
//! Calls of function values are not followed, so the engine checks again as it runs.

use super::Checker;
use crate::rules::code::FunctionId;
use crate::rules::problem::Problem;
use crate::syntax::Span;

#[derive(Clone, Copy)]
pub(super) enum Effect {
    Change(Span),
    Call(FunctionId, Span),
    /// A call of the plain rules.
    Rewrite(Span),
    /// A `when`, and how many effects its clause had before its first step.
    Guard(Span, usize),
}

/// What each clause does, with its function.
#[derive(Default)]
pub(super) struct Effects(Vec<(Option<FunctionId>, Vec<Effect>)>);

/// Who may change state.
struct Writers {
    functions: Vec<bool>,
    plain: bool,
}

impl Writers {
    /// Where an effect changes state, if it does.
    fn change(&self, effect: &Effect) -> Option<Span> {
        match *effect {
            Effect::Change(span) => Some(span),
            Effect::Call(id, span) => self.functions[id.index()].then_some(span),
            Effect::Rewrite(span) => self.plain.then_some(span),
            Effect::Guard(..) => None,
        }
    }
}

impl Checker<'_> {
    pub(super) fn note_guard(&mut self, span: Span, start: usize) {
        self.frame.effects.push(Effect::Guard(span, start));
    }

    pub(super) fn finish_effects(&mut self, function: Option<FunctionId>) {
        self.effects.0.push((function, std::mem::take(&mut self.frame.effects)));
    }

    pub(super) fn check_effects(&mut self) {
        let (writers, earlier) = (self.writers(), self.problems.len());
        self.find_misplaced_changes(&Writers {
            functions: vec![false; writers.functions.len()],
            plain: false,
        });
        // A change that is itself misplaced would be reported again at each caller.
        if self.problems.len() == earlier {
            self.find_misplaced_changes(&writers);
        }
        self.find_unused_plain_rules();
    }

    fn find_misplaced_changes(&mut self, writers: &Writers) {
        for (function, effects) in &self.effects.0 {
            let late_guard = effects.iter().enumerate().find_map(|(position, effect)| {
                let Effect::Guard(guard, start) = *effect else { return None };
                Some((guard, effects[start..position].iter().find_map(|it| writers.change(it))?))
            });
            if let Some((guard, change)) = late_guard {
                let problem =
                    Problem::new(change, "this changes state before the clause is sure to apply");
                self.problems.push(
                    problem
                        .also(guard, "this guard may still fail")
                        .help("put the guard first, or choose with `{if ...}` in the template"),
                );
            }
            let fixpoint = function
                .map(|id| &self.module.functions[id.index()])
                .filter(|it| it.fixpoint.is_some());
            if let Some((function, change)) =
                fixpoint.zip(effects.iter().find_map(|it| writers.change(it)))
            {
                let problem = Problem::new(change, "this changes state inside a fixed point");
                self.problems
                    .push(problem.also(function.span, "its clauses may run any number of times"));
            }
        }
    }

    fn find_unused_plain_rules(&mut self) {
        let is_rewritten = self
            .effects
            .0
            .iter()
            .flat_map(|(_, effects)| effects)
            .any(|it| matches!(it, Effect::Rewrite(_)));
        let plain = self.module.plain.clauses();
        if let (Some(program), Some(rule), false) =
            (self.module.program, { plain }.next(), is_rewritten)
        {
            let problem = Problem::new(rule.span, "nothing applies the plain rules");
            let problem = problem
                .also(self.module.functions[program.index()].span, "this takes the whole program");
            self.problems.push(problem.help("call them with `{rewrite ?item}`"));
        }
    }

    fn writers(&self) -> Writers {
        let mut writers =
            Writers { functions: vec![false; self.module.functions.len()], plain: false };
        let mut pending: Vec<_> = self.effects.0.iter().collect();
        loop {
            let found: Vec<_> = pending
                .extract_if(.., |(_, effects)| {
                    effects.iter().any(|it| writers.change(it).is_some())
                })
                .collect();
            if found.is_empty() {
                return writers;
            }
            for (function, _) in found {
                let Some(id) = *function else {
                    writers.plain = true;
                    continue;
                };
                let traversers = self.takers(id).into_iter();
                let traversers =
                    traversers.filter(|other| self.declared[other.index()].style.is_some());
                traversers.chain([id]).for_each(|it| writers.functions[it.index()] = true);
            }
        }
    }
}
