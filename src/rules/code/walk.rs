//! Goes through the code of clauses without running it.

use super::{Action, Callee, Clause, Code, Condition, FunctionId, Module, Part, Slot};

/// Visits all the code of a clause, and that of the function values in it.
pub(in crate::rules) fn clause<'m>(
    module: &'m Module,
    clause: &'m Clause,
    visit: &mut dyn FnMut(&'m Code),
) {
    clause.steps.iter().for_each(|step| condition(module, &step.condition, visit));
    code(module, &clause.body, visit);
}

pub(in crate::rules) fn code<'m>(
    module: &'m Module,
    whole: &'m Code,
    visit: &mut dyn FnMut(&'m Code),
) {
    visit(whole);
    let of_parts = |parts: &'m [Part]| parts.iter().map(innermost).collect();
    let operands: Vec<&Code> = match whole {
        Code::Slot(_) | Code::Constant(_) | Code::Option(_) | Code::Fresh(_) => vec![],
        Code::Copy(it) | Code::OrFalse(it) | Code::Emit(it) | Code::Items(it) => vec![it],
        Code::Rewritten(_, it) | Code::Matches(it, _) => vec![it],
        Code::Let { value, body, .. } => vec![value, body],
        Code::Form(form) => form.parts.iter().chain(&form.tail).map(innermost).collect(),
        Code::List(parts) | Code::Data(_, parts) | Code::Text(parts) => of_parts(parts),
        Code::Builtin { arguments, .. } | Code::Registered { arguments, .. } => of_parts(arguments),
        Code::Logic { operands, .. } => of_parts(operands),
        Code::If(parts) => parts.iter().collect(),
        Code::FunctionValue(id) => {
            return clause(module, &module.lambdas[id.index()].clause, visit);
        }
        Code::Call(call) => {
            let callee = if let Callee::Value(code) = &call.callee { Some(code) } else { None };
            call.arguments.iter().chain(callee).collect()
        }
        Code::Access(access) => match &access.action {
            Action::Read | Action::Clear => access.key.iter().collect(),
            Action::Set(it) | Action::Emit(it) | Action::Collect(it) => {
                access.key.iter().chain([it]).collect()
            }
        },
    };
    operands.into_iter().for_each(|it| code(module, it, visit));
}

/// The variables of its clause that a template may depend on.
pub(in crate::rules) fn slots_read(module: &Module, template: &Code) -> Vec<Slot> {
    let (mut slots, mut own_from) = (Vec::new(), usize::MAX);
    code(module, template, &mut |it| match it {
        Code::Slot(slot) => slots.push(*slot),
        Code::FunctionValue(id) => {
            own_from = own_from.min(module.lambdas[id.index()].first.index())
        }
        Code::Form(form) => slots.extend(form.parts.iter().flat_map(sequences)),
        Code::List(parts)
        | Code::Data(_, parts)
        | Code::Text(parts)
        | Code::Logic { operands: parts, .. }
        | Code::Builtin { arguments: parts, .. }
        | Code::Registered { arguments: parts, .. } => {
            slots.extend(parts.iter().flat_map(sequences));
        }
        _ => {}
    });
    slots.retain(|it| it.index() < own_from);
    slots
}

/// The function whose result a template gives.
pub(in crate::rules) fn last_callee(template: &Code) -> Option<FunctionId> {
    match template {
        Code::Call(call) if let Callee::Function(id) = call.callee => Some(id),
        _ => None,
    }
}

fn condition<'m>(module: &'m Module, of: &'m Condition, visit: &mut dyn FnMut(&'m Code)) {
    match of {
        Condition::Holds(it) | Condition::Do(it) | Condition::Matches { value: it, .. } => {
            code(module, it, visit)
        }
        Condition::Equal(both) => both.iter().for_each(|it| code(module, &it.value, visit)),
        Condition::Each(each) => condition(module, &each.step.condition, visit),
    }
}

fn innermost(part: &Part) -> &Code {
    match part {
        Part::One(code) | Part::Splice(code) => code,
        Part::Repeat { body, .. } => innermost(body),
    }
}

fn sequences(part: &Part) -> Vec<Slot> {
    let Part::Repeat { drivers, body, .. } = part else { return vec![] };
    drivers.iter().map(|it| it.sequence).chain(sequences(body)).collect()
}
