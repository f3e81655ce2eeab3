//! Lists that never change, with constant time for an element, a slice, and growth at either end.
//!
//! A list is a stretch of a shared buffer. One that reaches an end of its buffer grows in place,
//! which no other list can see. Any other is copied first.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use super::Value;
use crate::syntax::descend;

#[derive(Clone, Default)]
pub(in crate::rules) struct List {
    buffer: Option<Rc<Buffer>>,
    start: i32,
    length: u32,
}

struct Buffer {
    elements: RefCell<VecDeque<Value>>,
    /// The position of the first element. It falls as the buffer grows at the front.
    front: Cell<i32>,
}

impl Drop for Buffer {
    fn drop(&mut self) {
        descend(|| self.elements.get_mut().clear());
    }
}

impl List {
    pub const EMPTY: List = List { buffer: None, start: 0, length: 0 };

    #[inline]
    pub fn len(&self) -> usize {
        self.length as usize
    }

    #[inline]
    pub fn get(&self, position: usize) -> Value {
        let Some(buffer) = &self.buffer else { return Value::Poison };
        buffer.elements.borrow()[(self.start - buffer.front.get()) as usize + position].clone()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Value> {
        (0..self.len()).map(|position| self.get(position))
    }

    #[inline]
    pub fn slice(&self, start: usize, length: usize) -> List {
        let buffer = self.buffer.clone().filter(|_| length > 0);
        List { buffer, start: self.start + start as i32, length: length as u32 }
    }

    /// Whether two lists are the same stretch of the same buffer.
    pub fn is(&self, other: &List) -> bool {
        (self.start, self.length) == (other.start, other.length) && self.shares_with(other)
    }

    pub fn shares_with(&self, other: &List) -> bool {
        self.buffer.as_ref().zip(other.buffer.as_ref()).is_some_and(|(a, b)| Rc::ptr_eq(a, b))
    }

    /// The list with more at its end.
    pub fn followed_by(&self, more: Vec<Value>) -> List {
        let length = self.length + more.len() as u32;
        let end = |it: &Buffer| it.front.get() + it.elements.borrow().len() as i32;
        match &self.buffer {
            None => more.into(),
            _ if more.is_empty() => self.clone(),
            Some(buffer) if self.start + self.length as i32 == end(buffer) => {
                buffer.elements.borrow_mut().extend(more);
                List { length, ..self.clone() }
            }
            _ => self.iter().chain(more).collect(),
        }
    }

    /// The list with more at its front.
    pub fn preceded_by(&self, more: Vec<Value>) -> List {
        let (start, length) = (self.start - more.len() as i32, self.length + more.len() as u32);
        match &self.buffer {
            None => more.into(),
            _ if more.is_empty() => self.clone(),
            Some(buffer) if self.start == buffer.front.get() => {
                let mut elements = buffer.elements.borrow_mut();
                more.into_iter().rev().for_each(|value| elements.push_front(value));
                buffer.front.set(start);
                List { start, length, buffer: self.buffer.clone() }
            }
            _ => more.into_iter().chain(self.iter()).collect(),
        }
    }

    /// Grows the longer of the two.
    pub fn append(&self, other: &List) -> List {
        match self.len() >= other.len() {
            true => self.followed_by(other.iter().collect()),
            false => other.preceded_by(self.iter().collect()),
        }
    }
}

impl From<Vec<Value>> for List {
    fn from(elements: Vec<Value>) -> List {
        let length = elements.len() as u32;
        let buffer = || Buffer { elements: RefCell::new(elements.into()), front: Cell::new(0) };
        List { buffer: (length > 0).then(buffer).map(Rc::new), start: 0, length }
    }
}

impl FromIterator<Value> for List {
    fn from_iter<I: IntoIterator<Item = Value>>(elements: I) -> List {
        Vec::from_iter(elements).into()
    }
}
