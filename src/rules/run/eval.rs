//! Evaluates templates.

use smallvec::SmallVec;

use super::call::Rest;
use super::{Machine, Outcome, Stop};
use crate::rules::code::{BuiltinId, Call, Code, Column, Constant, ConstructorId, Form, Part};
use crate::rules::registered::Registered;
use crate::rules::value::Value;
use crate::syntax::{Atom, Node, Span, Tag};

/// Where the parts of a template go: to the children of a node, or to the operand stack.
const AS_NODES: bool = true;
const AS_VALUES: bool = false;

impl<'a> Machine<'a> {
    #[inline(always)]
    pub(super) fn eval(&mut self, code: &'a Code, base: usize) -> Outcome {
        match code {
            Code::Slot(slot) => match self.stack[base + slot.index()] {
                value if value.is_poison() => Err(Stop::Poisoned),
                value => Ok(value),
            },
            Code::Call(call) => self.call_here(call, base),
            Code::Builtin { builtin, arguments, span } => {
                self.builtin(builtin, arguments, span, base)
            }
            _ => self.compound(code, base),
        }
    }

    #[inline(never)]
    fn call_here(&mut self, call: &'a Call, base: usize) -> Outcome {
        match self.prepare(call, base)? {
            Rest::Value(value) => Ok(value),
            Rest::Call { target, start } => self.call(target, start),
        }
    }

    /// It only dispatches, and so needs no frame of its own.
    #[inline(never)]
    fn compound(&mut self, code: &'a Code, base: usize) -> Outcome {
        match code {
            Code::Constant(Constant::Atom(atom)) => Ok(self.heap.of_atom(atom)),
            Code::Form(form) => self.form(form, base),
            Code::List(parts) => self.list(parts, base),
            Code::Data(id, parts) => self.data(*id, parts, base),
            Code::Access(access) => self.access(access, base),
            _ => self.rarer(code, base),
        }
    }

    #[inline(never)]
    fn rarer(&mut self, code: &'a Code, base: usize) -> Outcome {
        match code {
            Code::Slot(_) | Code::Call(_) | Code::Builtin { .. } => self.eval(code, base),
            Code::Form(_) | Code::List(_) | Code::Data(..) | Code::Access(_) => {
                self.compound(code, base)
            }
            Code::Constant(constant) => Ok(self.constant(constant)),
            Code::Option(index) => Ok(self.heap.of_atom(&self.occasion.options[*index])),
            Code::Fresh(name) => Ok(self.fresh(*name)),
            Code::Copy(code) => self.eval(code, base).and_then(|value| self.copy(value)),
            Code::Let { slot, value, body } => {
                self.stack[base + slot.index()] = self.eval(value, base)?;
                self.eval(body, base)
            }
            Code::Text(parts) => self.text(parts, base),
            Code::FunctionValue(lambda) => Ok(self.close(*lambda, base)),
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
            Code::Matches(code, pattern) => {
                self.eval(code, base).map(|value| self.matches_somehow(pattern, value, base).into())
            }
            Code::OrFalse(code) => {
                Ok(self.tentatively(code, base)?.is_some_and(|it| !it.is_false()).into())
            }
            Code::Emit(item) => self.eval(item, base).and_then(|item| self.emit_item(item)),
            Code::Items(code) => self.eval(code, base).map(|items| self.after_emitted(items)),
            Code::Rewritten(how, code) => {
                self.eval(code, base).and_then(|it| self.rewritten(how, it))
            }
        }
    }

    pub fn fresh(&mut self, name: crate::syntax::Symbol) -> Value {
        let local = Atom::Local(self.heap.tree.fresh(name));
        let leaf = self.heap.tree.leaf(local);
        Value::of(self.heap.tree, leaf)
    }

    pub(super) fn constant(&mut self, constant: &Constant) -> Value {
        match constant {
            Constant::Atom(atom) => self.heap.of_atom(atom),
            Constant::Big(integer) => self.heap.value(dashu_int::IBig::clone(integer)),
        }
    }

    /// `None` if there is no result.
    #[inline(always)]
    pub(super) fn tentatively(&mut self, code: &'a Code, base: usize) -> Outcome<Option<Value>> {
        let top = self.stack.len();
        self.eval(code, base).map(Some).or_else(|stop| {
            self.stack.truncate(top);
            if matches!(stop, Stop::Declined | Stop::Uneven) { Ok(None) } else { Err(stop) }
        })
    }

