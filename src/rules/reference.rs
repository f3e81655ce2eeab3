//! Lists the functions that rules can call, from the tables that the checker reads.

use std::fmt::Write;

use super::builtins::CHAPTERS;
use super::{Functions, builtins};

impl Functions {
    /// As Markdown: a table for each subject.
    pub fn reference(&self) -> String {
        let mut text = String::new();
        for (subject, chapter) in CHAPTERS {
            table(&mut text, subject, chapter.iter().map(|it| (it.name, it.signature, it.about)));
        }
        let registered = self.all().filter(|it| {
            it.signature.is_none() || builtins::all().all(|other| other.name != it.name)
        });
        let rows = registered
            .map(|it| (it.name.as_str(), it.signature.unwrap_or("(Tree ... -> Tree)"), it.about));
        table(&mut text, "Registered functions", rows);
        text.trim_start().into()
    }
}

fn table<'a>(
    text: &mut String,
    subject: &str,
    rows: impl Iterator<Item = (&'a str, &'a str, &'a str)>,
) {
    _ = writeln!(text, "\n## {subject}\n\n| call | result | gives |\n| --- | --- | --- |");
    for (name, signature, about) in rows {
        let (parameters, result) =
            signature[1..signature.len() - 1].rsplit_once("-> ").unwrap_or_default();
        let row = format!(
            "| `{{{}}}` | `{result}` | {about} |",
            format!("{name} {parameters}").trim_end()
        );
        _ = writeln!(text, "{}", row.replace("|  |", "| |"));
    }
}
