//! Finds the clause that built each node. A node that a later pass only copies keeps its author.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::Offsets;
use crate::driver::{Plan, Stage};
use crate::rules::ClauseId;
use crate::syntax::{Node, Span, Tag, Tree};

#[derive(Default)]
pub(super) struct Authors {
    clauses: IndexSet<Author>,
    /// Each gives a position among the clauses.
    by_node: FxHashMap<Node, usize>,
    by_looks: FxHashMap<Looks, usize>,
}

#[derive(PartialEq, Eq, Hash)]
struct Author {
    step: usize,
    clause: usize,
}

/// What a copy has in common with its original.
#[derive(PartialEq, Eq, Hash)]
struct Looks {
    span: Span,
    tag: Option<Tag>,
}

fn looks(tree: &Tree, node: Node) -> Looks {
    Looks { span: tree.span(node), tag: tree.tag(node) }
}

/// It goes into a node only if `visit` says so.
fn walk(tree: &Tree, roots: &[Node], mut visit: impl FnMut(Node) -> bool) {
    let mut pending = roots.to_vec();
    while let Some(node) = pending.pop() {
        if visit(node) {
            pending.extend(tree.children(node));
        }
    }
}

impl Authors {
    pub fn note(&mut self, tree: &Tree, plan: &Plan, stage: &Stage) {
        let (mut old, mut old_looks, mut new) =
            (FxHashSet::default(), FxHashSet::default(), FxHashMap::default());
        walk(tree, stage.input.items(), |it| {
            old_looks.insert(looks(tree, it));
            old.insert(it)
        });
        new.extend(stage.record.built.iter().copied());
        let rules = plan.steps[stage.step].pass().rules();
        for firing in stage
            .record
            .firings
            .iter()
            .filter(|it| rules.is_some_and(|rules| rules.noun(it.clause) == "rule"))
        {
            walk(tree, &[firing.after], |node| {
                let own = looks(tree, node);
                let is_built = !old.contains(&node)
                    && (own == looks(tree, firing.before) || !old_looks.contains(&own));
                is_built && *new.entry(node).or_insert(firing.clause) == firing.clause
            });
        }
        let mut by_looks = FxHashMap::default();
        walk(tree, stage.output.items(), |node| {
            let own = new.get(&node).map(|it| {
                self.clauses.insert_full(Author { step: stage.step, clause: it.index() }).0
            });
            if let Some(author) = own.or_else(|| {
                self.by_node.get(&node).or(self.by_looks.get(&looks(tree, node))).copied()
            }) {
                self.by_node.insert(node, author);
                by_looks.insert(looks(tree, node), author);
            }
            true
        });
        self.by_looks = by_looks;
    }

    /// Counted from 1, and 0 if no clause has built it.
    pub fn of(&self, node: Node) -> usize {
        self.by_node.get(&node).map_or(0, |it| it + 1)
    }

    /// Where each clause stands, and the texts of their files by name.
    pub fn describe(&self, plan: &Plan) -> [Value; 2] {
        let mut files = IndexMap::new();
        let mut describe = |it: &Author| {
            let place = plan.steps[it.step].pass().rules()?.locate(ClauseId::new(it.clause))?;
            let (name, text) = (place.source.name(), place.source.text());
            let (_, offsets) =
                files.entry(name.to_owned()).or_insert_with(|| (json!(text), Offsets::new(text)));
            Some(
                json!({ "pass": plan.label(it.step), "file": name, "start": offsets.of(place.range.start), "end": offsets.of(place.range.end) }),
            )
        };
        let clauses = self.clauses.iter().map(|it| json!(describe(it))).collect();
        [clauses, files.into_iter().map(|(name, (text, _))| (name, text)).collect()]
    }
}
