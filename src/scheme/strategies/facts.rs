//! What has to hold of the languages of the closure strategies, beyond their shape and scope.

use rustc_hash::FxHashMap;

use crate::lang::{closed, de_bruijn, lifted, upvalued, watermarked};
use crate::scheme::backend::parameters;
use crate::scheme::facts::{each, require};
use crate::syntax::{count, descend};
use crate::{Fault, Local, Node, Tree, Var, View};

type Checked = Result<(), Fault>;

fn parts(ir: &Tree, node: Node) -> Vec<Node> {
    let mut parts = Vec::new();
    ir.each_child(node, &mut |part| parts.push(part));
    parts
}

/// Each index counts no further than there are binders or slots.
pub(super) fn indices_in_range(ir: &Tree, item: Node) -> Checked {
    indices(ir, item, 0, 0)
}

fn indices(ir: &Tree, node: Node, bound: usize, slots: usize) -> Checked {
    use {de_bruijn::Expr as Nameless, watermarked::Expr as Marked, watermarked::Variable};
    let within = |number: usize, limit, noun| {
        require(number < limit, node, || {
            format!("index {number} is out of range: there is room for {}", count(limit, noun))
        })
    };
    let arguments = |arity: Node| {
        Some(parameters(ir, arity))
            .map_or(0, |(required, has_rest)| required + usize::from(has_rest))
    };
    let all = parts(ir, node);
    // What the last part sees, and how many more variables the others do.
    let (last, others) = match (Nameless::view(ir, node), Marked::view(ir, node)) {
        (Some(Nameless::Index(it)), _) => return within(it.number(ir), bound, "variable"),
        (_, Some(Marked::Variable(Variable::Bound(it)))) => {
            return within(it.number(ir), bound, "variable");
        }
        (_, Some(Marked::Variable(Variable::Held(it)))) => {
            return within(it.number(ir), slots, "slot");
        }
        (Some(Nameless::Fun(it)), _) => ((bound + arguments(it.arity(ir).into()), slots), 0),
        (_, Some(Marked::MakeClosure(it))) => {
            ((arguments(it.arity(ir).into()), it.renaming(ir).len()), 0)
        }
        (Some(Nameless::Let(_) | Nameless::Loop(_)), _) => ((bound + all.len() - 1, slots), 0),
        (Some(Nameless::LetrecStar(_)), _) => ((bound + all.len() - 1, slots), all.len() - 1),
        _ => ((bound, slots), 0),
    };
    all.iter().enumerate().try_for_each(|(position, &part)| {
        let (bound, slots) = if position + 1 == all.len() { last } else { (bound + others, slots) };
        descend(|| indices(ir, part, bound, slots))
    })
}

/// Finds the uses of variables that another function binds.
struct Owners<'a> {
    ir: &'a Tree,
    /// The number of functions around each binder.
    depths: FxHashMap<Local, usize>,
}

impl Owners<'_> {
    fn declare(&mut self, form: Node, depth: usize) {
        self.depths.extend(self.ir.binders(form).into_iter().map(|name| (name, depth)));
    }

    fn own(&self, var: Option<Var>, node: Node, depth: usize) -> Checked {
        let Some(Var::Local(local)) = var else { return Ok(()) };
        require(self.depths.get(&local) == Some(&depth), node, || {
            format!("`{}` is not a variable of this function", self.ir.name(local))
        })
    }
}

