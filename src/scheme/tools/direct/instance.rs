//! Writes an instance of a rule's left side, in the language that the rule reads.
//!
//! Its subterms are the parameters of a procedure, or calls to them. So one instance serves for all
//! values, and for all that an operand can do.

use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use super::choices::Choices;
use super::inputs::{Input, Values, Want};
use super::values::{near_constants, written};
use crate::ir::{Field, Group, Kinds, Language, Layout, Role, Shape, Sort};
use crate::rules::{Item, Kind, Rule, Term};
use crate::syntax::{Symbol, Tag};
use crate::workbench::Brief;

/// Of the forms that stand for a variable.
const DEEPEST: usize = 3;
pub(super) const FIRST_ARGUMENT: usize = 2;
/// The label of the procedure.
pub(super) const ENTRY: &str = "subject-code";
/// It stands for the number of parameters until that is known.
pub(super) const ARITY: &str = "\0arity";

/// Where a language keeps its variables.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    Names,
    Slots,
    Registers,
}

pub(super) struct Writer<'a> {
    /// The one whose pattern is being written.
    pub rule: &'a Rule,
    /// The one under test, until it has been written.
    wanted: Option<&'a Rule>,
    rules: &'a [Rule],
    pub language: &'a Language,
    pub storage: Storage,
    pub choices: &'a mut Choices,
    pub values: &'a mut Values,
    pub instance: Instance,
    /// By name, and position in each of the sequences around it.
    filled: FxHashMap<(Symbol, Vec<usize>), String>,
    repetition: Vec<usize>,
    /// Of most sequences, since a rule may need them to be alike.
    length: Option<usize>,
    visible: Vec<String>,
    /// Bound by the part of a form that is being written.
    pending: Vec<String>,
    binders: usize,
    loop_label: Option<String>,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Instance {
    pub inputs: Vec<Input>,
    /// As they are written after a quote.
    pub constants: Vec<String>,
    /// The inputs whose registers it sets.
    pub assigned: Vec<usize>,
    /// The lowest register that a call takes over.
    pub lost_from: Option<usize>,
    pub labels: Vec<String>,
    pub defined_labels: Vec<String>,
}

/// Where a part stands.
#[derive(Clone, Copy)]
struct Spot<'a> {
    production: &'a str,
    want: Want,
    /// Of the primitive that a name there is for.
    operands: usize,
}

/// A part of a pattern, or of a production that stands for one of its variables.
#[derive(Clone, Copy)]
enum Part<'a> {
    Term(&'a Term, Option<&'a Field>),
    Shape(&'a Shape),
}

struct Element<'a> {
    part: Part<'a>,
    round: Option<usize>,
}

impl<'a> Writer<'a> {
    pub fn new(
        brief: &Brief<'a>,
        storage: Storage,
        choices: &'a mut Choices,
        values: &'a mut Values,
    ) -> Self {
        let (instance, filled, repetition, visible, pending) = Default::default();
        let Brief { rule, rules, language, .. } = *brief;
        Writer {
            rule,
            wanted: None,
            rules,
            language,
            storage,
            choices,
            values,
            instance,
            filled,
            repetition,
            length: None,
            visible,
            pending,
            binders: 0,
            loop_label: None,
            depth: 0,
        }
    }

    /// A clause of a function stands by itself, or in a pattern that may lead to it.
    pub fn pattern(&mut self) -> Option<String> {
        let (wanted, is_plain) = (self.rule, self.rule.is_plain);
        let plain = self.rules.iter().filter(|it| it.is_plain && !is_plain);
        let others = self.rules.iter().filter(|it| !it.is_plain && !is_plain);
        self.rule = self.choices.one_of(
            &plain.clone().chain(plain).chain([wanted]).chain(others).collect::<Vec<_>>(),
        )?;
        self.wanted = (!std::ptr::eq(self.rule, wanted)).then_some(wanted);
        self.part(
            Part::Term(&self.rule.pattern, None),
            Spot { production: "", want: Want::Any, operands: 0 },
        )
    }

