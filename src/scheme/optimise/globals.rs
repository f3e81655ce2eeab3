//! Finds where a global is sure to hold the value that its one definition gives it.
//!
//! That takes a program that is all there: none at the REPL, and none that can call `eval`. It also
//! takes a use that cannot run before the definition has, since that has to stay an error. Code
//! can run once some top-level form that calls procedures can reach it through the globals.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lang::core::{Expr, Top};
use crate::scheme::closures::value_of;
use crate::scheme::{Unit, library};
use crate::{Context, Symbol, Tree, Var};

/// Marks the globals that `lift-known` makes, which no program can name.
pub(super) const LIFTED: &str = "@lifted";

/// A top-level form, or a procedure.
#[derive(Default)]
pub(super) struct Part {
    pub defines: Option<Symbol>,
    /// It is a top-level form, and may call procedures.
    pub is_active: bool,
    pub is_procedure: bool,
    /// The globals that it reads, and the built-ins that it calls.
    pub mentions: Vec<Symbol>,
    pub assigns: Vec<Symbol>,
    /// The procedures that it makes or calls.
    pub holds: Vec<usize>,
}

pub(super) struct Globals {
    definitions: FxHashMap<Symbol, usize>,
    /// For each part, the first top-level form during which its procedures may run.
    earliest: Vec<usize>,
}

impl Globals {
    pub fn new(context: &mut Context, parts: &[Part]) -> Globals {
        let evaluates =
            |&name: &Symbol| matches!(crate::vm::written_name(name.as_str()), "eval" | "load");
        let mentioned: FxHashSet<_> = parts.iter().flat_map(|part| &part.mentions).collect();
        let is_whole = match context.state.get::<Unit>() {
            Unit::Program => !mentioned.into_iter().any(evaluates),
            unit => *unit == Unit::Library,
        };
        let mut defining = FxHashMap::<Symbol, Vec<usize>>::default();
        for (index, part) in parts.iter().enumerate() {
            part.defines.into_iter().for_each(|name| defining.entry(name).or_default().push(index));
        }
        let mut earliest = vec![usize::MAX; parts.len()];
        for time in (0..parts.len()).filter(|&it| parts[it].is_active) {
            let mut pending = vec![time];
            while let Some(index) = pending.pop() {
                if earliest[index] == usize::MAX {
                    earliest[index] = if parts[index].is_procedure {
                        time
                    } else {
                        time.max(index + usize::from(!parts[index].is_active))
                    };
                    let named = parts[index]
                        .mentions
                        .iter()
                        .filter_map(|name| defining.get(name))
                        .flatten();
                    pending.extend(named.chain(&parts[index].holds));
                }
            }
        }
        parts.iter().flat_map(|part| &part.assigns).for_each(|name| _ = defining.remove(name));
        defining.retain(|name, all| all.len() == 1 && (is_whole || name.as_str().contains(LIFTED)));
        Globals {
            definitions: defining.into_iter().map(|(name, all)| (name, all[0])).collect(),
            earliest,
        }
    }

    pub fn of_core(context: &mut Context, items: &[Top]) -> Globals {
        let parts: Vec<_> = items.iter().map(|&item| part_of(context.ir, item)).collect();
        Globals::new(context, &parts)
    }

    /// The part that defines a global, if it has run whenever `user` reads the global. A top-level
    /// form's own code, outside its lambdas, runs in its turn.
    pub fn definition(&self, name: Symbol, user: usize, is_in_lambda: bool) -> Option<usize> {
        let time = if is_in_lambda { self.earliest[user] } else { user };
        self.definitions
            .get(&name)
            .copied()
            .filter(|&index| index < time || name.as_str().contains(LIFTED))
    }
}

fn part_of(ir: &Tree, item: Top) -> Part {
    let mut part = Part {
        defines: if let Top::Define(it) = item { Some(it.name(ir)) } else { None },
        ..Part::default()
    };
    scan(ir, value_of(ir, item), true, &mut part);
    part
}

fn scan(ir: &Tree, expr: Expr, runs_now: bool, part: &mut Part) {
    match expr {
        Expr::Var(it) => return part.mentions.extend(ir.symbol(it.into())),
        Expr::Prim(it) if library::effect(it.name(ir)).is_none() => {
            part.mentions.push(it.name(ir));
            part.is_active |= runs_now;
        }
        // What is stored in another global or object can be reached from there.
        Expr::Prim(it) => {
            part.is_active |= runs_now
                && library::effect(it.name(ir)) == Some(crate::vm::primitive::Effect::Writes)
        }
        Expr::Set(it) => {
            part.assigns.extend(if let Var::Global(name) = it.target(ir) {
                Some(name)
            } else {
                None
            });
            part.is_active |= runs_now;
        }
        Expr::App(_) => part.is_active |= runs_now,
        _ => {}
    }
    ir.each_child(expr, &mut |child| {
        scan(ir, child, runs_now && !matches!(expr, Expr::Lambda(_)), part)
    });
}
