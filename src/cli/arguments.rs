//! The command line. The comments here are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, FromArgMatches, Parser, Subcommand, ValueHint};

use crate::driver::Request;
use crate::workbench::Limits;
use crate::workbench::compare::Format;
use crate::workbench::starter::Starter;

const EXAMPLES: &str = "\
Examples:
  nanodrive prog.scm                         compile and run
  nanodrive --until hoist prog.scm           print the program after a pass
  nanodrive new pass my-pass                 write a pass to start from
  nanodrive --with my-pass.yaml --diff prog.scm
  nanodrive fuzz --with my-pass.yaml         look for a program that it gets wrong
  nanodrive compare prog.scm --pipelines plain,default

Exit status: 0 success; 1 the program is wrong or failed, or a tool is undecided; 2 the command line
or a declaration is wrong; 3 a pass is wrong.";

/// Compiles and runs a program through passes that you can insert, reorder and inspect.
#[derive(Parser)]
#[command(name = "nanodrive", version, after_help = EXAMPLES, arg_required_else_help = true, subcommand_negates_reqs = true)]
#[command(
    override_usage = "nanodrive [OPTIONS] FILE [-- ARGS]...\n       nanodrive COMMAND [OPTIONS]"
)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub pipeline: PipelineOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
}

/// A line of a pass's own file, or of one that it uses.
#[derive(Clone)]
pub(super) struct Line {
    pub file: Option<String>,
    pub number: usize,
}

