//! Validates a program after a step, without looking again at what the step has left alone.

use rustc_hash::FxHashMap;

use super::registry::Checker;
use super::{Registry, Step, unique};
use crate::ir::{Fault, Language, Validator};
use crate::syntax::{Node, Tree};

/// A fault, and the fact that it breaks, if that is the trouble.
pub(super) type Complaint<'a> = (Fault, Option<&'a str>);

/// What is known from validating the program before.
#[derive(Default)]
pub(super) struct Inspection {
    /// The items that were valid, with the binders in each.
    binders: FxHashMap<Node, Vec<Node>>,
    items: Vec<Node>,
    facts: Vec<String>,
    /// Forms older than this have passed the checkers of those facts.
    next_node: Option<Node>,
}

impl Inspection {
    /// `is_continued` if the last program validated is this step's input.
    pub fn after<'a>(
        &mut self,
        tree: &Tree,
        registry: &Registry,
        step: &'a Step,
        items: &[Node],
        is_continued: bool,
    ) -> Result<(), Complaint<'a>> {
        let pass = step.pass();
        if !is_continued || pass.changes_language() {
            *self = Inspection::default();
        }
        for removed in &pass.removes {
            let tag = pass.from.production(&removed.name).and_then(|it| it.tag);
            self.binders.retain(|&item, _| tag.is_some_and(|tag| tree.mask(item) & tag.bit() == 0));
            self.items.clear();
        }
        self.check(tree, registry, &step.language, &step.facts, items)
    }

    pub fn check<'a>(
        &mut self,
        tree: &Tree,
        registry: &Registry,
        language: &Language,
        facts: &'a [String],
        items: &[Node],
    ) -> Result<(), Complaint<'a>> {
        let is_new = |fact: &String| !self.facts.contains(fact);
        if self.items == items && !facts.iter().any(is_new) {
            self.facts = facts.to_vec();
            return Ok(());
        }
        let (mut validator, mut changed) = (Validator::new(language), Vec::new());
        validator.oldest = self.next_node.or(Some(Node::FIRST));
        for &item in items {
            if !self.binders.contains_key(&item) {
                validator.check(tree, language.start, item).map_err(|fault| (fault, None))?;
                self.binders.insert(item, std::mem::take(&mut validator.binders));
                changed.push(item);
            }
        }
        for fact in facts {
            let is_wholly_new = is_new(fact) && self.next_node.is_some();
            let check = |checker: &Checker| match checker {
                Checker::Form(check) if is_wholly_new => check(tree, &all_forms(tree, items)),
                Checker::Form(check) => check(tree, &validator.forms),
                Checker::Item(check) => if is_wholly_new { items } else { &changed }
                    .iter()
                    .try_for_each(|it| check(tree, it)),
                Checker::Program(check) => check(tree, items),
                Checker::UniqueNames => {
                    unique::check(tree, items.iter().flat_map(|item| &self.binders[item]))
                }
            };
            registry.facts[fact]
                .iter()
                .try_for_each(check)
                .map_err(|fault| (fault, Some(fact.as_str())))?;
        }
        (self.items, self.facts, self.next_node) =
            (items.to_vec(), facts.to_vec(), Some(tree.next_node()));
        Ok(())
    }
}

fn all_forms(tree: &Tree, items: &[Node]) -> Vec<Node> {
    let mut forms = Vec::new();
    items.iter().for_each(|&item| tree.visit(item, &mut |form| forms.push(form)));
    forms
}
