//! `assemble`: turns each listing into a procedure of the VM, and adds one that runs the program.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::parameters;
use super::select::{Selected, select};
use crate::lang::flat::{Entry, form};
use crate::scheme::closures::entries::TOP_LEVEL;
use crate::vm::code::{
    Constant, FIRST_ARGUMENT, Instruction, MAX_OPERANDS, Module, Op, Procedure, Verified,
};
use crate::{Artifact, Atom, Context, Diagnostic, Node, Span, Symbol, Tree};

/// What a procedure is called that is part of no definition.
const NAMELESS: &str = "lambda";

impl Artifact for Verified {}

/// What the procedures of a module share.
pub(super) struct Pools {
    pub module: Module,
    pub labels: FxHashMap<Symbol, usize>,
    pub globals: IndexSet<Symbol, FxBuildHasher>,
    /// By the node in the program, so that a constant that a pass has copied is still one object.
    constants: FxHashMap<Constant, usize>,
    /// The number of values that each procedure's closures hold.
    pub captures: Vec<usize>,
}

impl Pools {
    pub fn constant(&mut self, ir: &Tree, constant: Constant) -> usize {
        *self.constants.entry(constant).or_insert_with(|| {
            let Module { constants, data, .. } = &mut self.module;
            constants.push(if let Constant::Datum(node) = constant {
                Constant::Datum(data.import(ir, node))
            } else {
                constant
            });
            constants.len() - 1
        })
    }
}

pub(in crate::scheme) fn assemble(
    context: &mut Context,
    entries: Vec<Entry>,
) -> Result<Arc<Verified>, Diagnostic> {
    let ir = &*context.ir;
    let listings: Vec<_> = entries.into_iter().map(|Entry::Listing(listing)| listing).collect();
    let mut pools = Pools {
        module: Module { data: Tree::new(ir.sources()), ..Module::default() },
        labels: listings.iter().enumerate().map(|(index, it)| (it.label(ir), index)).collect(),
        globals: IndexSet::default(),
        constants: FxHashMap::default(),
        captures: vec![0; listings.len()],
    };
    let mut procedures: Vec<_> =
        listings.iter().map(|&listing| procedure(ir, listing, &mut pools)).collect();
    procedures
        .iter_mut()
        .zip(&pools.captures)
        .for_each(|(procedure, &count)| procedure.captures = count);
    // A procedure of which no closure is made can never run, so what it reads does not matter.
    for procedure in procedures.iter_mut().filter(|it| it.captures == 0) {
        let slots = procedure
            .code
            .iter()
            .filter(|it| it.op == Op::Env)
            .map(|it| it.operands[1] as usize + 1);
        procedure.captures = slots.max().unwrap_or(0);
    }
    procedures.push(main(ir, &listings, &mut pools));
    let module =
        Module { procedures, globals: pools.globals.into_iter().collect(), ..pools.module };
    Verified::new(module).map(Arc::new).map_err(|flaw| {
        let error = Diagnostic::error(format!("the VM cannot run this program: {}", flaw.message));
        error
            .at(ir.sources().locate(flaw.span), "")
            .note(format!("a call or a closure can have at most {MAX_OPERANDS} values"))
    })
}

fn procedure(ir: &Tree, listing: form::Listing, pools: &mut Pools) -> Procedure {
    let (required, has_rest) = parameters(ir, listing.arity(ir));
    let Selected { code, frame } =
        select(ir, pools, &listing.code(ir), required + usize::from(has_rest));
    Procedure {
        label: listing.label(ir),
        info: info(ir, listing),
        required,
        has_rest,
        captures: 0,
        frame,
        code,
    }
}

/// A procedure has the information of the item that it is in, and only an item is the top level.
fn info(ir: &Tree, listing: form::Listing) -> Arc<String> {
    let info = listing.info(ir);
    let is_procedure = ir.atom(listing.defines(ir)) == Some(&Atom::Boolean(false));
    match info.rsplit_once(": ") {
        Some((TOP_LEVEL, file)) if is_procedure => format!("{NAMELESS}: {file}").into(),
        _ => info,
    }
}

/// Calls each top-level entry in turn, and returns the value of the last.
fn main(ir: &Tree, listings: &[form::Listing], pools: &mut Pools) -> Procedure {
    const RESULT: usize = FIRST_ARGUMENT;
    let instruction = |op, operands: &[usize], span| Instruction {
        op,
        operands: operands.iter().map(|&it| it as u32).collect(),
        span,
    };
    let unspecified = instruction(
        Op::Load,
        &[RESULT, pools.constant(ir, Constant::Unspecified)],
        Span::default(),
    );
    let (mut code, mut has_value) = (Vec::new(), false);
    for (index, &listing) in listings.iter().enumerate() {
        let (defines, span): (Node, _) = (listing.defines(ir), ir.span(listing));
        if ir.atom(defines) != Some(&Atom::Boolean(false)) {
            code.push(instruction(Op::CallDirect, &[index, 0, RESULT, RESULT, 0], span));
            code.extend(ir.symbol(defines).map(|name| {
                instruction(Op::Define, &[RESULT, pools.globals.insert_full(name).0], span)
            }));
            has_value = ir.symbol(defines).is_none();
        }
    }
    code.extend((!has_value).then_some(unspecified));
    code.push(instruction(Op::Return, &[RESULT], Span::default()));
    let info = Arc::new(TOP_LEVEL.to_owned());
    Procedure {
        label: "main".into(),
        info,
        required: 0,
        has_rest: false,
        captures: 0,
        frame: RESULT + FIRST_ARGUMENT,
        code,
    }
}