#[derive(Args)]
pub(super) struct Run {
    /// The program; its extension picks the front end, and `-` is standard input
    #[arg(required = true, value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
    /// Arguments for the program
    #[arg(last = true)]
    pub args: Vec<String>,
    /// Print the program as it is after this pass or group, and do not run it; PASS@N is its Nth run
    #[arg(long, value_name = "PASS")]
    pub until: Option<String>,
    /// Take FILE as what `--until PASS` printed, and go on from there
    #[arg(long, value_name = "PASS")]
    pub from: Option<String>,
    /// Print what each pass changes, and do not run the program
    #[arg(long)]
    pub diff: bool,
    /// Print the library code that the program reaches too
    #[arg(long, requires = "until")]
    pub library: bool,
    /// Report the time of each pass, and with `=PASS` that of each of its functions
    #[arg(long, value_name = "PASS", require_equals = true)]
    pub time_passes: Option<Option<String>>,
    /// Report the calls and rewrites of a pass's rules, with their results
    #[arg(long, value_name = "PASS", conflicts_with = "time_passes")]
    pub trace: Option<String>,
    /// Report only those of one function, and more of each value
    #[arg(long, value_name = "NAME", requires = "trace")]
    pub function: Option<String>,
    /// Report instead why the clause on this line does or does not apply
    #[arg(long, value_name = "[FILE:]LINE", requires = "trace", conflicts_with = "function", value_parser = line)]
    pub why: Option<Line>,
    /// Report what the run cost
    #[arg(long, conflicts_with_all = ["until", "diff"])]
    pub stats: bool,
    /// Report the instructions run, by procedure and by opcode
    #[arg(long, conflicts_with_all = ["until", "diff"])]
    pub profile: bool,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Pipeline")]
pub(super) struct PipelineOptions {
    /// The pipeline to use [default: default]
    #[arg(long, global = true, value_name = "NAME|FILE")]
    pipeline: Option<String>,
    /// Add a pass, or the passes of a group
    #[arg(long, global = true, value_name = "NAME|FILE")]
    with: Vec<String>,
    /// Leave out a pass or a group
    #[arg(long, global = true, value_name = "NAME", value_delimiter = ',')]
    without: Vec<String>,
    /// Run pass A before pass B
    #[arg(long, global = true, value_name = "A,B", value_parser = order)]
    order: Vec<Vec<String>>,
    /// Set an option of a pass
    #[arg(long, global = true, value_name = "PASS.OPTION=VALUE", value_parser = setting)]
    set: Vec<[String; 3]>,
    /// Make the declarations in a file or folder known by name
    #[arg(long, global = true, value_name = "PATH")]
    load: Vec<PathBuf>,
    /// Look for Scheme libraries in this folder too
    #[arg(short = 'I', global = true, value_name = "FOLDER")]
    pub include: Vec<PathBuf>,
}

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub(super) struct LimitOptions {
    /// The most memory for the program's data, such as 500M [default: 2G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_heap: Option<usize>,
    /// The most memory for calls that have not returned [default: 1G]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    max_stack: Option<usize>,
    /// Stop a run after this many steps
    #[arg(long, global = true, value_name = "N")]
    fuel: Option<u64>,
    /// Allow each pass this many times its usual steps, depth and growth
    #[arg(long, global = true, value_name = "TIMES", value_parser = clap::value_parser!(u32).range(1..))]
    pub raise_limits: Option<u32>,
    /// Collect garbage at every allocation, to test the VM
    #[arg(long, global = true, hide = true)]
    stress_collector: bool,
    /// Make native code of each procedure at once, to test the VM
    #[arg(long, global = true, hide = true)]
    stress_native: bool,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Run a program by the meaning of its language
    Run(Interpret),
    /// Print the passes in the order they run
    Plan {
        /// A program, if its front end matters
        file: Option<PathBuf>,
        /// Print the graph of constraints for Graphviz
        #[arg(long, conflicts_with = "why")]
        dot: bool,
        /// Explain the place of one pass
        #[arg(long, value_name = "PASS")]
        why: Option<String>,
        /// Write it as a pipeline, which has the same plan with no flags
        #[arg(long, value_name = "FILE", conflicts_with_all = ["dot", "why"])]
        save: Option<PathBuf>,
    },
    /// Print a language in full, or list the languages
    Lang {
        #[arg(value_name = "NAME|FILE")]
        name: Option<String>,
        /// Mark what differs from another language
        #[arg(long, value_name = "OTHER")]
        diff: Option<String>,
        /// Leave out the productions that are gone after a pass
        #[arg(long, value_name = "PASS")]
        after: Option<String>,
        /// Print typed views and builders for plugins, as a Rust module
        #[arg(long, conflicts_with = "diff")]
        rust: bool,
    },
    /// List the built-in procedures, with their arguments and effects
    Builtins {
        /// List instead the functions that rules can call
        #[arg(long)]
        rules: bool,
    },
    /// Load and check all declarations, and run nothing
    Check {
        /// Files and folders of further declarations
        paths: Vec<PathBuf>,
    },
    /// Run the examples of passes
    Test {
        /// Passes, files or folders [default: all]
        passes: Vec<String>,
        /// Write what a pass gives as the `out` of each example that lacks one or has another
        #[arg(long)]
        update: bool,
    },
    /// Name the first pass that changes what a program does
    Blame {
        file: PathBuf,
        /// Take FILE as what `--until PASS` printed
        #[arg(long, value_name = "PASS")]
        from: Option<String>,
        /// Arguments for the program
        #[arg(last = true)]
        args: Vec<String>,
    },
    /// Print the smallest program that still shows a fault
    Reduce {
        file: PathBuf,
        /// Take FILE as what `--until PASS` printed
        #[arg(long, value_name = "PASS")]
        from: Option<String>,
        /// Keep what makes this shell command exit with 0; the file follows it, or replaces `{}`
        #[arg(long, value_name = "COMMAND")]
        test: Option<String>,
    },
    /// Generate programs until one shows a wrong pass
    Fuzz(Fuzz),
    /// Prove the rules of a pass right by the meaning of its language, or refute them; needs z3
    Prove {
        /// By name or by file
        #[arg(required = true, value_name = "PASS")]
        passes: Vec<String>,
    },
    /// Write a page that shows a program after each pass
    Report(Report),
    /// Keep each form of some programs, and show where one first differs from what was kept
    Snapshot(Snapshot),
    /// Write a declaration, or a whole compiler, to start from
    New {
        kind: Starter,
        /// It is written to NAME.yaml, or for a compiler to the folder NAME
        name: String,
        /// Copy a bundled pass, to edit
        #[arg(long, value_name = "PASS")]
        like: Option<String>,
    },
    /// Print the JSON Schema of a kind of declaration, for editors
    Schema {
        #[arg(value_parser = ["pass", "language", "pipeline", "functions", "fact"])]
        kind: String,
    },
    /// Print a script that completes commands in a shell
    Completions { shell: clap_complete::Shell },
    /// Measure programs under several pipelines
    Compare(Compare),
    /// Search the orders, repetitions, omissions and options of a group for the best metric
    Explore(Explore),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp {
        /// Some editors pass it, and there is no other way
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Evaluate Scheme as you type it
    Repl,
}

#[derive(Args)]
pub(super) struct Interpret {
    pub file: PathBuf,
    /// Run it as it is after this pass or group [default: the last after which it can be run]
    #[arg(long, value_name = "PASS")]
    pub after: Option<String>,
    /// Take FILE as what `--until PASS` printed
    #[arg(long, value_name = "PASS")]
    pub from: Option<String>,
    /// Report what the run cost
    #[arg(long)]
    pub stats: bool,
    /// Arguments for the program
    #[arg(last = true)]
    pub args: Vec<String>,
}

#[derive(Args)]
pub(super) struct Fuzz {
    /// Programs to vary
    pub samples: Vec<PathBuf>,
    /// Test only the passes after this one, on programs of the language that it writes
    #[arg(long, value_name = "PASS")]
    pub from: Option<String>,
    /// The same seed gives the same programs
    #[arg(long, default_value = "1")]
    pub seed: u64,
    /// How many programs to try
    #[arg(long, default_value = "500")]
    pub count: u64,
    /// Exit with status 1 if a rule remains untested
    #[arg(long)]
    pub strict: bool,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<usize>,
    /// Generate programs for the front end that reads this extension [default: that of the samples]
    #[arg(long)]
    pub extension: Option<String>,
}

#[derive(Args)]
pub(super) struct Report {
    pub file: PathBuf,
    /// The page to write [default: standard output]
    #[arg(short, long, value_name = "OUT.html")]
    pub output: Option<PathBuf>,
    /// Write it again whenever a file changes; a page that is open follows
    #[arg(long, requires = "output")]
    pub watch: bool,
}

#[derive(Args)]
pub(super) struct Snapshot {
    /// Programs, and folders of them
    #[arg(required = true)]
    pub paths: Vec<PathBuf>,
    /// The folder of the snapshots
    #[arg(long, default_value = "snapshots")]
    pub dir: PathBuf,
    /// Write the new snapshots, and remove the stale ones
    #[arg(long)]
    pub update: bool,
    /// Arguments for the programs
    #[arg(last = true)]
    pub args: Vec<String>,
}

#[derive(Args)]
pub(super) struct Compare {
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// Names or files; ratios are to the first [default: the one in use, after that which it is built on]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    pub pipelines: Vec<String>,
    /// Also measure with these further flags, such as '--order a,b'
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true, value_parser = variant)]
    pub variant: Vec<Variant>,
    #[arg(long, default_value = "table")]
    pub format: Format,
    /// Arguments for the programs
    #[arg(last = true)]
    pub args: Vec<String>,
}