    #[inline(always)]
    pub(super) fn push_values(&mut self, codes: &'a [Code], base: usize) -> Outcome<()> {
        for (position, code) in codes.iter().enumerate() {
            match self.eval(code, base) {
                Ok(value) => self.stack.push(value),
                Err(stop) => return Err(self.after_stop(stop, codes[position + 1..].iter(), base)),
            }
        }
        Ok(())
    }

    /// After an error in the program, the other operands may have errors of their own to report.
    #[inline(never)]
    fn after_stop(
        &mut self,
        stop: Stop,
        others: impl Iterator<Item = &'a Code>,
        base: usize,
    ) -> Stop {
        match stop {
            Stop::Poisoned => self
                .each(others, |machine, code| machine.eval(code, base).map(drop))
                .err()
                .unwrap_or(stop),
            _ => stop,
        }
    }

    /// Adds a tree, or each of a list of them, to the children that are being gathered.
    #[inline]
    pub(super) fn push_nodes(&mut self, value: Value) -> Outcome<()> {
        match self.heap.node(value) {
            Some(node) => self.nodes.push(node),
            None => return self.push_several(value),
        }
        Ok(())
    }

    fn push_several(&mut self, value: Value) -> Outcome<()> {
        match value.links() {
            Some(links) => self.nodes.extend_from_slice(self.heap.tree.linked_all(links)),
            None if value.is_list() => {
                for position in 0..value.length().unwrap_or(0) {
                    self.push_nodes(self.heap.element(value, position))?;
                }
            }
            None => return Err(self.misfit("a tree", value)),
        }
        Ok(())
    }

    #[inline]
    fn parts<const NODES: bool>(&mut self, parts: &'a [Part], base: usize) -> Outcome<()> {
        self.each(parts, |machine, part| machine.part::<NODES>(part, base))
    }

