//! `report`: one page that shows a program after each pass.
//!
//! The page gets its data as JSON and draws only the lines in view, so a large program stays quick.
//! Offsets count UTF-16 units, as JavaScript does.

mod authors;

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use serde_json::{Value, json};
use similar::{DiffTag, TextDiff};

use self::authors::Authors;
use crate::driver::{Catalog, Compiler, Failure, Program};
use crate::rules::{FreshNames, Occasion, Rules};
use crate::syntax::{Diagnostic, Node, Source, Tree};

/// The data of a page.
pub(crate) struct Page(Value);

/// Says where a node comes from.
struct Origins<'a> {
    source: &'a Arc<Source>,
    offsets: Offsets,
    authors: Authors,
}

impl Page {
    /// `failure` is what stopped the compilation, if anything did.
    pub fn new(
        catalog: &mut Catalog,
        compiler: &mut Compiler,
        source: &Arc<Source>,
        failure: Option<&Failure>,
    ) -> Result<Page, Diagnostic> {
        let (tree, plan) = (&mut compiler.workspace.tree, &compiler.plan);
        let mut origins =
            Origins { source, offsets: Offsets::new(source.text()), authors: Authors::default() };
        let (mut before, mut stages, mut graphs) =
            (source.text().to_owned(), Vec::new(), BTreeMap::new());
        for stage in &compiler.history {
            let (step, items) = (&plan.steps[stage.step], stage.output.items());
            let language = &step.pass().to;
            let mut data = json!({
             "name": if step.restores.is_some() { step.name().into() } else { step.member.title() },
             "about": step.pass().about.trim(),
             "language": language.name,
             "ms": stage.pass_time.as_secs_f64() * 1e3,
             "nodes": items.iter().map(|&item| tree.size(item)).sum::<usize>(),
            });
            if items.is_empty() || items != stage.input.items() {
                origins.authors.note(tree, plan, stage);
                let (text, marks) = origins.marked(tree, &stage.output);
                if text != before || stage.step == 0 {
                    (data["diff"], data["text"], data["marks"]) =
                        (diff(&before, &text), json!(text), json!(marks));
                    before = text;
                    if !graphs.contains_key(&language.name) {
                        graphs.insert(&language.name, catalog.graph(language)?);
                    }
                    if let Some(rules) = &graphs[&language.name] {
                        match origins.blocks(tree, rules, &language.name, items) {
                            Ok(blocks) => data["blocks"] = blocks,
                            Err(error) => {
                                catalog.warnings.push(
                                    Diagnostic::warning(error.message())
                                        .at(error.place().cloned(), ""),
                                );
                                graphs.insert(&language.name, None);
                            }
                        }
                    }
                }
            }
            stages.push(data);
        }
        let ([clauses, files], Page(mut data)) =
            (origins.authors.describe(plan), Page::empty(source.name().as_ref()));
        (data["pipeline"], data["source"], data["stages"]) =
            (json!(plan.name), json!(source.text()), stages.into());
        (data["edges"], data["clauses"], data["files"]) =
            (json!(plan.graph.edges().collect::<Vec<_>>()), clauses, files);
        let mut page = Page(data);
        failure.into_iter().for_each(|it| page.set_failure(it));
        Ok(page)
    }

    pub fn empty(file: &Path) -> Page {
        Page(
            json!({ "file": file.display().to_string(), "pipeline": "", "source": "", "stages": [], "edges": [], "clauses": [], "files": {}, "failure": null }),
        )
    }

    pub fn is_empty(&self) -> bool {
        self.0["pipeline"] == ""
    }

    pub fn set_failure(&mut self, failure: &Failure) {
        self.0["failure"] = json!(failure.diagnostic.to_string());
    }

    /// Gives the script for `beacon`, which tells an open page that this one is the latest.
    pub fn make_live(&mut self, beacon: &Path, time: SystemTime) -> String {
        let edition = json!(
            time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_nanos().to_string()
        );
        let script = format!(
            "document.dispatchEvent(new CustomEvent(\"edition\", {{ detail: {edition} }}));\n"
        );
        self.0["live"] = json!({ "beacon": beacon.file_name().unwrap_or_default().to_string_lossy(), "edition": edition });
        script
    }

    pub fn html(&self) -> String {
        assemble(
            include_str!("page.html"),
            concat!(include_str!("pane.js"), include_str!("flow.js"), include_str!("page.js")),
            &self.0,
        )
    }
}

/// One file, with the style and the functions that all pages have.
pub(super) fn assemble(html: &str, script: &str, data: &Value) -> String {
    // With no `<` in it, the data cannot end the element that holds it.
    let data = data.to_string().replace('<', "\\u003c");
    let script = [include_str!("elements.js"), script].concat();
    html.replace("/* style */", include_str!("page.css")).replace("/* script */", &script).replacen(
        "/* data */",
        &data,
        1,
    )
}

impl Origins<'_> {
    /// Where a node starts and ends in the source.
    fn of(&self, tree: &Tree, node: Node) -> Option<[usize; 2]> {
        let (file, range) = tree.sources().find(tree.span(node))?;
        Arc::ptr_eq(&file, self.source)
            .then(|| [range.start, range.end].map(|it| self.offsets.of(it)))
    }

    /// The text, and five numbers for each node: its ends there, its ends in the source, and its clause.
    fn marked(&self, tree: &Tree, program: &Program) -> (String, Vec<usize>) {
        let Program::Tree(items) = program else { return (program.print(tree), vec![]) };
        let (mut text, mut marks, mut length) = (String::new(), Vec::new(), 0);
        for &item in items {
            let printed = tree.print_marked(item, true);
            let in_text = Offsets::new(&printed.text);
            for (range, node) in printed.marks {
                if let Some([from, to]) = self.of(tree, node) {
                    marks.extend([
                        length + in_text.of(range.start),
                        length + in_text.of(range.end),
                        from,
                        to,
                        self.authors.of(node),
                    ]);
                }
            }
            length += in_text.of(printed.text.len()) + 1;
            text = text + &printed.text + "\n";
        }
        (text, marks)
    }

    fn blocks(
        &self,
        tree: &mut Tree,
        graph: &Rules,
        language: &str,
        items: &[Node],
    ) -> Result<Value, Diagnostic> {
        let blocks =
            graph.draw(tree, items, Occasion::plain(language, 1, &mut FreshNames::default()))?;
        let line = |&node: &Node| json!({ "text": tree.print(node), "origin": self.of(tree, node), "clause": self.authors.of(node) });
        let described = blocks.iter().map(|it| {
            json!({
             "title": it.title,
             "label": it.label.as_str(),
             "code": it.code.iter().map(line).collect::<Value>(),
             "next": it.next.iter().map(|it| it.as_str()).collect::<Value>(),
             "note": it.note,
            })
        });
        Ok(described.collect())
    }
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
