//! Stands in for `native` on other processors, where everything is interpreted.

use super::word::Word;
use super::{Machine, Pause};

pub(super) enum Native {}

impl Native {
    pub fn new(_is_eager: bool) -> Option<Native> {
        None
    }

    pub fn reserve(&mut self, _words: usize) -> Option<*mut Word> {
        match *self {}
    }
}

impl Machine {
    pub(super) fn execute_natively(&mut self) -> Pause {
        self.interpret()
    }
}