    /// An instance of another pattern, with variables of its own.
    fn nested(&mut self, rule: &'a Rule, spot: Spot) -> Option<String> {
        let outer = (std::mem::replace(&mut self.rule, rule), std::mem::take(&mut self.filled));
        self.depth += 1;
        let text =
            (self.depth <= DEEPEST).then(|| self.part(Part::Term(&rule.pattern, None), spot));
        self.depth -= 1;
        (self.rule, self.filled) = outer;
        text?
    }

    /// One that is new, or else any that the instance has read before.
    pub fn variable(&mut self, want: Want) -> String {
        let position = self.input(want);
        self.parameter(position)
    }

    pub fn parameter(&self, position: usize) -> String {
        match self.storage {
            Storage::Names => format!("p{position}"),
            Storage::Slots => format!("(var loc {position})"),
            Storage::Registers => format!("(r {})", FIRST_ARGUMENT + position),
        }
    }

    pub fn input(&mut self, want: Want) -> usize {
        let inputs = &self.instance.inputs;
        let plain: Vec<_> = (0..inputs.len()).filter(|&it| !inputs[it].is_called).collect();
        let position = self.choices.one_of(&[&[inputs.len()], &plain[..]].concat()).unwrap_or(0);
        self.read(position, want);
        position
    }

    fn read(&mut self, position: usize, want: Want) {
        let inputs = &mut self.instance.inputs;
        inputs.resize_with(inputs.len().max(position + 1), Input::default);
        inputs[position].wants.push(want);
    }

    fn new_input(&mut self, want: Want, is_called: bool) -> String {
        self.instance.inputs.push(Input { wants: vec![want], is_called });
        self.parameter(self.instance.inputs.len() - 1)
    }

    fn part(&mut self, part: Part<'a>, spot: Spot) -> Option<String> {
        let (text, field) = match part {
            Part::Term(Term::Branch { tag, items }, _) => {
                let elements = self.of_items(items);
                return self.branch(*tag, elements, spot);
            }
            Part::Term(Term::Either(all), field) => {
                let chosen = &all[self.choices.among(all.len())];
                return self.part(Part::Term(chosen, field), spot);
            }
            Part::Term(Term::Leaf(atom), field) => (written(atom), field),
            Part::Term(Term::Variable { index }, field) => {
                let variable = &self.rule.variables[*index];
                let hole = (variable.name, self.repetition.clone());
                let known =
                    self.filled.get(&hole).filter(|_| variable.name.as_str() != "_").cloned();
                let text =
                    known.or_else(|| self.hole(variable.shape.as_ref()?, variable.kind, spot))?;
                (self.filled.entry(hole).insert_entry(text).get().clone(), field)
            }
            Part::Shape(shape @ Shape::Field(field)) => {
                (self.hole(shape, None, spot)?, Some(field))
            }
            Part::Shape(shape) => return self.hole(shape, None, spot),
        };
        self.note(&text, field, spot);
        Some(text)
    }

    /// Keeps track of what a leaf stands for, whether the pattern or a choice has put it there.
    fn note(&mut self, text: &str, field: Option<&Field>, spot: Spot) {
        let number = text.parse::<usize>().ok().filter(|&it| it < 300);
        let position = number.and_then(|it| it.checked_sub(FIRST_ARGUMENT));
        match (spot.production, field.map_or("", |it| it.name.as_str()), position) {
            ("register", _, Some(position)) => self.read(position, spot.want),
            ("assign", "index", Some(position)) => {
                self.instance.assigned.push(position);
                self.read(position, Want::Any);
            }
            ("loc", ..) => number.into_iter().for_each(|it| self.read(it, spot.want)),
            (_, "base", _) => {
                self.instance.lost_from = number.into_iter().chain(self.instance.lost_from).min()
            }
            ("label", ..) => self.instance.defined_labels.push(text.into()),
            (_, "target", _) if self.storage == Storage::Registers => {
                self.instance.labels.push(text.into())
            }
            (_, "datum", _) => self.instance.constants.push(text.into()),
            _ => {}
        }
    }

