//! What a run on the VM has cost: in all, and by procedure and op.

use crate::vm::code::{Op, Verified};
use crate::vm::{Counts, Machine};
use crate::workbench::Cost;
use crate::workbench::table::{align, row};

const SHOWN: usize = 20;

/// The machine has to have counted. Code is the program's own, without the library's.
pub(crate) fn of_run(machine: &Machine, module: &Verified) -> Vec<Cost> {
    let counts = machine.counts.as_ref();
    let words: usize = module.procedures.iter().flat_map(|it| &it.code).map(|it| it.words()).sum();
    let frame = module.procedures.iter().map(|it| it.frame).max().unwrap_or(0);
    let costs = [
        ("instructions", counts.map_or(0, |it| it.instructions)),
        ("closures", counts.map_or(0, |it| it.of(Op::Closure))),
        ("bytes_allocated", machine.runtime.allocated_bytes() as u64),
        ("code_bytes", 8 * words as u64),
        ("largest_frame", frame as u64),
    ];
    costs.map(|(name, amount)| Cost { name: name.into(), amount }).into()
}

pub(crate) fn instructions(counts: &Counts) -> String {
    let by_procedure = counts
        .by_procedure
        .iter()
        .filter(|it| !it.0.is_empty())
        .map(|(info, &count)| (info.to_string(), count));
    let by_op = Op::ALL.iter().map(|&op| (op.name(), counts.of(op)));
    let pairs =
        Op::ALL.iter().flat_map(|&first| Op::ALL.iter().map(move |&second| (first, second)));
    let by_pair = pairs.map(|(first, second)| {
        (format!("{}, {}", first.name(), second.name()), counts.of_pair(first, second))
    });
    let sections = [
        ("procedure", by_procedure.collect()),
        ("opcode", by_op.collect()),
        ("pair of opcodes", by_pair.collect()),
    ];
    sections.map(|(heading, entries)| section(heading, entries, counts.instructions)).join("\n")
}

fn section(heading: &str, mut entries: Vec<(String, u64)>, total: u64) -> String {
    entries.retain(|entry| entry.1 > 0);
    entries.sort_by_key(|entry| std::cmp::Reverse(entry.1));
    let line = |(name, count): &(String, u64)| {
        row([name, count, &format!("{:.1}%", *count as f64 * 100.0 / total as f64)])
    };
    let rows: Vec<_> = [row([&heading, &"instructions", &"share"])]
        .into_iter()
        .chain(entries.iter().take(SHOWN).map(line))
        .collect();
    align(&rows, 1)
}
