//! `direct-calls`: calls a constant global's procedure by its label.
//!
//! (app (var glo f) e)  =>  (call closure1 e)

use rustc_hash::FxHashMap;

use super::globals::{Globals, Part};
use crate::lang::hoisted::{Build, Entry, Expr, form};
use crate::scheme::library;
use crate::vm::primitive::Effect;
use crate::{Atom, Context, Diagnostic, Symbol, Tree};

pub(super) fn convert(
    context: &mut Context,
    entries: Vec<Entry>,
) -> Result<Vec<Entry>, Diagnostic> {
    let forms: Vec<_> = entries.iter().map(|&Entry::Entry(entry)| entry).collect();
    let labels =
        forms.iter().enumerate().map(|(index, entry)| (entry.label(context.ir), index)).collect();
    let parts: Vec<_> = forms.iter().map(|&entry| part_of(context.ir, entry, &labels)).collect();
    let globals = Globals::new(context, &parts);
    let convert = |(index, entry)| {
        context.ir.rewrite(entry, &mut |ir, call: form::App| {
            let Expr::Glo(global) = call.operator(ir) else { return None };
            let definition =
                globals.definition(global.name(ir), index, parts[index].is_procedure)?;
            let Expr::Closure(closure) = forms[definition].body(ir) else { return None };
            (closure.size(ir) == 0).then(|| ir.call(closure.label(ir), &call.operands(ir)))
        })
    };
    Ok(entries.into_iter().enumerate().map(convert).collect())
}

fn part_of(ir: &Tree, entry: form::Entry, labels: &FxHashMap<Symbol, usize>) -> Part {
    let is_procedure = ir.atom(entry.defines(ir)) == Some(&Atom::Boolean(false));
    let mut part = Part { defines: ir.symbol(entry.defines(ir)), is_procedure, ..Part::default() };
    ir.visit(entry, &mut |expr| {
        let effect = if let Expr::Prim(it) = expr {
            library::effect(it.name(ir))
        } else {
            Some(Effect::Pure)
        };
        let acts = matches!(expr, Expr::App(_) | Expr::Call(_) | Expr::SetGlo(_))
            || effect.is_none_or(|it| it == Effect::Writes);
        part.is_active |= acts && !is_procedure;
        match expr {
            Expr::Glo(it) => part.mentions.push(it.name(ir)),
            Expr::Prim(it) if effect.is_none() => part.mentions.push(it.name(ir)),
            Expr::SetGlo(it) => part.assigns.push(it.name(ir)),
            Expr::Closure(it) => part.holds.push(labels[&it.label(ir)]),
            Expr::Call(it) => part.holds.push(labels[&it.label(ir)]),
            _ => {}
        }
    });
    part
}
