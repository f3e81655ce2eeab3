//! Lists the built-in procedures, from the same tables that the compiler and the VM read.

use crate::scheme::library::{self, FILES, IMPORT_ONLY_FILES};
use crate::vm::PROCEDURES;
use crate::vm::primitive::CHAPTERS;
use crate::workbench::table::{align, row};

pub(crate) fn list() -> String {
    let line = |name: &str, (least, most): (usize, usize), effect: &str| {
        let arguments = match most {
            _ if least == most => least.to_string(),
            usize::MAX => format!("{least} or more"),
            _ => format!("{least} to {most}"),
        };
        row([&name, &arguments, &effect])
    };
    let primitives = CHAPTERS.iter().map(|(subject, all)| {
        let rows = all.iter().map(|it| {
            line(it.name, (it.least, it.most), &format!("{:?}", it.effect).to_lowercase())
        });
        (subject.to_string(), rows.collect::<Vec<_>>())
    });
    let of_machine = (
        "Procedures of the VM".to_owned(),
        PROCEDURES.map(|it| line(it.0, (it.1, it.2), "calls")).into(),
    );
    let in_scheme = FILES.iter().chain(&IMPORT_ONLY_FILES).map(|(subject, _)| {
        let here = library::definitions()
            .filter(|it| it.subject == *subject && !it.name.as_str().starts_with('%'));
        let rows = here.filter_map(|it| Some(line(it.name.as_str(), it.arity?, "calls")));
        (format!("{subject}, written in Scheme"), rows.collect())
    });
    let sections = primitives.chain([of_machine]).chain(in_scheme).filter(|it| !it.1.is_empty());
    sections
        .map(|(subject, rows)| format!("# {subject}\n{}", align(&rows, 3)))
        .collect::<Vec<_>>()
        .join("\n")
}
