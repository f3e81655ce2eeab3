//! `repl`: reads Scheme, compiles it through the pipeline, and prints its value.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;

use super::{Done, output};
use crate::driver::Failure;
use crate::plugins::scheme::Unit;
use crate::syntax::reader::Reader;
use crate::syntax::{Diagnostic, Source, Span, Tree};
use crate::vm::{Ending, Machine, Style, Value, World};
use crate::workbench::{Bench, Session, schedule};

const HELP: &str = "\
,until PASS   show the last input as it is after a pass
,plan         list the passes
,quit         leave; so does Ctrl-D
Ctrl-C stops what is running, or drops what you have typed.
";
const MAX_SHOWN_BYTES: usize = 1 << 20;

struct Repl {
    session: Session,
    machine: Box<Machine>,
    /// The last input's trees, kept apart because compiling the library replaces them.
    last: Option<(Tree, Vec<crate::driver::Stage>)>,
    inputs: usize,
}

pub(super) fn repl(bench: &mut Bench) -> Done {
    let machine = Session::machine(World::real(vec!["nanodrive".into()]), bench.limits)?;
    let mut repl = Repl { session: bench.session(Path::new(""))?, machine, last: None, inputs: 0 };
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
        match repl.answer(&std::mem::take(&mut input)) {
            Ok(Some(status)) => return Ok(status),
            Ok(None) => {}
            Err(failure) => output::show(&failure.diagnostic),
        }
    }
}

fn history_file() -> Option<PathBuf> {
    std::env::home_dir().map(|home| home.join(".nanodrive_history"))
}

fn is_incomplete(input: &str) -> bool {
    let mut tree = Tree::default();
    Reader::new(&mut tree, Span::default(), false)
        .read_all(input)
        .is_err_and(|error| error.is_incomplete)
}

impl Repl {
    /// Gives an exit status when it is time to leave.
    fn answer(&mut self, input: &str) -> Result<Option<u8>, Failure> {
        let text = match input.split_whitespace().collect::<Vec<_>>()[..] {
            [",quit"] => return Ok(Some(0)),
            [",help"] => HELP.into(),
            [",plan"] => schedule::list(&self.session.plans[1]),
            [",until", pass] => self.last_input_after(pass)?,
            [command, ..] if command.starts_with(',') => {
                return Err(Diagnostic::error(format!("cannot make sense of `{}`", input.trim()))
                    .help(HELP.trim_end())
                    .into());
            }
            [] => String::new(),
            _ => match self.evaluate(input)? {
                Ending::Returned(value) => self.describe(value),
                ending => return self.session.status(ending).map(Some),
            },
        };
        output::print(&text).map(|_| None)
    }

    fn evaluate(&mut self, input: &str) -> Result<Ending, Failure> {
        self.inputs += 1;
        self.session.begin(Unit::Interactive);
        let module =
            self.session.compile_module(Source::new(format!("<input {}>", self.inputs), input));
        let compiler = &mut self.session.compiler;
        output::warn(&mut compiler.workspace.warnings);
        self.last = Some((compiler.workspace.tree.clone(), compiler.history.clone()));
        let modules = self.session.with_library(module?)?;
        self.session.run(&mut self.machine, &modules)
    }

    fn describe(&mut self, value: Value) -> String {
        let is_mid_line = std::mem::take(&mut self.machine.runtime.world.is_mid_line);
        let mut text = String::from(if is_mid_line { "\n" } else { "" });
        if value != Value::UNSPECIFIED {
            self.machine.runtime.print(&mut text, value, Style::Write, MAX_SHOWN_BYTES);
            text.push('\n');
        }
        text
    }

    fn last_input_after(&self, pass: &str) -> Result<String, Diagnostic> {
        let step = self.session.plans[1].position(pass)?;
        let (tree, history) =
            self.last.as_ref().ok_or_else(|| Diagnostic::error("there is no input to show yet"))?;
        let stage = history.iter().rfind(|stage| stage.step == step);
        stage.map(|it| it.output.print(tree)).ok_or_else(|| {
            Diagnostic::error(format!("the last input did not get as far as `{pass}`"))
        })
    }
}
