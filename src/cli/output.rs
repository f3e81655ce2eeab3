//! Results go to standard output and diagnostics to standard error, in colour on a terminal.

use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};

use super::Done;
use crate::driver::Echo;
use crate::driver::Failure;
use crate::syntax::Diagnostic;

pub(super) fn print(text: &str) -> Done {
    print_bytes(text.as_bytes())
}

fn print_bytes(bytes: &[u8]) -> Done {
    let mut stdout = std::io::stdout().lock();
    written(stdout.write_all(bytes).and_then(|()| stdout.flush()))
}

fn written(outcome: std::io::Result<()>) -> Done {
    match outcome {
        // A closed pipe means that the reader has had enough.
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::program(Diagnostic::error(format!("cannot write the output: {error}"))))
        }
        _ => Ok(0),
    }
}

/// Standard output, for a program that prints as it runs. It keeps the error that ended that.
#[derive(Default)]
pub(super) struct Live(Mutex<Option<std::io::Error>>);

impl Live {
    pub fn echo(self: Arc<Self>) -> Echo {
        Arc::new(move |text| {
            let Err(error) = std::io::stdout().write_all(text) else { return true };
            *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(error);
            false
        })
    }

    pub fn finish(&self, rest: &[u8]) -> Done {
        match self.0.lock().unwrap_or_else(PoisonError::into_inner).take() {
            Some(error) => written(Err(error)),
            None => print_bytes(rest),
        }
    }
}

/// Prints the lines of a diff, each in the colour of its first character.
pub(super) fn print_diff(text: &str) -> Done {
    if anstream::AutoStream::choice(&std::io::stdout()) == anstream::ColorChoice::Never {
        return print(text);
    }
    let paint = |line: &str| {
        let colours = [('+', "32"), ('-', "31"), ('@', "36"), ('=', "1")];
        let colour = colours.iter().find(|it| line.starts_with(it.0));
        colour.map_or(format!("{line}\n"), |(_, code)| format!("\x1b[{code}m{line}\x1b[0m\n"))
    };
    print(&text.lines().map(paint).collect::<String>())
}

/// If standard error cannot be written, there is nowhere left to say so.
pub(super) fn remark(text: &str) {
    _ = anstream::stderr().write_all(text.as_bytes());
}

/// A line on a terminal that each report replaces, and that is wiped at the end.
pub(super) struct Progress {
    pub is_shown: bool,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { is_shown: std::io::stderr().is_terminal() }
    }

    pub fn report(&self, line: &str) {
        if self.is_shown {
            remark(&format!("\r{line:60}\r"));
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.report("");
    }
}

pub(super) fn show(diagnostic: &Diagnostic) {
    remark(&(diagnostic.render(true) + "\n"));
}

pub(super) fn warn(warnings: &mut Vec<Diagnostic>) {
    // A declaration that fails to load is tried again by each one that uses it.
    let mut shown = rustc_hash::FxHashSet::default();
    let texts = warnings.drain(..).map(|warning| warning.render(true) + "\n");
    texts.filter(|text| shown.insert(text.clone())).for_each(|text| remark(&text));
}

/// Returns the exit status of the first failure, or 0.
pub(super) fn fail(failures: &[Failure]) -> u8 {
    failures.iter().for_each(|failure| show(&failure.diagnostic));
    failures.first().map_or(0, |failure| failure.culprit as u8)
}
