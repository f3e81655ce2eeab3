//! Evaluates templates.

use smallvec::SmallVec;

use super::call::Rest;
use super::{Machine, Outcome, Stop};
use crate::rules::code::{BuiltinId, Code, Column, Constant, Form, Inquiry, Part};
use crate::rules::registered::Registered;
use crate::rules::value::{List, Value};
use crate::syntax::{Atom, Node, Span, Tag};

/// Where the parts of a template go: to the children of a node, or to the operand stack.
const AS_NODES: bool = true;
const AS_VALUES: bool = false;

impl<'a> Machine<'a> {
    #[inline(always)]
    pub(super) fn eval(&mut self, code: &'a Code, base: usize) -> Outcome {
        match code {
            Code::Slot(slot) => match &self.stack[base + slot.index()] {
                Value::Poison => Err(Stop::Poisoned),
                value => Ok(value.clone()),
            },
            _ => self.compound(code, base),
        }
    }

    fn compound(&mut self, code: &'a Code, base: usize) -> Outcome {
        match code {
            Code::Slot(_) => self.eval(code, base),
            Code::Constant(constant) => Ok(constant.value()),
            Code::Option(index) => Ok(self.occasion.options[*index].clone().into()),
            Code::Fresh(name) => {
                let local = Atom::Local(self.tree.fresh(*name));
                Ok(Value::Leaf(local.clone(), Some(self.tree.leaf(local))))
            }
            Code::Copy(code) => self.eval(code, base).and_then(|value| self.copy(value)),
            Code::Let { slot, value, body } => {
                self.stack[base + slot.index()] = self.eval(value, base)?;
                self.eval(body, base)
            }
            Code::Form(form) => self.form(form, base).map(|node| Value::of(self.tree, node)),
            Code::List(parts) => self.list(parts, base).map(Value::List),
            Code::Data(id, parts) => self.list(parts, base).map(|fields| Value::Data(*id, fields)),
            Code::Text(parts) => self.text(parts, base),
            Code::FunctionValue(lambda) => Ok(Value::Function(self.close(*lambda, base))),
            Code::Call(call) => match self.prepare(call, base)? {
                Rest::Value(value) => Ok(value),
                Rest::Call { target, start } => self.call(target, start),
            },
            Code::Builtin { builtin, arguments, span } => {
                self.builtin(*builtin, arguments, *span, base)
            }
            Code::Query(inquiry) => self.query(inquiry, base),
            Code::Registered { function, arguments, span } => {
                self.registered(function, arguments, *span, base)
            }
            Code::If(parts) => {
                let branch = 1 + usize::from(self.eval(&parts[0], base)?.is_false());
                self.eval(&parts[branch], base)
            }
            Code::Logic { decisive, is_patient: true, operands } => {
                self.patiently(*decisive, operands, base)
            }
            Code::Logic { decisive, operands, .. } => {
                match self.all_but_last(*decisive, operands, base)? {
                    Some(last) => self.eval(last, base),
                    None => Ok((*decisive).into()),
                }
            }
            Code::Matches(code, pattern) => self
                .eval(code, base)
                .map(|value| self.matches_somehow(pattern, &value, base).into()),
            Code::OrFalse(code) => {
                Ok(self.tentatively(code, base)?.is_some_and(|it| !it.is_false()).into())
            }
            Code::Access(access) => self.access(access, base),
            Code::Emit(item) => self.eval(item, base).and_then(|item| self.emit_item(&item)),
            Code::Items(code) => self.eval(code, base).map(|items| self.after_emitted(items)),
            Code::Rewritten(how, code) => {
                self.eval(code, base).and_then(|it| self.rewritten(how, it))
            }
        }
    }

    /// `None` if there is no result.
    #[inline]
    pub(super) fn tentatively(&mut self, code: &'a Code, base: usize) -> Outcome<Option<Value>> {
        let top = self.stack.len();
        let result = self.eval(code, base);
        self.stack.truncate(top);
        match result {
            Err(Stop::Declined | Stop::Uneven) => Ok(None),
            result => result.map(Some),
        }
    }

    #[inline(always)]
    pub(super) fn push_values(&mut self, codes: &'a [Code], base: usize) -> Outcome<()> {
        self.each(codes, |machine, code| machine.eval(code, base).map(|it| machine.stack.push(it)))
    }

    /// Adds a tree, or each of a list of them, to the children that are being gathered.
    #[inline]
    pub(super) fn push_nodes(&mut self, value: &Value) -> Outcome<()> {
        match value.to_node(self.tree) {
            Some(node) => self.nodes.push(node),
            None => return self.push_several(value),
        }
        Ok(())
    }

    fn push_several(&mut self, value: &Value) -> Outcome<()> {
        match value {
            Value::Run(run) => {
                let children = &self.tree.children(run.parent)[run.start as usize..];
                self.nodes.extend_from_slice(&children[..run.length as usize]);
                Ok(())
            }
            Value::List(list) => list.iter().try_for_each(|element| self.push_nodes(&element)),
            _ => Err(self.misfit("a tree", value)),
        }
    }

