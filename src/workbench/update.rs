//! `test --update`: writes what a pass gives as the `out` of an example, and changes nothing else.

use std::ops::Range;
use std::sync::Arc;

use crate::syntax::yaml::{Document, Yaml, scalar, scalar_in_block};
use crate::syntax::{Diagnostic, Source};

/// A longer text goes under a `|`.
const WIDEST_LINE: usize = 100;

/// `outputs` has the position of each example to change, and its new `out`.
pub(super) fn with_outputs(
    file: &Arc<Source>,
    outputs: &[(usize, String)],
) -> Result<String, Diagnostic> {
    let (document, mut text) = (Document::parse(file.clone())?, file.text().to_owned());
    let examples = document.root().items_of("examples");
    let mut edits = outputs
        .iter()
        .map(|(position, output)| edit(&examples[*position], output.trim_end()))
        .collect::<Result<Vec<_>, _>>()?;
    edits.sort_by_key(|(range, _)| std::cmp::Reverse(range.start));
    // An alias has the place of its anchor.
    edits.retain(|(range, _)| range.start <= range.end);
    edits.dedup_by(|(earlier, _), (later, _)| earlier.end > later.start);
    edits.into_iter().for_each(|(range, new)| text.replace_range(range, &new));
    // An anchor or a merge may make an edit mean more than it seems to.
    let updated = Document::parse(Source::new(file.name(), &text));
    match updated.is_ok_and(|it| differs_only_so(&document.root(), &it.root(), outputs)) {
        true => Ok(text),
        false => Err(document
            .root()
            .place
            .of_key("examples")
            .key()
            .error("these examples are written in a way that cannot be updated")
            .help("write each out in full, with no anchors")),
    }
}

fn edit(example: &Yaml, output: &str) -> Result<(Range<usize>, String), Diagnostic> {
    let (file, entries) = (example.place.source.text(), example.entries()?);
    let find = |keys: &[&str]| {
        entries.iter().find(|(key, _)| keys.contains(&key.as_str())).map(|(_, it)| it)
    };
    let (old, subject) = (find(&["out"]), find(&["in", "call"]));
    let anchor = old.or(subject).ok_or_else(|| example.place.error("missing key `in`"))?;
    let (key, end) = (anchor.place.key().locate().range.start, anchor.end());
    let column = key - file[..key].rfind('\n').map_or(0, |it| it + 1);
    let rest_of_line = file[end..].lines().next().unwrap_or_default();
    let is_in_braces = file[example.place.locate().range.start..].starts_with('{');
    // A comment after the old value must not become a part of the new one.
    let is_followed = old.is_some() && !rest_of_line.trim().is_empty();
    let is_long = output.contains('\n') || column + "out: ".len() + output.len() > WIDEST_LINE;
    let entry = match is_long && !is_in_braces && !is_followed && !output.starts_with([' ', '\t']) {
        true => output.lines().fold("out: |".into(), |text, line| {
            format!("{text}\n{}", format!("{:column$}  {line}", "").trim_end_matches(' '))
        }),
        false if is_in_braces => format!("out: {}", scalar(output)),
        false => format!("out: {}", scalar_in_block(output)),
    };
    Ok(match (old, is_in_braces) {
        (Some(_), _) => {
            // A comment between the key and its value moves above the key.
            let first_line = file[key..].lines().next().unwrap_or_default();
            let comment = first_line.split_once(" #").filter(|(start, _)| {
                key + first_line.len() < end
                    && start.trim_end_matches([' ', '|', '>', '-', '+']).ends_with(':')
            });
            (
                key..end,
                comment.map_or(String::new(), |(_, it)| format!("#{it}\n{:column$}", "")) + &entry,
            )
        }
        (None, true) => (end..end, format!(", {entry}")),
        (None, false) => {
            (end + rest_of_line.len()..end + rest_of_line.len(), format!("\n{:column$}{entry}", ""))
        }
    })
}

fn differs_only_so(old: &Yaml, new: &Yaml, outputs: &[(usize, String)]) -> bool {
    let keys = |it: &Yaml, except: &str| -> Vec<_> {
        let entries = it.entries().unwrap_or_default().into_iter().filter(|(key, _)| key != except);
        entries
            .map(|(key, value)| (key, value.text().ok().map(|it| it.trim_end().to_owned())))
            .collect()
    };
    let out = |it: &Yaml| it.text_of("out").ok().flatten().map(|it| it.trim_end().to_owned());
    let (before, after) = (old.items_of("examples"), new.items_of("examples"));
    let is_right = |(position, (old, new)): (usize, (&Yaml, &Yaml))| {
        let wanted = outputs
            .iter()
            .find(|(own, _)| *own == position)
            .map(|(_, it)| it.trim_end().to_owned());
        keys(old, "out") == keys(new, "out") && out(new) == wanted.or(out(old))
    };
    keys(old, "") == keys(new, "")
        && before.len() == after.len()
        && before.iter().zip(&after).enumerate().all(is_right)
}
