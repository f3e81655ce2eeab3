//! Matches patterns that may fit a value in several ways.
//!
//! Each step takes what remains to be done, so that a failed guard tries the next way.

use super::{Machine, Outcome};
use crate::rules::code::{Column, Item, Pattern, Test};
use crate::rules::value::Value;

pub(super) type Then<'t, 'a> = &'t mut dyn FnMut(&mut Machine<'a>) -> Outcome<bool>;

/// An element that a guard refuses whatever the other variables are.
#[derive(Clone, Copy)]
pub(super) struct Refuted<'a> {
    pub drivers: &'a [Column],
    pub position: usize,
}

/// The values of the variables of a sequence for one of its elements.
type Way = Vec<Value>;

impl<'a> Machine<'a> {
    pub(super) fn search(
        &mut self,
        pattern: &Pattern,
        value: Value,
        base: usize,
        then: Then<'_, 'a>,
    ) -> Outcome<bool> {
        match &pattern.test {
            _ if !pattern.is_ambiguous => Ok(self.matches(pattern, value, base) && then(self)?),
            Test::All(all) => self.search_all(all, &|_| value, 0, base, then),
            Test::Either(all) => {
                for alternative in all {
                    if self.search(alternative, value, base, then)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Test::Branch(branch) => match self.open(branch, value, base) {
                Some(elements) => self.search_items(&branch.items, elements, base, then),
                None => Ok(self.watch_mismatch(pattern, value)),
            },
            _ => Ok(false),
        }
    }

    #[inline(always)]
    pub(super) fn matches_somehow(&mut self, pattern: &Pattern, value: Value, base: usize) -> bool {
        match pattern.is_ambiguous {
            true => self.search(pattern, value, base, &mut |_| Ok(true)).unwrap_or(false),
            false => self.matches(pattern, value, base),
        }
    }

    /// Matches the patterns from `next` on, each against the value for its position.
    pub(super) fn search_all(
        &mut self,
        patterns: &[Pattern],
        value_at: &dyn Fn(usize) -> Value,
        next: usize,
        base: usize,
        then: Then<'_, 'a>,
    ) -> Outcome<bool> {
        let Some(pattern) = patterns.get(next) else { return then(self) };
        self.deeper(|machine| {
            machine.search(pattern, value_at(next), base, &mut |machine| {
                machine.search_all(patterns, value_at, next + 1, base, then)
            })
        })
    }

    fn search_items(
        &mut self,
        items: &[Item],
        elements: Value,
        base: usize,
        then: Then<'_, 'a>,
    ) -> Outcome<bool> {
        let length = elements.length().unwrap_or(0);
        let Some((item, later)) = items.split_first() else {
            return Ok(length == 0 && then(self)?);
        };
        let singles = later.iter().filter(|item| item.columns.is_none()).count();
        let mut rest = |machine: &mut Self, taken: usize| {
            let rest = elements.slice(taken, length - taken);
            machine.deeper(|machine| machine.search_items(later, rest, base, then))
        };
        let Some(most) = length.checked_sub(singles) else { return Ok(false) };
        let Some(columns) = &item.columns else {
            let first = (most > 0).then(|| self.heap.element(elements, 0));
            return first.map_or(Ok(false), |it| {
                self.search(&item.pattern, it, base, &mut |it| rest(it, 1))
            });
        };
        // Two sequences take time by the length of the list. More would take it by a power of that.
        let cost = usize::from(later.len() > singles + 1);
        let least = if singles == later.len() { most } else { 0 };
        for taken in least..=most {
            self.spend(cost * length)?;
            let sequence = elements.slice(0, taken);
            // The elements before the last have matched already.
            if taken > least && item.binds_only_whole() {
                if !self.matches(&item.pattern, self.heap.element(elements, taken - 1), base) {
                    return Ok(false);
                }
                self.bind_whole(columns, sequence, base);
                if rest(self, taken)? {
                    return Ok(true);
                }
                continue;
            }
            let is_found = match item.pattern.is_ambiguous {
                true => {
                    self.search_sequence(item, columns, sequence, base, &mut |it| rest(it, taken))?
                }
                false if self.sequence(item, columns, sequence, base) => rest(self, taken)?,
                false => return Ok(false),
            };
            if is_found {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tries each combination of the ways in which the elements match, the last changing fastest.
    fn search_sequence(
        &mut self,
        item: &Item,
        columns: &[Column],
        elements: Value,
        base: usize,
        then: Then<'_, 'a>,
    ) -> Outcome<bool> {
        let mut ways = Vec::new();
        for position in 0..elements.length().unwrap_or(0) {
            ways.push(self.ways(
                &item.pattern,
                columns,
                self.heap.element(elements, position),
                base,
            )?);
        }
        let mut chosen = vec![0; ways.len()];
        while ways.iter().all(|all| !all.is_empty()) {
            self.spend(1 + ways.len())?;
            for (index, column) in columns.iter().enumerate() {
                let values = ways.iter().zip(&chosen).map(|(all, &way)| all[way][index]);
                self.stack[base + column.sequence.index()] =
                    self.heap.list(&values.collect::<Vec<_>>());
            }
            self.refuted = None;
            if then(self)? {
                return Ok(true);
            }
            let is_ours = |driver: &Column| columns.iter().any(|it| it.sequence == driver.sequence);
            let refuted = self.refuted.take().filter(|it| it.drivers.iter().all(is_ours));
            if let Some(Refuted { position, .. }) = refuted.filter(|it| it.position < ways.len()) {
                ways[position].remove(chosen[position]);
                chosen.fill(0);
            } else if let Some(last) = (0..ways.len()).rfind(|&at| chosen[at] + 1 < ways[at].len())
            {
                chosen[last] += 1;
                chosen[last + 1..].fill(0);
            } else {
                break;
            }
        }
        Ok(false)
    }

    fn ways(
        &mut self,
        pattern: &Pattern,
        columns: &[Column],
        value: Value,
        base: usize,
    ) -> Outcome<Vec<Way>> {
        let mut ways = Vec::new();
        self.search(pattern, value, base, &mut |machine| {
            ways.push(columns.iter().map(|it| machine.stack[base + it.element.index()]).collect());
            machine.spend(1).map(|()| false)
        })?;
        Ok(ways)
    }
}
