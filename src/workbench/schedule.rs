//! Shows a plan: as a list, as a graph, or as the reasons for one pass's place.

use std::fmt::Write;

use super::table::{align, row};
use crate::driver::Plan;
use crate::syntax::{Diagnostic, listing};

pub(crate) fn list(plan: &Plan) -> String {
    let describe = |(index, step): (usize, &crate::driver::Step)| {
        let pass = step.pass();
        let languages = match pass.changes_language() {
            true => format!("{} -> {}", pass.from.name, pass.to.name),
            false => pass.from.name.clone(),
        };
        let repeat = plan
            .repeats
            .iter()
            .find(|it| it.steps.contains(&index))
            .map(|it| format!("(repeats in `{}`) ", it.group));
        let again = step.restores.as_ref().map(|fact| format!("(again, for `{fact}`) "));
        let about = repeat.into_iter().chain(again).collect::<String>()
            + pass.about.lines().next().unwrap_or_default();
        let name = step
            .member
            .label
            .as_ref()
            .map_or(pass.name.clone(), |it| format!("{} as {it}", pass.name));
        row([&name, &languages, &about])
    };
    align(&plan.steps.iter().enumerate().map(describe).collect::<Vec<_>>(), 3)
}

/// For Graphviz.
pub(crate) fn dot(plan: &Plan) -> String {
    let mut text = format!("digraph {:?} {{\n  node [shape=box];\n", plan.name);
    for step in plan.steps.iter().filter(|step| step.restores.is_none()) {
        _ = writeln!(text, "  {:?};", step.member.title());
    }
    for (first, second, reason) in plan.graph.edges() {
        _ = writeln!(text, "  {first:?} -> {second:?} [tooltip={reason:?}];");
    }
    text + "}\n"
}

pub(crate) fn why(plan: &Plan, name: &str) -> Result<String, Diagnostic> {
    let (position, mut text) = (plan.position(name)?, String::new());
    for (index, step) in plan.steps.iter().enumerate() {
        if index != position && !step.member.is_called(name) {
            continue;
        }
        let name = step.member.title();
        _ = writeln!(
            text,
            "`{}` is step {} of {}.",
            plan.label(index),
            index + 1,
            plan.steps.len()
        );
        if let Some(fact) = &step.restores {
            _ = writeln!(
                text,
                "  It runs again here because `{fact}` no longer holds, and a later pass needs it."
            );
            continue;
        }
        for (first, _, reason) in plan.graph.edges().filter(|edge| edge.1 == name) {
            _ = writeln!(text, "  after `{first}`: {reason}");
        }
        for (_, second, reason) in plan.graph.edges().filter(|edge| edge.0 == name) {
            _ = writeln!(text, "  before `{second}`: {reason}");
        }
        _ = writeln!(text, "  {}", precedence(plan, index));
    }
    Ok(text)
}

/// What decides a step's place among those that its constraints allow.
fn precedence(plan: &Plan, index: usize) -> String {
    let step = &plan.steps[index];
    if !step.member.is_added {
        return "Within that, it keeps its place in the pipeline's list.".into();
    }
    let own = step.member.title();
    let is_awaited =
        |name: &str| plan.graph.edges().any(|(first, second, _)| (first, second) == (name, &own));
    let earlier = plan.steps[..index].iter().rev().filter(|it| it.restores.is_none());
    let mut ahead: Vec<_> =
        earlier.map(|it| it.member.title()).take_while(|it| !is_awaited(it)).collect();
    ahead.reverse();
    match ahead.is_empty() {
        true => "It was added to the pipeline, so it runs as early as that allows.".into(),
        false => format!(
            "It could run sooner, but other added passes take precedence: {}.",
            listing(ahead, "and")
        ),
    }
}
