//! Graphs. One is a map from each node to its successors.

use petgraph::algo::{dominators, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::rules::value::{Map, Table};

pub(super) static ALL: &[Builtin] = &[
    builtin!(
        "components",
        "((Map ?node (Set ?node)) -> (List (List ?node)))",
        "the strongly connected components, each after those that it leads to",
        |m, edges| {
            let graph = Graph::new(m, edges)?.graph;
            let component = |mut nodes: Vec<NodeIndex>| {
                nodes.sort_unstable();
                nodes.into_iter().map(|node| graph[node]).collect::<Vec<_>>()
            };
            kosaraju_scc(&graph).into_iter().map(component).collect::<Vec<_>>()
        }
    ),
    builtin!(
        "dominators",
        "((Map ?node (Set ?node)) ?node -> (Map ?node ?node))",
        "the immediate dominator of each other node that can be reached from a root",
        |m, edges, root| {
            let mut graph = Graph::new(m, edges)?;
            let (root, graph) = (graph.node(m, root), graph.graph);
            let found = dominators::simple_fast(&graph, root);
            let pairs = graph
                .node_indices()
                .filter_map(|node| Some((node, found.immediate_dominator(node)?)));
            pairs
                .fold(Map::EMPTY, |map, (node, dominator)| {
                    map.put(&mut m.heap, graph[node], graph[dominator])
                })
                .as_map()
        }
    ),
];

#[derive(Default)]
struct Graph {
    graph: DiGraph<Value, ()>,
    indices: Table<NodeIndex>,
}

impl Graph {
    fn new(machine: &mut Machine, edges: Value) -> Outcome<Graph> {
        let (mut graph, edges) = (Graph::default(), given(edges.entries())?.listed(&machine.heap));
        edges.iter().for_each(|entry| _ = graph.node(machine, entry.key));
        for entry in edges {
            let (from, successors) =
                (graph.node(machine, entry.key), given(entry.value.entries())?);
            machine.spend(1 + successors.len())?;
            for successor in successors.listed(&machine.heap) {
                let to = graph.node(machine, successor.key);
                graph.graph.add_edge(from, to, ());
            }
        }
        Ok(graph)
    }

    fn node(&mut self, machine: &mut Machine, value: Value) -> NodeIndex {
        let key = &[value];
        self.indices.get(&machine.heap, key).copied().unwrap_or_else(|| {
            let index = self.graph.add_node(value);
            self.indices.set(&mut machine.heap, key, index);
            index
        })
    }
}
