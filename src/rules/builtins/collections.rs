//! Sets and maps. They are listed in the order of `sort`.

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::rules::value::Map;
use crate::syntax::Tree;

pub(super) static ALL: &[Builtin] = &[
    builtin!("set", "(?a ... -> (Set ?a))", "a set of these elements", |m; all| Value::Set(add(m, &Map::default(), all)?)),
    builtin!("map", "((?key ?value) ... -> (Map ?key ?value))", "a map of these pairs; of two with one key, the last counts", |m; pairs| {
        let mut map = Map::default();
        for pair in pairs {
            given(pair.length().filter(|&it| it == 2))?;
            map = put(m, &map, &pair.element(m.tree, 0), &pair.element(m.tree, 1))?;
        }
        Value::Map(map)
    }),
    builtin!("size", "((Set ?a) -> Integer)", "", |_, set| given(set.entries())?.len()),
    builtin!("size", "((Map ?key ?value) -> Integer)", "", |_, map| given(map.entries())?.len()),
    query!("has?", "((Set ?a) (Like ?a) -> Boolean)", "", |tree, set, it| set
        .entries()?
        .get(tree, it)
        .is_some()),
    query!(
        "has?",
        "((Map ?key ?value) (Like ?key) -> Boolean)",
        "whether it has a key",
        |tree, map, key| map.entries()?.get(tree, key).is_some()
    ),
    query!(
        "get",
        "((Map ?key ?value) (Like ?key) -> ?value)",
        "the value of a key; no result if there is none",
        |tree, map, key| map.entries()?.get(tree, key)?.clone()
    ),
    query!(
        "get-or",
        "((Map ?key ?value) (Like ?key) ?value -> ?value)",
        "the same, or else the last argument",
        |tree, map, key, fallback| map.entries()?.get(tree, key).unwrap_or(fallback).clone()
    ),
    builtin!("add", "((Set ?a) ?a ... -> (Set ?a))", "with more elements", |m, set; all| Value::Set(add(m, given(set.entries())?, all)?)),
    builtin!(
        "put",
        "((Map ?key ?value) ?key ?value -> (Map ?key ?value))",
        "with this value for a key",
        |m, map, key, value| Value::Map(put(m, given(map.entries())?, key, value)?)
    ),
    builtin!("remove", "((Set ?a) (Like ?a) ... -> (Set ?a))", "without some elements", |m, set; all| Value::Set(remove(m, set, all)?)),
    builtin!("remove", "((Map ?key ?value) (Like ?key) ... -> (Map ?key ?value))", "without some keys", |m, map; all| Value::Map(remove(m, map, all)?)),
    builtin!("union", "((Set ?a) ... -> (Set ?a))", "what any of them has", |m; sets| Value::Set(merge(m, sets, Map::union)?)),
    builtin!("union", "((Map ?key ?value) ... -> (Map ?key ?value))", "where several have a key, the value is the first one's", |m; maps| {
        Value::Map(merge(m, maps, Map::union)?)
    }),
    builtin!(
        "union-by",
        "((Map ?key ?value) (Map ?key ?value) (?value ?value -> ?value) -> (Map ?key ?value))",
        "where both have a key, the function combines its values",
        |m, first, second, combine| {
            let mut map = given(first.entries())?.clone();
            for entry in given(second.entries())?.iter() {
                let value = match map.get(m.tree, &entry.key).cloned() {
                    Some(old) => m.apply(combine, [old, entry.value.clone()])?,
                    None => entry.value.clone(),
                };
                map = put(m, &map, &entry.key, &value)?;
            }
            Value::Map(map)
        }
    ),
    builtin!("intersection", "((Set ?a) (Like (Set ?a)) ... -> (Set ?a))", "what all of them have", |m; sets| {
        Value::Set(merge(m, given(Some(sets).filter(|it| !it.is_empty()))?, Map::intersection)?)
    }),
    builtin!("intersection", "((Map ?key ?value) (Map ?key ?value) ... -> (Map ?key ?value))", "the keys that have one value in all of them", |m; maps| {
        Value::Map(merge(m, given(Some(maps).filter(|it| !it.is_empty()))?, Map::intersection)?)
    }),
    builtin!("difference", "((Set ?a) (Like (Set ?a)) ... -> (Set ?a))", "what only the first has", |m; sets| Value::Set(merge(m, sets, Map::difference)?)),
    builtin!("elements", "((Set ?a) -> (List ?a))", "as a list", |m, set| keys(m, set)?),
    builtin!("keys", "((Map ?key ?value) -> (List ?key))", "its keys", |m, map| keys(m, map)?),
    builtin!("entries", "((Map ?key ?value) -> (List (?key ?value)))", "its pairs", |m, map| {
        let map = given(map.entries())?;
        m.spend(4 * map.len())?;
        map.iter().map(|it| Value::pair(it.key.clone(), it.value.clone())).collect::<Value>()
    }),
];

/// A change copies the branches on the way to its key.
fn path_length(map: &Map) -> usize {
    (map.len() + 1).ilog2() as usize + 1
}

fn add(machine: &mut Machine, set: &Map, all: &[Value]) -> Outcome<Map> {
    machine.spend(all.len() * path_length(set))?;
    Ok(all.iter().fold(set.clone(), |set, element| set.add(machine.tree, element.clone())))
}

fn put(machine: &mut Machine, map: &Map, key: &Value, value: &Value) -> Outcome<Map> {
    machine.spend(path_length(map))?;
    Ok(map.put(machine.tree, key.clone(), value.clone()))
}

fn remove(machine: &mut Machine, from: &Value, keys: &[Value]) -> Outcome<Map> {
    let from = given(from.entries())?;
    machine.spend(keys.len() * path_length(from))?;
    Ok(keys.iter().fold(from.clone(), |map, key| map.remove(machine.tree, key)))
}

fn merge(
    machine: &mut Machine,
    all: &[Value],
    merge: fn(&Map, &Tree, &Map) -> Map,
) -> Outcome<Map> {
    let Some((first, rest)) = all.split_first() else { return Ok(Map::default()) };
    rest.iter().try_fold(given(first.entries())?.clone(), |so_far, next| {
        let next = given(next.entries())?;
        let merged = merge(&so_far, machine.tree, next);
        machine.spend(1 + merged.len().saturating_sub(so_far.len().max(next.len())))?;
        Ok::<_, Stop>(merged)
    })
}

fn keys(machine: &mut Machine, of: &Value) -> Outcome {
    let map = given(of.entries())?;
    machine.spend(map.len())?;
    Ok(map.iter().map(|entry| entry.key.clone()).collect())
}
