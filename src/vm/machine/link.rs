//! Loads a verified module: encodes its code, builds its constants, and gives its globals cells.

use std::collections::BTreeMap;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::word::{Entry, Word};
use super::{Machine, fusion};
use crate::syntax::{Span, Symbol};
use crate::vm::code::{Constant, Instruction, Procedure, Role, Verified};
use crate::vm::{Fault, Kind, Outcome, Value, primitive};

/// `car@builtin` is the built-in `car`, whatever the program has done to the global `car`.
pub(crate) const BUILT_IN: &str = "@builtin";

/// The procedures that are part of the machine: name, least and most arguments.
pub(crate) const PROCEDURES: [(&str, usize, usize); 6] = [
    ("apply", 2, usize::MAX),
    ("%apply-values", 2, 2),
    ("%capture", 1, 1),
    ("%throw", 2, 2),
    ("%compile", 2, 2),
    ("%required", 1, 1),
];

/// An entry word for each of `PROCEDURES`, then one for all primitives. No code follows them.
static STUBS: [Word; 7] = [
    Word::entry(Entry::Apply, PROCEDURES[0].1),
    Word::entry(Entry::ApplyValues, PROCEDURES[1].1),
    Word::entry(Entry::Capture, PROCEDURES[2].1),
    Word::entry(Entry::Throw, PROCEDURES[3].1),
    Word::entry(Entry::Compile, PROCEDURES[4].1),
    Word::entry(Entry::Required, PROCEDURES[5].1),
    Word::entry(Entry::Primitive, 0),
];

#[derive(Default)]
pub(super) struct Linked {
    /// Code is never unloaded. That which may become native is kept by `Native`.
    code: Vec<Vec<Word>>,
    /// By the address of the first instruction.
    procedures: BTreeMap<usize, Loaded>,
    globals: IndexMap<Symbol, usize, FxBuildHasher>,
}

struct Loaded {
    module: Arc<Verified>,
    index: usize,
    words: usize,
}

impl Linked {
    /// The procedure that holds an address, and the addresses that it holds.
    pub fn at(&self, pc: *const Word) -> Option<(&Procedure, std::ops::Range<usize>)> {
        let (&start, loaded) = self.procedures.range(..=pc as usize).next_back()?;
        let range = start..start + loaded.words * size_of::<Word>();
        range.contains(&(pc as usize)).then(|| (&loaded.module.procedures[loaded.index], range))
    }

    pub fn name_at(&self, code: *const Word) -> &str {
        self.at(code).map_or(PROCEDURES[0].0, |(procedure, _)| procedure.name())
    }

    pub fn span_at(&self, pc: *const Word) -> Option<Span> {
        let (procedure, range) = self.at(pc)?;
        let word = (pc as usize - range.start) / size_of::<Word>();
        Some(procedure.code[procedure.offsets().partition_point(|&start| start <= word) - 1].span)
    }
}

/// What the operands of one module stand for in the machine.
struct Addresses {
    /// In words from the start of the module's code.
    procedures: Vec<usize>,
    globals: Vec<usize>,
    constants: Vec<Value>,
    constant_cells: Vec<Option<usize>>,
}

impl Machine {
    /// Returns the code that runs the module, which takes no arguments and captures nothing.
    pub(super) fn link(&mut self, module: &Arc<Verified>) -> Outcome<*const Word> {
        let offsets: Vec<_> = module.procedures.iter().map(Procedure::offsets).collect();
        let (mut starts, mut length) = (Vec::new(), 0);
        for (procedure, offsets) in module.procedures.iter().zip(&offsets) {
            self.stack.admit_frame(procedure.frame)?;
            starts.push(length + 1);
            length += 1 + offsets[procedure.code.len()];
        }
        let mut code = Vec::<Word>::with_capacity(length);
        let room = self.native.as_mut().and_then(|it| it.reserve(length));
        let first = room.map_or(code.as_ptr(), <*mut Word>::cast_const);
        let constants = module.constants.iter().map(|&constant| match constant {
            Constant::Datum(node) => self.runtime.datum(&module.data, node),
            Constant::Procedure(index) => self.closure_of(first.wrapping_add(starts[index])),
            Constant::Boolean(truth) => Ok(truth.into()),
            Constant::Unspecified => Ok(Value::UNSPECIFIED),
        });
        let constants = constants.collect::<Outcome<Vec<_>>>()?;
        let main = first.wrapping_add(starts[starts.len() - 1]);
        let globals = module.globals.iter().map(|&name| self.cell_of(name)).collect();
        let mut addresses = Addresses {
            procedures: starts,
            globals,
            constant_cells: vec![None; constants.len()],
            constants,
        };
        let mut outcome = Ok(main);
        for (index, (procedure, offsets)) in module.procedures.iter().zip(&offsets).enumerate() {
            code.push(Word::entry(
                if procedure.has_rest { Entry::Variadic } else { Entry::Fixed },
                procedure.required,
            ));
            for (position, instruction) in procedure.code.iter().enumerate() {
                let op = if self.counts.is_some() {
                    instruction.op as u8
                } else {
                    fusion::opcode(&procedure.code[position..])
                };
                let target = |target: usize| offsets[target] as isize - offsets[position] as isize;
                outcome =
                    self.encode(&mut code, op, instruction, &mut addresses, target).and(outcome);
            }
            let loaded =
                Loaded { module: module.clone(), index, words: offsets[procedure.code.len()] };
            self.linked
                .procedures
                .insert(first.wrapping_add(addresses.procedures[index]) as usize, loaded);
        }
        assert_eq!(code.len(), length, "closures already point into the code");
        match room {
            // SAFETY: the room was reserved for this many words.
            Some(room) => unsafe { room.copy_from(code.as_ptr(), length) },
            None => self.linked.code.push(code),
        }
        outcome
    }

