//! The schedule: each pass in order, with the language and the facts that hold after it.

use std::ops::Range;
use std::sync::Arc;

use super::chain::Chain;
use super::graph::{Graph, Known};
use super::pipeline::{Member, Pipeline};
use super::{Pass, Registry, Task};
use crate::ir::Language;
use crate::rules::{FreshNames, Occasion};
use crate::syntax::yaml::Named;
use crate::syntax::yaml::lists;
use crate::syntax::{Diagnostic, listing};

pub(crate) struct Plan {
    pub name: String,
    pub steps: Vec<Step>,
    pub repeats: Vec<Repeat>,
    pub graph: Graph,
    pub registry: Arc<Registry>,
}

/// Steps that run again until they change nothing.
pub(crate) struct Repeat {
    pub steps: Range<usize>,
    pub group: String,
    pub most_rounds: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub member: Member,
    /// The language afterwards, without the productions removed so far.
    pub language: Arc<Language>,
    /// Each production that is gone, and the pass that removed it.
    pub removed: Vec<(String, String)>,
    pub facts: Vec<String>,
    /// The fact that this pass is run a second time for.
    pub restores: Option<String>,
}

/// Where a pass that gives a fact may come from.
#[derive(Clone, Copy)]
struct Supply<'a> {
    members: &'a [Member],
    known: &'a dyn Known,
}

impl Step {
    /// The step that runs `member` after `previous`, or by itself.
    pub fn new(member: Member, previous: Option<&Step>) -> Step {
        let pass = &member.pass;
        let mut removed = previous.map_or(vec![], |step| step.removed.clone());
        let mut facts = previous.map_or(vec![], |step| step.facts.clone());
        if pass.changes_language() {
            // Rules pass on what they do not match; a plugin may write any form of its language.
            removed.retain(|(name, _)| !pass.is_like_plugin && !lists(&pass.introduces, name));
            facts.clear();
        }
        removed.extend(pass.removes.iter().map(|form| (form.name.clone(), pass.name.clone())));
        removed.retain(|(name, _)| pass.to.production(name).is_some());
        facts.retain(|fact| !lists(&pass.breaks, fact));
        for fact in pass.to.facts.iter().chain(&pass.gives) {
            if !facts.contains(&fact.name) {
                facts.push(fact.name.clone());
            }
        }
        let language = match previous {
            _ if removed.is_empty() => pass.to.clone(),
            Some(step) if !pass.changes_language() && pass.removes.is_empty() => {
                step.language.clone()
            }
            _ => Arc::new(pass.to.without(|name| removed.iter().any(|it| it.0 == name))),
        };
        Step { member, language, removed, facts, restores: None }
    }

    pub fn pass(&self) -> &Arc<Pass> {
        &self.member.pass
    }

    /// What its rules are run with.
    pub fn occasion<'a>(&'a self, names: &'a mut FreshNames) -> Occasion<'a> {
        let options = self.member.options.iter().map(|(_, value)| value.clone()).collect();
        Occasion {
            pass: self.name(),
            options,
            scale: self.pass().limit_scale,
            names,
            state: None,
            restriction: None,
            watch: None,
        }
    }

    /// What its command or its grammar is run with.
    pub(super) fn task(&self) -> Task<'_> {
        let Pass { name, to, place, limit_scale, .. } = &**self.pass();
        Task { name, to, place, limit_scale: *limit_scale, options: &self.member.options }
    }

    pub fn name(&self) -> &str {
        &self.member.pass.name
    }
}

impl Plan {
    /// Whether some pass makes the program write more to standard error.
    pub fn adds_to_errors(&self) -> bool {
        self.steps.iter().any(|step| step.pass().adds_to_errors)
    }

    pub(super) fn new(
        known: &dyn Known,
        mut pipeline: Pipeline,
        order: &[Vec<String>],
    ) -> Result<Plan, Diagnostic> {
        pipeline.number_runs();
        let members = &pipeline.members;
        let arrange = |hastens_detours| {
            let graph =
                Graph::build(known, &pipeline, &Chain::find(members, hastens_detours)?, order)?;
            graph.sort(members).map(|sorted| (graph, sorted))
        };
        // A detour comes early if the constraints allow that, and otherwise last in its language.
        let (graph, sorted) = arrange(true).or_else(|_| arrange(false))?;
        let mut plan = Plan {
            name: pipeline.name.clone(),
            steps: vec![],
            repeats: vec![],
            graph,
            registry: known.registry().clone(),
        };
        let supply = Supply { members, known };
        for (position, &index) in sorted.iter().enumerate() {
            let member = &members[index];
            let start = plan.steps.len();
            plan.push(member.clone(), supply, 0)?;
            let Some(group) = member.group.as_ref().filter(|group| group.repeats) else { continue };
            if !plan.repeats.iter().any(|it| it.group == group.name) {
                plan.repeats.push(Repeat {
                    steps: start..start,
                    group: group.name.clone(),
                    most_rounds: group.most_rounds,
                });
            }
            if !sorted[position + 1..].iter().any(|&it| members[it].group == member.group) {
                plan.close_repeat(&group.name, supply)?;
            }
        }
        Ok(plan)
    }

