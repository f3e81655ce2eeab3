//! Runs another program to its end, or to a limit on its time or its output.

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::family::Family;
use super::pipes::{Complaints, MAX_OUTPUT_BYTES, collect};

pub(crate) struct Finished {
    pub output: Vec<u8>,
    pub errors: String,
    pub status: Result<ExitStatus, Stopped>,
}

pub(crate) enum Stopped {
    OutOfTime,
    TooMuchOutput,
}

/// The command for some words, in a folder. A path is taken from there too.
pub(super) fn command(folder: &Path, words: &[String]) -> Command {
    let mut command = Command::new(match words[0].contains(std::path::is_separator) {
        true => std::path::absolute(folder.join(&words[0])).unwrap_or_default(),
        false => words[0].clone().into(),
    });
    command.args(&words[1..]).current_dir(folder);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

/// `leaves_nothing` says whether to end what a command that has finished may have started.
pub(super) fn run(
    mut command: Command,
    input: Arc<[u8]>,
    patience: Duration,
    leaves_nothing: fn(ExitStatus) -> bool,
) -> std::io::Result<Finished> {
    let family = Family::found(&mut command);
    let (mut child, deadline) = (command.spawn()?, Instant::now() + patience);
    let stdin = child.stdin.take();
    // It need not read all of its input.
    std::thread::spawn(move || stdin.map(|mut stdin| stdin.write_all(&input)));
    let (stdout, stderr) = (collect(child.stdout.take()), Complaints::gather(child.stderr.take()));
    let (output, status) = match stdout.recv_timeout(patience) {
        Ok(output) if output.len() as u64 > MAX_OUTPUT_BYTES => {
            (vec![], Err(Stopped::TooMuchOutput))
        }
        Ok(output) => (output, wait(&mut child, deadline).ok_or(Stopped::OutOfTime)),
        Err(_) => (vec![], Err(Stopped::OutOfTime)),
    };
    if status.as_ref().map_or(true, |&it| leaves_nothing(it)) {
        family.end(&mut child);
    }
    Ok(Finished { output, errors: stderr.text(), status })
}

/// It has closed its output by now, so it has nearly always ended too.
fn wait(child: &mut Child, deadline: Instant) -> Option<ExitStatus> {
    loop {
        match child.try_wait() {
            Ok(None) if Instant::now() < deadline => std::thread::sleep(Duration::from_micros(300)),
            status => return status.ok().flatten(),
        }
    }
}
