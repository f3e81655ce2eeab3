//! The kinds of declaration, and how a file's keys tell them apart.

use crate::syntax::yaml::Yaml;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kind {
    Language,
    Pass,
    Pipeline,
    Functions,
    Fact,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Kind::Language => "language",
            Kind::Pass => "pass",
            Kind::Pipeline => "pipeline",
            Kind::Functions => "file of functions",
            Kind::Fact => "fact",
        }
    }

    /// The kind whose keys a file has most of, so that one slip does not change it.
    /// `extends` by itself does not tell, since two kinds have it.
    pub(super) fn of(yaml: &Yaml) -> Option<Kind> {
        let telling: [(_, &[_]); 3] = [
            (
                Kind::Language,
                &[
                    "nonterminals",
                    "add",
                    "remove",
                    "terminals",
                    "opaque",
                    "facts",
                    "start",
                    "meaning",
                    "generator",
                    "printer",
                    "graph",
                    "extends",
                ],
            ),
            (Kind::Pipeline, &["passes", "without", "extensions", "options", "order", "extends"]),
            (Kind::Pass, &["from", "rules", "plugin", "command", "examples", "to", "strategy"]),
        ];
        let keys: Vec<_> = yaml.entries().ok()?.into_iter().map(|it| it.0.to_lowercase()).collect();
        if keys.iter().any(|key| key == "functions") && !keys.iter().any(|key| key == "rules") {
            return Some(Kind::Functions);
        }
        if keys.iter().any(|key| key == "checker") && !keys.iter().any(|key| key == "rules") {
            return Some(Kind::Fact);
        }
        let score =
            |known: &[&str]| keys.iter().filter(|key| known.contains(&key.as_str())).count();
        let best = telling.into_iter().max_by_key(|(_, known)| score(known))?;
        let (kind, known) = best;
        let is_telling = |key: &String| key != "extends" && known.contains(&key.as_str());
        keys.iter().any(is_telling).then_some(kind)
    }
}
