//! Builds and runs a text, such as assembly, in a scratch folder.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::process::{self, Finished};
use crate::syntax::Diagnostic;
use crate::syntax::yaml::{Place, Yaml};

/// A build may take this many times as long as a run.
const BUILD_PATIENCE: u32 = 6;

pub(crate) struct Harness {
    file: String,
    /// Files beside the declaration, which are copied into the folder.
    with: Vec<PathBuf>,
    build: Option<Vec<String>>,
    command: Vec<String>,
    patience: Duration,
    pub place: Place,
}

pub(crate) enum Outcome {
    /// With what the build said.
    NotBuilt(String),
    Ran {
        finished: Finished,
        build_time: Duration,
    },
}

impl Harness {
    pub(in crate::driver) fn declare(yaml: &Yaml) -> Result<Harness, Diagnostic> {
        yaml.allow_keys(&["file", "with", "build", "command", "seconds"])?;
        let (written, home) = (yaml.require("file")?, Path::new(yaml.place.source.name()));
        let file = written.text()?;
        if Path::new(&file).file_name() != Some(file.as_ref()) {
            return Err(written.place.error("expected the name of a file, with no folder"));
        }
        let beside = |it: &Yaml| Ok(home.with_file_name(it.text()?));
        Ok(Harness {
            file,
            with: yaml.items_of("with").iter().map(beside).collect::<Result<_, Diagnostic>>()?,
            build: yaml.get("build").map(|it| super::words(&it)).transpose()?,
            command: super::words(&yaml.require("command")?)?,
            patience: super::patience(yaml)?,
            place: yaml.place.clone(),
        })
    }

    /// The run gets no more than `at_most`. An error means that nothing could be started.
    pub fn run(
        &self,
        text: &str,
        arguments: &[String],
        input: Arc<[u8]>,
        at_most: Duration,
    ) -> Result<Outcome, Diagnostic> {
        let cannot = |deed: &str, error| self.place.key().error(format!("cannot {deed}: {error}"));
        let scratch = tempfile::tempdir().map_err(|it| cannot("make a scratch folder", it))?;
        let (folder, start) = (scratch.path(), Instant::now());
        for path in &self.with {
            let copy = std::fs::copy(path, folder.join(path.file_name().unwrap_or_default()));
            copy.map_err(|it| cannot(&format!("copy {}", path.display()), it))?;
        }
        std::fs::write(folder.join(&self.file), text)
            .map_err(|it| cannot("write the program", it))?;
        let execute = |words: &[String], input, patience| {
            process::run(process::command(folder, words), input, patience, |_| false)
                .map_err(|it| cannot(&format!("start `{}`", words[0]), it))
        };
        if let Some(build) = &self.build {
            let built = execute(build, Arc::default(), self.patience * BUILD_PATIENCE)?;
            if !built.status.is_ok_and(|it| it.success()) {
                return Ok(Outcome::NotBuilt(built.errors));
            }
        }
        let build_time = start.elapsed();
        let finished =
            execute(&[&self.command, arguments].concat(), input, self.patience.min(at_most))?;
        Ok(Outcome::Ran { finished, build_time })
    }
}
