//! Trees and their variables. All that concerns scope follows from `binds`.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::ir::{Layout, Role, Step, Var};
use crate::rules::value::Map;
use crate::syntax::{Atom, Local, Node, Symbol, descend};

pub(super) static ALL: &[Builtin] = &[
    builtin!("size", "(Tree -> Integer)", "the number of forms and variables", |m, tree| {
        let roots = roots(m, tree)?;
        let size = m.measure(&roots)?;
        m.spend(size / 8).map(|()| size)?
    }),
    builtin!(
        "within?",
        "(Tree Integer -> Boolean)",
        "whether its size is at most that, without counting any further",
        |m, tree, most| {
            let (roots, most) = (roots(m, tree)?, m.small(most)?.max(0) as usize);
            let size = m.heap.tree.size_up_to(&roots, most);
            m.spend(size.unwrap_or(most) / 8).map(|()| size.is_some())?
        }
    ),
    builtin!(
        "fresh",
        "(Var -> Local)",
        "a new variable, with the name of a symbol or of another",
        |m, like| { m.fresh(name_of(m, like)?) }
    ),
    builtin!(
        "fresh-for",
        "(Var (List ?a) -> (List Local))",
        "one for each element of a list",
        |m, like, list| {
            let (name, length) = (name_of(m, like)?, given(list.length())?);
            m.spend(length)?;
            let variables: Vec<_> = (0..length).map(|_| m.fresh(name)).collect();
            m.heap.list(&variables)
        }
    ),
    builtin!(
        "fresh-symbol",
        "(Var -> Symbol)",
        "a new label or global, such as `else.3`, that no piece of the program has",
        |m, like| {
            let name = name_of(m, like)?;
            m.spend(8 + name.as_str().len())?;
            Atom::Symbol(m.fresh_symbol(name.as_str()))
        }
    ),
    builtin!(
        "free",
        "(Tree -> (Set Local))",
        "the variables that it uses and does not bind",
        |m, tree| {
            let mut all = Map::EMPTY;
            for root in roots(m, tree)? {
                let more = free(m, root)?;
                all = all.union(&mut m.heap, more);
            }
            all.as_set()
        }
    ),
    builtin!(
        "free-in-order",
        "(Tree -> (List Local))",
        "the same, in the order of their first use, where names are unique",
        |m, tree| {
            let node = given(m.heap.node(tree))?;
            free_in_order(m, node)?.into_iter().map(Atom::Local).collect::<Vec<_>>()
        }
    ),
    builtin!(
        "binders",
        "(Tree -> (List Local))",
        "the variables that the form itself binds",
        |m, tree| {
            let node = given(m.heap.node(tree))?;
            m.heap.tree.binders(node).into_iter().map(Atom::Local).collect::<Vec<_>>()
        }
    ),
    builtin!(
        "substitute",
        "(Var Tree ?tree -> ?tree)",
        "the last, with the second in place of each free use of the first",
        |m, variable, value, tree| {
            let [variable, value, tree] = [variable, value, tree].map(|it| m.heap.node(it));
            let (variable, value, tree): (Var, _, _) = (
                given(variable.and_then(|it| m.heap.tree.as_var(it)))?,
                given(value)?,
                given(tree)?,
            );
            let size = m.measure(&[value, tree])?;
            m.spend(size / 8)?;
            let result = m.heap.tree.replace_uses(tree, variable, value);
            Value::of(m.heap.tree, result)
        }
    ),
    builtin!(
        "copy",
        "(?tree -> ?tree)",
        "the same with new variables for all that it binds",
        |m, tree| m.copy(tree)?
    ),
    builtin!(
        "canonical",
        "(?tree -> ?tree)",
        "the first that this run has seen of those equal to it up to renaming, for use as a key",
        |m, tree| {
            m.canonical.get(&m.heap, &[tree]).copied().unwrap_or_else(|| {
                m.canonical.set(&mut m.heap, &[tree], tree);
                tree
            })
        }
    ),
    builtin!(
        "id",
        "(Tree -> Integer)",
        "a number for this very node, for a key that tells equal trees apart; a shared node has one",
        |m, tree| given(tree.origin())?.index()
    ),
];

fn name_of(machine: &Machine, variable: Value) -> Outcome<Symbol> {
    given(variable.local().map(|it| machine.heap.tree.name(it)).or(variable.symbol()))
}

/// A tree, or the trees in an inner list of a form.
fn roots(machine: &mut Machine, tree: Value) -> Outcome<Vec<Node>> {
    let node = given(machine.heap.node(tree))?;
    Ok(machine.heap.tree.unlisted(&[node]))
}

/// The sets of forms with binders are kept, so that asking at each level of a nest stays linear.
fn free(machine: &mut Machine, node: Node) -> Outcome<Map> {
    let Some(layout) = Layout::of(machine.heap.tree, node) else {
        let local = machine.heap.tree.local(node).map(|_| Value::of(machine.heap.tree, node));
        return Ok(local.into_iter().fold(Map::EMPTY, |set, it| set.add(&mut machine.heap, it)));
    };
    if let Some(known) = machine.free.get(&node).and_then(|it| it.entries()) {
        return Ok(known);
    }
    machine.spend(1)?;
    let (form, mut steps) = (layout.scoped(machine.heap.tree, node), Vec::new());
    form.walk(|step| steps.push(step));
    let fields = &form.fields;
    let (mut all, mut bound) = (Map::EMPTY, vec![Map::EMPTY]);
    for step in steps {
        let visible = bound.last().copied().unwrap_or(Map::EMPTY);
        match step {
            Step::Bind(at) => {
                let binder = Value::of(machine.heap.tree, fields[at].1);
                bound.push(visible.add(&mut machine.heap, binder))
            }
            Step::Unbind(_) => _ = bound.pop(),
            Step::Visit(at) if fields[at].0.role == Role::Data => {}
            Step::Visit(at) => {
                let inner =
                    descend(|| free(machine, fields[at].1))?.difference(&mut machine.heap, visible);
                all = match all.len() >= inner.len() {
                    true => all.union(&mut machine.heap, inner),
                    false => inner.union(&mut machine.heap, all),
                };
            }
        }
    }
    if !layout.bindings.is_empty() {
        machine.free.insert(node, machine.heap.keep(all.as_set()));
    }
    Ok(all)
}

/// The answers for the forms like it that it holds are kept, since those are asked about next.
fn free_in_order(machine: &mut Machine, root: Node) -> Outcome<Vec<Local>> {
    if let Some(known) = machine.free_in_order.get(&root) {
        return Ok(known.clone());
    }
    let (mut used, mut bound) = (IndexSet::<_, FxBuildHasher>::default(), FxHashSet::default());
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        machine.spend(1)?;
        let tree = &*machine.heap.tree;
        if node != root && tree.tag(node) == tree.tag(root) {
            used.extend(descend(|| free_in_order(machine, node))?);
        } else {
            used.extend(tree.local(node));
            bound.extend(tree.binders(node));
            pending.extend(tree.children(node).iter().rev());
        }
    }
    let free: Vec<_> = used.into_iter().filter(|it| !bound.contains(it)).collect();
    machine.spend(free.len())?;
    machine.free_in_order.insert(root, free.clone());
    Ok(free)
}
