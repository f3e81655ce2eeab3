//! All that can be seen of a run, and when two runs count as the same.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use crate::driver::Pass;
use crate::syntax::{Diagnostic, Node, Tree};

/// What a run of a program printed, how it ended, and what it cost.
#[derive(Clone)]
pub struct Behaviour {
    /// Both streams, in the order they were written.
    pub(crate) output: Vec<u8>,
    pub(crate) end: End,
    /// The last value, or what was raised. It counts only if both runs have one.
    pub(crate) detail: Option<String>,
    /// `None` if all of the output is standard output.
    pub(crate) streams: Option<Streams>,
    /// `None` for a file that was deleted.
    pub(crate) files: BTreeMap<String, Option<Vec<u8>>>,
    /// It is another process's, which can fail only by its status, and then loses buffered output.
    pub(crate) is_external: bool,
    pub(crate) costs: Vec<Cost>,
    pub(crate) is_slowed_by_counting: bool,
    /// The time before the program itself started, as for compiling its library.
    pub(crate) preparation: Duration,
    /// The most calls that had not returned at any one time, in a language with proper tail calls.
    pub(crate) depth: Option<usize>,
    pub(crate) trace: Option<Trace>,
}

/// Whether a node of the program was run to a normal value. `None` if it is not run by itself.
pub(crate) type Trace = Arc<dyn Fn(&Tree, Node) -> Option<bool> + Send + Sync>;

/// A pass may add some calls to each one that is pending, and some to all of them together.
const DEPTH_FACTOR: usize = 4;
const DEPTH_MARGIN: usize = 100;

/// How a run ended.
#[derive(Clone)]
#[non_exhaustive]
pub enum End {
    /// With an exit status, which is 0 for a program that just finishes.
    Exit(u8),
    /// With an error. A pass has to keep that, and may change the message.
    Failed(Diagnostic),
    /// With something that the language leaves undefined. No pass is held to such a program.
    Undefined(Diagnostic),
    /// At a limit, such as the fuel.
    Undecided(Diagnostic),
}

#[derive(Clone)]
pub(crate) struct Streams {
    pub output: Vec<u8>,
    pub errors: Vec<u8>,
}

#[derive(Clone)]
pub(crate) struct Cost {
    pub name: String,
    pub amount: u64,
}

impl End {
    /// Why the run has no status.
    pub(crate) fn error(&self) -> Option<&Diagnostic> {
        match self {
            End::Exit(_) => None,
            End::Failed(error) | End::Undefined(error) | End::Undecided(error) => Some(error),
        }
    }
}

impl Behaviour {
    /// A run that printed `output`.
    pub fn new(output: impl Into<Vec<u8>>, end: End) -> Behaviour {
        Behaviour {
            output: output.into(),
            end,
            detail: None,
            streams: None,
            files: BTreeMap::new(),
            is_external: false,
            costs: vec![],
            is_slowed_by_counting: false,
            preparation: Duration::ZERO,
            depth: None,
            trace: None,
        }
    }

    /// Adds a figure for `compare`.
    #[must_use]
    pub fn cost(mut self, name: &str, amount: u64) -> Behaviour {
        self.costs.push(Cost { name: name.into(), amount });
        self
    }

    /// Whether a pass that turns this behaviour into another does no harm. `None` if that is undecided.
    pub(crate) fn is_kept_by(&self, after: &Behaviour, pass: &Pass) -> Option<bool> {
        if self.outgrown_by(after).is_some() {
            return Some(false);
        } else if !pass.adds_to_errors {
            return self.agrees_with(after);
        }
        let mut errors = after.errors().iter();
        let keeps_errors = self.errors().iter().all(|byte| errors.any(|other| other == byte));
        self.quiet().agrees_with(&after.quiet()).map(|agrees| agrees && keeps_errors)
    }

    /// The depths of both runs, if the second is so much deeper that a tail call has been lost.
    pub(crate) fn outgrown_by(&self, after: &Behaviour) -> Option<[usize; 2]> {
        let [before, after] = [self.depth.filter(|_| !self.is_undecided())?, after.depth?];
        (after > DEPTH_FACTOR * before + DEPTH_MARGIN).then_some([before, after])
    }

