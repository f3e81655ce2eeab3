//! The constraints between passes as a graph, in which every edge has its reason.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use petgraph::Direction::Incoming;
use petgraph::algo::{astar, tarjan_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

use super::Registry;
use super::chain::Chain;
use super::pipeline::{Member, Pipeline, called, no_such_member};
use crate::syntax::Diagnostic;
use crate::syntax::yaml::lists;
use crate::syntax::yaml::{Named, Place};

/// What ordering has to know of the declarations outside the pipeline.
pub(super) trait Known {
    fn registry(&self) -> &Arc<Registry>;
    /// Whether any file declares such a pass, or a built-in pipeline such a group.
    fn has_pass(&self, name: &str) -> bool;
    /// The built-in passes that give a fact in a language. This loads them all, so it is for errors.
    fn givers(&self, fact: &str, language: &str) -> Vec<String>;
}

/// Why one pass runs before another.
#[derive(Clone)]
pub(crate) enum Reason {
    /// The first writes the language that the second reads.
    Writes(String),
    /// The second turns the first one's language into another.
    Leaves(String),
    Removes(Named),
    Needs(Named),
    Declared(&'static str, Named),
    /// Two runs of one pass.
    Listed,
    /// By the key `order`.
    Ordered(Named),
    Requested,
}

/// Node `n` is member `n`.
pub(crate) struct Graph(DiGraph<String, Reason>);

impl Graph {
    pub(super) fn build(
        known: &dyn Known,
        pipeline: &Pipeline,
        chain: &Chain,
        order: &[Vec<String>],
    ) -> Result<Graph, Diagnostic> {
        let (mut graph, members) = (Graph(DiGraph::new()), &pipeline.members);
        members.iter().for_each(|member| _ = graph.0.add_node(member.title()));
        let called = |name: &str| called(members, name);
        let runs = |index: usize| {
            (0..members.len()).filter(move |&it| members[it].pass.name == members[index].pass.name)
        };
        for (index, Member { pass, .. }) in members.iter().enumerate() {
            runs(index)
                .rfind(|&it| it < index)
                .into_iter()
                .for_each(|it| graph.add(it, index, Reason::Listed));
            graph.add_languages(members, chain, index);
            graph.add_forms_and_facts(members, chain, index);
            for (key, named) in [("after", &pass.after), ("before", &pass.before)]
                .into_iter()
                .flat_map(|(key, all)| all.iter().map(move |it| (key, it)))
            {
                let others = called(&named.name);
                if others.is_empty() && !known.has_pass(&named.name) {
                    return Err(named.place.mark(no_such_member(&named.name, members.iter())));
                }
                // It is enough to follow the first run of a pass, or to precede the last.
                let is_binding = |&it: &usize| {
                    let mut named = runs(it).filter(|run| others.contains(run));
                    Some(it) == if key == "after" { named.next() } else { named.next_back() }
                };
                for other in others.iter().copied().filter(is_binding) {
                    let (first, second) =
                        if key == "after" { (other, index) } else { (index, other) };
                    graph.add(first, second, Reason::Declared(key, named.clone()));
                }
            }
        }
        if let Some(unknown) = order.iter().flatten().find(|name| called(name).is_empty()) {
            return Err(no_such_member(unknown, members.iter()));
        }
        let mut add_pair = |first: &str, second: &str, reason: Reason| {
            for first in called(first) {
                called(second)
                    .into_iter()
                    .for_each(|second| graph.add(first, second, reason.clone()));
            }
        };
        for names in &pipeline.order {
            // A pass that has been left out since leaves its neighbours in order.
            let present: Vec<_> = names.iter().filter(|it| !called(&it.name).is_empty()).collect();
            present.windows(2).for_each(|pair| {
                add_pair(&pair[0].name, &pair[1].name, Reason::Ordered(pair[1].clone()))
            });
        }
        for pair in order.iter().flat_map(|names| names.windows(2)) {
            add_pair(&pair[0], &pair[1], Reason::Requested);
        }
        Ok(graph)
    }

    /// The members in order. Of those that are free to run, added ones go first, then the first listed.
    pub(super) fn sort(&self, members: &[Member]) -> Result<Vec<usize>, Diagnostic> {
        let graph = &self.0;
        let rank = |index: usize| {
            Reverse(((!members[index].is_requested, !members[index].is_added), index))
        };
        let mut blockers: Vec<_> =
            graph.node_indices().map(|it| graph.edges_directed(it, Incoming).count()).collect();
        let mut free: BinaryHeap<_> =
            (0..members.len()).filter(|&it| blockers[it] == 0).map(rank).collect();
        let mut sorted = Vec::new();
        while let Some(Reverse((_, index))) = free.pop() {
            sorted.push(index);
            for next in graph.neighbors(NodeIndex::new(index)).map(NodeIndex::index) {
                blockers[next] -= 1;
                free.extend((blockers[next] == 0).then(|| rank(next)));
            }
        }
        if sorted.len() == members.len() { Ok(sorted) } else { Err(self.contradiction()) }
    }

    /// Each edge: the earlier pass, the later one, and the reason in words.
    pub fn edges(&self) -> impl Iterator<Item = (&str, &str, String)> {
        self.0.edge_references().map(|edge| {
            let (first, second) = (self.0[edge.source()].as_str(), self.0[edge.target()].as_str());
            (first, second, edge.weight().explain(first, second))
        })
    }

    fn add(&mut self, first: usize, second: usize, reason: Reason) {
        let (first, second) = (NodeIndex::new(first), NodeIndex::new(second));
        if first != second && !self.0.contains_edge(first, second) {
            self.0.add_edge(first, second, reason);
        }
    }

    fn add_languages(&mut self, members: &[Member], chain: &Chain, index: usize) {
        let (stretch, language) = (chain.stretches[index], &members[index].pass.from.name);
        if let Some(previous) = stretch.checked_sub(1) {
            self.add(chain.changers[previous], index, Reason::Writes(language.clone()));
        }
        if let Some(&next) = chain.changers.get(stretch) {
            self.add(index, next, Reason::Leaves(language.clone()));
        }
    }

    fn add_forms_and_facts(&mut self, members: &[Member], chain: &Chain, index: usize) {
        let pass = &members[index].pass;
        let peers = || {
            (0..members.len()).filter(|&it| {
                chain.stretches[it] == chain.stretches[index]
                    && !members[it].pass.changes_language()
            })
        };
        for removed in &pass.removes {
            for writer in peers().filter(|&it| lists(&members[it].pass.introduces, &removed.name)) {
                self.add(writer, index, Reason::Removes(removed.clone()));
            }
        }
        for fact in &pass.needs {
            if let Some(giver) = peers().find(|&it| lists(&members[it].pass.gives, &fact.name)) {
                self.add(giver, index, Reason::Needs(fact.clone()));
            }
        }
    }

    /// Explains the shortest cycle.
    fn contradiction(&self) -> Diagnostic {
        let graph = &self.0;
        let knotted: Vec<_> =
            tarjan_scc(graph).into_iter().filter(|it| it.len() > 1).flatten().collect();
        let cycles = graph
            .edge_references()
            .filter(|it| knotted.contains(&it.source()))
            .filter_map(|edge| astar(graph, edge.target(), |it| it == edge.source(), |_| 1, |_| 0));
        let cycle = cycles.min_by_key(|(length, _)| *length).map_or(vec![], |(_, path)| path);
        let mut error = Diagnostic::error("no order of the passes meets all their constraints");
        for (&first, &second) in cycle.iter().zip(cycle.iter().cycle().skip(1)) {
            let Some(reason) = graph.find_edge(first, second).map(|edge| &graph[edge]) else {
                continue;
            };
            let (first, second) = (&graph[first], &graph[second]);
            let why = reason.explain(first, second);
            error = error
                .at(reason.place().map(Place::locate), "")
                .note(format!("`{first}` runs before `{second}`: {why}"));
        }
        error
    }
}

impl Reason {
    fn explain(&self, first: &str, second: &str) -> String {
        match self {
            Reason::Writes(language) => {
                format!("`{first}` writes `{language}`, which `{second}` reads")
            }
            Reason::Leaves(language) => {
                format!("`{first}` reads `{language}`, which is gone after `{second}`")
            }
            Reason::Removes(form) => {
                format!("`{first}` introduces `{}`, which `{second}` removes", form.name)
            }
            Reason::Needs(fact) => {
                format!("`{first}` gives `{}`, which `{second}` needs", fact.name)
            }
            Reason::Declared(key, other) => {
                let owner = if *key == "after" { second } else { first };
                format!("`{owner}` declares `{key}: {}`", other.name)
            }
            Reason::Listed => "the runs of one pass keep the order of the list".into(),
            Reason::Ordered(_) => "the pipeline's `order` says so".into(),
            Reason::Requested => "`--order` says so".into(),
        }
    }

    fn place(&self) -> Option<&Place> {
        match self {
            Reason::Removes(named)
            | Reason::Needs(named)
            | Reason::Declared(_, named)
            | Reason::Ordered(named) => Some(&named.place),
            _ => None,
        }
    }
}
