//! Finds the one clause of a pass, and the one use of it, with which a difference in behaviour starts.
//!
//! Where a clause can be left out, it is: if that cures the program, halving its uses finds the one
//! that does harm. A function that has to handle every form has no such clause. There the program is
//! varied instead, and the culprit is the clause that best tells the variants that go wrong from those
//! that do not.

use super::Behaviour;
use super::judge::{Difference, Judge};
use super::meaning::is_in;
use super::shrink::{Test, shrink};
use crate::driver::{Failure, Program, Stage, Step};
use crate::rules::{ClauseId, Firing, Record, Restriction, Rules};
use crate::syntax::{Node, Tree};

const MOST_SUSPECTS: usize = 3;
const MAX_VARIANTS: usize = 1_500;
/// Each of these takes all the fuel that there is.
const MAX_ENDLESS_VARIANTS: usize = 3;

pub(super) enum Culprit {
    /// Without this use, and those after it, the program does what it did.
    Rewrite {
        firing: Firing,
        /// Clauses of analyses, without any of which it does so too.
        relied_on: Vec<ClauseId>,
        /// If that only keeps the form from being lowered: the likeliest of those that lower it.
        likeliest: Vec<ClauseId>,
    },
    /// They apply in each variant that goes wrong, and in the fewest that do not.
    Likeliest(Vec<ClauseId>),
}

struct Inquiry<'a, 'm> {
    judge: &'a mut Judge<'m>,
    step: &'a Step,
    rules: &'a Rules,
    stage: &'a Stage,
    difference: &'a Difference,
}

/// A run of the pass.
struct Trial {
    /// `None` if the output cannot be run.
    is_harmless: Option<bool>,
    /// The output is not of the language that the pass has to write.
    is_unfinished: bool,
    record: Record,
}

pub(super) fn find(
    judge: &mut Judge,
    step: &Step,
    stage: &Stage,
    difference: &Difference,
) -> Result<Option<Culprit>, Failure> {
    let Some(rules) = step.pass().rules().filter(|_| stage.input.items() != stage.output.items())
    else {
        return Ok(None);
    };
    let mut inquiry = Inquiry { judge, step, rules, stage, difference };
    let uses = |id: ClauseId| stage.record.uses.get(id.index()).copied().unwrap_or(0);
    let plain_uses =
        rules.clauses().filter(|(_, it)| it.function.is_none()).map(|(id, _)| uses(id)).sum();
    if !rules.has_functions() {
        // A program that is lowered in part may be of no language that can be run.
        return Ok(match inquiry.halve(None, plain_uses)? {
            Some(firing) => Some(Culprit::Rewrite { firing, relied_on: vec![], likeliest: vec![] }),
            None => inquiry.vary(&[]).map(Culprit::Likeliest),
        });
    }
    let (mut cures, mut evasions) = (Vec::new(), Vec::new());
    for (id, _) in rules.clauses().filter(|&(id, _)| uses(id) > 0) {
        let trial = inquiry.restricted(Some(id), 0)?;
        if trial.is_harmless == Some(true) {
            cures.push(id);
            evasions.extend(trial.is_unfinished.then_some(id));
        }
    }
    let rewrites = |id: &ClauseId| stage.record.firings.iter().any(|it| it.clause == *id);
    let (mut rewriters, analyses): (Vec<_>, Vec<_>) = cures.into_iter().partition(rewrites);
    // The innermost rewrite comes first. Those around it may cure only by cutting off the way to it.
    // So does a clause that only picks a part for its caller.
    let only_picks = |id| evasions.contains(&id) && stage.record.built.iter().all(|it| it.1 != id);
    rewriters.sort_by_cached_key(|&id| {
        (only_picks(id), stage.record.firings.iter().position(|it| it.clause == id))
    });
    if let Some(&id) = rewriters.first().filter(|&&it| !only_picks(it))
        && let Some(firing) = inquiry.halve(Some(id), uses(id))?
    {
        let relied_on = analyses.into_iter().filter(|it| !evasions.contains(it)).collect();
        let likeliest = evasions.contains(&id).then(|| inquiry.vary(&[])).flatten();
        let likeliest = likeliest.filter(|it| !it.contains(&id)).unwrap_or_default();
        return Ok(Some(Culprit::Rewrite { firing, relied_on, likeliest }));
    }
    if !evasions.is_empty() {
        return Ok(inquiry.vary(&[]).map(Culprit::Likeliest));
    }
    Ok(inquiry.vary(&[rewriters, analyses].concat()).map(Culprit::Likeliest))
}