    #[inline]
    fn parts<const NODES: bool>(&mut self, parts: &'a [Part], base: usize) -> Outcome<()> {
        self.each(parts, |machine, part| machine.part::<NODES>(part, base))
    }

    #[inline]
    fn part<const NODES: bool>(&mut self, part: &'a Part, base: usize) -> Outcome<()> {
        match part {
            Part::One(code) | Part::Splice(code) if NODES => {
                self.eval(code, base).and_then(|value| self.push_nodes(&value))
            }
            Part::One(code) => self.eval(code, base).map(|value| self.stack.push(value)),
            Part::Splice(code) => {
                let list = self.eval(code, base)?;
                self.stack.extend(list.elements(self.tree));
                self.spend(list.length().unwrap_or(0))
            }
            Part::Repeat { drivers, body, span } => {
                self.repeat::<NODES>(drivers, body, *span, base)
            }
        }
    }

    #[inline(never)]
    fn repeat<const NODES: bool>(
        &mut self,
        drivers: &[Column],
        body: &'a Part,
        span: Span,
        base: usize,
    ) -> Outcome<()> {
        let length = self.common_length(drivers, span, base)?;
        self.spend(if NODES { 0 } else { length })?;
        self.each(0..length, |machine, position| {
            machine.select_elements(drivers, position, base);
            machine.part::<NODES>(body, base)
        })
    }

    pub(super) fn common_length(
        &mut self,
        drivers: &[Column],
        span: Span,
        base: usize,
    ) -> Outcome<usize> {
        let mut common = None;
        for driver in drivers {
            let length =
                self.stack[base + driver.sequence.index()].length().ok_or(Stop::Poisoned)?;
            if common.replace(length).is_some_and(|other| other != length) {
                self.trouble.uneven = span;
                return Err(Stop::Uneven);
            }
        }
        Ok(common.unwrap_or(0))
    }

    #[inline]
    pub(super) fn select_elements(&mut self, drivers: &[Column], position: usize, base: usize) {
        for Column { sequence, element } in drivers {
            self.stack[base + element.index()] =
                self.stack[base + sequence.index()].element(self.tree, position);
        }
    }

    #[inline(never)]
    fn form(&mut self, form: &'a Form, base: usize) -> Outcome<Node> {
        let mark = self.nodes.len();
        let node = self.gather_form(form, base, mark);
        self.nodes.truncate(mark);
        if let (Ok(node), Some(clause)) = (node, form.clause) {
            self.record.built.push((node, clause));
        }
        node
    }

    #[inline(always)]
    fn gather_form(&mut self, form: &'a Form, base: usize, mark: usize) -> Outcome<Node> {
        // Sharing the rest of a list keeps a rule that takes one element at a time linear.
        if let ([Part::Splice(Code::Slot(slot))], None) = (&form.parts[..], &form.tail)
            && let Value::Run(run) = self.stack[base + slot.index()]
            && form.lengths.contains(&(run.length as usize))
        {
            let range = run.start as usize..(run.start + run.length) as usize;
            return Ok(self.tree.slice(form.tag, run.parent, range));
        }
        self.parts::<AS_NODES>(&form.parts, base)?;
        let end = self.nodes.len();
        if let Some(tail) = &form.tail {
            self.part::<AS_NODES>(tail, base)?;
        }
        if !form.lengths.contains(&(end - mark)) || self.nodes.len() > end + 1 {
            return Err(self.fatal(form.span, "builds a form with a wrong number of parts"));
        }
        self.grow_by(end - mark)?;
        Ok(match self.nodes.get(end) {
            None => self.tree.branch(form.tag, &self.nodes[mark..]),
            Some(&tail) if self.tree.atom(tail).is_none() => {
                self.tree.dotted(&self.nodes[mark..end], tail)
            }
            Some(_) => self.tree.branch(Tag::DOTTED, &self.nodes[mark..]),
        })
    }

    /// The longest list that is spliced in is not copied, but grown at its ends.
    #[inline(never)]
    fn list(&mut self, parts: &'a [Part], base: usize) -> Outcome<List> {
        let (mark, mut whole) = (self.stack.len(), List::EMPTY);
        self.each(parts, |machine, part| {
            let Part::Splice(code) = part else { return machine.part::<AS_VALUES>(part, base) };
            let spliced = machine.eval(code, base)?;
            let copied = if let Value::Run(run) = spliced { run.length as usize } else { 0 };
            machine.spend(copied)?;
            let singles = machine.stack.split_off(mark).into();
            whole = machine.append(&whole, &singles)?;
            whole = machine.append(&whole, &spliced.into_list(machine.tree))?;
            Ok(())
        })?;
        let singles = self.stack.split_off(mark).into();
        if whole.len() == 0 { Ok(singles) } else { self.append(&whole, &singles) }
    }

