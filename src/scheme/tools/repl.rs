//! Answers the inputs of the REPL, and keeps what they define.

use super::Session;
use crate::driver::{Failure, Stage};
use crate::scheme::Unit;
use crate::syntax::reader::Reader;
use crate::syntax::{Diagnostic, Source, Span, Tree};
use crate::vm::{Ending, Machine, Style, Value};
use crate::workbench::schedule;

const HELP: &str = "\
,until PASS   show the last input as it is after a pass
,plan         list the passes
,quit         leave; so does Ctrl-D
Ctrl-C stops what is running, or drops what you have typed.
";
const MAX_SHOWN_BYTES: usize = 1 << 20;

pub(crate) struct Repl<'a> {
    session: Session<'a>,
    pub machine: Box<Machine>,
    /// The last input's trees, kept apart because compiling the library replaces them.
    last: Option<(Tree, Vec<Stage>)>,
    inputs: usize,
}

pub(crate) enum Answer {
    Print(String),
    Leave { status: u8 },
}

pub(crate) fn is_incomplete(input: &str) -> bool {
    let mut tree = Tree::default();
    Reader::new(&mut tree, Span::default(), false)
        .read_all(input)
        .is_err_and(|error| error.is_incomplete)
}

impl<'a> Repl<'a> {
    pub fn new(session: Session<'a>, machine: Box<Machine>) -> Self {
        Repl { session, machine, last: None, inputs: 0 }
    }

    /// `warn` takes the warnings about an input before it runs.
    pub fn answer(
        &mut self,
        input: &str,
        warn: fn(&mut Vec<Diagnostic>),
    ) -> Result<Answer, Failure> {
        let text = match input.split_whitespace().collect::<Vec<_>>()[..] {
            [",quit"] => return Ok(Answer::Leave { status: 0 }),
            [",help"] => HELP.into(),
            [",plan"] => schedule::list(&self.session.plans.library),
            [",until", pass] => self.last_input_after(pass)?,
            [command, ..] if command.starts_with(',') => {
                return Err(Diagnostic::error(format!("cannot make sense of `{}`", input.trim()))
                    .help(HELP.trim_end())
                    .into());
            }
            [] => String::new(),
            _ => match self.evaluate(input, warn)? {
                Ending::Returned(value) => self.describe(value),
                ending => {
                    return self.session.status(ending).map(|status| Answer::Leave { status });
                }
            },
        };
        Ok(Answer::Print(text))
    }

    fn evaluate(&mut self, input: &str, warn: fn(&mut Vec<Diagnostic>)) -> Result<Ending, Failure> {
        self.inputs += 1;
        self.session.begin(Unit::Interactive);
        let module =
            self.session.compile_module(Source::new(format!("<input {}>", self.inputs), input));
        let compiler = &mut self.session.compiler;
        warn(&mut compiler.workspace.warnings);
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
        let step = self.session.plans.library.position(pass)?;
        let (tree, history) =
            self.last.as_ref().ok_or_else(|| Diagnostic::error("there is no input to show yet"))?;
        let stage = history.iter().rfind(|stage| stage.step == step);
        stage.map(|it| it.output.print(tree)).ok_or_else(|| {
            Diagnostic::error(format!("the last input did not get as far as `{pass}`"))
        })
    }
}
