//! Names for the steps of a plan, in which a pass may run more than once.
//!
//! `PASS` is its last run, and `PASS@N` its Nth. A pass may itself have such a name, and then wins.

use super::Plan;
use super::pipeline::{Numbered, no_such_member};
use crate::syntax::{Diagnostic, count};

impl Plan {
    /// The steps after one pass, and up to and with another.
    pub fn span(
        &self,
        from: Option<&str>,
        until: Option<&str>,
    ) -> Result<std::ops::Range<usize>, Diagnostic> {
        let after = |pass: Option<&str>| {
            pass.map(|it| Ok::<_, Diagnostic>(self.position(it)? + 1)).transpose()
        };
        let (start, end) = (after(from)?.unwrap_or(0), after(until)?.unwrap_or(self.steps.len()));
        if end < start {
            let (until, from) = (self.label(end - 1), self.label(start - 1));
            let message =
                format!("`{until}` runs before `{from}`, so it cannot be reached from there");
            return Err(Diagnostic::error(message));
        }
        Ok(start..end)
    }

    /// The step of one run of a pass, or the last step of a pass or a group.
    pub fn position(&self, name: &str) -> Result<usize, Diagnostic> {
        if let Some(step) = self.last_called(name) {
            return Ok(step);
        }
        let numbered = Numbered::read(name).filter(|it| !self.runs(it.pass).is_empty());
        let Some(Numbered { pass, number }) = numbered else {
            return Err(no_such_member(name, self.steps.iter().map(|step| &step.member)));
        };
        let runs = self.runs(pass);
        number.checked_sub(1).and_then(|index| runs.get(index).copied()).ok_or_else(|| {
            Diagnostic::error(format!("the pipeline has no run {number} of `{pass}`"))
                .note(format!("it runs {}, counted from 1", count(runs.len(), "time")))
        })
    }

    /// The first step after the last run of a pass, in whatever round of its group.
    pub fn past(&self, name: &str) -> usize {
        let Ok(step) = self.position(name) else { return self.steps.len() };
        let group = self.repeats.iter().find(|it| it.steps.contains(&step));
        group.map_or(step + 1, |it| it.steps.end)
    }

    /// The name for which [`Plan::position`] gives this step.
    pub fn label(&self, step: usize) -> String {
        let pass = self.steps[step].name();
        if let Some(label) = &self.steps[step].member.label {
            return label.clone();
        } else if self.runs(pass).len() == 1 {
            return pass.into();
        }
        let mut number = (self.earlier_runs(step) + 1).to_string();
        while self.last_called(&format!("{pass}@{number}")).is_some() {
            number.insert(0, '0');
        }
        format!("{pass}@{number}")
    }

    /// The same run of the same pass in another plan, or else its last run there.
    pub fn counterpart(&self, step: usize, other: &Plan) -> Option<usize> {
        let runs = other.runs(self.steps[step].name());
        runs.get(self.earlier_runs(step)).or(runs.last()).copied()
    }

    fn last_called(&self, name: &str) -> Option<usize> {
        self.steps.iter().rposition(|step| step.member.is_called(name))
    }

    fn runs(&self, pass: &str) -> Vec<usize> {
        (0..self.steps.len()).filter(|&step| self.steps[step].name() == pass).collect()
    }

    fn earlier_runs(&self, step: usize) -> usize {
        self.steps[..step].iter().filter(|it| it.name() == self.steps[step].name()).count()
    }
}
