//! `thread-jumps`: replaces a jump by a copy of the test or return that it leads to.
//!
//! (label top) (jump-if t out) body ... (jump top)
//!   =>  (label top) (jump-if t out) (label top+) body ... (jump-unless t top+) (jump out)
//!
//! So a loop has its test at the bottom, and a round takes one jump.

use rustc_hash::FxHashMap;

use crate::lang::flat::{Build, Entry, Instruction, Operation};
use crate::{Context, Diagnostic, Symbol, Tree};

pub(super) fn thread(context: &mut Context, entries: Vec<Entry>) -> Result<Vec<Entry>, Diagnostic> {
    let convert = |entry @ Entry::Listing(it)| {
        context.ir.at(entry, |ir| match convert(ir, &it.code(ir)) {
            Some(code) => {
                ir.listing(it.label(ir), it.info(ir), it.defines(ir), it.arity(ir), &code)
            }
            None => entry,
        })
    };
    Ok(entries.into_iter().map(convert).collect())
}

/// The test of a conditional jump, the truth on which it jumps, and where to.
fn branch(ir: &Tree, instruction: Instruction) -> Option<(Operation, bool, Symbol)> {
    match instruction {
        Instruction::JumpIf(it) => Some((it.test(ir), true, it.target(ir))),
        Instruction::JumpUnless(it) => Some((it.test(ir), false, it.target(ir))),
        _ => None,
    }
}

fn convert(ir: &mut Tree, code: &[Instruction]) -> Option<Vec<Instruction>> {
    // The first instruction after each label that is not itself one.
    let (mut landings, mut next) = (FxHashMap::default(), 0);
    for (position, instruction) in code.iter().enumerate().rev() {
        match instruction {
            Instruction::Label(label) => _ = landings.insert(label.name(ir), next),
            _ => next = position,
        }
    }
    let (mut replacements, mut added_labels) = (FxHashMap::default(), FxHashMap::default());
    for (position, &instruction) in code.iter().enumerate() {
        let Instruction::Jump(jump) = instruction else { continue };
        let landing = landings[&jump.target(ir)];
        if let Instruction::Return(_) = code[landing] {
            replacements.insert(position, vec![code[landing]]);
        } else if let Some((test, truth, target)) = branch(ir, code[landing])
            && landing < position
        {
            let past = *added_labels
                .entry(landing)
                .or_insert_with(|| unused_label(jump.target(ir), &landings));
            // The conditional jump goes to the side that this loop runs through.
            let (truth, taken, other) = if (landing..=position).contains(&landings[&target]) {
                (truth, target, past)
            } else {
                (!truth, past, target)
            };
            let copy = ir.at(code[landing], |ir| {
                if truth { ir.jump_if(test, taken) } else { ir.jump_unless(test, taken) }
            });
            let falls_into = landings.get(&other).is_some_and(|&at| {
                at > position
                    && code[position + 1..at].iter().all(|it| matches!(it, Instruction::Label(_)))
            });
            let onward = if other == past { code[landing + 1] } else { code[landings[&other]] };
            let rest = if let Instruction::Return(_) = onward {
                onward
            } else {
                ir.at(jump, |ir| ir.jump(other))
            };
            replacements.insert(
                position,
                [copy].into_iter().chain((!falls_into).then_some(rest)).collect(),
            );
        }
    }
    (!replacements.is_empty()).then(|| {
        let mut threaded = Vec::new();
        for (position, &instruction) in code.iter().enumerate() {
            threaded.extend(replacements.remove(&position).unwrap_or_else(|| vec![instruction]));
            threaded.extend(
                added_labels.get(&position).map(|&label| ir.at(instruction, |ir| ir.label(label))),
            );
        }
        threaded
    })
}

fn unused_label(like: Symbol, used: &FxHashMap<Symbol, usize>) -> Symbol {
    let label = Symbol::new(&format!("{like}+"));
    if used.contains_key(&label) { unused_label(label, used) } else { label }
}
