//! Lists. Templates do the rest: `(?a ... ?b ...)` appends, and `({f ?x} ...)` maps.

use super::{Builtin, Machine, Outcome, Stop, Value, given};
use crate::rules::value::{List, compare};

pub(super) static ALL: &[Builtin] = &[
    builtin!("size", "((List ?a) -> Integer)", "the number of elements", |_, list| given(
        list.length()
    )?),
    builtin!(
        "get",
        "((List ?a) Integer -> ?a)",
        "the element at a position, counted from 0",
        |m, list, position| {
            let position = position.small().and_then(|it| usize::try_from(it).ok());
            list.element(m.tree, given(position.filter(|&it| Some(it) < list.length()))?)
        }
    ),
    builtin!(
        "has?",
        "((List ?a) (Like ?a) -> Boolean)",
        "whether it has an element",
        |m, list, wanted| {
            m.spend(list.length().unwrap_or(0) / 8)?;
            list.elements(m.tree).any(|it| compare(m.tree, &it, wanted).is_eq())
        }
    ),
    builtin!("append", "((List ?a) ... -> (List ?a))", "the lists one after another", |m; lists| {
        let join = |whole: List, next: &Value| m.append(&whole, &next.clone().into_list(m.tree));
        Value::List(lists.iter().try_fold(List::EMPTY, join)?)
    }),
    builtin!(
        "reverse",
        "((List ?a) -> (List ?a))",
        "the elements from last to first",
        |m, list| elements(m, list)?.into_iter().rev().collect::<Value>()
    ),
    builtin!(
        "range",
        "(Integer Integer -> (List Integer))",
        "from the first up to, and without, the second",
        |m, start, end| {
            let (start, end) = (given(start.small())?, given(end.small())?);
            let length = end.saturating_sub(start).max(0) as usize;
            m.check_length(length)?;
            m.spend(length)?;
            (start..end).map(Value::from).collect::<Value>()
        }
    ),
    builtin!(
        "zip",
        "((List ?a) (List ?b) -> (List (?a ?b)))",
        "pairs, as many as the shorter has",
        |m, a, b| {
            elements(m, a)?
                .into_iter()
                .zip(elements(m, b)?)
                .map(|(a, b)| Value::pair(a, b))
                .collect::<Value>()
        }
    ),
    builtin!("sort", "((List ?a) -> (List ?a))", "in rising order", |m, list| {
        let mut all = elements(m, list)?;
        all.sort_by(|a, b| compare(m.tree, a, b));
        Value::List(all.into())
    }),
    builtin!(
        "sort-by",
        "((List ?a) (?a -> ?key) -> (List ?a))",
        "by a key; equal ones keep their order",
        |m, list, key| {
            let mut keyed = Vec::new();
            for element in elements(m, list)? {
                keyed.push((m.apply(key, [element.clone()])?, element));
            }
            keyed.sort_by(|(a, _), (b, _)| compare(m.tree, a, b));
            keyed.into_iter().map(|(_, element)| element).collect::<Value>()
        }
    ),
    builtin!(
        "filter",
        "((List ?a) (?a -> Boolean) -> (List ?a))",
        "the elements that pass a test; one that it has no result for does not",
        |m, list, test| {
            let mut kept = Vec::new();
            for element in elements(m, list)? {
                match m.apply(test, [element.clone()]) {
                    Err(Stop::Declined) => {}
                    truth => kept.extend((!truth?.is_false()).then_some(element)),
                }
            }
            Value::List(kept.into())
        }
    ),
    builtin!(
        "fold-left",
        "((List ?a) ?b (?b ?a -> ?b) -> ?b)",
        "takes a value through the elements from first to last",
        |m, list, start, step| {
            elements(m, list)?
                .into_iter()
                .try_fold(start.clone(), |so_far, it| m.apply(step, [so_far, it]))?
        }
    ),
];

fn elements(machine: &mut Machine, list: &Value) -> Outcome<Vec<Value>> {
    machine.spend(given(list.length())?)?;
    Ok(list.elements(machine.tree).collect())
}
