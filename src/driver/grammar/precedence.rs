//! The operators of a rule, and how tightly each binds.

use pest::pratt_parser::{Assoc, Op, PrattParser};

use crate::syntax::Diagnostic;
use crate::syntax::yaml::{Named, Yaml};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fixity {
    Left,
    Right,
    Prefix,
    Postfix,
}

const FIXITIES: [(&str, Fixity); 4] = [
    ("left", Fixity::Left),
    ("right", Fixity::Right),
    ("prefix", Fixity::Prefix),
    ("postfix", Fixity::Postfix),
];

pub(super) struct Table {
    pub rule: Named,
    /// The loosest first.
    levels: Vec<Level>,
}

pub(super) struct Level {
    pub fixity: Fixity,
    operators: Vec<Operator>,
}

struct Operator {
    rule: Named,
    /// The keyword of a form that several share, which then holds the operator too.
    form: Option<String>,
}

impl Table {
    pub fn declare(rule: String, levels: &Yaml) -> Result<Table, Diagnostic> {
        let mut table =
            Table { rule: Named { name: rule, place: levels.place.key() }, levels: vec![] };
        for level in levels.items() {
            level.allow_keys(&["left", "right", "prefix", "postfix", "form"])?;
            let given: Vec<_> =
                FIXITIES.iter().filter(|(key, _)| level.get(key).is_some()).collect();
            let &[&(key, fixity)] = &given[..] else {
                return Err(level
                    .place
                    .error("expected one of `left`, `right`, `prefix` and `postfix`"));
            };
            let operators = operators(&level.items_of(key), level.text_of("form")?)?;
            let mut rules = operators.iter().map(|it| &it.rule);
            if let Some(again) = rules.find(|it| table.level_of(&it.name).is_some()) {
                let error = again.place.error(format!("`{}` has a level already", again.name));
                return Err(error.help("give each use of a sign a rule of its own"));
            }
            table.levels.push(Level { fixity, operators });
        }
        Ok(table)
    }

    /// Every rule of the grammar that it names.
    pub fn rules(&self) -> impl Iterator<Item = &Named> {
        self.levels.iter().flat_map(|it| &it.operators).map(|it| &it.rule).chain([&self.rule])
    }

    pub fn level_of(&self, rule: &str) -> Option<&Level> {
        self.levels.iter().find(|it| it.operators.iter().any(|it| it.rule.name == rule))
    }

    pub fn form_of(&self, rule: &str) -> Option<&str> {
        self.level_of(rule)?.operators.iter().find(|it| it.rule.name == rule)?.form.as_deref()
    }

    pub fn parser(&self) -> PrattParser<&str> {
        let operators = self.levels.iter().filter_map(|level| {
            let each = level.operators.iter().map(|it| &it.rule).map(|it| match level.fixity {
                Fixity::Left => Op::infix(&*it.name, Assoc::Left),
                Fixity::Right => Op::infix(&*it.name, Assoc::Right),
                Fixity::Prefix => Op::prefix(&*it.name),
                Fixity::Postfix => Op::postfix(&*it.name),
            });
            each.reduce(|a, b| a | b)
        });
        operators.fold(PrattParser::new(), PrattParser::op)
    }

    /// Whether operands and operators take turns, as pest's parser requires.
    pub fn is_well_formed<'a>(&self, mut rules: impl Iterator<Item = &'a str>) -> bool {
        let after_operand = rules.try_fold(false, |after_operand, rule| {
            match (after_operand, self.level_of(rule).map(|it| it.fixity)) {
                (false, None) | (true, Some(Fixity::Postfix)) => Some(true),
                (false, Some(Fixity::Prefix)) | (true, Some(Fixity::Left | Fixity::Right)) => {
                    Some(false)
                }
                _ => None,
            }
        });
        after_operand == Some(true)
    }
}

/// An entry is a rule, or a mapping from the keyword of a form to its rules.
fn operators(entries: &[Yaml], form: Option<String>) -> Result<Vec<Operator>, Diagnostic> {
    let mut all = Vec::new();
    for entry in entries {
        if !entry.is_mapping() {
            all.push(Operator { rule: entry.name()?, form: form.clone() });
            continue;
        }
        for (keyword, rules) in entry.entries()? {
            all.extend(operators(&rules.items(), Some(keyword))?);
        }
    }
    Ok(all)
}
