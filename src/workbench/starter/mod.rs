//! `new`: declarations to start from. `NAME` stands for the user's name in their texts and paths.

use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Starter {
    Pass,
    Language,
    Pipeline,
    Compiler,
}

pub(crate) struct File {
    pub path: PathBuf,
    pub text: String,
}

impl File {
    /// A declaration under another name.
    pub fn copy(text: &str, name: &str) -> File {
        let rename = |line: &str| {
            if line.starts_with("name: ") { format!("name: {name}\n") } else { format!("{line}\n") }
        };
        File { path: format!("{name}.yaml").into(), text: text.lines().map(rename).collect() }
    }
}

macro_rules! compiler {
    ($($path:literal),*) => {
        &[$((concat!("NAME/", $path), include_str!(concat!("compiler/", $path)))),*]
    };
}

impl Starter {
    pub fn files(self, name: &str) -> Vec<File> {
        let templates: &[_] = match self {
            Starter::Pass => &[("NAME.yaml", include_str!("pass.yaml"))],
            Starter::Language => &[("NAME.yaml", include_str!("language.yaml"))],
            Starter::Pipeline => &[("NAME.yaml", include_str!("pipeline.yaml"))],
            Starter::Compiler => compiler!(
                "README.md",
                "grammar.pest",
                "source.yaml",
                "parse-source.yaml",
                "well-typed.yaml",
                "simplify.yaml",
                "print-source.yaml",
                "unoptimised.yaml",
                "pipeline.yaml",
                "samples/factorial.txt",
                "samples/signs.txt"
            ),
        };
        let file = |(path, text): &(&str, &str)| File {
            path: path.replace("NAME", name).into(),
            text: text.replace("NAME", name),
        };
        templates.iter().map(file).collect()
    }
}