    /// The same without standard error.
    pub(crate) fn quiet(&self) -> Behaviour {
        let output = self.streams.as_ref().map_or(&self.output, |it| &it.output).clone();
        Behaviour { output, streams: None, ..self.clone() }
    }

    pub(crate) fn agrees_with(&self, after: &Behaviour) -> Option<bool> {
        let may_continue =
            |a: &Behaviour, b: &Behaviour| a.is_undecided() && b.output.starts_with(&a.output);
        if self.is_undecided() || after.is_undecided() {
            return (!may_continue(self, after) && !may_continue(after, self)).then_some(false);
        }
        let ends_alike = match (&self.end, &after.end) {
            (End::Undefined(_), _) => return None,
            (End::Failed(_), End::Failed(_) | End::Exit(1..)) if after.is_external => {
                return Some(self.output.starts_with(&after.output));
            }
            (End::Exit(a), End::Exit(b)) => a == b,
            (End::Failed(_), End::Failed(_)) => true,
            _ => false,
        };
        let details = self.detail.as_ref().zip(after.detail.as_ref());
        let is_rest_alike = self.output == after.output && self.files == after.files;
        Some(ends_alike && details.is_none_or(|(a, b)| a == b) && is_rest_alike)
    }

    /// Whether someone who ran both would see no difference. That includes the words of an error.
    pub(crate) fn looks_like(&self, other: &Behaviour) -> bool {
        let seen = |it: &Behaviour| Behaviour { detail: None, ..it.clone() }.describe();
        match self.is_external || other.is_external || self.is_undefined() {
            true => self.agrees_with(other) != Some(false),
            false => self.output == other.output && seen(self) == seen(other),
        }
    }

    pub(crate) fn is_undecided(&self) -> bool {
        matches!(self.end, End::Undecided(_))
    }

    pub(crate) fn is_undefined(&self) -> bool {
        matches!(self.end, End::Undefined(_))
    }

    /// It shows nothing that a wrong pass could change.
    pub(crate) fn is_silent(&self) -> bool {
        self.output.is_empty() && !matches!(self.end, End::Exit(1..)) && !self.has_detail()
    }

    /// It failed by accident, and not by raising something of its own.
    pub(crate) fn is_accident(&self) -> bool {
        matches!(self.end, End::Failed(_)) && !self.has_detail()
    }

    /// The output, then a line for each file written and one for how the run ended.
    pub(crate) fn describe(&self) -> String {
        let file = |(name, bytes): (_, &Option<Vec<u8>>)| match bytes {
            Some(bytes) => format!("[wrote {name}: {:?}]\n", String::from_utf8_lossy(bytes)),
            None => format!("[deleted {name}]\n"),
        };
        let end = match (&self.end, &self.detail) {
            (End::Exit(0), Some(value)) if self.has_detail() => format!("[result: {value}]\n"),
            (End::Exit(0), _) => String::new(),
            (End::Exit(status), _) => format!("[exit status {status}]\n"),
            (End::Failed(error), _) => format!("[error: {}]\n", error.message()),
            (End::Undefined(why) | End::Undecided(why), _) => format!("[{}]\n", why.message()),
        };
        let visible = |it: char| match it.is_control() && !matches!(it, '\n' | '\t') {
            true => it.escape_default().collect(),
            false => it.to_string(),
        };
        let output: String = String::from_utf8_lossy(&self.output).chars().map(visible).collect();
        let line_end = if output.is_empty() || output.ends_with('\n') { "" } else { "\n" };
        format!("{output}{line_end}{}{end}", self.files.iter().map(file).collect::<String>())
    }

    fn has_detail(&self) -> bool {
        self.detail.as_ref().is_some_and(|it| !it.is_empty())
    }

    pub(crate) fn errors(&self) -> &[u8] {
        self.streams.as_ref().map_or(&[], |it| &it.errors)
    }
}
