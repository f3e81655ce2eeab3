//! Works out the tables of a module that are indexed by tags, whose numbers differ between processes.

use super::{Cases, Decision, FunctionId, Module, Way, dispatch};
use crate::ir::Role;

pub(in crate::rules) fn link(module: &mut Module) {
    let functions = module.functions.iter_mut().map(|function| &mut function.cases);
    for cases in functions.chain([&mut module.plain.cases, &mut module.plain.for_items]) {
        cases.decision = Decision::new(&cases.clauses);
        cases.positions = (0..cases.clauses.len()).collect();
    }
    module.plain.mask = mask(&module.plain.cases);
    add_masks(module);
    add_ways(module);
}

fn mask(cases: &Cases) -> u64 {
    cases.clauses.iter().fold(0, |mask, clause| mask | dispatch::mask(&clause.parameters[0]))
}

/// A subtree with none of the forms in a traversal's mask gives what a leaf does.
fn add_masks(module: &mut Module) {
    for index in 0..module.functions.len() {
        let of_member = |id: &FunctionId| match &module.functions[id.index()] {
            member if member.traversal.is_some() => mask(&member.cases),
            _ => u64::MAX,
        };
        let family = module.functions[index].traversal.iter().flat_map(|it| &it.family);
        let all = family.map(of_member).fold(0, |all, it| all | it);
        module.functions[index].traversal.iter_mut().for_each(|it| it.mask = all);
    }
}

/// Settles for each form what a traversal does with it, once the decision trees are there.
fn add_ways(module: &mut Module) {
    for index in 0..module.functions.len() {
        let Some(traversal) = &module.functions[index].traversal else { continue };
        let ways = traversal.language.nonterminals.iter().zip(&traversal.routes).map(
            |(nonterminal, route)| {
                let mut ways = Vec::new();
                for (tag, production) in
                    nonterminal.productions.iter().filter_map(|it| Some((it.tag?, it)))
                {
                    let within = route.within.iter().find(|(sort, _)| {
                        traversal.language.nonterminals[*sort].production(tag).is_some()
                    });
                    let taker = route
                        .own
                        .or(within.map(|&(_, id)| id))
                        .map(|id| &module.functions[id.index()]);
                    ways.resize(ways.len().max(usize::from(tag.0) + 1), Way::Keep);
                    ways[usize::from(tag.0)] = if taker.is_some_and(|it| {
                        it.is_always_called() || it.cases.decision.may_start_with(tag)
                    }) {
                        Way::Ask
                    } else if traversal.crosses
                        || production.form.fields().iter().any(|it| it.role == Role::Subtree)
                    {
                        Way::Descend
                    } else {
                        Way::Keep
                    };
                }
                ways
            },
        );
        let ways: Vec<_> = ways.collect();
        let routes = module.functions[index].traversal.iter_mut().flat_map(|it| &mut it.routes);
        routes.zip(ways).for_each(|(route, ways)| route.ways = ways);
    }
}
