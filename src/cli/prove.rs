//! `prove`: prints what became of each rule.

use super::{Done, output};
use crate::driver::Culprit;
use crate::workbench::Bench;
use crate::workbench::prove::{self, Standing};

pub(super) fn prove(bench: &mut Bench, passes: &[String]) -> Done {
    let mut worst = Standing::Proved;
    for pass in passes {
        // Two versions of a pass have one name.
        let bench = &mut bench.afresh();
        let report = prove::pass(bench, pass)?;
        output::warn(&mut bench.catalog.warnings);
        report.findings.iter().for_each(output::show);
        output::print(&report.summary)?;
        worst = worst.max(report.standing);
    }
    Ok(match worst {
        Standing::Proved => 0,
        Standing::Undecided => Culprit::Program as u8,
        Standing::Refuted => Culprit::Pass as u8,
    })
}
