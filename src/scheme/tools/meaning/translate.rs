//! Reads a valid program of any bundled language as the evaluator's code.
//!
//! Languages share a form wherever its name and shape are the same, so each form is read in one
//! place. Indices and upvalues are read as the variables that they stand for.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::code::Operation::{self, *};
use super::code::{Code, Key, Place, Procedure, Unit};
use crate::lang::{
    allocated, closed, core, de_bruijn, denested, flat, hoisted, lifted, upvalued, watermarked,
};
use crate::scheme::library;
use crate::syntax::{Atom, Local, Node, Symbol, Tree, descend};
use crate::{Value, Var, View};

pub(super) fn program(ir: &Tree, items: &[Node]) -> Unit {
    let mut reader = Reader {
        ir,
        unit: Unit::default(),
        names: Names::default(),
        keys: 1 << 32,
        nameless: vec![],
        captured: vec![],
    };
    let mut steps: Vec<_> = items.iter().filter_map(|&item| reader.item(item)).collect();
    let last = steps.pop().unwrap_or_else(|| primitive("void", []));
    reader.unit.main = reader.procedure(None, (0, false), Then(last).on(steps));
    reader.unit
}

#[derive(Default)]
struct Names {
    procedures: FxHashMap<Var, usize>,
    blocks: FxHashMap<Symbol, usize>,
    constants: FxHashMap<Node, Node>,
}

struct Reader<'a> {
    ir: &'a Tree,
    unit: Unit,
    names: Names,
    keys: Key,
    /// The variables that de Bruijn indices count, the last bound last.
    nameless: Vec<Key>,
    /// The variables that the current procedure's slots or upvalues stand for.
    captured: Vec<Key>,
}

fn key(local: Local) -> Key {
    local.index()
}

fn keys(locals: Vec<Local>) -> Vec<Key> {
    locals.into_iter().map(key).collect()
}

fn place(var: Var) -> Place {
    match var {
        Var::Local(local) => Place::Variable(key(local)),
        Var::Global(name) => Place::Global(name),
    }
}

fn primitive(name: &str, operands: impl IntoIterator<Item = Rc<Code>>) -> Rc<Code> {
    Primitive(name.into()).on(operands)
}

fn reads(places: impl Iterator<Item = Place>) -> Vec<Rc<Code>> {
    places.map(|place| Read(place).alone()).collect()
}

/// Binds names to no value, runs some steps that give them one, and goes on.
fn recursive(names: Vec<Key>, steps: Vec<Rc<Code>>, body: Rc<Code>) -> Rc<Code> {
    let blanks: Vec<_> = names.iter().map(|_| Unset.alone()).collect();
    Let(names, Then(body).on(steps)).on(blanks)
}

