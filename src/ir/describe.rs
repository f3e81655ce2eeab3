//! Prints a language as a declaration that loads again.

use std::fmt::Write;

use super::language::Narrowing;
use super::{Kinds, Language, Production, Reach};
use crate::syntax::yaml::quoted;

impl Language {
    /// The language in full, as a declaration that extends nothing.
    pub(crate) fn describe(&self) -> String {
        let has_words = self.terminals.iter().any(|(_, kinds)| kinds.words().is_some());
        let format = if self.narrowings.is_empty() && !has_words { "" } else { "format: 2\n" };
        let mut text = format!("{format}name: {}\n", word(&self.name));
        if !self.about.trim().is_empty() {
            _ = writeln!(text, "about: >-\n  {}", lines(&self.about).join("\n  "));
        }
        if self.is_opaque {
            return text + "opaque: true\n";
        }
        for (key, names) in [("facts", &self.facts), ("meaning", &self.meaning)] {
            if !names.is_empty() {
                _ = writeln!(text, "{key}: {}", list(names.iter().map(|it| word(&it.name))));
            }
        }
        for (index, (name, kinds)) in self.terminals.iter().enumerate() {
            let members = self.describe_terminal(name, *kinds);
            let heading = if index == 0 { "terminals:\n" } else { "" };
            _ = writeln!(text, "{heading}  {}: {members}", word(name));
        }
        let start = word(self.nonterminals[self.start].name.as_str());
        _ = writeln!(text, "start: {start}\nnonterminals:");
        for nonterminal in &self.nonterminals {
            let nothing = if nonterminal.declared.is_empty() { " {}" } else { "" };
            _ = writeln!(text, "  {}:{nothing}", word(nonterminal.name.as_str()));
            text.extend(nonterminal.declared.iter().map(|production| production.describe()));
        }
        text
    }
}

impl Language {
    fn describe_terminal(&self, name: &str, kinds: Kinds) -> String {
        let predeclared = Kinds::TERMINALS.iter().filter(|(_, member, _)| member.within(kinds));
        let (mut members, mut words): (Vec<&str>, _) =
            (predeclared.map(|it| it.0).collect(), kinds);
        let narrowing = self.narrowing(name);
        if let Some(Narrowing { members: own, .. }) = narrowing {
            members = own.iter().map(|(name, _)| &**name).filter(|it| !it.is_empty()).collect();
            words = own.iter().find(|(name, _)| name.is_empty()).map_or(Kinds::NONE, |it| it.1);
        }
        let words = words.words().map(|all| list(all.iter().map(|it| word(it.as_str()))));
        let test = narrowing.and_then(|it| it.test.as_ref()).map(|it| quoted(it.text().trim()));
        let listed = list(members.iter().map(|it| word(it)));
        if words.is_none() && test.is_none() {
            return listed;
        }
        let keys =
            [("words", words), ("of", (!members.is_empty()).then_some(listed)), ("when", test)];
        let entries =
            keys.into_iter().filter_map(|(key, value)| Some(format!("{key}: {}", value?)));
        format!("{{ {} }}", entries.collect::<Vec<_>>().join(", "))
    }
}

impl Production {
    fn describe(&self) -> String {
        let (name, form) = (word(self.name.as_str()), phrase(&self.form.declared()));
        let about = match lines(&self.about).join(" ").as_str() {
            "" => String::new(),
            about => format!("  # {about}"),
        };
        match self.details(word).as_str() {
            "" => format!("    {name}: {form}{about}\n"),
            details => format!("    {name}:{about}\n      form: {form}\n      {details}\n"),
        }
    }

    /// The key `binds` or `suffix` as YAML, if the production has one.
    pub(super) fn details(&self, spell: fn(&str) -> String) -> String {
        if let Some(suffix) = &self.suffix {
            return format!("suffix: {suffix:?}");
        }
        let fields = self.form.fields();
        let entries = self.bindings.chunk_by(|a, b| a.binder == b.binder).map(|bindings| {
            let scopes = bindings.iter().map(|binding| {
                let reach = match binding.reach {
                    Reach::All => "",
                    Reach::Later => "later ",
                    Reach::Same { .. } => "same ",
                };
                spell(&format!("{reach}{}", fields[binding.scope].name))
            });
            format!("{}: {}", spell(fields[bindings[0].binder].name.as_str()), list(scopes))
        });
        let entries = entries.collect::<Vec<_>>().join(", ");
        if entries.is_empty() { entries } else { format!("binds: {{ {entries} }}") }
    }
}

fn lines(text: &str) -> Vec<&str> {
    let is_break = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
    text.split(is_break).map(str::trim).filter(|line| !line.is_empty()).collect()
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// A name, in quotes unless every reader of YAML takes it for text, even in a list.
fn word(text: &str) -> String {
    let is_constant = ["null", "true", "false"].contains(&text.to_lowercase().as_str());
    let is_plain = text.starts_with(char::is_alphabetic)
        && !text.contains(|c: char| ",[]{}#:".contains(c) || c.is_control());
    if is_plain && !is_constant { text.into() } else { quoted(text) }
}

fn phrase(text: &str) -> String {
    let is_plain = text.starts_with(|c: char| c == '(' || c.is_alphabetic())
        && !text.contains(" #")
        && !text.contains(": ");
    if is_plain { text.into() } else { quoted(text) }
}
