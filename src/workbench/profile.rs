//! Where the time goes: by pass while compiling, and by procedure and op while running.

use std::time::Duration;

use super::table::{align, milliseconds, row};
use crate::driver::Compiler;
use crate::vm::Counts;
use crate::vm::code::Op;

const SHOWN: usize = 20;

pub(crate) fn passes(compiler: &Compiler) -> String {
    let mut rows = vec![row([&"pass", &"ms", &"validation ms", &"nodes"])];
    for stage in &compiler.history {
        let nodes: usize =
            stage.output.items().iter().map(|&item| compiler.workspace.tree.size(item)).sum();
        let name = compiler.plan.steps[stage.step].name();
        rows.push(row([
            &name,
            &milliseconds(stage.pass_time),
            &milliseconds(stage.validation_time),
            &nodes,
        ]));
    }
    let total = |time: fn(&_) -> Duration| milliseconds(compiler.history.iter().map(time).sum());
    rows.push(row([&"total", &total(|it| it.pass_time), &total(|it| it.validation_time)]));
    align(&rows, 1)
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
