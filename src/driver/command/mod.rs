//! A pass that is another program. It reads the IR on standard input and writes it on standard output.

mod family;
mod harness;
mod pipes;
mod process;

use std::path::{Path, PathBuf};
use std::process::ExitStatus;
use std::time::Duration;

pub(crate) use harness::{Harness, Outcome};
use pipes::MAX_OUTPUT_BYTES;
use process::{Finished, Stopped};

use super::{Failure, Listener, Program, Remark, Task, json, respan};
use crate::syntax::yaml::Yaml;
use crate::syntax::{Atom, Diagnostic, Tree, decode, reader};

const DEFAULT_SECONDS: i64 = 10;
const SHOWN_ERROR_LINES: usize = 40;

pub(crate) struct Command {
    words: Vec<String>,
    /// That of the declaration, so that a script beside it is found.
    folder: PathBuf,
    is_json: bool,
    patience: Duration,
    pub(super) listener: Listener,
}

impl Command {
    pub(super) fn declare(yaml: &Yaml) -> Result<Command, Diagnostic> {
        if yaml.is_mapping() {
            yaml.allow_keys(&["run", "exchange", "seconds"])?;
        }
        let run = if yaml.is_mapping() { yaml.require("run")? } else { yaml.clone() };
        let words = words(&run)?;
        let is_json = match yaml
            .get("exchange")
            .map(|it| it.text().map(|text| (text, it.place)))
            .transpose()?
        {
            Some((name, place)) if name != "json" && name != "text" => {
                return Err(place.mark(Diagnostic::unknown("exchange", &name, ["text", "json"])));
            }
            exchange => exchange.is_some_and(|it| it.0 == "json"),
        };
        let folder = Path::new(yaml.place.source.name()).with_file_name(".");
        Ok(Command {
            words,
            folder,
            is_json,
            patience: patience(yaml)?,
            listener: Listener::default(),
        })
    }

    pub(super) fn run(
        &self,
        tree: &mut Tree,
        pass: Task,
        input: &Program,
    ) -> Result<Program, Failure> {
        let blame = |error: Diagnostic| {
            Failure::pass(error.at(pass.place.of_key("command").key().locate(), ""))
        };
        let text = match input {
            Program::Tree(items) if self.is_json => json::write(tree, items),
            _ => input.print(tree),
        };
        let output = self
            .execute(text, pass)
            .map_err(|error| blame(error.reword(|it| format!("pass `{}` {it}", pass.name))))?;
        if output.trim_ascii().is_empty() && !input.items().is_empty() {
            let error = Diagnostic::error(format!("pass `{}` wrote nothing", pass.name));
            return Err(blame(error.help("it has to write the program to standard output")));
        }
        let read = |tree: &mut Tree| {
            let source = decode(&format!("<output of {}>", pass.name), &output)?;
            if pass.to.is_opaque {
                return Ok(Program::Text(tree.sources().add(source)));
            }
            let data = if self.is_json {
                json::read(tree, &source, pass.to)?
            } else {
                reader::read_source(tree, source)?
            };
            let named = data
                .into_iter()
                .map(|datum| pass.to.parse_shape(tree, datum))
                .collect::<Result<Vec<_>, _>>()?;
            // Scope is left to the validator, which reports at the place in the user's source.
            let items: Vec<_> = named.into_iter().map(|item| tree.freshen(item)).collect();
            let is_placed = self.is_json || input.items().is_empty();
            Ok(Program::Tree(if is_placed {
                items
            } else {
                respan::restore(tree, input.items(), &items)
            }))
        };
        read(tree).map_err(|error: Diagnostic| {
            blame(error.reword(|it| {
                format!("pass `{}` wrote invalid `{}`: {it}", pass.name, pass.to.name)
            }))
        })
    }

    /// An error's message says what the pass did.
    fn execute(&self, input: String, pass: Task) -> Result<Vec<u8>, Diagnostic> {
        let mut command = process::command(&self.folder, &self.words);
        for (name, value) in pass.options {
            let value = match value {
                Atom::Integer(integer) => integer.to_string(),
                Atom::Boolean(truth) => truth.to_string(),
                Atom::Symbol(text) => text.to_string(),
                _ => continue,
            };
            command.env(
                format!("NANODRIVE_{}", name.as_str().to_uppercase().replace('-', "_")),
                value,
            );
        }
        let has_failed = |status: ExitStatus| !status.success();
        let Finished { output, errors, status } =
            process::run(command, input.into_bytes().into(), self.patience, has_failed).map_err(
                |error| Diagnostic::error(format!("cannot start `{}`: {error}", self.words[0])),
            )?;
        let error = match status {
            Ok(status) if status.success() => {
                self.listener.hear(Remark::Said(errors));
                return Ok(output);
            }
            Ok(status) => Diagnostic::error(format!("failed with {status}")),
            Err(Stopped::TooMuchOutput) => {
                Diagnostic::error(format!("wrote more than {} MiB", MAX_OUTPUT_BYTES >> 20))
            }
            Err(Stopped::OutOfTime) => {
                Diagnostic::error(format!("did not finish in {} s", self.patience.as_secs()))
                    .help("allow more with `command: { run: ..., seconds: N }`")
            }
        };
        let mut lines: Vec<_> = errors.lines().collect();
        if lines.len() > SHOWN_ERROR_LINES {
            lines.splice(..lines.len() - SHOWN_ERROR_LINES, ["..."]);
        }
        let last = lines.join("\n");
        Err(if last.is_empty() { error } else { error.note(format!("it said:\n{last}")) })
    }
}

fn words(run: &Yaml) -> Result<Vec<String>, Diagnostic> {
    let words: Vec<_> = match run.text() {
        Ok(line) => line.split_whitespace().map(String::from).collect(),
        Err(_) => run.items().iter().map(Yaml::text).collect::<Result<_, _>>()?,
    };
    if words.is_empty() {
        return Err(run.place.error("expected a program and its arguments"));
    }
    Ok(words)
}

fn patience(yaml: &Yaml) -> Result<Duration, Diagnostic> {
    let seconds = yaml.get("seconds").map_or(Ok(DEFAULT_SECONDS), |it| it.integer())?;
    Ok(Duration::from_secs(seconds.clamp(1, 1 << 30) as u64))
}
