//! Chooses the instructions for a primitive: an op of its own where one fits, or else a general one.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::emit::{Emitter, Source};
use crate::Symbol;
use crate::lang::flat::{Operand, Operation};
use crate::vm::code::{Constant, Meaning, Op, Role};
use crate::vm::primitive;

static OPS: LazyLock<FxHashMap<Symbol, Vec<Op>>> = LazyLock::new(|| {
    let mut ops = FxHashMap::<_, Vec<_>>::default();
    for &op in Op::ALL {
        if let Meaning::Computes(name) | Meaning::Branches(name, _) = op.meaning() {
            ops.entry(name.into()).or_default().push(op);
        }
    }
    ops
});

impl Emitter<'_> {
    pub fn primitive(&mut self, name: Symbol, operands: Vec<Operand>, target: Option<usize>) {
        if name.as_str() == "void" {
            return self.unspecified(target);
        }
        let (out, sources) = (target.unwrap_or(self.layout.scratch), self.sources(operands));
        let computes = |op: Op| matches!(op.meaning(), Meaning::Computes(_));
        let general = [Op::Prim1, Op::Prim2, Op::Prim];
        let special = self.special_op(name, &sources, computes);
        if special.is_none()
            && let Some((op, operands)) = self.test(name, &sources, true)
        {
            return self.truth_of(op, &operands, out);
        }
        let (op, sources) = special.unwrap_or_else(|| {
            (general.into_iter().find(|&op| self.fits(op, &sources)).unwrap_or(Op::Prim), sources)
        });
        let mut operands = self.operands(op, &sources);
        if general.contains(&op) {
            operands.insert(0, primitive::number(name).unwrap_or(usize::MAX));
        }
        let has_result = op.roles()[0] == Role::Out;
        self.emit(op, &has_result.then_some(out).into_iter().chain(operands).collect::<Vec<_>>());
        self.unspecified(target.filter(|_| !has_result));
    }

    pub fn branch(&mut self, test: Operation, truth: bool, label: Symbol) {
        if let Operation::Prim(it) = test {
            let sources = self.sources(it.operands(self.ir));
            if let Some((op, operands)) = self.test(it.name(self.ir), &sources, truth) {
                return self.jump(op, &operands, label);
            }
        }
        let value = self.value(test);
        self.jump(if truth { Op::If } else { Op::Unless }, &[value], label);
    }

    /// The op that jumps when a primitive gives `truth`, with its operands ready.
    fn test(&mut self, name: Symbol, sources: &[Source], truth: bool) -> Option<(Op, Vec<usize>)> {
        let is_small = |source: &Source| self.smallness(*source).is_some();
        let name = match (name.as_str(), sources) {
            ("not", &[source]) => {
                return Some((if truth { Op::Unless } else { Op::If }, vec![self.near(source, 0)]));
            }
            ("eqv?" | "equal?", _) if sources.iter().any(is_small) => "eq?".into(),
            _ => name,
        };
        let is_wanted = |op: Op| matches!(op.meaning(), Meaning::Branches(_, it) if it == truth);
        let (op, sources) = self.special_op(name, sources, is_wanted)?;
        Some((op, self.operands(op, &sources)))
    }

    /// Makes a boolean from a test, which is quicker than calling its primitive.
    fn truth_of(&mut self, op: Op, operands: &[usize], out: usize) {
        let [no, yes] = [false, true].map(|it| self.pools.constant(self.ir, Constant::Boolean(it)));
        let (if_true, end) = (self.code.len() + 3, self.code.len() + 4);
        self.emit(op, &[operands, &[if_true]].concat());
        self.emit(Op::Load, &[out, no]);
        self.emit(Op::Jump, &[end]);
        self.emit(Op::Load, &[out, yes]);
    }

    /// An op of the primitive's own, and the operands in its order.
    fn special_op(
        &self,
        name: Symbol,
        sources: &[Source],
        is_wanted: impl Fn(Op) -> bool,
    ) -> Option<(Op, Vec<Source>)> {
        let mut sources = sources.to_vec();
        // Which operand an error names is the same either way, since an integer is never at fault.
        if let [first, Source::Register(_)] = sources[..]
            && (name.as_str() == "eq?"
                || matches!(name.as_str(), "+" | "*" | "=") && self.smallness(first) == Some(true))
        {
            sources.swap(0, 1);
        }
        let op =
            OPS.get(&name)?.iter().copied().find(|&op| is_wanted(op) && self.fits(op, &sources))?;
        Some((op, sources))
    }

    fn fits(&self, op: Op, sources: &[Source]) -> bool {
        let fits = |(role, &source)| match role {
            Role::Int => self.smallness(source) == Some(true),
            Role::Small => self.smallness(source).is_some(),
            _ => true,
        };
        let is_near = self.layout.are_jumps_near || !op.roles().contains(&Role::Near);
        op.roles().contains(&Role::Many)
            || is_near && inputs(op).count() == sources.len() && inputs(op).zip(sources).all(fits)
    }

    /// Gets each source ready for its role in an op.
    fn operands(&mut self, op: Op, sources: &[Source]) -> Vec<usize> {
        if op.roles().contains(&Role::Many) {
            return self.many(sources);
        }
        let ready = |(position, (role, &source))| match (role, source) {
            (Role::Int | Role::Small, Source::Constant(constant)) => constant,
            _ => self.near(source, position),
        };
        inputs(op).zip(sources).enumerate().map(ready).collect()
    }
}

/// The roles that take a primitive's arguments.
fn inputs(op: Op) -> impl Iterator<Item = Role> {
    op.roles().iter().copied().filter(|role| matches!(role, Role::In | Role::Int | Role::Small))
}
