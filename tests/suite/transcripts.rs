//! Runs the commands in the docs and in tests/transcripts, and checks what they print.
//!
//! Each Markdown file gets a fresh folder with a copy of examples/. A block that opens with
//! `file=NAME` is written there. In a `console` block, each `$` line goes to the shell, and the
//! lines after it are its output: `...` stands for any lines, `[..]` for any text within one, and
//! `[exit N]` for a status other than 0. With `BLESS=1`, output that differs is written back.
//! A block that opens with `console z3` needs that solver, and is left to `tests/proofs/run`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::Mutex;

use crate::support::{BINARY, files, read, root};

#[test]
fn the_docs() {
    check_all(docs(), "console");
}

#[test]
fn the_transcripts() {
    check_all(files("tests/transcripts"), "console");
}

#[test]
#[ignore = "needs z3"]
fn the_proofs() {
    let pages = [docs(), files("tests/transcripts")].concat().into_iter();
    let is_page = |it: &PathBuf| it.extension().unwrap() == "md";
    check_all(
        pages.filter(|it| is_page(it) && read(it).contains("```console z3")).collect(),
        "console z3",
    );
}

fn docs() -> Vec<PathBuf> {
    [files("docs"), vec!["README.md".into()]].concat()
}

/// Runs the blocks that open with the start of `kind`.
fn check_all(paths: Vec<PathBuf>, kind: &str) {
    let only = std::env::var("ONLY").unwrap_or_default();
    let pages = paths
        .iter()
        .filter(|it| it.extension().unwrap() == "md" && it.to_str().unwrap().contains(&only));
    let pages = Mutex::new(pages);
    let work = || -> Vec<_> {
        std::iter::from_fn(|| pages.lock().unwrap().next())
            .flat_map(|page| check(page, kind))
            .collect()
    };
    let complaints = std::thread::scope(|scope| {
        let other = scope.spawn(work);
        [work(), other.join().unwrap()].concat()
    });
    assert!(complaints.is_empty(), "{}", complaints.join("\n"));
}

fn check(page: &Path, kind: &str) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &Path, text: &[u8]| {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    };
    files("examples").iter().for_each(|file| write(file, &fs::read(root().join(file)).unwrap()));
    let (text, mut complaints) = (read(page), Vec::new());
    let mut pieces: Vec<_> = text.split("\n```").map(String::from).collect();
    for block in pieces.iter_mut().skip(1).step_by(2) {
        let (opening, body) = block.split_once('\n').unwrap_or((block, ""));
        if let Some((_, name)) = opening.split_once("file=") {
            write(Path::new(name), format!("{body}\n").as_bytes());
        } else if opening.starts_with("console") && kind.starts_with(opening) {
            let commands = block.split("\n$ ").skip(1).map(|entry| {
                let (command, expected) = entry.split_once('\n').unwrap_or((entry, ""));
                let actual = run(command, folder.path());
                if fits(&expected.lines().collect::<Vec<_>>(), &actual.lines().collect::<Vec<_>>())
                {
                    return format!("\n$ {entry}");
                }
                complaints.push(format!(
                    "{}: $ {command}\n--- expected\n{expected}\n--- actual\n{actual}",
                    page.display()
                ));
                format!("\n$ {command}\n{actual}").trim_end().to_owned()
            });
            *block = format!("{opening}{}", commands.collect::<String>());
        }
    }
    if std::env::var_os("BLESS").is_some() {
        fs::write(root().join(page), pieces.join("\n```")).unwrap();
        complaints.clear();
    }
    complaints
}

fn run(command: &str, folder: &Path) -> String {
    let built = Path::new(BINARY).parent().unwrap().display();
    let path = format!("{built}:{built}/examples:{}", std::env::var("PATH").unwrap());
    let mut shell = Command::new("bash");
    shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(folder).stdin(Stdio::null());
    let output = shell
        .env("PATH", path)
        .env("PROJECT", root())
        .env("LC_ALL", "C")
        .env_remove("CLICOLOR_FORCE")
        .output()
        .unwrap();
    let mut lines: Vec<_> = String::from_utf8_lossy(&output.stdout)
        .trim_end()
        .lines()
        .map(|it| it.trim_end().to_owned())
        .collect();
    lines.extend(
        (!output.status.success())
            .then(|| format!("[exit {}]", output.status.code().unwrap_or(-1))),
    );
    lines.join("\n")
}

fn fits(expected: &[&str], actual: &[&str]) -> bool {
    match (expected, actual) {
        ([], _) => actual.is_empty(),
        (["...", rest @ ..], _) => {
            let skippable = actual.iter().take_while(|line| !line.starts_with("[exit ")).count();
            (0..=skippable).any(|skipped| fits(rest, &actual[skipped..]))
        }
        ([pattern, rest @ ..], [line, others @ ..]) => {
            line_fits(pattern, line) && fits(rest, others)
        }
        _ => false,
    }
}

fn line_fits(pattern: &str, line: &str) -> bool {
    let Some((start, rest)) = pattern.split_once("[..]") else { return pattern == line };
    line.strip_prefix(start).is_some_and(|line| {
        (0..=line.len()).filter_map(|at| line.get(at..)).any(|it| line_fits(rest, it))
    })
}
