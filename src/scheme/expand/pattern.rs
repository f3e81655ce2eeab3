//! `syntax-rules`: reading a macro's rules, and matching their patterns.

use std::rc::Rc;

use super::forms::Special;
use super::scopes::{Env, Identifier};
use super::template::Template;
use super::{Expanded, Expander, Meaning};
use crate::syntax::{Tag, descend};
use crate::vm::respelled;
use crate::{Atom, Node};

pub(super) struct Macro {
    rules: Vec<Rule>,
    /// Where it was defined.
    pub env: Env,
}

struct Rule {
    pattern: Pattern,
    variable_count: usize,
    uses: Vec<usize>,
    template: Template,
}

enum Pattern {
    Any,
    Variable(usize),
    Literal(Identifier),
    Constant(Node),
    List {
        is_vector: bool,
        items: Vec<Pattern>,
        /// The item that `...` follows, and the variables in it.
        repeated: Option<(usize, std::ops::Range<usize>)>,
        tail: Option<Box<Pattern>>,
    },
}

/// What a pattern variable has matched.
#[derive(Clone)]
pub(super) enum Match {
    One(Node),
    Many(Vec<Match>),
}

/// What the patterns and templates of one macro are read with.
pub(super) struct Vocabulary {
    env: Env,
    literals: Vec<Identifier>,
    custom_ellipsis: Option<Identifier>,
    /// The variables of the current rule, and how many `...` follow each.
    pub variables: Vec<(Identifier, usize)>,
    /// The variable of each use in the current template.
    pub uses: Vec<usize>,
}