    #[inline]
    fn part<const NODES: bool>(&mut self, part: &'a Part, base: usize) -> Outcome<()> {
        match part {
            Part::One(code) | Part::Splice(code) if NODES => {
                self.eval(code, base).and_then(|value| self.push_nodes(value))
            }
            Part::One(code) => self.eval(code, base).map(|value| self.stack.push(value)),
            Part::Splice(code) => {
                let list = self.eval(code, base)?;
                self.stack.extend(self.heap.elements(list));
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
        let mut region = self.start_region();
        self.each(0..length, |machine, position| {
            if NODES {
                machine.tidy(&mut region, base);
            }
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
                self.heap.element(self.stack[base + sequence.index()], position);
        }
    }

    #[inline(never)]
    fn form(&mut self, form: &'a Form, base: usize) -> Outcome {
        let mark = self.nodes.len();
        let node = self.gather_form(form, base, mark);
        self.nodes.truncate(mark);
        if let (Ok(node), Some(clause), true) = (node, form.clause, self.keeps_firings) {
            self.record.built.push((node, clause));
        }
        node.map(|node| Value::of(self.heap.tree, node))
    }

    #[inline(always)]
    fn gather_form(&mut self, form: &'a Form, base: usize, mark: usize) -> Outcome<Node> {
        // Sharing the rest of a list keeps a rule that takes one element at a time linear.
        if let ([Part::Splice(Code::Slot(slot))], None) = (&form.parts[..], &form.tail)
            && let Some(links) = self.stack[base + slot.index()].links()
            && form.lengths.contains(&links.len())
        {
            return Ok(self.heap.tree.over_links(form.tag, links));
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
            None => self.heap.tree.branch(form.tag, &self.nodes[mark..]),
            Some(&tail) if self.heap.tree.atom(tail).is_none() => {
                self.heap.tree.dotted(&self.nodes[mark..end], tail)
            }
            Some(_) => self.heap.tree.branch(Tag::DOTTED, &self.nodes[mark..]),
        })
    }

    /// The longest list that is spliced in is not copied, but grown at its ends.
    #[inline(never)]
    fn list(&mut self, parts: &'a [Part], base: usize) -> Outcome {
        let (mark, mut whole) = (self.stack.len(), Value::UNIT);
        self.each(parts, |machine, part| {
            let Part::Splice(code) = part else { return machine.part::<AS_VALUES>(part, base) };
            let (spliced, singles) = (machine.eval(code, base)?, machine.list_from(mark));
            whole = machine.append(whole, singles)?;
            whole = machine.append(whole, spliced)?;
            Ok(())
        })?;
        let singles = self.list_from(mark);
        if whole.length() == Some(0) { Ok(singles) } else { self.append(whole, singles) }
    }

    /// Takes the values off the stack from `mark` up.
    #[inline]
    pub(super) fn list_from(&mut self, mark: usize) -> Value {
        let list = self.heap.list(&self.stack[mark..]);
        self.stack.truncate(mark);
        list
    }

    #[inline(never)]
    fn data(&mut self, constructor: ConstructorId, parts: &'a [Part], base: usize) -> Outcome {
        let mark = self.stack.len();
        self.parts::<AS_VALUES>(parts, base)?;
        let data = self.heap.data(constructor, &self.stack[mark..]);
        self.stack.truncate(mark);
        Ok(data)
    }

    #[inline(never)]
    fn text(&mut self, parts: &'a [Part], base: usize) -> Outcome {
        let mark = self.stack.len();
        self.parts::<AS_VALUES>(parts, base)?;
        let pieces = self.stack.split_off(mark);
        self.join(pieces.into_iter(), "")
    }

    #[inline(never)]
    fn builtin(
        &mut self,
        builtin: &'a BuiltinId,
        parts: &'a [Part],
        span: &'a Span,
        base: usize,
    ) -> Outcome {
        match parts {
            [Part::One(a)] => self.builtin_of(builtin, [a], span, base),
            [Part::One(a), Part::One(b)] => self.builtin_of(builtin, [a, b], span, base),
            [Part::One(a), Part::One(b), Part::One(c)] => {
                self.builtin_of(builtin, [a, b, c], span, base)
            }
            _ => self.builtin_of_many(builtin, parts, span, base),
        }
    }

    #[inline(always)]
    fn builtin_of<const COUNT: usize>(
        &mut self,
        builtin: &'a BuiltinId,
        codes: [&'a Code; COUNT],
        span: &'a Span,
        base: usize,
    ) -> Outcome {
        let mut arguments = [Value::POISON; COUNT];
        for position in 0..COUNT {
            match self.eval(codes[position], base) {
                Ok(value) => arguments[position] = value,
                Err(stop) => {
                    return Err(self.after_stop(stop, codes.into_iter().skip(position + 1), base));
                }
            }
        }
        self.run_builtin(builtin, &arguments, span)
    }

    #[inline(never)]
    fn builtin_of_many(
        &mut self,
        builtin: &'a BuiltinId,
        parts: &'a [Part],
        span: &'a Span,
        base: usize,
    ) -> Outcome {
        let mark = self.stack.len();
        self.parts::<AS_VALUES>(parts, base)?;
        let arguments = SmallVec::<[Value; 8]>::from_slice(&self.stack[mark..]);
        self.stack.truncate(mark);
        self.run_builtin(builtin, &arguments, span)
    }

    #[inline(always)]
    fn run_builtin(&mut self, builtin: &'a BuiltinId, arguments: &[Value], span: &Span) -> Outcome {
        match (self.builtins[builtin.position].run)(self, arguments) {
            Err(Stop::Refused) => Err(self.decline(builtin.name, *span, arguments)),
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
        self.parts::<AS_NODES>(parts, base).inspect_err(|_| self.nodes.truncate(mark))?;
        let (tree, arguments) = (&mut *self.heap.tree, &self.nodes[mark..]);
        let (first_new, state) = (tree.node_count(), self.occasion.state.as_deref_mut());
        let result = function
            .arity
            .contains(&arguments.len())
            .then(|| (function.run)(tree, state, arguments));
        let Some(node) = result.flatten() else {
            let arguments: SmallVec<[_; 4]> =
                self.nodes.drain(mark..).map(|it| Value::of(self.heap.tree, it)).collect();
            return Err(self.decline(&function.name, span, &arguments));
        };
        self.nodes.truncate(mark);
        // An answer such as `#t` need not stay in the tree. Only a user's function may have kept it.
        let is_answer = node.index() == first_new && function.signature.is_some();
        match is_answer.then(|| tree.take_back_leaf(node)).flatten() {
            Some(atom) => Ok(self.heap.of_atom(&atom)),
            None => Ok(Value::of(self.heap.tree, node)),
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
            Part::Splice(code) => self
                .eval(code, base)
                .map(|list| self.heap.elements(list).any(|it| it.is_false() != decisive)),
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
