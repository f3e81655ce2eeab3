//! Matches patterns, and learns from that what the unknown parts of a value are.
//!
//! Each step takes what remains to be done, so that a failed guard tries the next way.

use super::eval::Frame;
use super::path::{Flow, Path, beyond};
use super::term::Operator;
use super::unknown::End;
use super::value::{Piece, Scalar, UnknownId, Value};
use crate::ir::Kinds;
use crate::rules::code::{self, Branch, Item, Members, Pattern, Test};
use crate::rules::domain::{Alternative, Domain, Head};
use crate::syntax::Atom;

pub(super) type Then<'r, 'a, 't> =
    &'r mut dyn FnMut(&mut Path<'a, 't>, &mut Frame<'a>) -> Flow<bool>;

/// A pattern, and what it has to match.
pub(super) struct Pair<'a> {
    pub pattern: &'a Pattern,
    pub value: Value<'a>,
}

impl<'a, 't> Path<'a, 't> {
    pub fn matches(
        &mut self,
        pattern: &'a Pattern,
        value: &Value<'a>,
        frame: &mut Frame<'a>,
    ) -> Flow<bool> {
        self.search(pattern, value, frame, &mut |_, _| Ok(true))
    }

    pub fn search_all(
        &mut self,
        pairs: &[Pair<'a>],
        frame: &mut Frame<'a>,
        then: Then<'_, 'a, 't>,
    ) -> Flow<bool> {
        let Some((first, rest)) = pairs.split_first() else { return then(self, frame) };
        self.search(first.pattern, &first.value, frame, &mut |path, frame| {
            path.search_all(rest, frame, then)
        })
    }

    pub fn search(
        &mut self,
        pattern: &'a Pattern,
        value: &Value<'a>,
        frame: &mut Frame<'a>,
        then: Then<'_, 'a, 't>,
    ) -> Flow<bool> {
        let is_match = match &pattern.test {
            Test::Any => true,
            Test::Bind { slot, name } => {
                if let (Value::Unknown(id), true) = (value, self.is_building) {
                    self.unknowns[id.0].name.get_or_insert(*name);
                }
                frame[*slot] = value.clone();
                true
            }
            Test::Same { slot, .. } => self.are_equal(&frame[*slot], value)?,
            Test::Move { from, to } => {
                frame[*to] = frame[*from].clone();
                true
            }
            Test::Constant(constant) => {
                let constant = self.constant(constant);
                self.are_equal(&constant, value)?
            }
            Test::Member(members) => self.is_member(value, members, frame)?,
            Test::Not(pattern) => {
                let was_building = std::mem::take(&mut self.is_building);
                let was_seeking = std::mem::take(&mut self.seeks_any_match);
                let is_match = self.matches(pattern, value, frame);
                (self.is_building, self.seeks_any_match) = (was_building, was_seeking);
                !is_match?
            }
            Test::All(all) => {
                let pairs: Vec<_> =
                    all.iter().map(|pattern| Pair { pattern, value: value.clone() }).collect();
                return self.search_all(&pairs, frame, then);
            }
            Test::Either(all) => {
                for alternative in all {
                    if self.search(alternative, value, frame, then)? {
                        return Ok(true);
                    }
                }
                false
            }
            Test::Branch(branch) => return self.branch(branch, value, frame, then),
        };
        Ok(is_match && then(self, frame)?)
    }

    fn is_member(&mut self, value: &Value<'a>, members: &Members, frame: &Frame<'a>) -> Flow<bool> {
        let constructors = &frame.rules.module.constructors;
        let has_all = |it: &Alternative| match it {
            Alternative::Leaf(kinds) => kinds.within(members.leaves),
            Alternative::Form(tag) => members.tags.contains(tag),
            Alternative::Data(name) => {
                members.constructors.iter().any(|it| constructors[it.index()].name == *name)
            }
        };
        let has_some = |it: &Alternative| matches!(it, Alternative::Leaf(kinds) if kinds.meets(members.leaves));
        let known = self.resolve(value);
        match (&known, self.alternative_of(&known)) {
            (&Value::Unknown(id), _) => {
                if self.is_among(id, &has_all)? {
                    return Ok(true);
                }
                if self.unknowns[id.0].value.is_none() {
                    if !self.is_among(id, &has_some)? {
                        return Ok(false);
                    }
                    self.single_out(id)?;
                }
                self.is_member(value, members, frame)
            }
            (Value::Text(_), _) => Ok(members.leaves.meets(Kinds::STRING)),
            (_, Some(alternative)) if has_all(&alternative) => Ok(true),
            (&Value::Scalar(Scalar::Integer, term), Some(it)) if has_some(&it) => {
                let zero = self.terms.constant(0);
                Ok(!self.compare(Operator::Less, term, zero)?)
            }
            (Value::Scalar(Scalar::Symbol, _), Some(it)) if has_some(&it) => {
                for &word in members.leaves.words().unwrap_or_default() {
                    let word = self.of_atom(&Atom::Symbol(word));
                    if self.are_equal(&word, &known)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            _ => Ok(false),
        }
    }

    fn branch(
        &mut self,
        branch: &'a Branch,
        value: &Value<'a>,
        frame: &mut Frame<'a>,
        then: Then<'_, 'a, 't>,
    ) -> Flow<bool> {
        if branch.tail.is_some() {
            return beyond("it has a pattern with a dotted tail");
        }
        let head = match branch.head {
            code::Head::Node(tag) => Head::Node(tag),
            code::Head::List => Head::List,
            code::Head::Data(id) => Head::Data(frame.rules.module.constructors[id.index()].name),
        };
        let Some(mut pieces) = self.open(value, head)? else { return Ok(false) };
        // The items before the first sequence and after the last have their places.
        let is_single = |item: &&Item| item.columns.is_none();
        let leading = branch.items.iter().take_while(is_single).count();
        let trailing = branch.items[leading..].iter().rev().take_while(is_single).count();
        let (middle, mut back) =
            (&branch.items[leading..branch.items.len() - trailing], Vec::new());
        for item in branch.items.iter().rev().take(trailing) {
            let Some(value) = self.take(&mut pieces, End::Back)? else { return Ok(false) };
            back.insert(0, Pair { pattern: &item.pattern, value });
        }
        let items = &branch.items[..leading + middle.len()];
        self.items(items, pieces, frame, &mut |path, frame| path.search_all(&back, frame, then))
    }

    fn items(
        &mut self,
        items: &'a [Item],
        mut pieces: Vec<Piece<'a>>,
        frame: &mut Frame<'a>,
        then: Then<'_, 'a, 't>,
    ) -> Flow<bool> {
        let Some((item, later)) = items.split_first() else {
            return Ok(self.take(&mut pieces, End::Front)?.is_none() && then(self, frame)?);
        };
        if item.columns.is_none() {
            let Some(first) = self.take(&mut pieces, End::Front)? else { return Ok(false) };
            return self.search(&item.pattern, &first, frame, &mut |path, frame| {
                path.items(later, pieces.clone(), frame, then)
            });
        } else if later.is_empty() {
            return Ok(self.sequence(item, pieces, frame)? && then(self, frame)?);
        } else if let (true, [Piece::Many(id), rest @ ..]) =
            (self.is_building, &self.spread(&pieces)[..])
        {
            return self.shape_after(items, *id, rest, frame, then);
        }
        let all = match self.seeks_any_match {
            true => self.spread(&pieces),
            false => {
                let elements = self.elements(&Value::Compound(Head::List, pieces.into()))?;
                elements.into_iter().map(Piece::One).collect()
            }
        };
        for taken in (0..=all.len()).filter(|&it| !matches!(all.get(it), Some(Piece::Many(_)))) {
            if self.sequence(item, all[..taken].to_vec(), frame)?
                && self.items(later, all[taken..].to_vec(), frame, then)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Every list that items with several sequences match has an unknown list for each of those.
    /// `rest` follows the list in its form, and goes to the last sequence.
    fn shape_after(
        &mut self,
        items: &'a [Item],
        list: UnknownId,
        rest: &[Piece<'a>],
        frame: &mut Frame<'a>,
        then: Then<'_, 'a, 't>,
    ) -> Flow<bool> {
        let last_single = items.iter().rposition(|it| it.columns.is_none());
        let could_take_rest = |position| {
            !rest.is_empty()
                && last_single == Some(position)
                && self.may_match_any(&items[position].pattern, rest)
        };
        if (0..items.len()).any(could_take_rest) {
            return beyond("its sequences may run past the part of the form that repeats");
        }
        let domain = self.unknowns[list.0].domain.clone();
        let (mut pieces, mut pairs) = (Vec::new(), Vec::new());
        for (position, item) in items.iter().enumerate() {
            if item.columns.is_none() {
                let value = self.unknown(domain.element().unwrap_or(&Domain::Sealed))?;
                pieces.push(Piece::One(value.clone()));
                pairs.push(Pair { pattern: &item.pattern, value });
                continue;
            }
            let part = Piece::Many(self.declare(domain.clone()));
            pieces.push(part.clone());
            let following = if position + 1 == items.len() { rest } else { &[] };
            if !self.sequence(item, [&[part], following].concat(), frame)? {
                return Ok(false);
            }
        }
        self.unknowns[list.0].value = Some(Value::Compound(Head::List, pieces.into()));
        self.search_all(&pairs, frame, then)
    }

    fn may_match_any(&self, pattern: &Pattern, pieces: &[Piece<'a>]) -> bool {
        let Test::Branch(Branch { head: code::Head::Node(tag), .. }) = pattern.test else {
            return true;
        };
        pieces.iter().any(|piece| match piece {
            Piece::One(Value::Unknown(id)) => {
                self.unknowns[id.0].domain.alternatives().contains(&Alternative::Form(tag))
            }
            _ => true,
        })
    }

    fn sequence(
        &mut self,
        item: &'a Item,
        pieces: Vec<Piece<'a>>,
        frame: &mut Frame<'a>,
    ) -> Flow<bool> {
        let (list, columns) = (
            Value::Compound(Head::List, pieces.into()),
            item.columns.as_deref().unwrap_or_default(),
        );
        if let Test::Any | Test::Bind { .. } = item.pattern.test {
            columns.iter().for_each(|column| frame[column.sequence] = list.clone());
            return Ok(true);
        } else if item.pattern.is_ambiguous {
            return beyond("it has a sequence whose elements match in several ways");
        }
        let pieces = match self.is_search() {
            true => self.elements(&list)?.into_iter().map(Piece::One).collect(),
            false => self.open(&list, Head::List)?.unwrap_or_default(),
        };
        let mut sequences = vec![Vec::new(); columns.len()];
        for piece in pieces {
            let row = match piece {
                Piece::One(element) if self.matches(&item.pattern, &element, frame)? => {
                    frame.row(columns).into_iter().map(Piece::One).collect()
                }
                Piece::Many(list)
                    if let Some(row) =
                        self.match_on_unknown(list, &item.pattern, columns.len())? =>
                {
                    row
                }
                _ => return Ok(false),
            };
            sequences.iter_mut().zip(row).for_each(|(sequence, piece)| sequence.push(piece));
        }
        for (column, sequence) in columns.iter().zip(sequences) {
            frame[column.sequence] = Value::Compound(Head::List, sequence.into());
        }
        Ok(true)
    }
}
