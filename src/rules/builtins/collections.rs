//! Sets and maps. They are listed in the order of `sort`.

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::rules::value::{Heap, Map};

pub(super) static ALL: &[Builtin] = &[
    builtin!("set", "(?a ... -> (Set ?a))", "a set of these elements", |m; all| add(m, Map::EMPTY, all)?.as_set()),
    builtin!("map", "((?key ?value) ... -> (Map ?key ?value))", "a map of these pairs; of two with one key, the last counts", |m; pairs| {
        let mut map = Map::EMPTY;
        for &pair in pairs {
            given(pair.length().filter(|&it| it == 2))?;
            map = put(m, map, m.heap.element(pair, 0), m.heap.element(pair, 1))?;
        }
        map.as_map()
    }),
    builtin!("size", "((Set ?a) -> Integer)", "", |m, set| given(set.entries())?.len()),
    builtin!("size", "((Map ?key ?value) -> Integer)", "", |m, map| given(map.entries())?.len()),
    builtin!("has?", "((Set ?a) (Like ?a) -> Boolean)", "", |m, set, it| given(set.entries())?
        .get(&m.heap, it)
        .is_some()),
    builtin!(
        "has?",
        "((Map ?key ?value) (Like ?key) -> Boolean)",
        "whether it has a key",
        |m, map, key| given(map.entries())?.get(&m.heap, key).is_some()
    ),
    builtin!(
        "get",
        "((Map ?key ?value) (Like ?key) -> ?value)",
        "the value of a key; no result if there is none",
        |m, map, key| given(given(map.entries())?.get(&m.heap, key))?
    ),
    builtin!(
        "get-or",
        "((Map ?key ?value) (Like ?key) ?value -> ?value)",
        "the same, or else the last argument",
        |m, map, key, fallback| given(map.entries())?.get(&m.heap, key).unwrap_or(fallback)
    ),
    builtin!("add", "((Set ?a) ?a ... -> (Set ?a))", "with more elements", |m, set; all| add(m, given(set.entries())?, all)?.as_set()),
    builtin!(
        "put",
        "((Map ?key ?value) ?key ?value -> (Map ?key ?value))",
        "with this value for a key",
        |m, map, key, value| put(m, given(map.entries())?, key, value)?.as_map()
    ),
    builtin!("remove", "((Set ?a) (Like ?a) ... -> (Set ?a))", "without some elements", |m, set; all| remove(m, set, all)?.as_set()),
    builtin!("remove", "((Map ?key ?value) (Like ?key) ... -> (Map ?key ?value))", "without some keys", |m, map; all| remove(m, map, all)?.as_map()),
    builtin!("union", "((Set ?a) ... -> (Set ?a))", "what any of them has", |m; sets| merge(m, sets, Map::union)?.as_set()),
    builtin!("union", "((Map ?key ?value) ... -> (Map ?key ?value))", "where several have a key, the value is the first one's", |m; maps| {
        merge(m, maps, Map::union)?.as_map()
    }),
    builtin!("intersection", "((Set ?a) (Like (Set ?a)) ... -> (Set ?a))", "what all of them have", |m; sets| {
        merge(m, given(Some(sets).filter(|it| !it.is_empty()))?, Map::intersection)?.as_set()
    }),
    builtin!("intersection", "((Map ?key ?value) (Map ?key ?value) ... -> (Map ?key ?value))", "the keys that have one value in all of them", |m; maps| {
        merge(m, given(Some(maps).filter(|it| !it.is_empty()))?, Map::intersection)?.as_map()
    }),
    builtin!("difference", "((Set ?a) (Like (Set ?a)) ... -> (Set ?a))", "what only the first has", |m; sets| merge(m, sets, Map::difference)?.as_set()),
    builtin!("elements", "((Set ?a) -> (List ?a))", "as a list", |m, set| keys(m, set)?),
    builtin!("keys", "((Map ?key ?value) -> (List ?key))", "its keys", |m, map| keys(m, map)?),
    builtin!("entries", "((Map ?key ?value) -> (List (?key ?value)))", "its pairs", |m, map| {
        let map = given(map.entries())?;
        m.spend(4 * map.len())?;
        map.listed(&m.heap).into_iter().map(|it| (it.key, it.value)).collect::<Vec<_>>()
    }),
];

/// A change copies the branches on the way to its key.
fn path_length(map: Map) -> usize {
    (map.len() + 1).ilog2() as usize + 1
}

fn add(machine: &mut Machine, set: Map, all: &[Value]) -> Outcome<Map> {
    machine.spend(all.len() * path_length(set))?;
    Ok(all.iter().fold(set, |set, &element| set.add(&mut machine.heap, element)))
}

fn put(machine: &mut Machine, map: Map, key: Value, value: Value) -> Outcome<Map> {
    machine.spend(path_length(map))?;
    Ok(map.put(&mut machine.heap, key, value))
}

fn remove(machine: &mut Machine, from: Value, keys: &[Value]) -> Outcome<Map> {
    let from = given(from.entries())?;
    machine.spend(keys.len() * path_length(from))?;
    Ok(keys.iter().fold(from, |map, &key| map.remove(&mut machine.heap, key)))
}

fn merge(
    machine: &mut Machine,
    all: &[Value],
    merge: fn(Map, &mut Heap, Map) -> Map,
) -> Outcome<Map> {
    let Some((first, rest)) = all.split_first() else { return Ok(Map::EMPTY) };
    rest.iter().try_fold(given(first.entries())?, |so_far, next| {
        let next = given(next.entries())?;
        let merged = merge(so_far, &mut machine.heap, next);
        machine.spend(1 + merged.len().saturating_sub(so_far.len().max(next.len())))?;
        machine.check_memory().map(|()| merged)
    })
}

fn keys(machine: &mut Machine, of: Value) -> Outcome<Vec<Value>> {
    let map = given(of.entries())?;
    machine.spend(map.len())?;
    Ok(map.listed(&machine.heap).into_iter().map(|entry| entry.key).collect())
}
