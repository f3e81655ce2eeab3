//! Stack traces.

use super::Machine;
use super::word::Word;
use crate::syntax::Span;
use crate::vm::{Fault, Kind, Trouble, Value};

/// How many different places a trace has at most.
const MAX_FRAMES: usize = 200;
/// An error that a handler takes keeps this many, in case it is raised again.
const KEPT_FRAMES: usize = 12;

/// A run of calls from one place.
#[derive(Clone)]
pub(crate) struct Frame {
    pub name: String,
    pub span: Span,
    pub repeats: usize,
}

impl Machine {
    /// Code addresses pass for integers.
    pub(super) fn places_for_handler(&self) -> Vec<Value> {
        self.places().take(KEPT_FRAMES).map(|pc| Value(pc as u64)).collect()
    }

    pub(super) fn trace(&self, fault: &Fault) -> Vec<Frame> {
        let kept = match *fault.0 {
            Trouble::Uncaught(raised) => {
                raised.slots(Kind::Error).and_then(<[_]>::last).map(|it| it.get())
            }
            _ => None,
        };
        match kept.filter(|&list| list != Value::NIL) {
            Some(list) => self.frames(list.pairs().map(|pair| pair.car().0 as *const Word)),
            None => self.frames(self.places()),
        }
    }

    fn places(&self) -> impl Iterator<Item = *const Word> {
        [self.pc].into_iter().chain(self.return_addresses())
    }

    fn frames(&self, places: impl Iterator<Item = *const Word>) -> Vec<Frame> {
        let mut runs: Vec<(*const Word, usize)> = Vec::new();
        for place in places {
            match runs.last_mut() {
                Some((last, repeats)) if *last == place => *repeats += 1,
                _ => runs.push((place, 1)),
            }
            if runs.len() > MAX_FRAMES {
                break;
            }
        }
        let frame = |(place, repeats)| {
            let (procedure, _) = self.linked.at(place).filter(|it| !it.0.info.is_empty())?;
            Some(Frame {
                name: procedure.name().into(),
                span: self.linked.span_at(place)?,
                repeats,
            })
        };
        runs.into_iter().filter_map(frame).collect()
    }
}
