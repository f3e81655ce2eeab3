//! Finds the route through the languages, and the stretch of it on which each pass runs.
//!
//! The passes that change the language have to form one path. Stretch `n` lies between the `n`th of
//! them and the next. A route may come back to a language, so a pass may have a choice.

use super::pipeline::Member;
use crate::syntax::yaml::Named;
use crate::syntax::yaml::lists;
use crate::syntax::{Diagnostic, listing};

pub(super) struct Chain {
    /// The members that change the language, in order.
    pub changers: Vec<usize>,
    /// The stretch whose language each member reads.
    pub stretches: Vec<usize>,
}

impl Chain {
    /// With `hastens_detours`, an added pass that leaves a language goes before the others in it.
    pub fn find(members: &[Member], hastens_detours: bool) -> Result<Chain, Diagnostic> {
        let Some(first) = members.iter().find(|it| !it.is_added).or(members.first()) else {
            return Err(Diagnostic::error("the pipeline has no passes"));
        };
        let mut waiting: Vec<_> =
            (0..members.len()).filter(|&it| members[it].pass.changes_language()).collect();
        waiting.sort_by_key(|&it| !members[it].is_added);
        let is_written = |name: &str| waiting.iter().any(|&it| members[it].pass.to.name == name);
        let mut unwritten =
            members.iter().filter(|it| !it.is_added && !is_written(&it.pass.from.name));
        let start = &unwritten.next().unwrap_or(first).pass.from.name;
        let changers = route(members, start, &mut waiting);
        let languages: Vec<_> = [start]
            .into_iter()
            .chain(changers.iter().map(|&it| &members[it].pass.to.name))
            .collect();
        let mut stretches = Vec::new();
        for (index, member) in members.iter().enumerate() {
            let own = changers.iter().position(|&it| it == index);
            let stretch = match member.pass.changes_language() {
                true => own,
                false => choose_stretch(members, &changers, &languages, index, hastens_detours),
            };
            stretches.push(stretch.ok_or_else(|| stranded(member, &languages))?);
        }
        Ok(Chain { changers, stretches })
    }
}

/// Hierholzer's walk: a path that uses every pass if there is one, and otherwise a path that
/// leaves some out.
fn route(members: &[Member], start: &str, waiting: &mut Vec<usize>) -> Vec<usize> {
    let (mut open, mut done) = (Vec::<usize>::new(), Vec::new());
    loop {
        let here = open.last().map_or(start, |&last| &members[last].pass.to.name);
        match waiting.iter().position(|&it| members[it].pass.from.name == here) {
            Some(next) => open.push(waiting.remove(next)),
            None if open.is_empty() => break,
            None => done.extend(open.pop()),
        }
    }
    let mut here = start;
    done.reverse();
    done.retain(|&it| {
        let follows = members[it].pass.from.name == here;
        here = if follows { &members[it].pass.to.name } else { here };
        follows
    });
    done
}

fn choose_stretch(
    members: &[Member],
    changers: &[usize],
    languages: &[&String],
    index: usize,
    hastens_detours: bool,
) -> Option<usize> {
    let Member { pass, is_added, .. } = &members[index];
    let possible: Vec<_> =
        (0..languages.len()).filter(|&it| *languages[it] == pass.from.name).collect();
    let precedes = |&changer: &usize| {
        let is_listed_before = !is_added && !members[changer].is_added && changer < index;
        is_listed_before || pass.after.iter().any(|it| members[changer].is_called(&it.name))
    };
    let earliest = changers.iter().rposition(precedes).map_or(0, |position| position + 1);
    let is_overtaken = |&detour: &usize| {
        hastens_detours && overtakes(&members[detour], &members[index], &members[index..])
    };
    let is_settled = |stretch: usize| !changers.get(stretch).is_some_and(is_overtaken);
    possible
        .iter()
        .find(|&&stretch| stretch >= earliest && is_settled(stretch))
        .or(possible.last())
        .copied()
}

/// Whether a detour comes before another pass of its language. Like any added pass it runs as early
/// as it can, but the passes that it waits for keep their order, and so do those listed before them.
fn overtakes(detour: &Member, other: &Member, from_other_on: &[Member]) -> bool {
    if names(&detour.pass.before, other) {
        return true;
    }
    let mut listed_peers = from_other_on.iter().filter(|member| {
        member.pass.from.name == other.pass.from.name
            && !member.pass.changes_language()
            && !member.is_requested
    });
    outranks(detour, other) && !listed_peers.any(|peer| waits_for(detour, peer))
}

/// The command line's passes go first, then those that a pipeline adds, then a user's own.
fn outranks(member: &Member, other: &Member) -> bool {
    let urgency = |it: &Member| (it.is_requested, it.is_added);
    let is_users = |it: &Member| it.listed_by.is_some();
    urgency(member) > urgency(other) || is_users(member) && !is_users(other) && !other.is_requested
}

fn waits_for(detour: &Member, peer: &Member) -> bool {
    let is_declared = names(&detour.pass.after, peer) || names(&peer.pass.before, detour);
    let gives_a_need = peer.pass.gives.iter().any(|fact| lists(&detour.pass.needs, &fact.name));
    // The detour may have no rule for a form that is removed.
    is_declared || gives_a_need || !peer.pass.removes.is_empty()
}

fn names(list: &[Named], member: &Member) -> bool {
    list.iter().any(|it| member.is_called(&it.name))
}

fn stranded(member: &Member, languages: &[&String]) -> Diagnostic {
    let (name, from) = (&member.pass.name, &member.pass.from.name);
    let message = match languages.contains(&from) {
        true => format!(
            "pass `{name}` turns `{from}` into `{}`, and no pass leads back",
            member.pass.to.name
        ),
        false => format!("pass `{name}` reads `{from}`, which no pass before it writes"),
    };
    member
        .pass
        .place
        .of_key("from")
        .error(message)
        .note(format!("the pipeline goes through {}", listing(languages, "and")))
}
