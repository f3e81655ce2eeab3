//! Finds the route through the languages, and the stretch of it on which each pass runs.
//!
//! The passes that change the language have to form one path. Stretch `n` lies between the `n`th of
//! them and the next. A route may come back to a language, so a pass may have a choice.

use super::pass::lists;
use super::pipeline::Member;
use crate::syntax::yaml::Named;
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
    let is_settled = |stretch: usize| {
        changers.get(stretch).is_none_or(|&it| !(hastens_detours && overtakes(members, it, index)))
    };
    possible
        .iter()
        .find(|&&stretch| stretch >= earliest && is_settled(stretch))
        .or(possible.last())
        .copied()
}

/// Whether a detour that starts with `changer` comes before another pass of its language. Like any
/// added pass it runs as early as it can, but the passes that it waits for keep their order.
fn overtakes(members: &[Member], changer: usize, index: usize) -> bool {
    let (detour, other) = (&members[changer], &members[index]);
    let names = |list: &[Named], member: &Member| list.iter().any(|it| member.is_called(&it.name));
    let is_peer = |member: &&Member| {
        member.pass.from.name == other.pass.from.name && !member.pass.changes_language()
    };
    let is_awaited = |member: &Member| {
        names(&detour.pass.after, member)
            || names(&member.pass.before, detour)
            || !member.pass.removes.is_empty()
            || member.pass.gives.iter().any(|fact| lists(&detour.pass.needs, &fact.name))
    };
    let is_preferred = (detour.is_requested, detour.is_added)
        > (other.is_requested, other.is_added)
        || detour.listed_by.is_some() && other.listed_by.is_none() && !other.is_requested;
    names(&detour.pass.before, other)
        || is_preferred
            && !members[index..]
                .iter()
                .filter(is_peer)
                .filter(|it| !it.is_requested)
                .any(is_awaited)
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
