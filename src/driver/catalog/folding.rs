//! Warns of text in a pass whose lines YAML joins, since a comment then swallows all that follows.

use crate::syntax::Diagnostic;
use crate::syntax::yaml::Yaml;

pub(super) fn warnings(pass: &Yaml) -> Vec<Diagnostic> {
    let mut texts = ["rules", "functions"].map(|key| (key, pass.get(key))).to_vec();
    for example in pass.items_of("examples") {
        let has_comment = |side: &Yaml| side.text().is_ok_and(|text| text.contains(';'));
        texts.extend(["in", "out"].map(|key| (key, example.get(key).filter(has_comment))));
    }
    let warn = |(key, text): (&str, Option<Yaml>)| {
        let place = text.filter(Yaml::is_folded)?.place;
        let warning = Diagnostic::warning(format!("YAML joins the lines of `{key}` into one"))
            .note("a `;` comment then swallows the lines after it")
            .help(format!("write `{key}: |`, and the text indented below"));
        Some(place.key().mark(warning))
    };
    texts.into_iter().filter_map(warn).collect()
}
