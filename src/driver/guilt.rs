//! Words the failure of a pass: what is wrong, where in the user's source, and by which rule.

use rustc_hash::FxHashSet;

use super::{Failure, Stage, Step};
use crate::ir::{Fault, Problem, Var};
use crate::rules::{ClauseId, Firing, Record};
use crate::syntax::yaml::lists;
use crate::syntax::{Diagnostic, Node, Tree};

pub(super) fn invalid(
    tree: &Tree,
    step: &Step,
    stage: &Stage,
    fault: &Fault,
    fact: Option<&str>,
) -> Failure {
    let (pass, name, place) = (step.pass(), step.name(), tree.locate(fault.node));
    let remover = |form: &str| step.removed.iter().find(|it| it.0 == form).map(|it| &it.1);
    let error = match (&fault.problem, fact) {
        (_, Some(fact)) => {
            let error = Diagnostic::error(format!("after pass `{name}`, `{fact}` does not hold"));
            let error = error.at(place, fault.message(tree));
            match lists(&pass.gives, fact) || lists(&pass.to.facts, fact) {
                true => error,
                false => error.help(format!("if that is meant, declare `breaks: [{fact}]`")),
            }
        }
        (Problem::Unbound(local), _) => {
            let binder = tree.sources().locate(tree.binding_span(*local));
            Diagnostic::error(format!("pass `{name}` left `{}` unbound", tree.name(*local)))
                .at(place, "nothing binds it after the pass")
                .at(binder, "its binder came from here")
        }
        (Problem::Foreign { production, .. }, _)
            if let Some(remover) = remover(production.as_str()) =>
        {
            let message = match remover == name {
                true => {
                    format!("pass `{name}` left a `{production}`, which it is declared to remove")
                }
                false => {
                    format!("pass `{name}` wrote a `{production}`, which `{remover}` has removed")
                }
            };
            Diagnostic::error(message).at(place, tree.excerpt(fault.node))
        }
        _ => Diagnostic::error(format!("pass `{name}` wrote invalid `{}`", pass.to.name))
            .at(place, fault.message(tree)),
    };
    Failure::pass(match (pass.rules(), guilty_clause(tree, &stage.record, fault)) {
        (Some(rules), Some(clause)) => {
            rules.mark(error, clause, &format!("this {} fired here", rules.noun(clause)))
        }
        _ => error.at(pass.place.of_key("name").locate(), "in this pass"),
    })
}

/// The clause that built the node at fault or the form that holds it, or else the one that put it there.
fn guilty_clause(tree: &Tree, record: &Record, fault: &Fault) -> Option<ClauseId> {
    let builder = |is_it: &dyn Fn(Node) -> bool| {
        record.built.iter().find(|(node, _)| is_it(*node)).map(|&(_, clause)| clause)
    };
    let by_firing = || guilty_firing(tree, &record.firings, fault).map(|firing| firing.clause);
    let holder = || builder(&|form| tree.unlisted(tree.children(form)).contains(&fault.node));
    match fault.problem {
        Problem::Unbound(_) => by_firing().or_else(holder),
        _ => builder(&|form| form == fault.node).or_else(holder).or_else(by_firing),
    }
}

/// The innermost rewrite that brought the fault about.
fn guilty_firing<'a>(tree: &Tree, firings: &'a [Firing], fault: &Fault) -> Option<&'a Firing> {
    // A rewrite of the ancestors makes a new node, so the two are compared by where they came from.
    let encloses = |node: Node| tree.sources().encloses(tree.span(node), tree.span(fault.node));
    let (near, far): (Vec<_>, Vec<_>) = firings.iter().partition(|firing| encloses(firing.before));
    let is_guilty = |firing: &&Firing| match fault.problem {
        Problem::Unbound(local) => {
            let is_free = |node| tree.free_variables(node).contains(&Var::Local(local));
            is_free(firing.after) && !is_free(firing.before)
        }
        _ => contains(tree, firing.after, fault.node) && !contains(tree, firing.before, fault.node),
    };
    let is_certain = !matches!(fault.problem, Problem::Foreign { .. });
    let only_rule = firings
        .first()
        .filter(|first| is_certain && firings.iter().all(|it| it.clause == first.clause));
    let nearest = near.first().copied().filter(|_| is_certain);
    near.into_iter().chain(far).find(is_guilty).or(nearest).or(only_rule)
}

fn contains(tree: &Tree, root: Node, wanted: Node) -> bool {
    let (mut pending, mut seen) = (vec![root], FxHashSet::default());
    while let Some(node) = pending.pop() {
        if node == wanted {
            return true;
        }
        // A node is made after all that it holds.
        pending.extend(
            tree.children(node).iter().filter(|&&child| child >= wanted && seen.insert(child)),
        );
    }
    false
}

pub(super) fn panicked(tree: &Tree, step: &Step, message: &str) -> Failure {
    // This is how `stacker` fails under a cap on memory.
    if message.contains("failed to allocate stack") {
        return Failure::program(Diagnostic::error(
            "out of memory: the program is nested too deeply",
        ));
    }
    let error = Diagnostic::error(format!("pass `{}` panicked: {message}", step.name()));
    let error = error.at(tree.sources().locate(tree.here), "while it worked on this");
    Failure { is_panic: true, ..Failure::pass(error) }
}

pub(super) fn wrong_kind(step: &Step, verb: &str) -> Failure {
    let pass = step.pass();
    let (key, language) = if verb == "read" { ("from", &pass.from) } else { ("to", &pass.to) };
    let message = format!("the plugin of pass `{}` does not {verb} `{}`", pass.name, language.name);
    Failure::pass(pass.place.of_key(key).error(message))
}