    /// In the order they run, without those that only restore a fact.
    pub fn members(&self) -> impl DoubleEndedIterator<Item = &Member> {
        self.steps.iter().filter(|it| it.restores.is_none()).map(|it| &it.member)
    }

    /// The language that a step reads.
    pub fn language_before(&self, step: usize) -> &Arc<Language> {
        step.checked_sub(1)
            .map_or(&self.steps[0].pass().from, |previous| &self.steps[previous].language)
    }

    /// The first step among some whose input is trees with forms, or else any trees.
    pub fn first_to_read_trees(&self, steps: Range<usize>) -> Option<usize> {
        let mut readers = steps.filter(|&step| !self.language_before(step).is_opaque);
        let has_forms =
            |&step: &usize| self.language_before(step).productions().any(|it| it.tag.is_some());
        readers.clone().find(has_forms).or(readers.next())
    }

    fn push(&mut self, member: Member, supply: Supply, depth: usize) -> Result<(), Diagnostic> {
        for fact in &member.pass.needs {
            self.provide(fact, &member.pass, supply, depth)?;
        }
        if let Some(fact) =
            member.pass.needs.iter().find(|fact| !self.holds(&fact.name, &member.pass))
        {
            let message = format!(
                "the passes that give what `{}` needs break `{}`",
                member.pass.name, fact.name
            );
            return Err(fact.place.error(message));
        }
        self.check_coverage(&member.pass)?;
        self.steps.push(Step::new(member, self.steps.last()));
        Ok(())
    }

    fn holds(&self, fact: &str, next: &Pass) -> bool {
        let suffices = |given: &String| self.registry.suffices(given, fact);
        lists(&next.from.facts, fact)
            || self.steps.last().is_some_and(|step| step.facts.iter().any(suffices))
            || self.steps.iter().any(|step| self.registry.gives_undeclared(step.pass(), fact))
    }

    /// Runs the pass that gives a fact once more, if the fact does not hold.
    fn provide(
        &mut self,
        fact: &Named,
        user: &Pass,
        supply: Supply,
        depth: usize,
    ) -> Result<(), Diagnostic> {
        if self.holds(&fact.name, user) {
            return Ok(());
        }
        let (name, language, members) = (&user.name, &user.from.name, supply.members);
        let giver = members
            .iter()
            .find(|member| self.registry.gives_in_place(&member.pass, &fact.name, language))
            .filter(|_| depth < members.len());
        let Some(giver) = giver else {
            let message = format!(
                "pass `{name}` needs `{}`, and no pass of the pipeline gives it in `{language}`",
                fact.name
            );
            let mut known = supply.known.givers(&fact.name, language);
            known.retain(|name| members.iter().all(|member| member.pass.name != *name));
            let error = fact.place.error(message);
            return Err(match known.is_empty() {
                true => error,
                false => error.help(format!("add {}, which gives it", listing(known, "or"))),
            });
        };
        self.push(
            Member { group: None, label: None, run: None, ..giver.clone() },
            supply,
            depth + 1,
        )?;
        self.steps.last_mut().into_iter().for_each(|step| step.restores = Some(fact.name.clone()));
        Ok(())
    }

    /// A round has to end with the facts that the next one starts from.
    fn close_repeat(&mut self, group: &str, supply: Supply) -> Result<(), Diagnostic> {
        let Some(index) = self.repeats.iter().position(|it| it.group == group) else {
            return Ok(());
        };
        let first = self.steps[self.repeats[index].steps.start].clone();
        let place = first.pass().place.of_key("name");
        if self.steps[self.repeats[index].steps.start..]
            .iter()
            .any(|step| step.pass().changes_language())
        {
            return Err(place.error(format!(
                "the language changes inside the group `{group}`, so it cannot repeat"
            )));
        }
        let before =
            self.repeats[index].steps.start.checked_sub(1).map(|it| self.steps[it].facts.clone());
        for name in before.unwrap_or_default() {
            self.provide(&Named { name, place: place.clone() }, first.pass(), supply, 0)?;
        }
        self.repeats[index].steps.end = self.steps.len();
        Ok(())
    }

    /// Rules that change the language have to match every form that the new one lacks.
    fn check_coverage(&self, pass: &Pass) -> Result<(), Diagnostic> {
        let rules = pass
            .rules()
            .filter(|rules| pass.changes_language() && !pass.is_like_plugin && rules.must_cover());
        let language = self.steps.last().map_or(&pass.from, |step| &step.language);
        let lost = rules.map_or(vec![], |rules| rules.left_behind(language));
        if lost.is_empty() {
            return Ok(());
        }
        let message = format!("no pass removes {} before `{}`", listing(lost, "or"), pass.name);
        Err(pass
            .place
            .of_key("to")
            .error(message)
            .note(format!("`{}` has no such form", pass.to.name)))
    }
}
