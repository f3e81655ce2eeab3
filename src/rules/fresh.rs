//! Works out the hygiene of a template: which names are new variables, and which uses are copies.

use super::term::{Clause, Item, Term, Variable};
use crate::ir::{Field, Layout, Role, Shape, Step, in_scope_order};
use crate::syntax::{Atom, Symbol};

/// Returns whether the template binds one of the pattern's variables more than once.
pub(super) fn resolve(
    template: &mut Term,
    variables: &mut Vec<Variable>,
    clauses: &mut Vec<Clause>,
) -> Result<bool, String> {
    let mut resolver =
        Resolver { variables, clauses, visible: vec![], used: vec![], repeats_binder: false };
    resolver.names(template, 0)?;
    resolver.copies(template, None, 0)?;
    Ok(resolver.repeats_binder)
}

struct Resolver<'a> {
    variables: &'a mut Vec<Variable>,
    clauses: &'a mut Vec<Clause>,
    visible: Vec<Option<(Symbol, usize)>>,
    used: Vec<usize>,
    repeats_binder: bool,
}

/// A field of a form in the template, with the `...` around it.
struct Slot<'a> {
    term: &'a mut Term,
    depth: usize,
    /// The variables under the nearest `...`.
    beside: Vec<usize>,
}

fn slots<'a>(
    items: &'a mut [Item],
    depth: usize,
    beside: &[usize],
    all: &mut Vec<(&'a Field, Slot<'a>)>,
) {
    for Item { term, is_repeated, field } in items {
        let depth = depth + usize::from(*is_repeated);
        let beside = if *is_repeated { term.variables() } else { beside.to_vec() };
        match (field, term) {
            (Some(field), term) => all.push((field, Slot { term, depth, beside })),
            (None, Term::Branch { items, .. }) => slots(items, depth, &beside, all),
            (None, _) => {}
        }
    }
}

impl Resolver<'_> {
    fn names(&mut self, term: &mut Term, depth: usize) -> Result<(), String> {
        let beside = term.variables();
        match term {
            Term::Name(name) => {
                let binder = self.visible.iter().rev().flatten().find(|it| it.0 == *name);
                *term = binder.map_or(Term::Leaf(Atom::Symbol(*name)), |it| Term::variable(it.1));
                Ok(())
            }
            Term::Branch { tag, items } => {
                let Some(layout) = Layout::of_tag(*tag) else { return Ok(()) };
                let mut fields = Vec::new();
                slots(items, depth, &beside, &mut fields);
                let binders = fields.iter_mut().map(|(field, slot)| self.binder(field, slot));
                let binders = binders.collect::<Result<Vec<_>, _>>()?;
                let mut steps = Vec::new();
                in_scope_order(
                    &layout.bindings,
                    &fields,
                    &vec![Default::default(); fields.len()],
                    |step| steps.push(step),
                );
                for step in steps {
                    match step {
                        Step::Bind(at) => self.visible.push(binders[at]),
                        Step::Unbind(_) => _ = self.visible.pop(),
                        Step::Visit(at) => {
                            let slot = &mut fields[at].1;
                            self.names(slot.term, slot.depth)?;
                        }
                    }
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Makes a variable for a name that the template binds.
    fn binder(
        &mut self,
        field: &Field,
        slot: &mut Slot,
    ) -> Result<Option<(Symbol, usize)>, String> {
        let (Role::Binder, &Term::Name(name)) = (field.role, &*slot.term) else { return Ok(None) };
        let like = slot.beside.iter().copied().find(|&it| self.variables[it].depth >= slot.depth);
        if like.is_none() && slot.depth > 0 {
            return Err(format!("no sequence beside `{name}` says how often it repeats"));
        }
        let index = self.variables.len();
        self.variables.push(Variable { name, depth: slot.depth, shape: None, kind: None });
        self.clauses.push(Clause::Fresh { index, like });
        *slot.term = Term::variable(index);
        Ok(Some((name, index)))
    }

    fn copies(&mut self, term: &mut Term, role: Option<Role>, depth: usize) -> Result<(), String> {
        match term {
            Term::Variable { index, is_copy } => {
                let variable = &self.variables[*index];
                if variable.depth > depth {
                    return Err(format!("`{}` is a sequence, so it needs `...`", variable.name));
                }
                let has_role = |wanted| {
                    let mut fields = variable.shape.iter().flat_map(Shape::fields);
                    fields.any(|field| field.role == wanted)
                };
                let is_list = matches!(variable.shape, Some(Shape::Group(_)));
                let binds = role == Some(Role::Binder) || is_list;
                if binds
                    || has_role(Role::Subtree)
                    || variable.shape.is_none() && self.is_computed(*index)
                {
                    let is_again = self.used.contains(index) || variable.depth < depth;
                    self.repeats_binder |= is_again && binds;
                    *is_copy = is_again && !binds;
                    self.used.push(*index);
                }
            }
            Term::Branch { items, .. } => {
                for Item { term, is_repeated, field } in items {
                    let depth = depth + usize::from(*is_repeated);
                    let repeats = |&index: &usize| self.variables[index].depth >= depth;
                    if *is_repeated && !term.variables().iter().any(repeats) {
                        return Err("a `...` in this template follows no sequence".into());
                    }
                    self.copies(term, field.as_ref().map(|field| field.role), depth)?;
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn is_computed(&self, variable: usize) -> bool {
        self.clauses.iter().any(|it| matches!(it, Clause::Computed(index, _) if *index == variable))
    }
}
