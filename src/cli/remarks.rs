//! Prints what passes remark while they run.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::output;
use crate::driver::{Listener, Remark};

/// Of the commands that run a pass over and over.
const SPARING_LINES: usize = 20;

#[derive(Default)]
struct Shown {
    lines: FxHashSet<String>,
    warnings: FxHashSet<String>,
}

/// One that `is_sparing` shows each line once, and only the first few.
pub(super) fn listener(is_sparing: bool) -> Listener {
    let shown = Mutex::<Shown>::default();
    Listener::new(move |remark| {
        let mut shown = shown.lock().unwrap_or_else(PoisonError::into_inner);
        match remark {
            Remark::Warning(warning) => {
                if shown.warnings.insert(warning.message().into()) {
                    output::show(&warning);
                }
            }
            Remark::Said(text) if is_sparing => text.lines().for_each(|it| shown.spare(it)),
            Remark::Said(text) => text.lines().for_each(|it| output::remark(&format!("{it}\n"))),
        }
    })
}

impl Shown {
    fn spare(&mut self, line: &str) {
        if self.lines.len() > SPARING_LINES || !self.lines.insert(line.into()) {
            return;
        }
        match self.lines.len() > SPARING_LINES {
            true => output::remark("note: the rest of what commands say is not shown\n"),
            false => output::remark(&format!("{line:.1000}\n")),
        }
    }
}
