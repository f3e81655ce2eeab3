//! Lists the functions that rules can call, from the tables that the checker reads.

use std::fmt::Write;

use super::builtins::CHAPTERS;
use super::{Functions, builtins};

pub(crate) struct Row<'a> {
    subject: &'static str,
    pub name: &'a str,
    signature: &'a str,
    pub about: &'a str,
}

impl Functions {
    /// As Markdown: a table for each subject.
    pub fn reference(&self) -> String {
        let mut text = String::new();
        for chapter in self.rows().chunk_by(|a, b| a.subject == b.subject) {
            _ = writeln!(
                text,
                "\n## {}\n\n| call | result | gives |\n| --- | --- | --- |",
                chapter[0].subject
            );
            for row in chapter {
                let line = format!("| `{}` | `{}` | {} |", row.call(), row.result(), row.about);
                _ = writeln!(text, "{}", line.replace("|  |", "| |"));
            }
        }
        text.trim_start().into()
    }

    pub fn rows(&self) -> Vec<Row<'_>> {
        let built_in = CHAPTERS.iter().flat_map(|&(subject, chapter)| {
            chapter.iter().map(move |it| Row {
                subject,
                name: it.name,
                signature: it.signature,
                about: it.about,
            })
        });
        let registered = self.all().filter(|it| {
            it.signature.is_none() || builtins::all().all(|other| other.name != it.name)
        });
        let registered = registered.map(|it| Row {
            subject: "Registered functions",
            name: &it.name,
            signature: it.signature.unwrap_or("(Tree ... -> Tree)"),
            about: it.about,
        });
        built_in.chain(registered).collect()
    }
}

impl Row<'_> {
    pub fn call(&self) -> String {
        format!("{{{}}}", format!("{} {}", self.name, self.sides().0).trim_end())
    }

    pub fn result(&self) -> &str {
        self.sides().1
    }

    fn sides(&self) -> (&str, &str) {
        self.signature[1..self.signature.len() - 1].rsplit_once("-> ").unwrap_or_default()
    }
}
