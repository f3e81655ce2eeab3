//! `fix-letrec`: splits each `letrec*` until it binds only lambdas that are never assigned.
//!
//! (letrec* ((a '1) (f (lambda () (app f a)))) e)  =>  (let ((a '1)) (letrec* ((f ...)) e))
//!
//! Bindings are grouped by the cycles among their references, after Ghuloum and Dybvig. A variable
//! that is in a cycle and is no such lambda is assigned instead, and each read of it is checked.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{assigned, bind, sequence, value_of};
use crate::lang::core::{Build, Expr, Top, form};
use crate::{Atom, Context, Diagnostic, Local, Table, Tree, Var};

pub(in crate::scheme) fn fix(
    context: &mut Context,
    items: Vec<Top>,
) -> Result<Vec<Top>, Diagnostic> {
    let ir = &mut *context.ir;
    let mut analysis = Analysis { assigned: assigned(ir, &items), ..Analysis::default() };
    let fix_item = |item: Top| {
        analysis.found = false;
        analysis.scan(ir, value_of(ir, item));
        if analysis.found {
            ir.rewrite(item, &mut |ir, expr| analysis.rebuild(ir, expr))
        } else {
            item
        }
    };
    Ok(items.into_iter().map(fix_item).collect())
}

#[derive(Default)]
struct Analysis {
    assigned: Table<bool>,
    /// For a variable of a `letrec*` whose values are being scanned: which one, and its position.
    owners: Table<Option<(usize, usize)>>,
    /// For each such `letrec*`: the position being scanned, and the references found so far.
    open: Vec<(usize, DiGraph<(), ()>)>,
    /// The groups of positions, outermost first, under the first variable of each `letrec*`.
    groups: Table<Vec<Group>>,
    is_checked: Table<bool>,
    found: bool,
}

struct Group {
    positions: Vec<usize>,
    is_cycle: bool,
}

impl Analysis {
    fn scan(&mut self, ir: &Tree, expr: Expr) {
        if self.open.is_empty() && !ir.may_hold::<form::LetrecStar>(expr) {
            return;
        }
        let used = match expr {
            Expr::LetrecStar(letrec) => return self.scan_letrec(ir, letrec),
            Expr::Var(it) => Some(it.var(ir)),
            Expr::Set(it) => Some(it.target(ir)),
            _ => None,
        };
        if let Some(Var::Local(local)) = used
            && let Some((owner, position)) = self.owners[local]
        {
            let (user, references) = &mut self.open[owner];
            references.add_edge(NodeIndex::new(*user), NodeIndex::new(position), ());
        }
        ir.each_child(expr, &mut |child| self.scan(ir, child));
    }

    fn scan_letrec(&mut self, ir: &Tree, letrec: form::LetrecStar) {
        let (names, values, owner) = (letrec.names(ir), letrec.values(ir), self.open.len());
        let mut graph = DiGraph::new();
        for &name in &names {
            self.owners[name] = Some((owner, graph.add_node(()).index()));
        }
        // What is no lambda may have effects, and keeps its order.
        let effectful: Vec<_> = graph
            .node_indices()
            .filter(|it| !matches!(values[it.index()], Expr::Lambda(_)))
            .collect();
        graph.extend_with_edges(effectful.windows(2).map(|pair| (pair[1], pair[0])));
        self.open.push((0, graph));
        for (position, &value) in values.iter().enumerate() {
            self.open[owner].0 = position;
            crate::syntax::descend(|| self.scan(ir, value));
        }
        names.iter().for_each(|&name| self.owners[name] = None);
        let graph = self.open.pop().unwrap_or_default().1;
        for members in in_source_order(&graph) {
            let is_cycle = members.len() > 1 || graph.contains_edge(members[0], members[0]);
            let positions: Vec<_> = members.iter().map(|it| it.index()).collect();
            for &position in &positions {
                self.is_checked[names[position]] =
                    is_cycle && !matches!(values[position], Expr::Lambda(_));
            }
            self.groups[names[0]].push(Group { positions, is_cycle });
        }
        self.found = true;
        crate::syntax::descend(|| self.scan(ir, letrec.body(ir)));
    }

    fn rebuild(&self, ir: &mut Tree, expr: Expr) -> Option<Expr> {
        match expr {
            Expr::Var(_)
                if let Some(local) = ir.local(expr)
                    && self.is_checked[local] =>
            {
                let name = ir.leaf(Atom::Symbol(ir.name(local)));
                let name = ir.quote(name);
                Some(ir.prim("%defined".into(), &[expr, name]))
            }
            Expr::LetrecStar(letrec) => {
                let (names, values) = (letrec.names(ir), letrec.values(ir));
                let groups = names.first().map_or(&[][..], |&first| &self.groups[first]);
                Some(groups.iter().rfold(letrec.body(ir), |body, group| {
                    let bindings = group.positions.iter().map(|&it| (names[it], values[it]));
                    self.bind_group(ir, bindings.collect(), group.is_cycle, body)
                }))
            }
            _ => None,
        }
    }

    fn bind_group(
        &self,
        ir: &mut Tree,
        bindings: Vec<(Local, Expr)>,
        is_cycle: bool,
        body: Expr,
    ) -> Expr {
        let is_lambda = |it: &(Local, Expr)| matches!(it.1, Expr::Lambda(_));
        if let (false, &[(name, value)]) = (is_cycle, &bindings[..]) {
            return ir.let_(&[name], &[value], body);
        }
        let (fixed, mut others): (Vec<_>, Vec<_>) =
            bindings.into_iter().partition(|it| is_lambda(it) && !self.assigned[it.0]);
        others.sort_by_key(|it| !is_lambda(it));
        let assignments: Vec<_> = others
            .iter()
            .map(|&(name, value)| ir.at(value, |ir| ir.set(name.into(), value)))
            .collect();
        let mut body = sequence(ir, &assignments, body);
        if !fixed.is_empty() {
            let (names, lambdas): (Vec<_>, Vec<_>) = fixed.into_iter().unzip();
            body = ir.letrec_star(&names, &lambdas, body);
        }
        let (names, blanks): (Vec<_>, Vec<_>) =
            others.iter().map(|it| (it.0, ir.prim("%undefined".into(), &[]))).unzip();
        bind(ir, &names, &blanks, body)
    }
}

/// The cycles, each after those it refers to, and otherwise in the order they are written.
fn in_source_order(graph: &DiGraph<(), ()>) -> Vec<Vec<NodeIndex>> {
    let mut cycles = kosaraju_scc(graph);
    let mut cycle_of = vec![0; graph.node_count()];
    for (index, members) in cycles.iter_mut().enumerate() {
        members.sort_unstable();
        members.iter().for_each(|member| cycle_of[member.index()] = index);
    }
    let mut pending: Vec<_> = cycle_of.iter().rev().map(|&cycle| (cycle, false)).collect();
    let (mut is_seen, mut ordered) = (vec![false; cycles.len()], Vec::new());
    while let Some((cycle, is_ready)) = pending.pop() {
        if is_ready {
            ordered.push(std::mem::take(&mut cycles[cycle]));
        } else if !std::mem::replace(&mut is_seen[cycle], true) {
            pending.push((cycle, true));
            pending.extend(
                cycles[cycle]
                    .iter()
                    .flat_map(|&it| graph.neighbors(it))
                    .map(|it| (cycle_of[it.index()], false)),
            );
        }
    }
    ordered
}