#[derive(Clone)]
pub(super) struct Variant {
    pub text: String,
    pub flags: PipelineOptions,
}

#[derive(Args)]
pub(super) struct Explore {
    /// Programs, and folders of them; a quarter are held back
    #[arg(required = true)]
    pub files: Vec<PathBuf>,
    /// The group to change
    #[arg(long, value_name = "GROUP", default_value = "optimise")]
    pub vary: String,
    /// What to make small: a column of `compare --format csv`
    #[arg(long, default_value = "instructions")]
    pub metric: String,
    /// How many pipelines to try
    #[arg(long, default_value = "200")]
    pub tries: usize,
    /// The same seed gives the same search
    #[arg(long, default_value = "1")]
    pub seed: u64,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub jobs: Option<usize>,
    #[arg(long, default_value = "table")]
    pub format: Format,
    /// Write the best as a pipeline
    #[arg(short, long, value_name = "OUT.yaml")]
    pub output: Option<PathBuf>,
    /// Write a page that plots the search
    #[arg(long, value_name = "OUT.html")]
    pub page: Option<PathBuf>,
    /// Arguments for the programs
    #[arg(last = true)]
    pub args: Vec<String>,
}

impl PipelineOptions {
    pub fn added_to(&self, request: &Request) -> Request {
        let (Self { pipeline, with, without, order, set, load, .. }, mut request) =
            (self.clone(), request.clone());
        request.pipeline = pipeline.or(request.pipeline);
        request.load.extend(load);
        request.with.extend(with);
        request.without.extend(without);
        request.order.extend(order);
        request.settings.extend(set);
        request
    }
}