    /// For code that captures nothing.
    pub(super) fn closure_of(&mut self, code: *const Word) -> Outcome {
        self.runtime.object(Kind::Closure, &[Value(code as u64)])
    }

    /// Whether a definition of a global has run.
    pub fn defines(&self, global: Symbol) -> bool {
        self.linked.globals.get(&global).is_some_and(|&cell| self.cells[cell] != Value::UNDEFINED)
    }

    fn encode(
        &mut self,
        code: &mut Vec<Word>,
        op: u8,
        instruction: &Instruction,
        addresses: &mut Addresses,
        target: impl Fn(usize) -> isize,
    ) -> Outcome<()> {
        let (mut registers, mut many, mut resume) =
            (smallvec::SmallVec::<[u8; 3]>::new(), Vec::new(), [None; 3]);
        let (mut short, mut x) = (None, 0);
        for (role, operand) in instruction.roles() {
            match role {
                Role::Out | Role::In => registers.push(operand as u8),
                Role::Many | Role::Trailing => many.push(operand as u32),
                Role::Count => short = Some(operand as u16),
                Role::Near => short = Some(target(operand) as u16),
                Role::Target => x = target(operand),
                Role::Far | Role::Cell | Role::Primitive | Role::Env | Role::Index => {
                    x = operand as isize
                }
                Role::Small | Role::Int => x = addresses.constants[operand].0 as isize,
                Role::Global => x = addresses.globals[operand] as isize,
                Role::Procedure => x = addresses.procedures[operand] as isize - code.len() as isize,
                Role::Constant => {
                    x = *addresses.constant_cells[operand].get_or_insert_with(|| {
                        self.cells.push(addresses.constants[operand]);
                        self.cells.len() - 1
                    }) as isize;
                }
                Role::Result => resume[0] = Some(operand),
                Role::Base => resume[1] = Some(operand),
                Role::Dead => resume[2] = Some(operand),
            }
        }
        registers.resize(3, 0);
        let short =
            short.or(instruction.op.roles().contains(&Role::Many).then_some(many.len() as u16));
        let bc = short.map_or([registers[1], registers[2]], u16::to_ne_bytes);
        code.push(Word { op, a: registers[0], bc, x: x as i32 });
        code.extend(many.chunks(2).map(|pair| Word::registers(pair[0], pair[pair.len() - 1])));
        if let [Some(result), Some(base), Some(dead)] = resume {
            code.push(Word::resume(result, base, dead));
        }
        i32::try_from(x)
            .map(drop)
            .map_err(|_| Fault::error("the program has too many symbols or too much code", &[]))
    }

    fn cell_of(&mut self, name: Symbol) -> usize {
        *self.linked.globals.entry(name).or_insert_with(|| {
            self.cells.push(Value::UNDEFINED);
            self.cells.len() - 1
        })
    }

    /// The value of a global. One that the program has not defined starts as the built-in.
    pub(super) fn global(&mut self, cell: usize) -> Outcome {
        if self.cells[cell] != Value::UNDEFINED {
            return Ok(self.cells[cell]);
        }
        // Cells are handed out in order, so the globals are sorted by cell.
        let position = self.linked.globals.binary_search_by(|_, other| other.cmp(&cell));
        let name = position
            .ok()
            .and_then(|it| self.linked.globals.get_index(it))
            .map_or("", |it| it.0.as_str());
        self.cells[cell] = match name.strip_suffix(BUILT_IN) {
            Some(name) => self.built_in(name)?,
            None if name.starts_with('%') => return Err(Fault::undefined(name)),
            None => {
                let built_in = self.cell_of(format!("{name}{BUILT_IN}").as_str().into());
                self.global(built_in)?
            }
        };
        Ok(self.cells[cell])
    }

    fn built_in(&mut self, name: &str) -> Outcome {
        let after = |stub: usize| Value(STUBS.as_ptr().wrapping_add(stub + 1) as u64);
        match (PROCEDURES.iter().position(|it| it.0 == name), primitive::number(name.into())) {
            (Some(stub), _) => self.runtime.object(Kind::Closure, &[after(stub)]),
            (_, Some(number)) => {
                self.runtime.object(Kind::Closure, &[after(PROCEDURES.len()), number.into()])
            }
            _ => Err(Fault::undefined(name)),
        }
    }
}
