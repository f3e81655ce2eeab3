//! A value for each variable, without hashing.

use std::ops::{Index, IndexMut};

use crate::syntax::Local;

/// A table from variables to values, each of which starts as the default.
#[derive(Clone, Default)]
pub struct Table<T> {
    values: Vec<T>,
    blank: T,
}

impl<T> Index<Local> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, local: Local) -> &T {
        self.values.get(local.index()).unwrap_or(&self.blank)
    }
}

impl<T: Default> IndexMut<Local> for Table<T> {
    #[inline]
    fn index_mut(&mut self, local: Local) -> &mut T {
        if local.index() >= self.values.len() {
            self.values.resize_with(local.index() + 1, T::default);
        }
        &mut self.values[local.index()]
    }
}
