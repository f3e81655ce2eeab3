//! Lists. Templates do the rest: `(?a ... ?b ...)` appends, and `({f ?x} ...)` maps.

use super::{Builtin, Stop, Value, given};
use crate::rules::value::{Table, compare, is_identical};

pub(super) static ALL: &[Builtin] = &[
    builtin!("size", "((List ?a) -> Integer)", "the number of elements", |m, list| given(
        list.length()
    )?),
    builtin!(
        "get",
        "((List ?a) Integer -> ?a)",
        "the element at a position, counted from 0",
        |m, list, position| {
            let position = m.natural(position)?;
            m.heap.element(list, given(Some(position).filter(|&it| Some(it) < list.length()))?)
        }
    ),
    builtin!(
        "has?",
        "((List ?a) (Like ?a) -> Boolean)",
        "whether it has an element",
        |m, list, wanted| {
            m.spend(list.length().unwrap_or(0) / 8)?;
            m.heap.elements(list).any(|it| is_identical(&m.heap, it, wanted))
        }
    ),
    builtin!("append", "((List ?a) ... -> (List ?a))", "the lists one after another", |m; lists| {
        lists.iter().try_fold(Value::UNIT, |whole, &next| m.append(whole, next))?
    }),
    builtin!(
        "reverse",
        "((List ?a) -> (List ?a))",
        "the elements from last to first",
        |m, list| m.items(list)?.into_iter().rev().collect::<Vec<_>>()
    ),
    builtin!(
        "range",
        "(Integer Integer -> (List Integer))",
        "from the first up to, and without, the second",
        |m, start, end| {
            let (start, end) = (m.small(start)?, m.small(end)?);
            let length = end.saturating_sub(start).max(0) as usize;
            m.check_length(length)?;
            m.spend(length)?;
            (start..end).collect::<Vec<_>>()
        }
    ),
    builtin!(
        "zip",
        "((List ?a) (List ?b) -> (List (?a ?b)))",
        "pairs, as many as the shorter has",
        |m, a, b| { m.items(a)?.into_iter().zip(m.items(b)?).collect::<Vec<_>>() }
    ),
    builtin!(
        "distinct",
        "((List ?a) -> (List ?a))",
        "without the elements that came before",
        |m, list| {
            let (mut elements, mut seen) = (m.items(list)?, Table::default());
            elements.retain(|&it| {
                seen.get(&m.heap, &[it]).is_none() && {
                    seen.set(&mut m.heap, &[it], ());
                    true
                }
            });
            elements
        }
    ),
    builtin!("sort", "((List ?a) -> (List ?a))", "in rising order", |m, list| {
        let mut all = m.items(list)?;
        all.sort_by(|&a, &b| compare(&m.heap, a, b));
        all
    }),
    builtin!(
        "sort-by",
        "((List ?a) (?a -> ?key) -> (List ?a))",
        "by a key; equal ones keep their order",
        |m, list, key| {
            let mut keyed = Vec::new();
            for element in m.items(list)? {
                keyed.push((m.apply(key, [element])?, element));
            }
            keyed.sort_by(|&(a, _), &(b, _)| compare(&m.heap, a, b));
            keyed.into_iter().map(|(_, element)| element).collect::<Vec<_>>()
        }
    ),
    builtin!(
        "filter",
        "((List ?a) (?a -> Boolean) -> (List ?a))",
        "the elements that pass a test; one that it has no result for does not",
        |m, list, test| {
            let mut kept = Vec::new();
            for element in m.items(list)? {
                match m.apply(test, [element]) {
                    Err(Stop::Declined) => {}
                    truth => kept.extend((!truth?.is_false()).then_some(element)),
                }
            }
            kept
        }
    ),
    builtin!(
        "fold-left",
        "((List ?a) ?b (?b ?a -> ?b) -> ?b)",
        "takes a value through the elements from first to last",
        |m, list, start, step| {
            m.items(list)?.into_iter().try_fold(start, |so_far, it| m.apply(step, [so_far, it]))?
        }
    ),
];
