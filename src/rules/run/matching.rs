//! Matches patterns that fit a value in one way at most. `search` has the others.

use super::Machine;
use crate::rules::code::{Branch, Column, Constant, Head, Item, Members, Pattern, Test};
use crate::rules::value::{Entry, Heap, Value, is_same};
use crate::syntax::{Node, Tag};

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn matches(&mut self, pattern: &Pattern, value: Value, base: usize) -> bool {
        self.test(pattern, value, base) || self.watch_mismatch(pattern, value)
    }

    #[inline(always)]
    fn test(&mut self, pattern: &Pattern, value: Value, base: usize) -> bool {
        match &pattern.test {
            Test::Any => true,
            Test::Bind { slot, .. } => {
                self.stack[base + slot.index()] = value;
                true
            }
            Test::Member(members) => members.has(&self.heap, value),
            // `?x:kind`
            Test::All(all)
                if let [kind, name] = &all[..]
                    && let (Test::Member(members), Test::Bind { slot, .. }) =
                        (&kind.test, &name.test)
                    && !self.is_observed =>
            {
                self.stack[base + slot.index()] = value;
                members.has(&self.heap, value)
            }
            Test::Branch(branch) => match value.branch() {
                Some(node) if branch.is_fixed() => self.fixed_branch(branch, node, base),
                _ => self.branch(branch, value, base),
            },
            rarer => self.rarer_test(rarer, value, base),
        }
    }

    #[inline(never)]
    fn rarer_test(&mut self, test: &Test, value: Value, base: usize) -> bool {
        match test {
            Test::Same { slot, .. } => {
                let first = self.stack[base + slot.index()];
                first.is_poison() || is_same(&self.heap, first, value)
            }
            Test::Move { from, to } => {
                self.stack[base + to.index()] = self.stack[base + from.index()];
                true
            }
            Test::Constant(Constant::Atom(atom)) => self.heap.is_atom(value, atom),
            Test::Constant(Constant::Big(integer)) => self.heap.big(value) == Some(integer),
            Test::All(all) => all.iter().all(|it| self.matches(it, value, base)),
            Test::Either(all) => all.iter().any(|it| self.test(it, value, base)),
            Test::Not(pattern) => !self.matches_somehow(pattern, value, base),
            Test::Any | Test::Bind { .. } | Test::Member(_) | Test::Branch(_) => false,
        }
    }

    #[inline(never)]
    fn branch(&mut self, branch: &Branch, value: Value, base: usize) -> bool {
        let Some(elements) = self.open(branch, value, base) else { return false };
        let (spare, mut position) = (elements.length().unwrap_or(0) - branch.singles, 0);
        for item in &branch.items {
            let is_match = match (&item.columns, &item.pattern.test) {
                (_, Test::Any) => true,
                (None, _) => {
                    self.matches(&item.pattern, self.heap.element(elements, position), base)
                }
                (Some(columns), _) => {
                    self.sequence(item, columns, elements.slice(position, spare), base)
                }
            };
            if !is_match {
                return false;
            }
            position += if item.columns.is_some() { spare } else { 1 };
        }
        true
    }

    #[inline(never)]
    fn fixed_branch(&mut self, branch: &Branch, node: Node, base: usize) -> bool {
        let links = self.heap.tree.links(node);
        if self.heap.tree.tag(node).map(Head::Node) != Some(branch.head)
            || links.len() != branch.singles
        {
            return false;
        }
        for (link, Item { pattern, .. }) in links.zip(&branch.items) {
            let tree = &*self.heap.tree;
            if !matches!(pattern.test, Test::Any)
                && !self.matches(pattern, Value::of(tree, tree.linked(link)), base)
            {
                return false;
            }
        }
        true
    }

    /// Matches the head and what follows a dot, and gives the elements if their number fits.
    #[inline(always)]
    pub(super) fn open(&mut self, branch: &Branch, value: Value, base: usize) -> Option<Value> {
        let elements = match branch.head {
            Head::Node(tag) => {
                let node = value.branch()?;
                let fits = match branch.tail.as_deref() {
                    None => self.heap.tree.tag(node) == Some(tag),
                    Some(tail) => self.matches_tail(tail, node, base),
                };
                fits.then(|| Value::run(self.heap.tree.links(node)))?
            }
            Head::List if value.is_list() => value,
            Head::List => self.listed(value)?,
            Head::Data(wanted) => {
                (self.heap.constructor(value) == Some(wanted)).then_some(value)?
            }
        };
        let spare = elements.length()?.checked_sub(branch.singles)?;
        (spare == 0 || branch.singles < branch.items.len()).then_some(elements)
    }

    /// The elements of a set, or the pairs of a map.
    #[cold]
    fn listed(&mut self, table: Value) -> Option<Value> {
        let entries = table.entries()?.listed(&self.heap);
        self.charge(4 * entries.len());
        let element =
            |it: Entry| if table.is_set() { it.key } else { self.heap.value((it.key, it.value)) };
        let elements: Vec<_> = entries.into_iter().map(element).collect();
        Some(self.heap.list(&elements))
    }

    #[inline(never)]
    fn matches_tail(&mut self, item: &Item, list: Node, base: usize) -> bool {
        let tree = &*self.heap.tree;
        let (tail, end) = (tree.tail(list).map(|it| Value::of(tree, it)), tree.links(list).end);
        match &item.columns {
            None => tail.is_some_and(|tail| self.matches(&item.pattern, tail, base)),
            Some(columns) => {
                let one_or_none = Value::run(end..end + usize::from(tail.is_some()));
                matches!(tree.tag(list), Some(Tag::LIST | Tag::DOTTED))
                    && self.sequence(item, columns, one_or_none, base)
            }
        }
    }

    /// Matches each element in the first way that it does.
    #[inline(always)]
    pub(super) fn sequence(
        &mut self,
        item: &Item,
        columns: &[Column],
        elements: Value,
        base: usize,
    ) -> bool {
        match (&item.pattern.test, columns) {
            (Test::Any, _) => true,
            (Test::Bind { .. }, [column]) => {
                self.stack[base + column.sequence.index()] = elements;
                true
            }
            _ => self.each_element(item, columns, elements, base),
        }
    }

    #[inline(never)]
    fn each_element(
        &mut self,
        item: &Item,
        columns: &[Column],
        elements: Value,
        base: usize,
    ) -> bool {
        let pattern = &item.pattern;
        let length = elements.length().unwrap_or(0);
        if item.binds_only_whole() {
            self.bind_whole(columns, elements, base);
            return (0..length).all(|position| {
                self.matches(pattern, self.heap.element(elements, position), base)
            });
        }
        self.start_columns(columns, length, base);
        for position in 0..length {
            if !self.matches(pattern, self.heap.element(elements, position), base) {
                return false;
            }
            self.fill_columns(columns, position, base);
        }
        true
    }

    #[inline]
    pub(super) fn bind_whole(&mut self, columns: &[Column], elements: Value, base: usize) {
        columns.iter().for_each(|column| self.stack[base + column.sequence.index()] = elements);
    }

    #[inline]
    pub(super) fn start_columns(&mut self, columns: &[Column], length: usize, base: usize) {
        for column in columns {
            self.stack[base + column.sequence.index()] = self.heap.blank_list(length);
        }
    }

    /// Puts the value that each variable has now in its sequence.
    #[inline]
    pub(super) fn fill_columns(&mut self, columns: &[Column], position: usize, base: usize) {
        for Column { sequence, element } in columns {
            self.heap.fill_in(
                self.stack[base + sequence.index()],
                position,
                self.stack[base + element.index()],
            );
        }
    }
}

impl Item {
    /// It is a sequence with no variable, or with one for each element as a whole.
    #[inline]
    pub(super) fn binds_only_whole(&self) -> bool {
        let names_whole =
            |all: &[Pattern]| matches!(all.last(), Some(Pattern { test: Test::Bind { .. }, .. }));
        !self.pattern.is_ambiguous
            && match (self.columns.as_deref(), &self.pattern.test) {
                (Some([]), _) | (Some([_]), Test::Bind { .. }) => true,
                (Some([_]), Test::All(all)) => names_whole(all),
                _ => false,
            }
    }
}

impl Branch {
    /// It has no sequence and no tail.
    #[inline(always)]
    fn is_fixed(&self) -> bool {
        self.tail.is_none() && self.singles == self.items.len()
    }
}

impl Members {
    #[inline(never)]
    fn has(&self, heap: &Heap, value: Value) -> bool {
        match (value.branch().and_then(|node| heap.tree.tag(node)), heap.constructor(value)) {
            (Some(tag), _) if tag.is_production() => self.tags.contains(&tag),
            (_, Some(constructor)) => self.constructors.contains(&constructor),
            _ => heap.is_among(value, &self.leaves),
        }
    }
}
