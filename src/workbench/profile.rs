//! Where the time of a compilation goes.

use std::time::Duration;

use super::table::{align, milliseconds, row};
use crate::driver::Compiler;

pub(crate) fn passes(compiler: &Compiler) -> String {
    let mut rows = vec![row([&"pass", &"ms", &"validation ms", &"nodes"])];
    for stage in &compiler.history {
        let nodes: usize =
            stage.output.items().iter().map(|&item| compiler.workspace.tree.size(item)).sum();
        let name = compiler.plan.steps[stage.step].member.title();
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
