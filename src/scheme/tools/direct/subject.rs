//! Makes an instance the body of the global procedure `subject`, in each of Scheme's languages.

use super::inputs::Want;
use super::instance::{ARITY, ENTRY, FIRST_ARGUMENT, Instance, Storage, Writer};
use crate::ir::Language;

pub(super) struct Subject {
    /// The items that define it.
    pub items: String,
    /// The procedure alone, if the language has `lambda`.
    pub lambda: Option<String>,
    pub instance: Instance,
}

/// `None` for a language that has procedures of no known kind.
pub(super) fn storage(language: &Language) -> Option<Storage> {
    let known =
        [("register", Storage::Registers), ("loc", Storage::Slots), ("lambda", Storage::Names)];
    known
        .into_iter()
        .find(|(form, _)| language.production(form).is_some())
        .map(|(_, storage)| storage)
}

pub(super) fn write(mut writer: Writer) -> Option<Subject> {
    let (text, language) = (writer.pattern()?, writer.language);
    let sort = writer.rule.sort.as_str();
    let is_listing = language.production("listing").is_some();
    let body = match (sort, writer.storage) {
        ("Top", _) => return None,
        ("Clause", _) => format!("(cond {text} (else '0))"),
        ("Choice", _) => format!("(case {} {text})", writer.variable(Want::Any)),
        ("Entry", _) if is_listing => {
            format!("{} {})", text.strip_suffix(')')?, ending(&mut writer))
        }
        ("Instruction" | "Transfer", _) if is_listing => format!("{text} {}", ending(&mut writer)),
        ("Operation" | "Operand" | "Expr", Storage::Registers)
            if is_listing || writer.choices.among(2) == 0 =>
        {
            let target = writer.input(Want::Any);
            writer.instance.assigned.push(target);
            let assignment = format!("(set {} {text})", writer.parameter(target));
            match is_listing {
                true => format!("{assignment} {}", ending(&mut writer)),
                false => format!("(begin {assignment} (prim list{}))", shown(&mut writer)),
            }
        }
        _ => text,
    };
    let count = writer.instance.inputs.len();
    let (mut items, mut lambda) = (format!("({ENTRY} \"\" #f {count} {body})"), None);
    if writer.storage == Storage::Names {
        let parameters: Vec<_> = (0..count).map(|it| writer.parameter(it)).collect();
        let procedure = lambda.insert(format!("(lambda ({}) {body})", parameters.join(" ")));
        items = format!("(define \"\" subject {procedure})");
    } else {
        if sort == "Entry" {
            items = body.replace(ARITY, &count.to_string());
        }
        let closure = format!("(closure 0 () {ENTRY})");
        let value =
            if is_listing { format!("(set (r 2) {closure}) (return (r 2))") } else { closure };
        items = format!("(subject-definition \"\" subject 0 {value})\n{items}");
    }
    Some(Subject { items, lambda, instance: writer.instance })
}

/// Returns some registers, and does so too at each label that the instance only jumps to.
fn ending(writer: &mut Writer) -> String {
    let registers = shown(writer);
    let leave = |way: &str| format!("(set (r 2) (prim list '{way}{registers})) (return (r 2))");
    let Instance { labels, defined_labels, .. } = &mut writer.instance;
    let mut text = leave("end");
    for label in labels.iter() {
        if !defined_labels.contains(label) {
            defined_labels.push(label.clone());
            text += &format!(" (label {label}) {}", leave(label));
        }
    }
    text
}

/// All the registers that can still be read, or fewer for a rule that needs some to be dead.
fn shown(writer: &mut Writer) -> String {
    let (way, instance) = (writer.choices.among(5), &writer.instance);
    let survives =
        |position: usize| instance.lost_from.is_none_or(|it| FIRST_ARGUMENT + position < it);
    let is_shown = |position: &usize| match (way, instance.assigned.contains(position)) {
        (0 | 1, is_assigned) => is_assigned || survives(*position),
        (2, is_assigned) => is_assigned,
        (3, _) => instance.assigned.last() == Some(position),
        (_, is_assigned) => !is_assigned && survives(*position),
    };
    (0..instance.inputs.len())
        .filter(is_shown)
        .map(|it| format!(" {}", writer.parameter(it)))
        .collect()
}