impl Expander<'_> {
    pub(super) fn transformer(&mut self, form: Node, env: Env) -> Expanded<Rc<Macro>> {
        let (form, special) = self.expand_head(form, env)?;
        if let Some(Meaning::Macro(other)) = self.meaning(form, env)? {
            return Ok(other);
        }
        let Some(parts) = self.list(form).filter(|_| special == Some(Special::SyntaxRules)) else {
            return Err(self.wrong(form, "expected `(syntax-rules ...)`"));
        };
        let misshapen = |this: &Self| this.malformed(form, Special::SyntaxRules.shape());
        let custom_ellipsis = parts.get(1).and_then(|&it| self.syntax.as_var(it));
        let (&literals, written) = parts[1 + usize::from(custom_ellipsis.is_some())..]
            .split_first()
            .ok_or_else(|| misshapen(self))?;
        let literals = self
            .syntax
            .as_list(literals)
            .and_then(|all| all.iter().map(|&it| self.syntax.as_var(it)).collect());
        let mut vocabulary = Vocabulary {
            env,
            literals: literals.ok_or_else(|| misshapen(self))?,
            custom_ellipsis,
            variables: vec![],
            uses: vec![],
        };
        let mut rules = Vec::new();
        for &rule in written {
            let Some(&[pattern, template]) = self.syntax.as_list(rule) else {
                return Err(misshapen(self));
            };
            let is_list = matches!(self.syntax.tag(pattern), Some(Tag::LIST | Tag::DOTTED));
            if !is_list || self.syntax.children(pattern).is_empty() {
                return Err(self.wrong(pattern, "a pattern is a list that starts with the keyword"));
            }
            vocabulary.variables.clear();
            let operands = self.rest_of(pattern, 1);
            let pattern = self.pattern(operands, &mut vocabulary, 0)?;
            let template = self.template(template, &mut vocabulary)?;
            rules.push(Rule {
                pattern,
                variable_count: vocabulary.variables.len(),
                uses: std::mem::take(&mut vocabulary.uses),
                template,
            });
        }
        Ok(Rc::new(Macro { rules, env }))
    }

    pub(super) fn apply(&mut self, definition: &Macro, form: Node, env: Env) -> Expanded<Node> {
        let operands = self.rest_of(form, 1);
        for rule in &definition.rules {
            let mut matches = vec![Match::Many(vec![]); rule.variable_count];
            if self.matches(&rule.pattern, operands, &mut matches, [definition.env, env])? {
                let used = rule.uses.iter().map(|&variable| &matches[variable]).collect();
                return self.instantiate(&rule.template, used, definition.env, form);
            }
        }
        let keyword = self.syntax.print(self.syntax.child(form, 0));
        Err(self.wrong(
            form,
            format!("no rule of `{}` matches this form", keyword.trim_start_matches('%')),
        ))
    }

    pub(super) fn is_ellipsis(&mut self, node: Node, vocabulary: &Vocabulary) -> Expanded<bool> {
        Ok(
            match (
                self.syntax.as_var(node).filter(|it| !vocabulary.literals.contains(it)),
                vocabulary.custom_ellipsis,
            ) {
                (None, _) => false,
                (Some(identifier), Some(custom)) => identifier == custom,
                (Some(identifier), None) => {
                    (identifier.name(self.syntax).as_str() == "..."
                        || self.is_renamed(identifier, vocabulary.env, Special::Ellipsis))
                        && self.special(node, vocabulary.env)? == Some(Special::Ellipsis)
                }
            },
        )
    }

    fn pattern(
        &mut self,
        node: Node,
        vocabulary: &mut Vocabulary,
        depth: usize,
    ) -> Expanded<Pattern> {
        if self.is_ellipsis(node, vocabulary)? {
            return Err(self.wrong(node, "this ellipsis follows nothing that can repeat"));
        }
        match (self.syntax.as_var(node), self.syntax.tag(node)) {
            (Some(identifier), _) if vocabulary.literals.contains(&identifier) => {
                Ok(Pattern::Literal(identifier))
            }
            (Some(identifier), _)
                if identifier.name(self.syntax).as_str() == "_"
                    || self.is_renamed(identifier, vocabulary.env, Special::Underscore) =>
            {
                Ok(Pattern::Any)
            }
            (Some(identifier), _) if vocabulary.variables.iter().any(|it| it.0 == identifier) => {
                Err(self
                    .wrong(node, format!("the pattern has `{}` twice", self.syntax.print(node))))
            }
            (Some(identifier), _) => {
                vocabulary.variables.push((identifier, depth));
                Ok(Pattern::Variable(vocabulary.variables.len() - 1))
            }
            (_, Some(tag @ (Tag::LIST | Tag::DOTTED | Tag::VECTOR))) => {
                self.within_syntax(node, |this| {
                    let mut elements = this.syntax.elements(node).to_vec().into_iter().peekable();
                    let (mut items, mut repeated) = (Vec::new(), None);
                    while let Some(element) = elements.next() {
                        let follower = elements.peek().filter(|_| repeated.is_none());
                        let repeats =
                            follower.map_or(Ok(false), |&it| this.is_ellipsis(it, vocabulary))?;
                        let first = vocabulary.variables.len();
                        items.push(this.pattern(
                            element,
                            vocabulary,
                            depth + usize::from(repeats),
                        )?);
                        if repeats {
                            repeated = elements
                                .next()
                                .map(|_| (items.len() - 1, first..vocabulary.variables.len()));
                        }
                    }
                    let tail = this
                        .syntax
                        .tail(node)
                        .map(|tail| this.pattern(tail, vocabulary, depth).map(Box::new));
                    Ok(Pattern::List {
                        is_vector: tag == Tag::VECTOR,
                        items,
                        repeated,
                        tail: tail.transpose()?,
                    })
                })
            }
            _ => Ok(Pattern::Constant(node)),
        }
    }

    /// A number has several spellings.
    fn is_same_constant(&self, a: Node, b: Node) -> bool {
        let number = |node| match self.syntax.atom(node)? {
            Atom::Integer(_) | Atom::Float(_) | Atom::Numeral(_) => {
                respelled(&self.syntax.print(node))
            }
            _ => None,
        };
        let is_numeral = |node| matches!(self.syntax.atom(node), Some(Atom::Numeral(_)));
        self.syntax.equivalent(a, b)
            || (is_numeral(a) || is_numeral(b)) && number(a).is_some_and(|it| Some(it) == number(b))
    }

    /// `envs` are those of the macro's definition and of its use.
    fn matches(
        &mut self,
        pattern: &Pattern,
        node: Node,
        matches: &mut [Match],
        envs: [Env; 2],
    ) -> Expanded<bool> {
        let (is_vector, items, repeated, tail) = match pattern {
            Pattern::Any => return Ok(true),
            Pattern::Variable(index) => {
                matches[*index] = Match::One(node);
                return Ok(true);
            }
            Pattern::Literal(literal) => {
                let wanted = self.resolve(*literal, envs[0])?;
                return Ok(self.meaning(node, envs[1])?.is_some_and(|found| found.is(&wanted)));
            }
            Pattern::Constant(constant) => return Ok(self.is_same_constant(*constant, node)),
            Pattern::List { is_vector, items, repeated, tail } => {
                (*is_vector, items, repeated, tail)
            }
        };
        let length = match (self.syntax.tag(node), is_vector, tail) {
            (Some(Tag::VECTOR), true, _)
            | (Some(Tag::LIST), false, _)
            | (Some(Tag::DOTTED), _, Some(_)) => self.syntax.elements(node).len(),
            (_, _, Some(_)) => 0,
            _ => return Ok(false),
        };
        let Some(spare) = length.checked_sub(items.len() - usize::from(repeated.is_some())) else {
            return Ok(false);
        };
        if spare > 0 && repeated.is_none() && tail.is_none() {
            return Ok(false);
        }
        let mut position = 0;
        for (index, item) in items.iter().enumerate() {
            let variables = repeated.as_ref().filter(|it| it.0 == index).map(|it| it.1.clone());
            let mut columns = vec![Vec::new(); variables.clone().map_or(0, |it| it.len())];
            for _ in 0..if variables.is_some() { spare } else { 1 } {
                let element = self.syntax.child(node, position);
                position += 1;
                if !descend(|| self.matches(item, element, matches, envs))? {
                    return Ok(false);
                }
                for (column, variable) in
                    columns.iter_mut().zip(variables.clone().unwrap_or_default())
                {
                    column.push(std::mem::replace(&mut matches[variable], Match::Many(vec![])));
                }
            }
            columns
                .into_iter()
                .zip(variables.unwrap_or_default())
                .for_each(|(all, variable)| matches[variable] = Match::Many(all));
        }
        let Some(tail) = tail else { return Ok(true) };
        let rest = self.rest_of(node, position);
        self.matches(tail, rest, matches, envs)
    }
}
