//! `repl`: reads the lines of each input from a terminal, and prints its answer.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::{Done, output};
use crate::scheme::tools::Session;
use crate::scheme::tools::repl::{Answer, Repl, is_incomplete};
use crate::syntax::Diagnostic;
use crate::workbench::Bench;

pub(super) fn repl(bench: &mut Bench) -> Done {
    let machine = Session::live_machine(vec!["nanodrive".into()], bench.limits, false)?;
    let plans = bench.plans(Path::new(""))?;
    let mut compiler = plans.compiler();
    let mut repl = Repl::new(Session::new(&mut compiler, &plans), machine);
    output::warn(&mut bench.catalog.warnings);
    let unusable = |error: &dyn std::error::Error| {
        Diagnostic::error(format!("cannot use the terminal: {error}"))
    };
    let interrupter = repl.machine.interrupter();
    ctrlc::set_handler(move || interrupter.interrupt()).map_err(|it| unusable(&it))?;
    let mut editor = DefaultEditor::new().map_err(|it| unusable(&it))?;
    let history = history_file().filter(|_| std::io::stdin().is_terminal());
    if std::io::stdin().is_terminal() {
        output::print("nanodrive Scheme. Type ,help for help.\n")?;
    }
    // A history that cannot be read or written is no reason to stop.
    history.iter().for_each(|file| _ = editor.load_history(file));
    let mut input = String::new();
    loop {
        let line = match repl.machine.runtime.line_read_ahead() {
            Some(line) => Ok(line),
            None => editor.readline(if input.is_empty() { "> " } else { "  " }),
        };
        match &line {
            Ok(line) => input = input + line + "\n",
            Err(ReadlineError::Interrupted) => input.clear(),
            Err(ReadlineError::Eof) if input.is_empty() => return Ok(0),
            Err(ReadlineError::Eof) => {}
            Err(error) => return Err(unusable(error).into()),
        }
        if input.is_empty() || line.is_ok() && is_incomplete(&input) {
            continue;
        }
        _ = editor.add_history_entry(input.trim_end());
        history.iter().for_each(|file| _ = editor.append_history(file));
        match repl.answer(&std::mem::take(&mut input), output::warn) {
            Ok(Answer::Leave { status }) => return Ok(status),
            Ok(Answer::Print(text)) => _ = output::print(&text).map_err(|it| output::fail(&[it])),
            Err(failure) => output::show(&failure.diagnostic),
        }
    }
}

fn history_file() -> Option<PathBuf> {
    std::env::home_dir().map(|home| home.join(".nanodrive_history"))
}
