//! The productions, types and functions that the rules of a file can name. They are read off the
//! text, since rules that are being typed seldom pass the checker.

use std::path::Path;
use std::sync::Arc;

use crate::driver::{Catalog, Registry, Surroundings};
use crate::ir::{Kinds, Language};
use crate::syntax::{Location, Source};

#[derive(Default)]
pub(crate) struct Vocabulary {
    /// The nearest first.
    pub entries: Vec<Entry>,
}

pub(crate) struct Entry {
    pub word: String,
    pub sort: Sort,
    /// As it is declared.
    pub declaration: String,
    pub about: String,
    pub place: Option<Location>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sort {
    /// It follows `(`.
    Form,
    /// It follows `{`.
    Function,
    /// It follows `:`, or stands in a signature.
    Kind,
}

impl Vocabulary {
    /// `None` if the file is no YAML just now.
    pub fn of(registry: &Arc<Registry>, path: &Path) -> Option<Vocabulary> {
        let Surroundings { languages, texts } =
            Catalog::new(registry.clone()).surroundings(path).ok()?;
        let mut vocabulary = Vocabulary::default();
        texts.iter().for_each(|it| vocabulary.add_declarations(it));
        languages.iter().for_each(|it| vocabulary.add_language(it));
        for (name, _, _) in Kinds::TERMINALS {
            vocabulary.add(name, Sort::Kind, name, "A terminal that every language has.", None);
            vocabulary.add(
                &name.to_lowercase(),
                Sort::Kind,
                name,
                "A terminal that every language has.",
                None,
            );
        }
        for row in registry.functions.rows() {
            vocabulary.add(
                row.name,
                Sort::Function,
                &format!("{} -> {}", row.call(), row.result()),
                row.about,
                None,
            );
        }
        Some(vocabulary)
    }

    /// What a word can mean after some character.
    pub fn meanings<'a>(&'a self, word: &'a str, opening: Option<char>) -> Vec<&'a Entry> {
        let all = || self.entries.iter().filter(move |it| it.word == word);
        let fitting: Vec<_> = all().filter(|it| it.sort.follows(opening)).collect();
        if fitting.is_empty() { all().collect() } else { fitting }
    }

    fn add(
        &mut self,
        word: &str,
        sort: Sort,
        declaration: &str,
        about: &str,
        place: Option<Location>,
    ) {
        if !self.entries.iter().any(|it| {
            (it.word.as_str(), it.sort, it.declaration.as_str()) == (word, sort, declaration)
        }) {
            self.entries.push(Entry {
                word: word.into(),
                sort,
                declaration: declaration.into(),
                about: about.into(),
                place,
            });
        }
    }

    fn add_language(&mut self, language: &Language) {
        for nonterminal in &language.nonterminals {
            let forms: Vec<_> =
                nonterminal.declared.iter().map(|it| format!("  {}", it.form.declared())).collect();
            let (name, first) = (
                nonterminal.name.as_str(),
                nonterminal.declared.first().map(|it| it.place.key().locate()),
            );
            self.add(
                name,
                Sort::Kind,
                &format!("{name}:\n{}", forms.join("\n")),
                &format!("A nonterminal of `{}`.", language.name),
                first,
            );
            for production in &nonterminal.declared {
                let about = format!(
                    "`{}`, in `{name}` of `{}`. {}",
                    production.name, language.name, production.about
                );
                let (form, place) =
                    (production.form.declared(), Some(production.place.key().locate()));
                self.add(
                    production.name.as_str(),
                    Sort::Kind,
                    &form,
                    about.trim_end(),
                    place.clone(),
                );
                production.head.iter().take(1).for_each(|it| {
                    self.add(it.as_str(), Sort::Form, &form, about.trim_end(), place.clone())
                });
            }
        }
        for (name, kinds) in &language.terminals {
            let words: Vec<_> =
                kinds.words().unwrap_or_default().iter().map(|it| it.as_str()).collect();
            self.add(
                name,
                Sort::Kind,
                format!("{name} {}", words.join(" ")).trim_end(),
                &format!("A terminal of `{}`.", language.name),
                None,
            );
        }
    }

    /// The comment above a declaration says what it is for.
    fn add_declarations(&mut self, text: &Arc<Source>) {
        let (mut start, mut comment) = (0, Vec::new());
        for line in text.text().split_inclusive('\n') {
            let declared = [
                ("function {", Sort::Function),
                ("state {", Sort::Function),
                ("type ", Sort::Kind),
            ];
            if let Some((opening, sort)) =
                declared.into_iter().find(|(opening, _)| line.starts_with(opening))
            {
                let word = line[opening.len()..]
                    .split(|it: char| it.is_whitespace() || it == '}')
                    .next()
                    .unwrap_or_default();
                let at = start + opening.len();
                self.add(
                    word,
                    sort,
                    line.trim_end(),
                    &comment.join(" "),
                    Some(text.locate(at..at + word.len())),
                );
            }
            match line.strip_prefix(';') {
                Some(words) => comment.push(words.trim()),
                None => comment.clear(),
            }
            start += line.len();
        }
    }
}

impl Sort {
    pub fn follows(self, opening: Option<char>) -> bool {
        match opening {
            Some('(') => self == Sort::Form,
            Some('{') => self == Sort::Function,
            Some(':') => self == Sort::Kind,
            _ => self != Sort::Form,
        }
    }
}
