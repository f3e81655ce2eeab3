use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_nanodrive");

pub struct Outcome {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn nanodrive(arguments: &[&str]) -> Outcome {
    let output = Command::new(BINARY)
        .args(arguments)
        .current_dir(root())
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome {
        status: output.status.code(),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

/// The output of a command that has to succeed.
#[track_caller]
pub fn stdout(arguments: &[&str]) -> String {
    let outcome = nanodrive(arguments);
    assert_eq!(outcome.status, Some(0), "nanodrive {arguments:?}\n{}", outcome.stderr);
    outcome.stdout
}

/// The files in a folder of the project and below it, relative to the project and in order.
pub fn files(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = root()
        .join(&folder)
        .read_dir()
        .unwrap()
        .map(|entry| folder.as_ref().join(entry.unwrap().file_name()));
    let mut all: Vec<_> = entries
        .flat_map(|path| if root().join(&path).is_dir() { files(path) } else { vec![path] })
        .collect();
    all.sort();
    all
}

pub fn read(path: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// The bundled pipelines that are not front ends.
pub fn pipelines() -> Vec<String> {
    let back_ends =
        files("passes/pipelines").into_iter().filter(|path| !read(path).contains("\nextensions:"));
    back_ends.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned()).collect()
}

/// The passes that a command line runs, in order, each once.
pub fn passes(arguments: &[&str]) -> Vec<String> {
    let mut names = Vec::new();
    for name in stdout(&[&["plan"], arguments].concat())
        .lines()
        .map(|line| line.split(' ').next().unwrap().to_owned())
    {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// Each program that has a `.out` file beside it, and that file's text.
pub fn programs() -> Vec<(String, String)> {
    let all = [files("tests/programs"), files("examples/programs")].concat();
    let with_output = all
        .iter()
        .filter(|it| it.extension().unwrap() != "out" && all.contains(&it.with_extension("out")));
    with_output
        .map(|path| (path.to_str().unwrap().to_owned(), read(path.with_extension("out"))))
        .collect()
}
