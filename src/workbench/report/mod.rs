//! `report`: one page that shows a program after each pass.
//!
//! The page gets its data as JSON and draws only the lines in view, so a large program stays quick.
//! Offsets count UTF-16 units, as JavaScript does.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use similar::{DiffTag, TextDiff};

use crate::driver::{Compiler, Failure, Program, Stage};
use crate::syntax::{Source, Tree};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPT: &str = include_str!("page.js");

/// `failure` is what stopped the compilation, if anything did.
pub(crate) fn page(compiler: &Compiler, source: &Arc<Source>, failure: Option<&Failure>) -> String {
    let (tree, plan, offsets) =
        (&compiler.workspace.tree, &compiler.plan, Offsets::new(source.text()));
    let mut before = source.text().to_owned();
    let describe = |stage: &Stage| {
        let (step, items) = (&plan.steps[stage.step], stage.output.items());
        let mut data = json!({
            "name": step.name(),
            "about": step.pass().about.trim(),
            "language": step.language.name,
            "ms": stage.pass_time.as_secs_f64() * 1e3,
            "nodes": items.iter().map(|&item| tree.size(item)).sum::<usize>(),
        });
        if items.is_empty() || items != stage.input.items() {
            let (text, marks) = marked(tree, &stage.output, source, &offsets);
            if text != before || stage.step == 0 {
                (data["diff"], data["text"], data["marks"]) =
                    (diff(&before, &text), json!(text), json!(marks));
                before = text;
            }
        }
        data
    };
    let data = json!({
        "file": source.name(),
        "pipeline": plan.name,
        "source": source.text(),
        "stages": compiler.history.iter().map(describe).collect::<Vec<_>>(),
        "edges": plan.graph.edges().collect::<Vec<_>>(),
        "failure": failure.map(|it| it.diagnostic.to_string()),
    });
    // With no `<` in it, the data cannot end the element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    PAGE.replace("/* style */", STYLE).replace("/* script */", SCRIPT).replacen(
        "/* data */",
        &data,
        1,
    )
}

/// The text, and for each node four numbers: where it starts and ends there, and in the source.
fn marked(
    tree: &Tree,
    program: &Program,
    source: &Arc<Source>,
    in_source: &Offsets,
) -> (String, Vec<usize>) {
    let Program::Tree(items) = program else { return (program.print(tree), vec![]) };
    let (mut text, mut marks, mut length) = (String::new(), Vec::new(), 0);
    for &item in items {
        let printed = tree.print_marked(item, true);
        let in_text = Offsets::new(&printed.text);
        for (range, node) in printed.marks {
            if let Some((_, origin)) =
                tree.sources().find(tree.span(node)).filter(|it| Arc::ptr_eq(&it.0, source))
            {
                marks.extend([
                    length + in_text.of(range.start),
                    length + in_text.of(range.end),
                    in_source.of(origin.start),
                    in_source.of(origin.end),
                ]);
            }
        }
        length += in_text.of(printed.text.len()) + 1;
        text = text + &printed.text + "\n";
    }
    (text, marks)
}

/// For each change: the lines that go, and the lines that come.
fn diff(before: &str, after: &str) -> Value {
    let diff = TextDiff::configure().timeout(Duration::from_millis(200)).diff_lines(before, after);
    let changes = diff.ops().iter().map(|it| it.as_tag_tuple()).filter(|it| it.0 != DiffTag::Equal);
    changes.map(|(_, old, new)| json!([old.start, old.end, new.start, new.end])).collect()
}

/// After each character beyond ASCII: its end in bytes, and how far UTF-16 has fallen behind.
struct Offsets(Vec<(usize, usize)>);

impl Offsets {
    fn new(text: &str) -> Offsets {
        let wide =
            text.char_indices().filter(|it| !it.1.is_ascii()).scan(0, |lag, (start, character)| {
                *lag += character.len_utf8() - character.len_utf16();
                Some((start + character.len_utf8(), *lag))
            });
        Offsets(wide.collect())
    }

    fn of(&self, byte: usize) -> usize {
        byte - self.0[..self.0.partition_point(|it| it.0 <= byte)].last().map_or(0, |it| it.1)
    }
}
