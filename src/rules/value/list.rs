//! Lists that never change, with constant time for an element, a slice, and growth at either end.
//!
//! A list is a stretch of cells. One that is next to spare cells grows into them, which no other
//! list can see. Any other is copied first, with spare cells around it.

use std::ops::Range;

use super::heap::Growth;
use super::{Class, Heap, Value};

const SPARE: Value = Value::new(Class::Poison, 0, 1);
/// A shorter list is as quickly copied again.
const WORTH_SPARE_CELLS: usize = 8;

impl Heap<'_> {
    #[inline]
    pub fn list(&mut self, elements: &[Value]) -> Value {
        let first = self.cells.len();
        self.cells.extend_from_slice(elements);
        list_at(first..self.cells.len())
    }

    /// A list whose elements are then [filled in](Self::fill_in).
    #[inline]
    pub fn blank_list(&mut self, length: usize) -> Value {
        let first = self.cells.len();
        self.cells.resize(first + length, Value::POISON);
        list_at(first..first + length)
    }

    /// No mark that is still in use may lie between the list and the element.
    #[inline]
    pub fn fill_in(&mut self, list: Value, position: usize, element: Value) {
        self.cells[list.place() + position] = element;
    }

    /// The element at a position below [`Value::length`].
    #[inline(always)]
    pub fn element(&self, list: Value, position: usize) -> Value {
        match list.class() {
            Class::Run => Value::of(self.tree, self.tree.linked(list.place() + position)),
            Class::List | Class::Data => self.cells[list.place() + position],
            _ => Value::POISON,
        }
    }

    #[inline]
    pub fn elements(&self, list: Value) -> impl DoubleEndedIterator<Item = Value> + Clone {
        (0..list.length().unwrap_or(0)).map(move |position| self.element(list, position))
    }

    /// Grows the longer of two lists that are not empty.
    pub fn append(&mut self, first: Value, second: Value) -> Value {
        let (front, back) = (first.payload(), second.payload());
        if front >= back && first.class() == Class::List {
            let end = first.stretch().end;
            if end == self.cells.len() {
                self.cells.resize(end + back, SPARE);
            }
            if self.grow_into(end, second) {
                return list_at(first.place()..end + back);
            }
        } else if second.class() == Class::List
            && let Some(start) = second.place().checked_sub(front)
            && self.grow_into(start, first)
        {
            return list_at(start..second.stretch().end);
        }
        let spare = if front + back < WORTH_SPARE_CELLS { 0 } else { (front + back) / 2 };
        let start = self.cells.len() + spare;
        self.cells.resize(start + front + back + spare, SPARE);
        self.copy_to(start, first);
        self.copy_to(start + front, second);
        list_at(start..start + front + back)
    }

    /// The cells of a list and the spare ones around it, without which it would be copied again.
    pub(super) fn with_room_to_grow(
        &self,
        list: Value,
        is_kept: impl Fn(usize) -> bool,
    ) -> Range<usize> {
        let (cells, most) = (list.stretch(), list.payload() / 2);
        if list.payload() < WORTH_SPARE_CELLS {
            return cells;
        }
        let is_spare = |&cell: &usize| self.cells[cell].0 == SPARE.0 && !is_kept(cell);
        let before = (0..cells.start).rev().take(most).take_while(is_spare).count();
        let after = (cells.end..self.cells.len()).take(most).take_while(is_spare).count();
        cells.start - before..cells.end + after
    }

    /// Whether the cells from `start` on were spare, and now have the elements.
    fn grow_into(&mut self, start: usize, elements: Value) -> bool {
        let cells = start..start + elements.payload();
        if !self.cells.get(cells.clone()).is_some_and(|all| all.iter().all(|it| it.0 == SPARE.0)) {
            return false;
        }
        self.copy_to(start, elements);
        for cell in cells {
            let element = self.cells[cell];
            if element.is_in_heap() {
                self.keep(element);
                self.growths.push(Growth { cell, when: self.cells.len() });
            }
        }
        true
    }

    fn copy_to(&mut self, start: usize, elements: Value) {
        for position in 0..elements.payload() {
            self.cells[start + position] = self.element(elements, position);
        }
    }
}

impl Value {
    /// Whether a list in the heap has all the cells of another.
    pub fn encloses(self, other: Value) -> bool {
        other.class() == Class::List && self.stretch().contains(&other.place())
    }
}

#[inline]
fn list_at(cells: Range<usize>) -> Value {
    if cells.is_empty() { Value::UNIT } else { Value::new(Class::List, cells.start, cells.len()) }
}
