//! The functions that rules can call, and those that make sense in every language.

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::ir::Var;
use crate::syntax::{Atom, Diagnostic, Node, Tree, descend};

type Run = dyn Fn(&mut Tree, &[Node]) -> Option<Node> + Send + Sync;

/// When it returns `None`, the rule that called it does not apply.
#[derive(Clone)]
pub(crate) struct Function {
    pub arity: RangeInclusive<usize>,
    pub run: Arc<Run>,
}

#[derive(Clone)]
pub(crate) struct Functions(BTreeMap<String, Function>);

const ANY: RangeInclusive<usize> = 0..=usize::MAX;

impl Functions {
    pub fn add(
        &mut self,
        name: &str,
        arity: RangeInclusive<usize>,
        run: impl Fn(&mut Tree, &[Node]) -> Option<Node> + Send + Sync + 'static,
    ) {
        self.0.insert(name.into(), Function { arity, run: Arc::new(run) });
    }

    pub(super) fn find(&self, name: &str) -> Result<Function, Diagnostic> {
        self.0
            .get(name)
            .cloned()
            .ok_or_else(|| Diagnostic::unknown("function", name, self.0.keys()))
    }

    fn add_atom(
        &mut self,
        name: &str,
        arity: RangeInclusive<usize>,
        run: impl Fn(&Tree, &[Node]) -> Option<Atom> + Send + Sync + 'static,
    ) {
        self.add(name, arity, move |tree, nodes| run(tree, nodes).map(|atom| tree.leaf(atom)));
    }

    fn add_arithmetic(&mut self) {
        type Step = fn(i64, i64) -> Option<i64>;
        let steps: [(_, Step); 7] = [
            ("+", i64::checked_add),
            ("-", i64::checked_sub),
            ("*", i64::checked_mul),
            ("quotient", i64::checked_div),
            ("remainder", i64::checked_rem),
            ("min", |a, b| Some(a.min(b))),
            ("max", |a, b| Some(a.max(b))),
        ];
        for (name, step) in steps {
            self.add_atom(name, 2..=usize::MAX, move |tree, nodes| {
                let (first, mut rest) = (integer(tree, nodes[0])?, nodes[1..].iter());
                rest.try_fold(first, |so_far, &node| step(so_far, integer(tree, node)?))
                    .map(Atom::Integer)
            });
        }
        type Test = fn(Ordering) -> bool;
        let tests: [(_, Test); 5] = [
            ("<", Ordering::is_lt),
            ("<=", Ordering::is_le),
            ("=", Ordering::is_eq),
            (">=", Ordering::is_ge),
            (">", Ordering::is_gt),
        ];
        for (name, test) in tests {
            self.add_atom(name, 2..=2, move |tree, nodes| {
                Some(Atom::Boolean(test(integer(tree, nodes[0])?.cmp(&integer(tree, nodes[1])?))))
            });
        }
    }
}

impl Default for Functions {
    fn default() -> Self {
        let mut all = Functions(BTreeMap::new());
        all.add_arithmetic();
        all.add_atom("count", ANY, |_, nodes| Some(Atom::Integer(nodes.len() as i64)));
        all.add_atom("size", ANY, |tree, nodes| {
            Some(Atom::Integer(
                tree.unlisted(nodes).into_iter().map(|node| tree.size(node) as i64).sum(),
            ))
        });
        all.add_atom("same?", 2..=2, |tree, nodes| {
            Some(Atom::Boolean(tree.equivalent(nodes[0], nodes[1])))
        });
        all.add_atom("one-of?", 1..=usize::MAX, |tree, nodes| {
            Some(Atom::Boolean(nodes[1..].iter().any(|&other| tree.equivalent(nodes[0], other))))
        });
        all.add_atom("uses", 1..=usize::MAX, |tree, nodes| {
            Some(Atom::Integer(uses(tree, tree.as_var(nodes[0])?, &nodes[1..])))
        });
        all.add_atom("free-in?", 1..=usize::MAX, |tree, nodes| {
            let var = tree.as_var(nodes[0])?;
            Some(Atom::Boolean(
                tree.unlisted(&nodes[1..])
                    .into_iter()
                    .any(|it| tree.free_variables(it).contains(&var)),
            ))
        });
        all.add_atom("name-of", 1..=1, |tree, nodes| {
            Some(Atom::Symbol(tree.as_var(nodes[0])?.name(tree)))
        });
        all.add("substitute", 3..=3, |tree, nodes| {
            let var = tree.as_var(nodes[0])?;
            Some(substitute(tree, nodes[2], (var, nodes[1])))
        });
        all
    }
}

fn integer(tree: &Tree, node: Node) -> Option<i64> {
    match tree.atom(node)? {
        Atom::Integer(integer) => Some(*integer),
        _ => None,
    }
}

fn uses(tree: &Tree, var: Var, scopes: &[Node]) -> i64 {
    let mut uses = 0;
    for scope in tree.unlisted(scopes) {
        tree.each_use(scope, |used, _| uses += i64::from(used == var));
    }
    uses
}

/// `node` may be an inner list of a form, such as one binding of a `let`.
fn substitute(tree: &mut Tree, node: Node, replacement: (Var, Node)) -> Node {
    let Some(parts) = tree.as_list(node).map(<[_]>::to_vec) else {
        return tree.substitute(node, [replacement]);
    };
    let parts: Vec<_> =
        parts.into_iter().map(|part| descend(|| substitute(tree, part, replacement))).collect();
    tree.rebuilt(node, &parts)
}