/// A lambda uses no variable from outside, and gets as many arguments as it takes.
pub(super) fn lambdas_are_closed(ir: &Tree, item: Node) -> Checked {
    fn check(
        owners: &mut Owners,
        functions: &mut FxHashMap<Local, closed::Code>,
        node: Node,
        mut depth: usize,
    ) -> Checked {
        let ir = owners.ir;
        depth += usize::from(closed::Code::view(ir, node).is_some());
        match closed::Expr::view(ir, node) {
            Some(closed::Expr::Functions(it)) => {
                functions.extend(it.names(ir).into_iter().zip(it.codes(ir)))
            }
            Some(closed::Expr::KnownCall(it)) => fits(
                ir,
                functions.get(&it.name(ir)).map(|&it| it.into()),
                node,
                it.operands(ir).len(),
                true,
            )?,
            Some(closed::Expr::Partial(it)) => {
                fits(ir, Some(it.code(ir).into()), node, it.operands(ir).len(), false)?
            }
            Some(closed::Expr::Set(it)) => {
                require(matches!(it.target(ir), Var::Global(_)), node, || {
                    "this assigns a local".into()
                })?
            }
            _ => owners.declare(node, depth),
        }
        owners.own(ir.as_var(node), node, depth)?;
        parts(ir, node)
            .into_iter()
            .try_for_each(|part| descend(|| check(owners, functions, part, depth)))
    }
    check(&mut Owners { ir, depths: FxHashMap::default() }, &mut FxHashMap::default(), item, 0)
}

/// A call has all the arguments, and a partial application the extra ones.
fn fits(ir: &Tree, code: Option<Node>, node: Node, given: usize, is_call: bool) -> Checked {
    let code = code
        .and_then(|code| closed::form::Code::view(ir, code))
        .ok_or_else(|| Fault::new(node, "there is no such function"))?;
    let wanted = code.extra(ir).len() + if is_call { code.params(ir).len() } else { 0 };
    require(given == wanted && !(is_call && code.rest(ir).is_some()), node, || {
        format!("the function needs {} here", count(wanted, "argument"))
    })
}

/// Each label names one function, which gets as many arguments as it takes.
pub(super) fn functions_fit(ir: &Tree, items: &[Node]) -> Checked {
    let mut codes = FxHashMap::default();
    for function in items.iter().filter_map(|&item| lifted::form::Function::view(ir, item)) {
        let is_new = codes.insert(function.label(ir), Node::from(function.code(ir))).is_none();
        require(is_new, function, || {
            format!("two functions are labelled `{}`", function.label(ir))
        })?;
    }
    items.iter().try_for_each(|&item| {
        each(ir, item, |it: lifted::form::Call| {
            fits(ir, codes.get(&it.label(ir)).copied(), it.into(), it.operands(ir).len(), true)
        })?;
        each(ir, item, |it: lifted::form::Partial| {
            fits(ir, codes.get(&it.label(ir)).copied(), it.into(), it.operands(ir).len(), false)
        })
    })
}

/// A function names only its own variables and upvalues.
pub(super) fn upvalues_in_range(ir: &Tree, item: Node) -> Checked {
    fn check(owners: &mut Owners, node: Node, depth: usize, upvalues: usize) -> Checked {
        use upvalued::{Capture, Expr};
        let ir = owners.ir;
        let within = |index| {
            require(index < upvalues, node, || {
                format!(
                    "index {index} is out of range: this function has {}",
                    count(upvalues, "upvalue")
                )
            })
        };
        match (Expr::view(ir, node), Capture::view(ir, node)) {
            (Some(Expr::Function(it)), _) => {
                it.captures(ir)
                    .into_iter()
                    .try_for_each(|capture| check(owners, capture.into(), depth, upvalues))?;
                owners.declare(node, depth + 1);
                return descend(|| {
                    check(owners, it.body(ir).into(), depth + 1, it.captures(ir).len())
                });
            }
            (Some(Expr::GetUpvalue(it)), _) => within(it.index(ir))?,
            (Some(Expr::SetUpvalue(it)), _) => within(it.index(ir))?,
            (_, Some(Capture::Inherited(it))) => within(it.index(ir))?,
            (_, Some(Capture::InFrame(it))) => owners.own(Some(it.name(ir).into()), node, depth)?,
            (Some(Expr::Set(it)), _) => owners.own(Some(it.target(ir)), node, depth)?,
            _ => owners.own(ir.as_var(node), node, depth)?,
        }
        owners.declare(node, depth);
        parts(ir, node)
            .into_iter()
            .try_for_each(|part| descend(|| check(owners, part, depth, upvalues)))
    }
    check(&mut Owners { ir, depths: FxHashMap::default() }, item, 0, 0)
}
