//! The typed settings of a pass. An option has the type of its default.

use crate::syntax::yaml::Yaml;
use crate::syntax::{Atom, Diagnostic, Symbol, listing};

pub(crate) struct Setting {
    pub name: Symbol,
    pub default: Atom,
    choices: Vec<String>,
}

impl Setting {
    pub fn declare(name: &str, yaml: &Yaml) -> Result<Setting, Diagnostic> {
        if yaml.is_mapping() {
            yaml.allow_keys(&["default", "choices", "about"])?;
        }
        let written = if yaml.is_mapping() { yaml.require("default")? } else { yaml.clone() };
        let choices = yaml.items_of("choices").iter().map(Yaml::text).collect::<Result<_, _>>()?;
        let typed =
            written.integer().map(Atom::Integer).or_else(|_| written.flag().map(Atom::Boolean));
        let default = typed.or_else(|_| written.text().map(|text| atom(&text)))?;
        let setting = Setting { name: name.into(), default, choices };
        setting.read(&written.text()?).map_err(|error| written.place.mark(error))?;
        Ok(setting)
    }

    pub fn read(&self, text: &str) -> Result<Atom, Diagnostic> {
        let value = self.value(text);
        let is_choice =
            |choice: &String| choice == text || value.is_some() && self.value(choice) == value;
        let is_allowed = self.choices.is_empty() || self.choices.iter().any(is_choice);
        let expected = match (value, &self.default) {
            _ if !is_allowed => listing(&self.choices, "or"),
            (Some(value), _) => return Ok(value),
            (None, Atom::Integer(_)) => "an integer".into(),
            (None, _) => "true or false".into(),
        };
        Err(Diagnostic::error(format!("option `{}` takes {expected}, not `{text}`", self.name)))
    }

    /// The values that a search may try next.
    pub fn neighbours(&self, value: &Atom) -> Vec<Atom> {
        let mut all = match *value {
            _ if !self.choices.is_empty() => {
                self.choices.iter().filter_map(|it| self.value(it)).collect()
            }
            Atom::Boolean(truth) => vec![Atom::Boolean(!truth)],
            Atom::Integer(it) => {
                let near =
                    [it / 2, it.saturating_sub(1), it.saturating_add(1), it.saturating_mul(2)];
                near.into_iter().filter(|&new| new >= 0 || it < 0).map(Atom::Integer).collect()
            }
            _ => vec![],
        };
        all.retain(|it| it != value);
        all
    }

    /// A word stays as it is written; the other types have each of YAML's spellings.
    fn value(&self, text: &str) -> Option<Atom> {
        match self.default {
            Atom::Integer(_) => integer(text).map(Atom::Integer),
            Atom::Boolean(_) => text.to_ascii_lowercase().parse().ok().map(Atom::Boolean),
            _ => Some(Atom::Symbol(text.into())),
        }
    }
}

pub(super) fn written(value: &Atom) -> String {
    match value {
        Atom::Integer(integer) => integer.to_string(),
        Atom::Boolean(truth) => truth.to_string(),
        Atom::Symbol(word) => word.as_str().into(),
        _ => String::new(),
    }
}

fn atom(text: &str) -> Atom {
    let typed = text.parse().map(Atom::Boolean).ok().or(text.parse().map(Atom::Integer).ok());
    typed.unwrap_or_else(|| Atom::Symbol(text.into()))
}

fn integer(text: &str) -> Option<i64> {
    let (sign, digits) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let prefixed = [("0x", 16), ("0o", 8), ("0b", 2)]
        .into_iter()
        .find_map(|(prefix, radix)| Some((digits.strip_prefix(prefix)?, radix)));
    let (digits, radix) = prefixed.unwrap_or((digits, 10));
    i64::from_str_radix(&format!("{sign}{digits}"), radix).ok()
}
