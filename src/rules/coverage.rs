//! Finds the forms that a pass between two languages would leave behind.

use rustc_hash::FxHashSet;

use super::code::{Clause, Head, Test};
use super::{Format, Rules};
use crate::ir::{Language, Sort};
use crate::syntax::{Symbol, Tag};

impl Rules {
    /// The productions of the input that can reach the output, which lacks them. `input` is the
    /// pass's language, without what earlier passes have removed.
    pub fn left_behind(&self, input: &Language) -> Vec<Symbol> {
        let mut lost = Vec::new();
        let plain: Vec<_> = self.module.plain.clauses().collect();
        if self.module.program.is_none() || !plain.is_empty() {
            let kept =
                plain.iter().flat_map(|it| &it.plain).flat_map(|it| it.kept_sorts.iter().copied());
            self.add_lost(
                input,
                kept.chain([input.start]).collect(),
                &matched(&plain),
                &|_| true,
                &mut lost,
            );
        }
        for traversal in
            self.module.functions.iter().flat_map(|it| &it.traversal).filter(|it| it.crosses)
        {
            let takers = traversal
                .routes
                .iter()
                .flat_map(|it| it.own)
                .map(|id| &self.module.functions[id.index()]);
            let clauses: Vec<_> = takers.flat_map(|function| &function.cases.clauses).collect();
            let is_traversed = |sort: usize| {
                traversal.routes[sort]
                    .own
                    .is_none_or(|id| self.module.functions[id.index()].traversal.is_some())
            };
            if traversal.language.name == input.name {
                self.add_lost(
                    input,
                    traversal.sort.into_iter().collect(),
                    &matched(&clauses),
                    &is_traversed,
                    &mut lost,
                );
            }
        }
        lost
    }

    /// Format 1 has never refused a pass for that if one of its patterns is a variable.
    pub fn must_cover(&self) -> bool {
        let is_variable = |clause: &Clause| matches!(&clause.parameters[0].test, Test::All(all) if !matches!(all[1].test, Test::Constant(_)));
        self.format != Format::One || !self.module.plain.cases.clauses.iter().any(is_variable)
    }

    fn add_lost(
        &self,
        input: &Language,
        mut pending: Vec<usize>,
        matched: &FxHashSet<Tag>,
        is_traversed: &dyn Fn(usize) -> bool,
        lost: &mut Vec<Symbol>,
    ) {
        let (mut seen, mut tags) = (FxHashSet::default(), FxHashSet::default());
        while let Some(sort) = pending.pop() {
            if !seen.insert(sort) || !is_traversed(sort) {
                continue;
            }
            for production in &input.nonterminals[sort].productions {
                match production.tag {
                    Some(tag) if self.to.has(self.carry.tag(tag)) => {
                        let sorts = production.form.fields().into_iter().map(|field| field.sort);
                        pending.extend(sorts.filter_map(|it| {
                            if let Sort::Nonterminal(sort) = it { Some(sort) } else { None }
                        }));
                    }
                    tag => tags.extend(tag.filter(|tag| !matched.contains(tag))),
                }
            }
        }
        for production in
            input.productions().filter(|it| it.tag.is_some_and(|tag| tags.contains(&tag)))
        {
            lost.extend((!lost.contains(&production.name)).then_some(production.name));
        }
    }
}

/// The forms that the first patterns of some clauses mention.
fn matched(clauses: &[&Clause]) -> FxHashSet<Tag> {
    let mut tags = FxHashSet::default();
    for clause in clauses {
        // The nonterminal that a plain rule is tried on says nothing of it, unless that is all there is.
        let pattern = match (&clause.parameters[0].test, &clause.plain) {
            (Test::All(all), Some(_)) if !matches!(all[1].test, Test::Any) => &all[1],
            _ => &clause.parameters[0],
        };
        pattern.each(&mut |pattern| match &pattern.test {
            Test::Branch(branch) if let Head::Node(tag) = branch.head => _ = tags.insert(tag),
            Test::Member(members) => tags.extend(&members.tags),
            _ => {}
        });
    }
    tags
}
