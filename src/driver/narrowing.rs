//! Checks the leaves of a program against the tests of its language's terminals.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use crate::ir::{Fault, Field, Kinds, Language, Sort};
use crate::rules::{FreshNames, Functions, Occasion, Role, Rules, Setting};
use crate::syntax::{Diagnostic, Node, Tree};

/// By the name of the terminal.
pub(crate) struct Tests(BTreeMap<String, Rules>);

pub(super) enum Objection {
    Leaf(Fault),
    /// The test itself has reached a limit.
    Test(Diagnostic),
}

impl Tests {
    pub(super) fn load(
        language: &std::sync::Arc<Language>,
        functions: &Functions,
    ) -> Result<Tests, Diagnostic> {
        let setting = Setting::plain(Role::Pass, language, functions);
        let mut tests = BTreeMap::new();
        for narrowing in &language.narrowings {
            let Some(test) = narrowing.test.clone() else { continue };
            let rules = Rules::load_predicate(&narrowing.name, test, &setting)?;
            tests.insert(narrowing.name.clone(), rules);
        }
        Ok(Tests(tests))
    }

    pub fn by_terminal(&self) -> &BTreeMap<String, Rules> {
        &self.0
    }

    /// The items have the shape that the language asks for.
    pub(super) fn check(
        &self,
        tree: &mut Tree,
        language: &Language,
        items: &[Node],
    ) -> Result<(), Objection> {
        let mut pending: Vec<_> = items.iter().rev().map(|&item| (language.start, item)).collect();
        while let Some((sort, node)) = pending.pop() {
            let nonterminal = &language.nonterminals[sort];
            let Some(production) = tree.tag(node).and_then(|tag| nonterminal.production(tag))
            else {
                let bare = nonterminal.productions.iter().filter_map(|it| it.bare());
                self.check_leaf(tree, language, node, bare.collect())?;
                continue;
            };
            for &(field, part) in production.body.fields_of(tree, node).iter().rev() {
                match field.sort {
                    Sort::Nonterminal(sort) => pending.push((sort, part)),
                    Sort::Terminal(_) => self.check_leaf(tree, language, part, vec![field])?,
                }
            }
        }
        Ok(())
    }

    /// One of the fields has to admit it.
    fn check_leaf(
        &self,
        tree: &mut Tree,
        language: &Language,
        leaf: Node,
        mut fields: Vec<&Field>,
    ) -> Result<(), Objection> {
        fields.retain(
            |it| matches!(it.sort, Sort::Terminal(kinds) if kinds.meets(Kinds::of(tree, leaf))),
        );
        let Some(first) = fields.first() else { return Ok(()) };
        let terminals = fields.iter().map(|it| it.sort_name.as_str());
        if self.any_admits(tree, language, terminals.collect(), leaf).map_err(Objection::Test)? {
            return Ok(());
        }
        let message = format!("`{}` fails the test of `{}`", tree.print(leaf), first.sort_name);
        Err(Objection::Leaf(Fault::new(leaf, message)))
    }

    fn any_admits(
        &self,
        tree: &mut Tree,
        language: &Language,
        terminals: SmallVec<[&str; 4]>,
        leaf: Node,
    ) -> Result<bool, Diagnostic> {
        let kinds = Kinds::of(tree, leaf);
        for terminal in terminals {
            let Some(narrowing) = language.narrowing(terminal) else { return Ok(true) };
            let members = narrowing.members.iter().filter(|(_, own)| own.meets(kinds));
            let holds = |tree: &mut Tree, test: &Rules| {
                let names = &mut FreshNames::default();
                let holds = test.holds_of(tree, leaf, Occasion::plain(terminal, 1, names));
                holds.map_err(|it| it.reword(|it| it.replacen("pass", "the test of", 1)))
            };
            if self.any_admits(tree, language, members.map(|(name, _)| &**name).collect(), leaf)?
                && self.0.get(terminal).map_or(Ok(true), |test| holds(tree, test))?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