impl Reader<'_> {
    /// `None` for an item that only declares a procedure.
    fn item(&mut self, item: Node) -> Option<Rc<Code>> {
        let ir = self.ir;
        let (label, defines, arity, body) = if let Some(it) = hoisted::form::Entry::view(ir, item) {
            (it.label(ir), it.defines(ir), it.arity(ir).into(), self.last_part(item))
        } else if let Some(it) = flat::form::Listing::view(ir, item) {
            (it.label(ir), it.defines(ir), it.arity(ir).into(), self.listing(&it.code(ir)))
        } else if let Some(it) = lifted::form::Function::view(ir, item) {
            self.closed_code(Some(Var::Global(it.label(ir))), it.code(ir).into());
            return None;
        } else if let Some(it) = core::form::Define::view(ir, item) {
            return Some(Define(it.name(ir)).on([self.last_part(item)]));
        } else {
            return Some(self.expr(item));
        };
        let call =
            Apply
                .on([Closure(self.procedure(Some(Var::Global(label)), self.arity(arity), body))
                    .alone()]);
        match ir.atom(defines)? {
            Atom::Symbol(name) => Some(Define(*name).on([call])),
            other => (*other == Atom::Boolean(true)).then_some(call),
        }
    }

    fn expr(&mut self, node: Node) -> Rc<Code> {
        let readers = [
            Self::core,
            Self::hoisted,
            Self::allocated,
            Self::nameless,
            Self::lifted,
            Self::upvalued,
        ];
        let code = descend(|| readers.into_iter().find_map(|read| read(self, node)))
            .expect("a valid program has only known forms");
        if code.origin.get().is_none() {
            code.origin.set(Some(node));
            self.unit.origins.push(node);
        }
        code
    }

    fn core(&mut self, node: Node) -> Option<Rc<Code>> {
        use core::Expr;
        let ir = self.ir;
        Some(match Expr::view(ir, node)? {
            Expr::Var(it) => Read(place(it.var(ir))).alone(),
            Expr::Quote(it) => Constant(
                *self
                    .names
                    .constants
                    .entry(it.datum(ir))
                    .or_insert_with(|| self.unit.data.import(ir, it.datum(ir))),
            )
            .alone(),
            Expr::If(_) => {
                let [test, then, otherwise] = self.parts(node).try_into().ok()?;
                If(then, otherwise).on([test])
            }
            Expr::Begin(_) => self.with_body(node, Then),
            Expr::Lambda(it) => {
                let body = self.last_part(node);
                self.lambda(keys(ir.binders(node)), it.rest(ir).is_some(), body)
            }
            Expr::Let(it) => self.with_body(node, |body| Let(keys(it.names(ir)), body)),
            Expr::LetrecStar(it) => {
                let parts = self.parts(node);
                Self::letrec(keys(it.names(ir)), parts)
            }
            Expr::Set(it) => Write(place(it.target(ir))).on(self.parts(node)),
            Expr::App(_) => Apply.on(self.parts(node)),
            Expr::Prim(it) if library::effect(it.name(ir)).is_some() => {
                Primitive(it.name(ir)).on(self.parts(node))
            }
            Expr::Prim(it) => self.call(Read(Place::Global(library::global(it.name(ir)))), node),
            Expr::Loop(it) => {
                self.with_body(node, |body| Loop(key(it.label(ir)), keys(it.names(ir)), body))
            }
            Expr::Again(it) => Again(key(it.label(ir))).on(self.parts(node)),
        })
    }

    fn hoisted(&mut self, node: Node) -> Option<Rc<Code>> {
        use hoisted::Expr;
        let ir = self.ir;
        if let Some(it) = denested::form::LetStar::view(ir, node) {
            let mut parts = self.parts(node);
            let body = parts.pop()?;
            return Some(
                it.names(ir)
                    .into_iter()
                    .zip(parts)
                    .rfold(body, |body, (name, value)| Let(vec![key(name)], body).on([value])),
            );
        }
        let operation = match Expr::view(ir, node)? {
            Expr::Tmp(it) => Read(Place::Variable(key(it.name(ir)))),
            Expr::Loc(it) => Read(Place::Argument(it.index(ir))),
            Expr::Env(it) => Read(Place::Slot(it.index(ir))),
            Expr::Glo(it) => Read(Place::Global(it.name(ir))),
            Expr::SetGlo(it) => Write(Place::Global(it.name(ir))),
            Expr::Cell(it) => Read(Place::Cell(it.index(ir))),
            Expr::SetCell(it) => Write(Place::Cell(it.index(ir))),
            Expr::BindCell(it) => BindCell(it.index(ir)),
            Expr::OpenCell(it) => Upvalue(it.index(ir)),
            Expr::Closure(it) => self.labelled(Var::Global(it.label(ir))),
            Expr::Call(it) => {
                let callee = self.labelled(Var::Global(it.label(ir)));
                return Some(self.call(callee, node));
            }
            Expr::Fix(it) => return self.fix(keys(it.names(ir)), node),
            _ => return None,
        };
        Some(operation.on(self.parts(node)))
    }

    fn allocated(&mut self, node: Node) -> Option<Rc<Code>> {
        use allocated::{Expr, Operand, Operation as Step, Transfer};
        let ir = self.ir;
        let built_in = |name| Read(Place::Global(library::global(name))).alone();
        let (base, count, operator) = match Expr::view(ir, node)? {
            Expr::Operation(Step::Operand(Operand::Register(it))) => {
                return Some(Read(Place::Register(it.index(ir))).alone());
            }
            Expr::Assign(it) => {
                return Some(Write(Place::Register(it.index(ir))).on(self.parts(node)));
            }
            Expr::Operation(Step::Patch(it)) => {
                return Some(Patch(it.index(ir)).on(self.parts(node)));
            }
            Expr::Repeat(it) => {
                return Some(self.with_body(node, |body| Loop(key(it.label(ir)), vec![], body)));
            }
            Expr::Restart(it) => return Some(Again(key(it.label(ir))).alone()),
            Expr::Operation(Step::FrameApp(it)) => {
                (it.base(ir), it.count(ir), self.last_part(node))
            }
            Expr::Operation(Step::FrameCall(it)) => {
                (it.base(ir), it.count(ir), self.labelled(Var::Global(it.label(ir))).alone())
            }
            Expr::Operation(Step::FramePrim(it)) => {
                (it.base(ir), it.count(ir), built_in(it.name(ir)))
            }
            Expr::Transfer(Transfer::TailApp(it)) => (0, it.count(ir), self.last_part(node)),
            Expr::Transfer(Transfer::TailCall(it)) => {
                (0, it.count(ir), self.labelled(Var::Global(it.label(ir))).alone())
            }
            Expr::Transfer(Transfer::TailPrim(it)) => (0, it.count(ir), built_in(it.name(ir))),
            _ => return None,
        };
        Some(ApplyAt(base).on(
            [operator].into_iter().chain(reads((base + 2..base + 2 + count).map(Place::Register))),
        ))
    }

    /// Builds the blocks from the end, so that each instruction has what follows it.
    fn listing(&mut self, code: &[flat::Instruction]) -> Rc<Code> {
        use flat::Instruction;
        let ir = self.ir;
        self.names.blocks.clear();
        code.iter().rfold(primitive("void", []), |next, &instruction| match instruction {
            Instruction::Label(it) => {
                let block = self.block(it.name(ir));
                self.unit.blocks[block].get_or_init(|| next).clone()
            }
            Instruction::Jump(it) => Goto(self.block(it.target(ir))).alone(),
            Instruction::JumpIf(it) => {
                If(Goto(self.block(it.target(ir))).alone(), next).on(self.parts(it.into()))
            }
            Instruction::JumpUnless(it) => {
                If(next, Goto(self.block(it.target(ir))).alone()).on(self.parts(it.into()))
            }
            Instruction::Return(it) => self.last_part(it.into()),
            Instruction::Transfer(it) => self.expr(it.into()),
            Instruction::Effect(it) => Then(next).on(self.parts(it.into())),
            Instruction::Assign(it) => Then(next).on([self.expr(it.into())]),
        })
    }

    fn nameless(&mut self, node: Node) -> Option<Rc<Code>> {
        use {de_bruijn::Expr, watermarked::Expr as Marked};
        let (ir, outer) = (self.ir, self.nameless.len());
        let code = match (Expr::view(ir, node), Marked::view(ir, node)) {
            (Some(Expr::Index(it)), _) => {
                Read(Place::Variable(self.nameless[outer - 1 - it.number(ir)])).alone()
            }
            (_, Some(Marked::Variable(it))) => Read(Place::Variable(self.marked(it))).alone(),
            (Some(Expr::Fun(it)), _) => self.nameless_lambda(it.arity(ir).into(), node),
            (_, Some(Marked::MakeClosure(it))) => {
                let renaming =
                    it.renaming(ir).into_iter().map(|variable| self.marked(variable)).collect();
                let around = std::mem::replace(&mut self.captured, renaming);
                let closure = self.nameless_lambda(it.arity(ir).into(), node);
                self.captured = around;
                closure
            }
            (Some(Expr::LetrecStar(_)), _) => {
                let names = self.bind_nameless(self.nodes(node).len() - 1);
                Self::letrec(names, self.parts(node))
            }
            (Some(form @ (Expr::Let(_) | Expr::Loop(_))), _) => {
                let mut nodes = self.nodes(node);
                let (body, values): (_, Vec<_>) =
                    (nodes.pop()?, nodes.into_iter().map(|it| self.expr(it)).collect());
                let (names, body) = (self.bind_nameless(values.len()), self.expr(body));
                if let Expr::Loop(it) = form {
                    Loop(key(it.label(ir)), names, body)
                } else {
                    Let(names, body)
                }
                .on(values)
            }
            _ => return None,
        };
        self.nameless.truncate(outer);
        Some(code)
    }

    fn lifted(&mut self, node: Node) -> Option<Rc<Code>> {
        let ir = self.ir;
        match (closed::Expr::view(ir, node), lifted::Expr::view(ir, node)) {
            (Some(closed::Expr::Partial(it)), _) => {
                let procedure = self.closed_code(None, it.code(ir).into());
                Some(
                    Closure(procedure + 1)
                        .on(self.nodes(node)[1..].iter().map(|&operand| self.expr(operand))),
                )
            }
            (Some(closed::Expr::Functions(it)), _) => {
                it.names(ir)
                    .into_iter()
                    .zip(it.codes(ir))
                    .for_each(|(name, code)| _ = self.closed_code(Some(name.into()), code.into()));
                Some(self.last_part(node))
            }
            (Some(closed::Expr::KnownCall(it)), _) => {
                let callee = self.labelled(it.name(ir).into());
                Some(self.call(callee, node))
            }
            (_, Some(lifted::Expr::Partial(it))) => {
                Some(Closure(self.number(Some(Var::Global(it.label(ir)))) + 1).on(self.parts(node)))
            }
            _ => None,
        }
    }

    fn upvalued(&mut self, node: Node) -> Option<Rc<Code>> {
        use upvalued::{Capture, Expr};
        let ir = self.ir;
        match Expr::view(ir, node)? {
            Expr::GetUpvalue(it) => {
                Some(Read(Place::Variable(self.captured[it.index(ir)])).alone())
            }
            Expr::SetUpvalue(it) => {
                Some(Write(Place::Variable(self.captured[it.index(ir)])).on(self.parts(node)))
            }
            Expr::Function(it) => {
                let variable = |capture| match capture {
                    Capture::InFrame(it) => key(it.name(ir)),
                    Capture::Inherited(it) => self.captured[it.index(ir)],
                };
                let upvalues = it.captures(ir).into_iter().map(variable).collect();
                let around = std::mem::replace(&mut self.captured, upvalues);
                let body = self.last_part(node);
                self.captured = around;
                Some(self.lambda(keys(ir.binders(node)), it.rest(ir).is_some(), body))
            }
            _ => None,
        }
    }

    fn nodes(&self, form: Node) -> Vec<Node> {
        let mut nodes = Vec::new();
        self.ir.each_child(form, &mut |part| nodes.push(part));
        nodes
    }

    fn parts(&mut self, form: Node) -> Vec<Rc<Code>> {
        self.nodes(form).into_iter().map(|part| self.expr(part)).collect()
    }

    fn last_part(&mut self, form: Node) -> Rc<Code> {
        self.expr(self.nodes(form).pop().unwrap_or(form))
    }

    /// The last part is the body, and the others are operands.
    fn with_body(&mut self, form: Node, operation: impl FnOnce(Rc<Code>) -> Operation) -> Rc<Code> {
        let mut parts = self.parts(form);
        operation(parts.pop().expect("the form has a body")).on(parts)
    }

    fn call(&mut self, callee: Operation, form: Node) -> Rc<Code> {
        Apply.on([callee.alone()].into_iter().chain(self.parts(form)))
    }

    fn lambda(&mut self, names: Vec<Key>, has_rest: bool, body: Rc<Code>) -> Rc<Code> {
        let (arity, arguments) = (
            (names.len() - usize::from(has_rest), has_rest),
            reads((0..names.len()).map(Place::Argument)),
        );
        Closure(self.procedure(None, arity, Let(names, body).on(arguments))).alone()
    }

    /// Lambdas get their values first.
    fn letrec(names: Vec<Key>, mut parts: Vec<Rc<Code>>) -> Rc<Code> {
        let body = parts.pop().expect("the form has a body");
        let mut bindings: Vec<_> = names.iter().zip(parts).collect();
        bindings.sort_by_key(|(_, value)| !matches!(value.operation, Closure(_)));
        let steps = bindings
            .into_iter()
            .map(|(&name, value)| Write(Place::Variable(name)).on([value]))
            .collect();
        recursive(names, steps, body)
    }

    /// All the closures are made empty, and then filled.
    fn fix(&mut self, names: Vec<Key>, form: Node) -> Option<Rc<Code>> {
        let (mut parts, mut steps, mut patches) = (self.parts(form), Vec::new(), Vec::new());
        let body = parts.pop()?;
        for (&name, closure) in names.iter().zip(parts) {
            let variable = Place::Variable(name);
            let Closure(procedure) = closure.operation else {
                steps.push(Write(variable).on([closure]));
                continue;
            };
            steps.push(Write(variable).on([
                Closure(procedure).on(closure.operands.iter().map(|_| primitive("void", []))),
            ]));
            patches.extend(
                closure
                    .operands
                    .iter()
                    .enumerate()
                    .map(|(slot, value)| Patch(slot).on([Read(variable).alone(), value.clone()])),
            );
        }
        Some(recursive(names, [steps, patches].concat(), body))
    }

    /// Two procedures: the one that is called, and after it the one that is partially applied.
    fn closed_code(&mut self, label: Option<Var>, node: Node) -> usize {
        let (ir, body) = (self.ir, self.last_part(node));
        let (code, names): (closed::form::Code, _) =
            (Value::read(ir, node), keys(ir.binders(node)));
        let (extra, own) = (code.extra(ir).len(), (code.params(ir).len(), code.rest(ir).is_some()));
        let [direct, partial] = [0, extra].map(|slots| {
            let places =
                (0..slots).map(Place::Slot).chain((0..names.len() - slots).map(Place::Argument));
            Let(names.clone(), body.clone()).on(reads(places))
        });
        let number = self.procedure(label, (names.len(), false), direct);
        self.unit.procedures[number + 1].get_or_init(|| Procedure {
            required: own.0,
            has_rest: own.1,
            body: partial,
        });
        number
    }

    fn nameless_lambda(&mut self, arity: Node, form: Node) -> Rc<Code> {
        let (required, has_rest) = self.arity(arity);
        let (names, body) =
            (self.bind_nameless(required + usize::from(has_rest)), self.last_part(form));
        self.lambda(names, has_rest, body)
    }

    fn bind_nameless(&mut self, count: usize) -> Vec<Key> {
        self.keys += count;
        self.nameless.extend(self.keys - count..self.keys);
        (self.keys - count..self.keys).collect()
    }

    fn marked(&self, variable: watermarked::Variable) -> Key {
        match variable {
            watermarked::Variable::Bound(it) => {
                self.nameless[self.nameless.len() - 1 - it.number(self.ir)]
            }
            watermarked::Variable::Held(it) => self.captured[it.number(self.ir)],
        }
    }

    fn arity(&self, node: Node) -> (usize, bool) {
        match hoisted::Arity::read(self.ir, node) {
            hoisted::Arity::Exactly(it) => (it.count(self.ir), false),
            hoisted::Arity::AtLeast(it) => (it.count(self.ir), true),
        }
    }

    fn labelled(&mut self, label: Var) -> Operation {
        Closure(self.number(Some(label)))
    }

    /// Each number has the next one spare, for a partial application.
    fn number(&mut self, label: Option<Var>) -> usize {
        let next = self.unit.procedures.len();
        let number =
            label.map_or(next, |label| *self.names.procedures.entry(label).or_insert(next));
        self.unit.procedures.resize_with(next.max(number + 2), OnceCell::new);
        number
    }

    fn procedure(
        &mut self,
        label: Option<Var>,
        (required, has_rest): (usize, bool),
        body: Rc<Code>,
    ) -> usize {
        let number = self.number(label);
        self.unit.procedures[number].get_or_init(|| Procedure { required, has_rest, body });
        number
    }

    fn block(&mut self, label: Symbol) -> usize {
        *self.names.blocks.entry(label).or_insert_with(|| {
            self.unit.blocks.push(OnceCell::new());
            self.unit.blocks.len() - 1
        })
    }
}
