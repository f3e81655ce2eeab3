//! The functions on trees that Rust registers. They are all that format 1 can call, and those that
//! make sense in every language are here.

use std::any::Any;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::ir::Var;
use crate::syntax::{Atom, Node, Symbol, Tree};

/// The second argument is what the driver keeps from one input to the next, if a pass is running.
type Run = dyn Fn(&mut Tree, Option<&mut dyn Any>, &[Node]) -> Option<Node> + Send + Sync;

/// When it returns `None`, the call has no result.
pub(crate) struct Registered {
    pub name: String,
    pub arity: RangeInclusive<usize>,
    pub run: Box<Run>,
    /// Written as the type of a function. A nonterminal that the pass's language lacks is any tree.
    pub signature: Option<&'static str>,
    pub about: &'static str,
}

/// A check on the name that a form starts with, in the languages that have a fact.
#[derive(Clone)]
pub(crate) struct Lint {
    pub fact: &'static str,
    pub production: &'static str,
    /// Also gets the number of further parts, if that is fixed.
    pub check: fn(Symbol, Option<usize>) -> Option<Objection>,
}

pub(crate) struct Objection {
    pub message: String,
    pub help: Option<String>,
}

#[derive(Clone)]
pub(crate) struct Functions {
    by_name: BTreeMap<String, Arc<Registered>>,
    pub lints: Vec<Lint>,
}

const ANY: RangeInclusive<usize> = 0..=usize::MAX;

/// The name, signature and description of each function that is registered here.
const DESCRIPTIONS: [(&str, &str, &str); 8] = [
    ("count", "(Tree ... -> Integer)", "the number of its arguments"),
    ("size", "(Tree ... -> Integer)", ""),
    ("same?", "(Tree Tree -> Boolean)", "as `=`, for trees"),
    ("one-of?", "(Tree Tree ... -> Boolean)", "whether the first is the same as any other"),
    ("uses", "(Var Tree ... -> Integer)", "how often a variable is used in the trees"),
    ("free-in?", "(Var Tree ... -> Boolean)", "whether it is free in any of them"),
    ("name-of", "(Var -> Symbol)", "a variable's name"),
    ("substitute", "(Var Tree Tree -> Tree)", ""),
];

impl Functions {
    pub fn add(
        &mut self,
        name: &str,
        arity: RangeInclusive<usize>,
        run: impl Fn(&mut Tree, &[Node]) -> Option<Node> + Send + Sync + 'static,
    ) {
        self.add_with_state(name, arity, move |tree, _, nodes| run(tree, nodes));
    }

    pub fn add_with_state(
        &mut self,
        name: &str,
        arity: RangeInclusive<usize>,
        run: impl Fn(&mut Tree, Option<&mut dyn Any>, &[Node]) -> Option<Node> + Send + Sync + 'static,
    ) {
        let function =
            Registered { name: name.into(), arity, run: Box::new(run), signature: None, about: "" };
        self.by_name.insert(name.into(), Arc::new(function));
    }

    /// Gives a function that has just been added its type, and a line for the reference.
    pub fn describe(&mut self, name: &str, signature: &'static str, about: &'static str) {
        if let Some(function) = self.by_name.get_mut(name).and_then(Arc::get_mut) {
            (function.signature, function.about) = (Some(signature), about);
        }
    }

    pub(super) fn find(&self, name: &str) -> Option<&Arc<Registered>> {
        self.by_name.get(name)
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &Registered> {
        self.by_name.values().map(|function| &**function)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.by_name.keys().map(String::as_str)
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
            self.describe(name, "(Integer ... -> Integer)", "");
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
            self.describe(name, "(Integer Integer -> Boolean)", "");
        }
    }
}

impl Default for Functions {
    fn default() -> Self {
        let mut all = Functions { by_name: BTreeMap::new(), lints: vec![] };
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
            Some(tree.replace_uses(nodes[2], var, nodes[1]))
        });
        DESCRIPTIONS
            .into_iter()
            .for_each(|(name, signature, about)| all.describe(name, signature, about));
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