    #[inline(never)]
    fn text(&mut self, parts: &'a [Part], base: usize) -> Outcome {
        let mark = self.stack.len();
        self.parts::<AS_VALUES>(parts, base)?;
        let pieces = self.stack.split_off(mark);
        self.join(pieces.into_iter(), "")
    }

    /// An operand that is a variable is looked at where it is.
    #[inline(always)]
    pub(super) fn query(&mut self, inquiry: &'a Inquiry, base: usize) -> Outcome {
        let Inquiry { name, query, operands, span } = inquiry;
        let (mark, mut places) = (self.stack.len(), [0; 3]);
        self.each(places.iter_mut().zip(operands), |machine, (place, operand)| {
            *place = match operand {
                Code::Slot(slot)
                    if !matches!(machine.stack[base + slot.index()], Value::Poison) =>
                {
                    base + slot.index()
                }
                _ => machine
                    .eval(operand, base)
                    .map(|value| machine.stack.push(value))
                    .map(|()| machine.stack.len() - 1)?,
            };
            Ok(())
        })?;
        let result = query(self.tree, places.map(|place| &self.stack[place]));
        let result = result.ok_or_else(|| {
            let operands: SmallVec<[Value; 3]> =
                places[..operands.len()].iter().map(|&it| self.stack[it].clone()).collect();
            self.decline(name, *span, operands)
        });
        self.stack.truncate(mark);
        result
    }

    #[inline(never)]
    fn builtin(
        &mut self,
        builtin: BuiltinId,
        parts: &'a [Part],
        span: Span,
        base: usize,
    ) -> Outcome {
        let mark = self.stack.len();
        self.parts::<AS_VALUES>(parts, base)?;
        let arguments: SmallVec<[Value; 4]> = self.stack.drain(mark..).collect();
        let builtin = self.builtins[builtin.position];
        let result = match arguments.len() >= builtin.least {
            true => (builtin.run)(self, &arguments),
            false => Err(Stop::Refused),
        };
        match result {
            Err(Stop::Refused) => Err(self.decline(builtin.name, span, arguments)),
            result => result,
        }
    }

    #[inline(never)]
    fn registered(
        &mut self,
        function: &'a Registered,
        parts: &'a [Part],
        span: Span,
        base: usize,
    ) -> Outcome {
        let mark = self.nodes.len();
        let gathered = self.parts::<AS_NODES>(parts, base);
        let arguments: SmallVec<[Node; 4]> = self.nodes.drain(mark..).collect();
        gathered?;
        let result = function
            .arity
            .contains(&arguments.len())
            .then(|| (function.run)(self.tree, &arguments));
        match result.flatten() {
            Some(node) => Ok(Value::of(self.tree, node)),
            None => {
                let arguments: SmallVec<[_; 4]> =
                    arguments.iter().map(|&it| Value::of(self.tree, it)).collect();
                Err(self.decline(&function.name, span, arguments))
            }
        }
    }

    /// Evaluates the operands of `and` or `or`. It gives what is left to evaluate, or `None` if one
    /// of them has decided.
    pub(super) fn all_but_last(
        &mut self,
        decisive: bool,
        operands: &'a [Part],
        base: usize,
    ) -> Outcome<Option<&'a Code>> {
        static NEUTRAL: [Code; 2] = [truth(true), truth(false)];
        let (last, others) = match operands.split_last() {
            Some((Part::One(last), others)) => (last, others),
            _ => (&NEUTRAL[usize::from(decisive)], operands),
        };
        for operand in others {
            if self.decides(decisive, operand, base)? {
                return Ok(None);
            }
        }
        Ok(Some(last))
    }

    fn decides(&mut self, decisive: bool, operand: &'a Part, base: usize) -> Outcome<bool> {
        match operand {
            Part::One(code) => Ok(self.eval(code, base)?.is_false() != decisive),
            Part::Splice(code) => {
                Ok(self.eval(code, base)?.elements(self.tree).any(|it| it.is_false() != decisive))
            }
            Part::Repeat { drivers, body, span } => {
                for position in 0..self.common_length(drivers, *span, base)? {
                    self.select_elements(drivers, position, base);
                    if self.decides(decisive, body, base)? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    #[inline(never)]
    fn patiently(&mut self, decisive: bool, operands: &'a [Part], base: usize) -> Outcome {
        let mut result = Ok((!decisive).into());
        for operand in operands {
            match self.decides(decisive, operand, base) {
                Ok(true) => return Ok(decisive.into()),
                Ok(false) => {}
                Err(stop @ (Stop::Declined | Stop::Uneven)) => result = Err(stop),
                Err(stop) => return Err(stop),
            }
        }
        result
    }
}

const fn truth(truth: bool) -> Code {
    Code::Constant(Constant::Atom(Atom::Boolean(truth)))
}

impl Constant {
    #[inline]
    pub(in crate::rules) fn value(&self) -> Value {
        match self {
            Constant::Atom(atom) => atom.clone().into(),
            Constant::Big(integer) => Value::Big(integer.clone()),
        }
    }
}
