//! The command line. This is the only layer that prints.

mod arguments;
mod experiment;
mod files;
mod fuzz;
mod hunt;
mod inspect;
mod interpret;
mod lsp;
mod output;
mod prove;
mod remarks;
mod repl;
mod report;
mod run;
mod write;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};

use crate::Registry;
use crate::driver::{Catalog, Failure, Request, panics};
use crate::syntax::Diagnostic;
use crate::workbench::{Bench, check};

/// Enough to drop the deepest code of the reference evaluator, which is done recursively.
const STACK_BYTES: usize = 64 << 20;

/// Format 1 took these for the names of files.
const LATER_COMMANDS: [&str; 5] = ["run", "prove", "snapshot", "explore", "lsp"];

/// The exit status.
type Done = Result<u8, Failure>;

/// Runs the whole nanodrive command line, with the plugins and declarations of a registry.
pub fn main(registry: Registry) -> ExitCode {
    run(registry, std::env::args_os().skip(1)).into()
}

/// The same with given arguments, which do not include a program's name. Returns the exit status.
pub fn run(registry: Registry, arguments: impl IntoIterator<Item = impl Into<OsString>>) -> u8 {
    let mut words: Vec<_> = ["nanodrive".into()]
        .into_iter()
        .chain(arguments.into_iter().map(Into::<OsString>::into))
        .collect();
    let mut parsed = Arguments::try_parse_from(&words);
    // A program in a file that has the name of a command is still run by that name alone.
    let is_program = |word: &&mut OsString| {
        LATER_COMMANDS.iter().any(|it| word == it) && Path::new(word).is_file()
    };
    if let Some(word) = words.iter_mut().skip(1).find(is_program)
        && (parsed.is_err()
            || matches!(parsed, Ok(Arguments { command: Some(Command::Lsp { stdio: false }), .. })))
    {
        *word = Path::new(".").join(&word).into();
        parsed = Arguments::try_parse_from(&words).or(parsed);
    }
    let arguments = match parsed {
        Ok(arguments) => arguments,
        Err(usage) => {
            _ = usage.print();
            return usage.exit_code() as u8;
        }
    };
    let mut bench = Bench {
        catalog: Catalog::new(Arc::new(registry)),
        request: arguments.pipeline.added_to(&Request::default()),
        search_path: arguments.pipeline.include.clone(),
        limits: arguments.limits.limits(),
    };
    let repeats_passes = matches!(
        arguments.command,
        Some(
            Command::Blame { .. }
                | Command::Reduce { .. }
                | Command::Fuzz(_)
                | Command::Compare(_)
                | Command::Explore(_)
                | Command::Snapshot(_)
        )
    );
    bench.catalog.limit_scale = arguments.limits.raise_limits.unwrap_or(1) as usize;
    bench.catalog.listener = remarks::listener(repeats_passes);
    // A recursion gets more stack as it needs it, but a deep program is quicker on one that it reuses.
    let done = panics::catch(|| stacker::grow(STACK_BYTES, || dispatch(&mut bench, arguments)))
        .unwrap_or_else(|message| Err(crash(&message)));
    output::warn(&mut bench.catalog.warnings);
    done.unwrap_or_else(|failure| output::fail(&[failure]))
}

fn crash(message: &str) -> Failure {
    // This is how `stacker` and threads fail under a cap on memory.
    if message.contains("failed to allocate stack") || message.contains("failed to spawn thread") {
        return Failure::program(Diagnostic::error("out of memory: there is no room for a stack"));
    }
    let error = Diagnostic::error(format!("internal error: {message}"));
    Failure::pass(error.note("this is a fault in nanodrive, and not in your files"))
}

fn dispatch(bench: &mut Bench, arguments: Arguments) -> Done {
    let Some(command) = arguments.command else { return run::run(bench, &arguments.run) };
    match command {
        Command::Run(options) => interpret::run(bench, &options),
        Command::Plan { file, save: Some(path), .. } => {
            write::pipeline(bench, file.as_deref().unwrap_or(Path::new("")), &path)
        }
        Command::Plan { file, dot, why, .. } => {
            inspect::plan(bench, file.as_deref().unwrap_or(Path::new("")), dot, why)
        }
        Command::Lang { name, diff, after, rust } => {
            inspect::language(bench, name, diff, after, rust)
        }
        Command::Check { paths } => {
            bench.request.load.extend(paths);
            match check::declarations(bench)? {
                (summary, errors) if errors.is_empty() => output::print(&summary),
                (_, errors) => {
                    Ok(output::fail(&errors.into_iter().map(Failure::from).collect::<Vec<_>>()))
                }
            }
        }
        Command::Test { passes, update } => {
            if update {
                write::examples(&mut bench.afresh(), &passes)?;
            }
            let (summary, failures) = check::examples(bench, &passes)?;
            output::print(&summary).map(|_| output::fail(&failures))
        }
        Command::Compare(options) => experiment::compare(bench, &options),
        Command::Explore(options) => experiment::explore(bench, &options),
        Command::Snapshot(options) => experiment::snapshot(bench, &options),
        Command::Lsp { .. } => lsp::serve(bench.catalog.registry.clone()),
        Command::Builtins { rules: true } => {
            output::print(&bench.catalog.registry.functions.reference())
        }
        Command::Builtins { .. } => output::print(&crate::scheme::tools::builtins::list()),
        Command::Blame { file, from, args } => hunt::blame(bench, &file, from.as_deref(), &args),
        Command::Reduce { file, from, test } => {
            hunt::reduce(bench, &file, from.as_deref(), test.as_deref())
        }
        Command::Fuzz(options) => fuzz::fuzz(bench, &options),
        Command::Prove { passes } => prove::prove(bench, &passes),
        Command::Report(options) => report::report(bench, &options),
        Command::New { kind, name, like } => {
            let original = like.map(|it| bench.catalog.text_of_pass(&it)).transpose()?;
            write::new(kind, &name, original)
        }
        Command::Schema { kind } => output::print(match kind.as_str() {
            "pass" => include_str!("../../schemas/pass.json"),
            "functions" => include_str!("../../schemas/functions.json"),
            "fact" => include_str!("../../schemas/fact.json"),
            "language" => include_str!("../../schemas/language.json"),
            _ => include_str!("../../schemas/pipeline.json"),
        }),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "nanodrive", &mut script);
            output::print(&String::from_utf8_lossy(&script))
        }
        Command::Repl => repl::repl(bench),
    }
}
