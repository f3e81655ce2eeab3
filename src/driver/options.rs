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
        let setting = Setting { name: name.into(), default: atom(&written.text()?), choices };
        setting.read(&written.text()?).map_err(|error| written.place.mark(error))?;
        Ok(setting)
    }

    pub fn read(&self, text: &str) -> Result<Atom, Diagnostic> {
        let expected = match (&self.default, atom(text)) {
            _ if !self.choices.is_empty() && !self.choices.iter().any(|it| it == text) => {
                listing(&self.choices, "or")
            }
            (Atom::Symbol(_), _) => return Ok(Atom::Symbol(text.into())),
            (Atom::Integer(_), value @ Atom::Integer(_))
            | (Atom::Boolean(_), value @ Atom::Boolean(_)) => return Ok(value),
            (Atom::Integer(_), _) => "an integer".into(),
            _ => "true or false".into(),
        };
        Err(Diagnostic::error(format!("option `{}` takes {expected}, not `{text}`", self.name)))
    }
}

fn atom(text: &str) -> Atom {
    let typed = text.parse().map(Atom::Boolean).ok().or(text.parse().map(Atom::Integer).ok());
    typed.unwrap_or_else(|| Atom::Symbol(text.into()))
}