impl LimitOptions {
    pub fn limits(&self) -> Limits {
        Limits {
            heap_bytes: self.max_heap,
            stack_bytes: self.max_stack,
            fuel: self.fuel,
            stresses_collector: self.stress_collector,
            stresses_native: self.stress_native,
        }
    }
}

fn variant(text: &str) -> Result<Variant, String> {
    let words = shlex::split(text).ok_or("a quote is not closed")?;
    let command = PipelineOptions::augment_args(
        clap::Command::new("").no_binary_name(true).disable_help_flag(true),
    );
    let flags =
        command.try_get_matches_from(words).and_then(|it| PipelineOptions::from_arg_matches(&it));
    let flags = flags.ok().filter(|it| it.include.is_empty());
    let flags = flags.ok_or("expected some of --pipeline, --with, --without, --order, --set and --load, with their values")?;
    Ok(Variant { text: text.into(), flags })
}

fn order(text: &str) -> Result<Vec<String>, String> {
    let names: Vec<_> = text.split(',').map(|name| name.trim().to_owned()).collect();
    let is_sound = names.len() > 1 && names.windows(2).all(|pair| pair[0] != pair[1]);
    if is_sound {
        Ok(names)
    } else {
        Err("expected two different passes with a comma between them".into())
    }
}

fn line(text: &str) -> Result<Line, String> {
    let (file, number) =
        text.rsplit_once(':').map_or((None, text), |(file, number)| (Some(file.into()), number));
    number
        .parse()
        .map(|number| Line { file, number })
        .map_err(|_| "expected a line, such as 12 or shared.yaml:12".into())
}

fn setting(text: &str) -> Result<[String; 3], String> {
    let parts =
        text.split_once('=').and_then(|(option, value)| Some((option.rsplit_once('.')?, value)));
    let ((pass, option), value) =
        parts.ok_or("expected a setting such as tmp-alloc.allocator=stack")?;
    Ok([pass, option, value].map(String::from))
}

fn size(text: &str) -> Result<usize, String> {
    let (digits, unit) =
        text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
    let shift = ["", "k", "m", "g"]
        .iter()
        .position(|it| *it == unit.to_lowercase().trim_end_matches('b').trim_end_matches('i'));
    let bytes = digits
        .parse::<usize>()
        .ok()
        .zip(shift)
        .and_then(|(number, shift)| number.checked_mul(1 << (10 * shift)));
    bytes
        .filter(|&bytes| bytes >= 1 << 20)
        .ok_or_else(|| "expected a size of at least 1M, such as 500M or 2G".into())
}
