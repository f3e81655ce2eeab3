//! Validates a program after a step, without looking again at what the step has left alone.

use std::collections::hash_map::Entry;
use std::ops::Range;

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
    valid: FxHashMap<Node, Contents>,
    /// What the contents refer to.
    found: Vec<Node>,
    items: Vec<Node>,
    facts: Vec<String>,
}

/// What checkers need of an item.
struct Contents {
    binders: Range<usize>,
    forms: Range<usize>,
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
            self.valid.retain(|&item, _| tag.is_some_and(|tag| tree.mask(item) & tag.bit() == 0));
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
        let checkers =
            || facts.iter().flat_map(|fact| registry.facts[fact].iter().map(move |it| (fact, it)));
        let new: Vec<_> = checkers().filter(|(fact, _)| !self.facts.contains(fact)).collect();
        if !new.is_empty() {
            let stays_valid = |item: &&Node| {
                new.iter().all(|(_, checker)| match checker {
                    Checker::Forms(watched, _) | Checker::Survey(watched, _) => {
                        !may_hold(tree, **item, watched())
                    }
                    Checker::Item(check) => check(tree, item).is_ok(),
                    Checker::Program(_) | Checker::UniqueNames | Checker::Rules { .. } => true,
                })
            };
            let known = items.iter().filter_map(|item| Some((item, self.valid.remove(item)?)));
            self.valid = known.filter(|it| stays_valid(&it.0)).map(|it| (*it.0, it.1)).collect();
        } else if self.items == items {
            self.facts = facts.to_vec();
            return Ok(());
        }
        let mut validator = Validator::new(language);
        validator.watched = checkers().fold(0, |mask, (_, checker)| match checker {
            Checker::Forms(watched, _) | Checker::Survey(watched, _) => mask | watched(),
            _ => mask,
        });
        let checkers: Vec<_> = checkers().collect();
        let check_each = |check: &dyn Fn(&Checker) -> Result<(), Fault>| {
            checkers.iter().try_for_each(|(fact, checker)| {
                check(checker).map_err(|fault| (fault, Some(fact.as_str())))
            })
        };
        for &item in items {
            let Entry::Vacant(entry) = self.valid.entry(item) else { continue };
            validator.check(tree, language.start, item).map_err(|fault| (fault, None))?;
            check_each(&|checker| match checker {
                Checker::Forms(watched, check) if may_hold(tree, item, watched()) => {
                    check(tree, &validator.forms)
                }
                Checker::Item(check) => check(tree, &item),
                _ => Ok(()),
            })?;
            let [binders, forms] = [&mut validator.binders, &mut validator.forms].map(|nodes| {
                let start = self.found.len();
                self.found.append(nodes);
                start..self.found.len()
            });
            entry.insert(Contents { binders, forms });
        }
        let forms = |item: &Node| (*item, &self.found[self.valid[item].forms.clone()]);
        let binders = |item: &Node| &self.found[self.valid[item].binders.clone()];
        check_each(&|checker| match checker {
            Checker::Program(check) => check(tree, items),
            Checker::Survey(_, check) => check(tree, &items.iter().map(forms).collect::<Vec<_>>()),
            Checker::UniqueNames => unique::check(tree, items.iter().flat_map(binders)),
            _ => Ok(()),
        })?;
        (self.items, self.facts) = (items.to_vec(), facts.to_vec());
        Ok(())
    }
}

fn may_hold(tree: &Tree, item: Node, tags: u64) -> bool {
    tree.mask(item) & tags != 0
}
