//! Trees and their variables. All that concerns scope follows from `binds`.

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::ir::{Layout, Role, Step, Var};
use crate::rules::value::Map;
use crate::syntax::{Atom, Node, descend};

pub(super) static ALL: &[Builtin] = &[
    builtin!("size", "(Tree -> Integer)", "the number of forms and variables", |m, tree| {
        let roots = roots(m, tree)?;
        let size = m.measure(&roots)?;
        m.spend(size / 8).map(|()| size)?
    }),
    builtin!(
        "fresh",
        "(Var -> Local)",
        "a new variable, with the name of a symbol or of another",
        |m, like| {
            let name = match like {
                Value::Leaf(Atom::Local(local), _) => m.tree.name(*local),
                _ => given(like.symbol())?,
            };
            let local = Atom::Local(m.tree.fresh(name));
            Value::Leaf(local.clone(), Some(m.tree.leaf(local)))
        }
    ),
    builtin!(
        "fresh-symbol",
        "(Var -> Symbol)",
        "a new label or global, such as `else.3`, that no piece of the program has",
        |m, like| {
            let name = match like {
                Value::Leaf(Atom::Local(local), _) => m.tree.name(*local),
                _ => given(like.symbol())?,
            };
            m.spend(8 + name.as_str().len())?;
            Atom::Symbol(m.fresh_symbol(name.as_str()))
        }
    ),
    builtin!(
        "free",
        "(Tree -> (Set Local))",
        "the variables that it uses and does not bind",
        |m, tree| {
            let mut all = Map::default();
            for root in roots(m, tree)? {
                let more = free(m, root)?;
                all = all.union(m.tree, &more);
            }
            Value::Set(all)
        }
    ),
    builtin!(
        "binders",
        "(Tree -> (List Local))",
        "the variables that the form itself binds",
        |m, tree| {
            let node = given(tree.to_node(m.tree))?;
            m.tree
                .binders(node)
                .into_iter()
                .map(|it| Value::from(Atom::Local(it)))
                .collect::<Value>()
        }
    ),
    builtin!(
        "substitute",
        "(Var Tree ?tree -> ?tree)",
        "the last, with the second in place of each free use of the first",
        |m, variable, value, tree| {
            let [variable, value, tree] = [variable, value, tree].map(|it| it.to_node(m.tree));
            let (variable, value, tree): (Var, _, _) =
                (given(variable.and_then(|it| m.tree.as_var(it)))?, given(value)?, given(tree)?);
            let size = m.measure(&[value, tree])?;
            m.spend(size / 8)?;
            let result = m.tree.replace_uses(tree, variable, value);
            Value::of(m.tree, result)
        }
    ),
    builtin!(
        "copy",
        "(?tree -> ?tree)",
        "the same with new variables for all that it binds",
        |m, tree| m.copy(tree.clone())?
    ),
    builtin!(
        "canonical",
        "(?tree -> ?tree)",
        "the first that this run has seen of those equal to it up to renaming, for use as a key",
        |m, tree| {
            let key = std::slice::from_ref(tree);
            m.canonical.get(m.tree, key).cloned().unwrap_or_else(|| {
                m.canonical.set(m.tree, key, tree.clone());
                tree.clone()
            })
        }
    ),
    builtin!(
        "id",
        "(Tree -> Integer)",
        "a number for this very node, for a key that tells equal trees apart; a shared node has one",
        |_, tree| given(tree.origin())?.index()
    ),
];

/// A tree, or the trees in an inner list of a form.
fn roots(machine: &mut Machine, tree: &Value) -> Outcome<Vec<Node>> {
    let node = given(tree.to_node(machine.tree))?;
    Ok(machine.tree.unlisted(&[node]))
}

/// The sets of forms with binders are kept, so that asking at each level of a nest stays linear.
fn free(machine: &mut Machine, node: Node) -> Outcome<Map> {
    let Some(layout) = Layout::of(machine.tree, node) else {
        let local = machine.tree.local(node).map(|_| Value::of(machine.tree, node));
        return Ok(local.into_iter().fold(Map::default(), |set, it| set.add(machine.tree, it)));
    };
    if let Some(known) = machine.free.get(&node) {
        return Ok(known.clone());
    }
    machine.spend(1)?;
    let (fields, mut steps) = (layout.body.fields_of(machine.tree, node), Vec::new());
    layout.in_scope_order(machine.tree, node, &fields, |step| steps.push(step));
    let (mut all, mut bound) = (Map::default(), vec![Map::default()]);
    for step in steps {
        let visible = bound.last().cloned().unwrap_or_default();
        match step {
            Step::Bind(at) => {
                bound.push(visible.add(machine.tree, Value::of(machine.tree, fields[at].1)))
            }
            Step::Unbind(_) => _ = bound.pop(),
            Step::Visit(at) if fields[at].0.role == Role::Data => {}
            Step::Visit(at) => {
                let inner =
                    descend(|| free(machine, fields[at].1))?.difference(machine.tree, &visible);
                all = match all.len() >= inner.len() {
                    true => all.union(machine.tree, &inner),
                    false => inner.union(machine.tree, &all),
                };
            }
        }
    }
    if !layout.bindings.is_empty() {
        machine.free.insert(node, all.clone());
    }
    Ok(all)
}
