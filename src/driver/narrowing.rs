//! Checks the leaves of a program against the tests of its language's terminals.

use std::collections::BTreeMap;

use crate::ir::{Fault, Field, Kinds, Language, Sort};
use crate::rules::{Format, FreshNames, Functions, Occasion, Role, Rules, Setting, Strategy};
use crate::syntax::{Diagnostic, Node, Tree};

/// By the name of the terminal.
pub(crate) struct Tests(BTreeMap<String, Rules>);

impl Tests {
    pub(super) fn load(
        language: &std::sync::Arc<Language>,
        functions: &Functions,
    ) -> Result<Tests, Diagnostic> {
        let setting = Setting {
            format: Format::Two,
            role: Role::Pass,
            inherited: &[],
            from: language,
            to: language,
            strategy: Strategy::Once,
            functions,
            options: &[],
            shared: &[],
            examples: &[],
            absent: &[],
            images: &[],
        };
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
    ) -> Result<(), Fault> {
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
    ) -> Result<(), Fault> {
        fields.retain(
            |it| matches!(it.sort, Sort::Terminal(kinds) if kinds.meets(Kinds::of(tree, leaf))),
        );
        if fields.is_empty()
            || fields.iter().any(|it| self.admits(tree, language, it.sort_name.as_str(), leaf))
        {
            return Ok(());
        }
        let message = format!("`{}` fails the test of `{}`", tree.print(leaf), fields[0].sort_name);
        Err(Fault::new(leaf, message))
    }

    fn admits(&self, tree: &mut Tree, language: &Language, terminal: &str, leaf: Node) -> bool {
        let Some(narrowing) = language.narrowing(terminal) else { return true };
        let kinds = Kinds::of(tree, leaf);
        let mut members = narrowing.members.iter().filter(|(_, own)| own.meets(kinds));
        members.any(|(member, _)| self.admits(tree, language, member, leaf))
            && self.0.get(terminal).is_none_or(|test| {
                test.holds_of(tree, leaf, Occasion::plain(terminal, 1, &mut FreshNames::default()))
            })
    }
}
