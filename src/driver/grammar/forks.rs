//! Finds a grammar whose alternatives start alike at so many levels that pest cannot even check it.
//!
//! pest looks for left recursion along every path from a rule to its first token.

use pest::iterators::{Pair, Pairs};
use pest_meta::parser::Rule as Meta;
use rustc_hash::FxHashMap;

use crate::syntax::descend;

const MAX_PATHS: u64 = 1_000_000;

/// The name of the innermost rule that has too many paths.
pub(super) fn overgrown(grammar: Pairs<'_, Meta>) -> Option<Pair<'_, Meta>> {
    let definitions = grammar.filter_map(|definition| {
        let mut parts = definition.into_inner();
        Some((parts.next()?, parts.find(|part| part.as_rule() == Meta::expression)?))
    });
    let definitions: Vec<_> = definitions.collect();
    let bodies = definitions.iter().map(|(name, body)| (name.as_str(), body.clone())).collect();
    let mut counter = Counter { bodies, paths: FxHashMap::default() };
    let counted = definitions.into_iter().map(|(name, _)| (counter.rule(name.as_str()), name));
    let overgrown = counted.filter(|(paths, _)| *paths > MAX_PATHS);
    overgrown.min_by_key(|(paths, _)| *paths).map(|(_, name)| name)
}

struct Counter<'a> {
    /// Those of the rules whose count has not begun, so that recursion ends.
    bodies: FxHashMap<&'a str, Pair<'a, Meta>>,
    paths: FxHashMap<&'a str, u64>,
}

impl<'a> Counter<'a> {
    fn rule(&mut self, name: &'a str) -> u64 {
        if let Some(body) = self.bodies.remove(name) {
            let paths = descend(|| self.expression(body));
            self.paths.insert(name, paths);
        }
        self.paths.get(name).copied().unwrap_or(1)
    }

    fn expression(&mut self, expression: Pair<'a, Meta>) -> u64 {
        let (mut paths, mut is_first) = (0u64, true);
        for part in expression.into_inner() {
            match part.as_rule() {
                Meta::choice_operator => is_first = true,
                Meta::term if is_first => {
                    is_first = part.clone().into_inner().any(|it| is_skippable(it.as_rule()));
                    paths = paths.saturating_add(self.term(part));
                }
                _ => {}
            }
        }
        paths
    }

    fn term(&mut self, term: Pair<'a, Meta>) -> u64 {
        let paths = term.into_inner().find_map(|part| match part.as_rule() {
            Meta::identifier => Some(self.rule(part.as_str())),
            Meta::expression => Some(descend(|| self.expression(part))),
            _ => None,
        });
        paths.unwrap_or(1)
    }
}

/// Whether a term with this operator may match no text.
fn is_skippable(operator: Meta) -> bool {
    matches!(
        operator,
        Meta::optional_operator
            | Meta::repeat_operator
            | Meta::positive_predicate_operator
            | Meta::negative_predicate_operator
    )
}