    fn of_items(&mut self, items: &'a [Item]) -> Vec<Element<'a>> {
        let parts: Vec<_> = items
            .iter()
            .map(|it| (Part::Term(&it.term, it.field.as_ref()), it.is_repeated))
            .collect();
        self.elements(&parts)
    }

    fn of_group(&mut self, group: &'a Group) -> Vec<Element<'a>> {
        let parts = group
            .items
            .iter()
            .enumerate()
            .map(|(at, it)| (Part::Shape(it), group.repeated == Some(at)));
        self.elements(&parts.collect::<Vec<_>>())
    }

    fn elements(&mut self, parts: &[(Part<'a>, bool)]) -> Vec<Element<'a>> {
        let mut elements = Vec::new();
        for &(part, is_repeated) in parts {
            let is_code = matches!(part, Part::Term(Term::Variable { .. }, Some(field)) if field.sort_name.as_str() == "Instruction");
            let length = match is_repeated {
                false => {
                    elements.push(Element { part, round: None });
                    continue;
                }
                true if is_code => self.choices.one_of(&[0, 0, 0, 1, 1, 2]),
                true => {
                    let usual = self.length.or_else(|| self.choices.one_of(&[1, 2, 0, 3]));
                    self.length = usual;
                    usual.and_then(|it| self.choices.one_of(&[it, it, it, 0, 1, 2]))
                }
            };
            elements
                .extend((0..length.unwrap_or(0)).map(|round| Element { part, round: Some(round) }));
        }
        elements
    }

    fn branch(&mut self, tag: Tag, elements: Vec<Element<'a>>, outer: Spot) -> Option<String> {
        let layout = Layout::of_tag(tag);
        let (mut words, visible, mut bound_before) =
            (Vec::new(), self.visible.len(), std::mem::take(&mut self.pending));
        let production = layout.map_or(outer.production, |it| it.name.as_str());
        let count = elements.len().saturating_sub(1);
        for (position, Element { part, round }) in elements.into_iter().enumerate() {
            let want = match (production, position.checked_sub(1)) {
                _ if layout.is_none() => outer.want,
                ("prim", Some(position)) => Want::Operand {
                    built_in: Symbol::new(words.first().map_or("", String::as_str)),
                    position,
                    count,
                },
                ("app", None) | ("tail-app" | "arrow-clause", Some(0)) | ("frame-app", Some(1)) => {
                    Want::Procedure
                }
                ("if" | "prim", None) | ("app", _) => Want::Any,
                ("quote" | "register" | "loc" | "if", _) => outer.want,
                ("begin" | "let" | "let*" | "letrec*", _) if position == count => outer.want,
                _ => Want::Any,
            };
            self.repetition.extend(round);
            words.push(self.part(part, Spot { production, want, operands: count })?);
            self.repetition.truncate(self.repetition.len() - usize::from(round.is_some()));
            if layout.is_some() {
                self.visible.append(&mut self.pending);
            }
        }
        self.read_arguments(production, &words);
        match layout {
            Some(_) => self.visible.truncate(visible),
            None => bound_before.append(&mut self.pending),
        }
        self.pending = bound_before;
        match (tag, &words[..]) {
            (Tag::DOTTED, [only]) => return Some(only.clone()),
            (Tag::DOTTED, _) => words.insert(words.len().checked_sub(1)?, ".".into()),
            _ => {
                _ = words.splice(..0, layout.iter().flat_map(|it| &it.head).map(Symbol::to_string))
            }
        }
        Some(format!("{}({})", if tag == Tag::VECTOR { "#" } else { "" }, words.join(" ")))
    }

    /// The arguments of a call are in the registers that its numbers say.
    fn read_arguments(&mut self, production: &str, words: &[String]) {
        let numbers: Vec<usize> =
            words.iter().map_while(|it| it.parse().ok().filter(|&it| it < 30)).collect();
        let (first, count) = match (production.split_once('-'), &numbers[..]) {
            (Some(("frame", _)), &[base, count]) => (base, count),
            (Some(("tail", _)), &[count]) => (0, count),
            _ => return,
        };
        let built_in = production.ends_with("-prim").then(|| Symbol::new(&words[words.len() - 1]));
        for position in 0..count {
            self.read(
                first + position,
                built_in.map_or(Want::Any, |built_in| Want::Operand { built_in, position, count }),
            );
        }
    }

    fn hole(&mut self, shape: &'a Shape, kind: Option<Kind>, spot: Spot) -> Option<String> {
        let field = match shape {
            Shape::Keyword(word) => return Some(word.to_string()),
            Shape::Group(group) => {
                let elements = self.of_group(group);
                return self.branch(Tag::LIST, elements, spot);
            }
            Shape::Field(field) => field,
        };
        match (field.role, kind, field.sort) {
            (Role::Binder, ..) => {
                self.binders += 1;
                let name = format!("x{}", self.binders);
                match field.name.as_str() {
                    "label" => self.loop_label = Some(name.clone()),
                    _ => self.pending.push(name.clone()),
                }
                Some(name)
            }
            _ if field.sort_name.as_str() == "Arity" => Some(ARITY.into()),
            (_, None, _) if (spot.production, field.name.as_str()) == ("do", "test") => {
                Some("(app ended?)".into())
            }
            (_, Some(Kind::Form(tag)), _) => self.form(tag, spot),
            (Role::Reference, ..) if field.name.as_str() == "label" => self.loop_label.clone(),
            (Role::Reference, ..) if self.storage != Storage::Names => {
                self.choices.one_of(&self.visible.clone())
            }
            (Role::Subtree | Role::Reference, Some(Kind::Leaf(Kinds::SYMBOL)), _) => {
                Some("g".into())
            }
            (Role::Reference, ..) | (Role::Subtree, Some(_), _) => self.any_variable(spot.want),
            (Role::Data, Some(Kind::Leaf(kinds)), _) | (Role::Data, _, Sort::Terminal(kinds)) => {
                self.leaf(field, kinds, spot)
            }
            _ => self.subterm(field.sort_name, spot),
        }
    }

    fn form(&mut self, tag: Tag, spot: Spot) -> Option<String> {
        let production = self.language.productions().find(|it| it.tag == Some(tag))?;
        self.depth += 1;
        let elements = self.of_group(&production.body);
        let text = (self.depth <= DEEPEST).then(|| self.branch(tag, elements, spot));
        self.depth -= 1;
        text?
    }

    /// The variables that the pattern has bound here, as expressions.
    fn bound(&self) -> Vec<String> {
        let is_named = self.storage == Storage::Names;
        self.visible
            .iter()
            .map(|it| if is_named { it.clone() } else { format!("(var tmp {it})") })
            .collect()
    }

    fn any_variable(&mut self, want: Want) -> Option<String> {
        let bound = self.bound().into_iter().rev();
        let global = (self.storage == Storage::Names).then(|| "g".to_owned());
        let ways: Vec<_> = [None].into_iter().chain(bound.chain(global).map(Some)).collect();
        Some(self.choices.one_of(&ways)?.unwrap_or_else(|| self.variable(want)))
    }

    fn subterm(&mut self, sort: Symbol, spot: Spot) -> Option<String> {
        let productions = &self.language.nonterminals[self.language.sort_named(sort)?].productions;
        let own = self.language.included(self.language.sort_named(sort)?);
        let fits =
            |rule: &&Rule| self.language.sort_named(rule.sort).is_some_and(|it| own.contains(&it));
        if let Some(wanted) = self.wanted.filter(fits)
            && self.choices.among(2) == 0
        {
            self.wanted = None;
            return self.nested(wanted, spot);
        }
        let clauses: Vec<_> =
            self.rules.iter().filter(|it| !it.is_plain).filter(fits).map(Some).collect();
        if !clauses.is_empty()
            && let Some(clause) = self
                .choices
                .one_of(&[&[None; 2], &clauses[..], &vec![None; clauses.len()]].concat())?
        {
            return self.nested(clause, spot);
        }
        let tags: Vec<_> = productions.iter().filter_map(|it| it.tag).collect();
        let has = |name: &str| productions.iter().any(|it| it.name.as_str() == name);
        if !has("quote") {
            // Most instructions are these two, and they are the ones that get in the way of a rewrite.
            let weight = |tag: &&Tag| {
                if matches!(
                    Layout::of_tag(**tag).map(|it| it.name.as_str()),
                    Some("assign" | "effect")
                ) {
                    4
                } else {
                    1
                }
            };
            let weighted: Vec<_> = tags.iter().flat_map(|it| vec![*it; weight(&it)]).collect();
            return self.choices.one_of(&weighted).and_then(|tag| self.form(tag, spot));
        }
        let bound: String = self.bound().iter().map(|it| format!(" {it}")).collect();
        let quote = productions.iter().find(|it| it.name.as_str() == "quote")?.tag?;
        let by_name = |name: &str| {
            productions.iter().find(|it| it.name.as_str() == name).and_then(|it| it.tag)
        };
        let is_named = self.storage == Storage::Names;
        Some(match self.choices.among(if has("prim") { 8 } else { 3 }) {
            0 if self.storage == Storage::Registers => self.variable(spot.want),
            0 => self.new_input(spot.want, false),
            1 if has("app") => format!("(app {}{bound})", self.new_input(spot.want, true)),
            2 => self.form(quote, spot)?,
            1 | 3 => self.any_variable(spot.want)?,
            4 if is_named => format!(
                "(begin (set! {} '7) (app {}{bound}))",
                self.assignable()?,
                self.new_input(spot.want, true)
            ),
            5 if is_named => {
                format!("(app {} (lambda () (prim list{bound})))", self.new_input(spot.want, true))
            }
            4..=6 => self.form(by_name("prim")?, spot)?,
            _ => self.choices.one_of(&tags).and_then(|tag| self.form(tag, spot))?,
        })
    }

    /// A variable that some other part reads, if there is one.
    fn assignable(&mut self) -> Option<String> {
        let inputs = &self.instance.inputs;
        let plain =
            (0..inputs.len()).filter(|&it| !inputs[it].is_called).map(|it| self.parameter(it));
        let all: Vec<_> = self.visible.iter().rev().cloned().chain(plain).collect();
        self.choices.one_of(&all).or_else(|| Some(self.new_input(Want::Any, false)))
    }

    fn leaf(&mut self, field: &Field, kinds: Kinds, spot: Spot) -> Option<String> {
        let words = |all: &[&str]| all.iter().map(|&it| it.to_owned()).collect::<Vec<_>>();
        let ways = match (spot.production, field.name.as_str()) {
            ("register" | "assign" | "loc", "index") => {
                let first = if spot.production == "loc" { 0 } else { FIRST_ARGUMENT };
                return Some((first + self.input(Want::Any)).to_string());
            }
            ("entry" | "listing", "label") => words(&[ENTRY]),
            ("entry" | "listing", "defines") => words(&["#f"]),
            ("prim", "name") => {
                let all = self.values.operators(spot.operands);
                let named =
                    self.rule.constants.iter().map(written).filter(|it| all.contains(&it.as_str()));
                let first: IndexSet<_> = named.chain(all.iter().map(|&it| it.into())).collect();
                first.into_iter().collect()
            }
            ("frame-prim" | "tail-prim", "name") => words(&["apply", "call/cc", "map"]),
            ("label", _) | (_, "target") => words(&["here", "there"]),
            (_, "base") => words(&["4", "2", "3"]),
            (_, "count") => words(&["1", "0", "2", "3"]),
            (_, "datum" | "data") => return self.constant(kinds, spot.want),
            _ if kinds.within(Kinds::STRING) => words(&["\"\""]),
            _ if kinds.meets(Kinds::SYMBOL) => words(&["g", "h"]),
            _ => words(&["0", "1", "2"]),
        };
        self.choices.one_of(&ways)
    }

    fn constant(&mut self, kinds: Kinds, want: Want) -> Option<String> {
        let mut ways = self.values.constants(want, kinds);
        let near =
            near_constants(self.rule).into_iter().filter(|it| kinds.meets(Kinds::of_atom(it)));
        ways.splice(ways.len().min(4)..ways.len().min(4), near.map(|it| written(&it)));
        self.choices.one_of(&ways)
    }
}
