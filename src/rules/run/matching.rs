//! Matches patterns that fit a value in one way at most. `search` has the others.

use super::Machine;
use crate::rules::code::{Branch, Column, Constant, Head, Item, Members, Pattern, Test};
use crate::rules::value::{Run, Value, is_same};
use crate::syntax::{Node, Tag, Tree};

impl Machine<'_> {
    #[inline(always)]
    pub(super) fn matches(&mut self, pattern: &Pattern, value: &Value, base: usize) -> bool {
        self.test(pattern, value, base) || self.watch_mismatch(pattern, value)
    }

    #[inline(always)]
    fn matches_node(&mut self, pattern: &Pattern, node: Node, base: usize) -> bool {
        match &pattern.test {
            Test::Any => true,
            Test::Bind { slot, .. } => {
                self.stack[base + slot.index()] = Value::of(self.tree, node);
                true
            }
            Test::Constant(Constant::Atom(atom)) if self.tree.atom(node) == Some(atom) => true,
            Test::Branch(branch) if branch.is_fixed() && !self.is_observed => {
                self.fixed_branch(branch, node, base)
            }
            _ => self.matches(pattern, &Value::of(self.tree, node), base),
        }
    }

    fn test(&mut self, pattern: &Pattern, value: &Value, base: usize) -> bool {
        match &pattern.test {
            Test::Any => true,
            Test::Bind { slot, .. } => {
                self.stack[base + slot.index()] = value.clone();
                true
            }
            Test::Same { slot, .. } => match &self.stack[base + slot.index()] {
                Value::Poison => true,
                first => is_same(self.tree, first, value),
            },
            Test::Move { from, to } => {
                self.stack[base + to.index()] = self.stack[base + from.index()].clone();
                true
            }
            Test::Constant(Constant::Atom(atom)) => {
                matches!(value, Value::Leaf(it, _) if it == atom)
            }
            Test::Constant(constant) => is_same(self.tree, &constant.value(), value),
            Test::Member(members) => members.has(self.tree, value),
            Test::All(all) => all.iter().all(|it| self.matches(it, value, base)),
            Test::Either(all) => all.iter().any(|it| self.test(it, value, base)),
            Test::Not(pattern) => !self.matches_somehow(pattern, value, base),
            Test::Branch(branch) => self.branch(branch, value, base),
        }
    }

    #[inline(always)]
    fn branch(&mut self, branch: &Branch, value: &Value, base: usize) -> bool {
        if let &Value::Node(node) = value
            && branch.is_fixed()
        {
            return self.fixed_branch(branch, node, base);
        }
        let Some(elements) = self.open(branch, value, base) else { return false };
        let spare = elements.length().unwrap_or(0) - branch.singles;
        let mut position = 0;
        branch.items.iter().all(|item| {
            let start = position;
            match &item.columns {
                None => {
                    position += 1;
                    self.matches(&item.pattern, &elements.element(self.tree, start), base)
                }
                Some(columns) => {
                    position += spare;
                    self.sequence(item, columns, elements.slice(start, spare), base)
                }
            }
        })
    }

    fn fixed_branch(&mut self, branch: &Branch, node: Node, base: usize) -> bool {
        if self.tree.tag(node).map(Head::Node) != Some(branch.head)
            || self.tree.children(node).len() != branch.singles
        {
            return false;
        }
        for (position, item) in branch.items.iter().enumerate() {
            if !self.matches_node(&item.pattern, self.tree.child(node, position), base) {
                return false;
            }
        }
        true
    }

    /// Matches the head and what follows a dot, and gives the elements if their number fits.
    pub(super) fn open(&mut self, branch: &Branch, value: &Value, base: usize) -> Option<Value> {
        let elements = match (branch.head, value) {
            (Head::Node(tag), &Value::Node(node)) => {
                let tag_found = self.tree.tag(node)?;
                let length = self.tree.elements(node).len() as u32;
                let fits = match branch.tail.as_deref() {
                    None => tag_found == tag,
                    Some(Item { pattern, columns: None, .. }) => {
                        self.matches_node(pattern, self.tree.tail(node)?, base)
                    }
                    Some(item @ Item { columns: Some(columns), .. }) => {
                        let count = u32::from(tag_found == Tag::DOTTED);
                        let tail = Value::Run(Run { parent: node, start: length, length: count });
                        matches!(tag_found, Tag::LIST | Tag::DOTTED)
                            && self.sequence(item, columns, tail, base)
                    }
                };
                fits.then_some(Value::Run(Run { parent: node, start: 0, length }))?
            }
            (Head::List, Value::List(_) | Value::Run(_)) => value.clone(),
            (Head::Data(wanted), Value::Data(found, fields)) if wanted == *found => {
                Value::List(fields.clone())
            }
            _ => return None,
        };
        let spare = elements.length()?.checked_sub(branch.singles)?;
        (spare == 0 || branch.singles < branch.items.len()).then_some(elements)
    }

    /// Matches each element in the first way that it does.
    #[inline]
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
            _ => self.each_element(&item.pattern, columns, &elements, base),
        }
    }

    fn each_element(
        &mut self,
        pattern: &Pattern,
        columns: &[Column],
        elements: &Value,
        base: usize,
    ) -> bool {
        let length = elements.length().unwrap_or(0);
        let mut gathered: Vec<Vec<Value>> = columns.iter().map(|_| Vec::new()).collect();
        for position in 0..length {
            if !self.matches(pattern, &elements.element(self.tree, position), base) {
                return false;
            }
            for (column, all) in columns.iter().zip(&mut gathered) {
                all.push(std::mem::take(&mut self.stack[base + column.element.index()]));
            }
        }
        for (column, all) in columns.iter().zip(gathered) {
            self.stack[base + column.sequence.index()] = Value::List(all.into());
        }
        true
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
    #[inline]
    pub(in crate::rules) fn has(&self, tree: &Tree, value: &Value) -> bool {
        match value {
            Value::Node(node)
                if let Some(tag) = tree.tag(*node)
                    && tag.is_production() =>
            {
                self.tags.contains(&tag)
            }
            Value::Data(constructor, _) => self.constructors.contains(constructor),
            _ => self.leaves.meets(value.kinds(tree)),
        }
    }
}
