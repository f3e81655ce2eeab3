//! `syntax-rules`: reading templates, and filling them in.

use rustc_hash::FxHashMap;

use super::pattern::{Match, Vocabulary};
use super::scopes::{Env, Identifier};
use super::{Expanded, Expander};
use crate::Node;
use crate::syntax::{Tag, descend};

/// Rules are dropped recursively, so their depth is limited.
const MAX_DEPTH: usize = 2_000;

pub(super) enum Template {
    /// The number of a use. Uses of one variable may stand under different ellipses.
    Variable(usize),
    Name {
        identifier: Identifier,
        written: Node,
    },
    Constant(Node),
    List {
        written: Node,
        tag: Tag,
        items: Vec<Item>,
        tail: Option<Box<Template>>,
    },
}

pub(super) struct Item {
    template: Template,
    /// For each `...` that follows it, the variables that it steps through.
    ellipses: Vec<Vec<usize>>,
}

struct Filling<'a> {
    matches: Vec<&'a Match>,
    aliases: FxHashMap<Identifier, Node>,
    env: Env,
    form: Node,
}

impl Expander<'_> {
    pub(super) fn template(
        &mut self,
        node: Node,
        vocabulary: &mut Vocabulary,
    ) -> Expanded<Template> {
        self.template_part(node, vocabulary, false, 0)
    }

    /// Runs one level of reading a pattern or a template.
    pub(super) fn within_syntax<T>(
        &mut self,
        node: Node,
        level: impl FnOnce(&mut Self) -> Expanded<T>,
    ) -> Expanded<T> {
        self.rule_depth += 1;
        let result =
            match self.rule_depth > MAX_DEPTH {
                true => Err(self
                    .wrong(node, format!("a macro's rule is nested more than {MAX_DEPTH} deep"))),
                false => self.within(node, level),
            };
        self.rule_depth -= 1;
        result
    }

    /// Inside `(... template)`, an ellipsis is only a name.
    fn template_part(
        &mut self,
        node: Node,
        vocabulary: &mut Vocabulary,
        is_escaped: bool,
        depth: usize,
    ) -> Expanded<Template> {
        let is_ellipsis = |this: &mut Self, node, vocabulary: &Vocabulary| {
            Ok::<_, crate::Diagnostic>(!is_escaped && this.is_ellipsis(node, vocabulary)?)
        };
        if let Some(identifier) = self.syntax.as_var(node) {
            return match vocabulary.variables.iter().position(|it| it.0 == identifier) {
                Some(index) if vocabulary.variables[index].1 > depth => Err(self.wrong(
                    node,
                    format!(
                        "`{}` needs an ellipsis here, as in the pattern",
                        self.syntax.print(node)
                    ),
                )),
                Some(index) => {
                    vocabulary.uses.push(index);
                    Ok(Template::Variable(vocabulary.uses.len() - 1))
                }
                None => Ok(Template::Name { identifier, written: node }),
            };
        }
        let Some(tag @ (Tag::LIST | Tag::DOTTED | Tag::VECTOR)) = self.syntax.tag(node) else {
            return Ok(Template::Constant(node));
        };
        if let Some(&[first, escaped]) = self.syntax.as_list(node)
            && is_ellipsis(self, first, vocabulary)?
        {
            return self.template_part(escaped, vocabulary, true, depth);
        }
        self.within_syntax(node, |this| {
            let (mut elements, mut items) =
                (this.syntax.elements(node).to_vec().into_iter().peekable(), Vec::new());
            while let Some(element) = elements.next() {
                let mut count = 0;
                while let Some(&next) = elements.peek()
                    && is_ellipsis(this, next, vocabulary)?
                {
                    elements.next();
                    count += 1;
                }
                let template =
                    this.template_part(element, vocabulary, is_escaped, depth + count)?;
                let ellipses: Vec<_> = (1..=count)
                    .rev()
                    .map(|nesting| template.stepped(vocabulary, nesting))
                    .collect();
                if ellipses.iter().any(Vec::is_empty) {
                    return Err(
                        this.wrong(element, "an ellipsis follows this, and nothing in it repeats")
                    );
                }
                items.push(Item { template, ellipses });
            }
            let tail = this
                .syntax
                .tail(node)
                .map(|tail| this.template_part(tail, vocabulary, is_escaped, depth));
            Ok(Template::List { written: node, tag, items, tail: tail.transpose()?.map(Box::new) })
        })
    }

    pub(super) fn instantiate(
        &mut self,
        template: &Template,
        matches: Vec<&Match>,
        env: Env,
        form: Node,
    ) -> Expanded<Node> {
        self.fill(template, &mut Filling { matches, aliases: FxHashMap::default(), env, form })
    }

    fn fill(&mut self, template: &Template, filling: &mut Filling) -> Expanded<Node> {
        Ok(match template {
            Template::Variable(index) => match filling.matches[*index] {
                Match::One(node) => *node,
                Match::Many(_) => {
                    return Err(
                        self.wrong(filling.form, "the macro uses a sequence with too few ellipses")
                    );
                }
            },
            &Template::Name { identifier, written } => {
                *filling.aliases.entry(identifier).or_insert_with(|| {
                    let alias = self.alias(identifier, filling.env);
                    self.made(alias, Some(written))
                })
            }
            // A copy, so that it has the place of the macro's use.
            Template::Constant(node) => {
                let atom = self.syntax.atom(*node).cloned();
                let copy = atom.map_or(*node, |atom| self.syntax.leaf(atom));
                self.made(copy, Some(*node))
            }
            Template::List { written, tag, items, tail } => {
                let mut elements = Vec::new();
                for item in items {
                    descend(|| {
                        self.repeat(&item.template, &item.ellipses, filling, &mut elements)
                    })?;
                }
                let list = match tail {
                    Some(tail) => {
                        self.fill(tail, filling).map(|tail| self.syntax.dotted(&elements, tail))?
                    }
                    None => self.syntax.branch(*tag, &elements),
                };
                self.made(list, Some(*written))
            }
        })
    }

    fn repeat(
        &mut self,
        template: &Template,
        ellipses: &[Vec<usize>],
        filling: &mut Filling,
        elements: &mut Vec<Node>,
    ) -> Expanded<()> {
        let Some((variables, deeper)) = ellipses.split_first() else {
            return self.fill(template, filling).map(|node| elements.push(node));
        };
        let whole: Vec<_> =
            variables.iter().map(|&index| (index, filling.matches[index])).collect();
        let sequences = || {
            whole.iter().filter_map(|&(index, it)| {
                if let Match::Many(all) = it { Some((index, all)) } else { None }
            })
        };
        let length = sequences().next().map_or(0, |it| it.1.len());
        if sequences().any(|it| it.1.len() != length) {
            return Err(self.wrong(
                filling.form,
                "sequences that this macro repeats together differ in length",
            ));
        }
        self.spend(filling.form)?;
        for position in 0..length {
            sequences().for_each(|(index, all)| filling.matches[index] = &all[position]);
            self.repeat(template, deeper, filling, elements)?;
        }
        whole.iter().for_each(|&(index, all)| filling.matches[index] = all);
        Ok(())
    }
}

impl Template {
    /// The variables that the outermost of `nesting` ellipses around this steps through. A variable
    /// takes the innermost ellipses that follow it, and stays whole for any further out.
    fn stepped(&self, vocabulary: &Vocabulary, nesting: usize) -> Vec<usize> {
        let mut uses = Vec::new();
        self.uses(nesting, &mut uses);
        uses.retain(|&(index, nesting)| vocabulary.variables[vocabulary.uses[index]].1 >= nesting);
        uses.into_iter().map(|(index, _)| index).collect()
    }

    /// Each use of a variable, and the number of ellipses around it.
    fn uses(&self, nesting: usize, uses: &mut Vec<(usize, usize)>) {
        match self {
            Template::Variable(index) => uses.push((*index, nesting)),
            Template::List { items, tail, .. } => {
                items
                    .iter()
                    .for_each(|item| item.template.uses(nesting + item.ellipses.len(), uses));
                tail.iter().for_each(|tail| tail.uses(nesting, uses));
            }
            _ => {}
        }
    }
}
