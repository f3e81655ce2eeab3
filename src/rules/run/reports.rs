//! The errors and warnings that rules have about a program.

use rustc_hash::FxHashSet;

use super::Machine;
use crate::ir::Fault;
use crate::rules::value::Value;
use crate::syntax::{Diagnostic, Span};

/// Of the errors of one run, and of its warnings.
const MOST_REPORTS: usize = 1_000;

#[derive(Default)]
pub(super) struct Reports {
    /// The first of the errors that is about a tree.
    pub fault: Option<Fault>,
    all: Vec<Report>,
    seen: FxHashSet<Report>,
    errors: usize,
    warnings: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Report {
    span: Span,
    message: String,
    is_error: bool,
}

impl Machine<'_> {
    /// Reports something about the program. The same report twice is one.
    pub fn report(&mut self, subject: Value, message: &str, is_error: bool) {
        let span = subject.origin().map_or(self.heap.tree.here, |node| self.heap.tree.span(node));
        let report = Report {
            span: self.heap.tree.sources().written(span),
            message: message.into(),
            is_error,
        };
        if let (Some(node), true, None) = (subject.origin(), is_error, &self.trouble.reports.fault)
        {
            self.trouble.reports.fault = Some(Fault::new(node, message));
        }
        let Reports { all, seen, errors, warnings, .. } = &mut self.trouble.reports;
        let count = if is_error { errors } else { warnings };
        if *count < MOST_REPORTS && seen.insert(report.clone()) {
            *count += 1;
            all.push(report);
        }
    }

    /// The errors, and the warnings.
    pub(super) fn reports(&mut self) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
        self.trouble.reports.all.sort_by_key(|report| report.span.start);
        let (mut errors, mut warnings) = (Vec::new(), Vec::new());
        for Report { span, message, is_error } in self.trouble.reports.all.drain(..) {
            let place = self.heap.tree.sources().locate(span);
            let (message, help) =
                message.split_once("\nhelp: ").map_or((&*message, None), |(a, b)| (a, Some(b)));
            let report =
                if is_error { Diagnostic::error(message) } else { Diagnostic::warning(message) };
            let report = help.into_iter().fold(report.at(place, ""), Diagnostic::help);
            if is_error { errors.push(report) } else { warnings.push(report) }
        }
        for all in [&mut errors, &mut warnings].into_iter().filter(|it| it.len() == MOST_REPORTS) {
            let last =
                all.pop().map(|it| it.note(format!("a pass reports at most {MOST_REPORTS}")));
            all.extend(last);
        }
        (errors, warnings)
    }
}