impl Inquiry<'_, '_> {
    /// Halves the number of uses allowed until one is left that makes the difference.
    fn halve(&mut self, clause: Option<ClauseId>, uses: usize) -> Result<Option<Firing>, Failure> {
        let (mut harmless, mut harmful, mut guilty) = (0, uses + 1, None);
        while harmful - harmless > 1 {
            let allowance = harmless.midpoint(harmful);
            let trial = self.restricted(clause, allowance)?;
            match trial.is_harmless {
                Some(true) => harmless = allowance,
                Some(false) => (harmful, guilty) = (allowance, trial.record.latest),
                None => return Ok(None),
            }
        }
        Ok(guilty)
    }

    fn restricted(&mut self, clause: Option<ClauseId>, allowance: usize) -> Result<Trial, Failure> {
        self.run(
            self.stage.input.items(),
            &self.difference.before,
            Some(Restriction { clause, allowance }),
        )
    }

    fn run(
        &mut self,
        items: &[Node],
        before: &Behaviour,
        restriction: Option<Restriction>,
    ) -> Result<Trial, Failure> {
        let (workspace, pass) = (&mut self.judge.compiler.workspace, self.step.pass());
        let occasion =
            crate::rules::Occasion { restriction, ..self.step.occasion(&mut workspace.names) };
        let finished = self.rules.apply(&mut workspace.tree, items, occasion);
        let program = finished
            .items
            .ok()
            .map(|items| Program::written(&workspace.tree, items, finished.text));
        let language = [&pass.from, &pass.to]
            .into_iter()
            .find(|it| program.as_ref().is_some_and(|output| is_in(workspace, it, output)));
        let is_unfinished =
            program.as_ref().is_some_and(|output| !is_in(workspace, &pass.to, output));
        let after = language
            .zip(program)
            .map(|(it, output)| self.judge.run(it, &output, self.difference.previous));
        let is_harmless =
            after.transpose()?.flatten().map(|after| before.is_kept_by(&after, pass) == Some(true));
        Ok(Trial { is_harmless, is_unfinished, record: finished.record })
    }

    /// Chooses among `suspects`, or among all clauses if there are none.
    fn vary(self, suspects: &[ClauseId]) -> Option<Vec<ClauseId>> {
        let (rules, stage, language) = (self.rules, self.stage, self.step.pass().from.clone());
        let is_suspect = |id: ClauseId| {
            stage.record.uses[id.index()] > 0 && (suspects.is_empty() || suspects.contains(&id))
        };
        let alibis = rules.clauses().map(|(id, _)| is_suspect(id).then_some(0)).collect();
        let mut variants = Variants { inquiry: self, alibis, tried: 0, endless: 0 };
        shrink(&mut variants, &language, stage.input.items().to_vec());
        let mut left: Vec<_> = rules
            .clauses()
            .filter_map(|(id, _)| Some((variants.alibis[id.index()]?, id)))
            .collect();
        // Of two that always apply together, the one that builds a tree is the likelier.
        left.sort_by_cached_key(|&(alibis, id)| {
            (alibis, !stage.record.built.iter().any(|(_, builder)| *builder == id))
        });
        let &(fewest, _) = left.first()?;
        let tied = left.into_iter().take_while(|&(alibis, _)| alibis == fewest);
        Some(tied.take(MOST_SUSPECTS).map(|(_, id)| id).collect())
    }
}

struct Variants<'a, 'm> {
    inquiry: Inquiry<'a, 'm>,
    /// For each clause, how many harmless runs it applied in. `None` once one went wrong without it.
    alibis: Vec<Option<usize>>,
    tried: usize,
    endless: usize,
}

impl Variants<'_, '_> {
    fn try_variant(&mut self, items: &[Node]) -> Option<Trial> {
        let Inquiry { judge, step, difference, .. } = &mut self.inquiry;
        let before = judge
            .run(&step.pass().from, &Program::Tree(items.to_vec()), difference.previous)
            .ok()??;
        self.endless += usize::from(before.is_undecided());
        (!before.is_undecided() && !before.is_undefined())
            .then(|| self.inquiry.run(items, &before, None).ok())?
    }
}

impl Test for Variants<'_, '_> {
    fn tree(&mut self) -> &mut Tree {
        &mut self.inquiry.judge.compiler.workspace.tree
    }

    fn passes(&mut self, items: &[Node]) -> bool {
        self.tried += 1;
        let trial = (self.tried <= MAX_VARIANTS && self.endless < MAX_ENDLESS_VARIANTS)
            .then(|| self.try_variant(items));
        let Some(Trial { is_harmless: Some(is_harmless), record, .. }) = trial.flatten() else {
            return false;
        };
        for (alibis, uses) in self.alibis.iter_mut().zip(record.uses) {
            *alibis = match (is_harmless, uses) {
                (true, 1..) => alibis.map(|it| it + 1),
                (false, 0) => None,
                _ => *alibis,
            };
        }
        !is_harmless
    }
}
