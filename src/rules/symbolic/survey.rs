//! What can be read off the text of a meaning: what each function can do, and which of them give
//! the forms of a nonterminal their meaning.

use std::cmp::Reverse;

use super::path::Ending;
use crate::ir::Kinds;
use crate::rules::Rules;
use crate::rules::code::walk;
use crate::rules::code::{
    Action, Callee, Clause, Code, Condition, Constant, FunctionId, Head, Manner, Module, Operation,
    Pattern, Slot, Test,
};
use crate::rules::domain::{Alternative, Domain};
use crate::syntax::Symbol;

pub(super) struct Survey<'a> {
    pub rules: &'a Rules,
    pub functions: Vec<Facts>,
}

#[derive(Default)]
pub(super) struct Facts {
    /// With those of the functions that it reaches.
    pub abilities: Abilities,
    pub is_recursive: bool,
    /// It is declared to fail, and a clause that it then fails may be followed by one that applies.
    pub is_caught: bool,
    pub reaches: Vec<FunctionId>,
    parameters: Vec<Use>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Abilities {
    /// It may print, read, exit or change state.
    pub has_effects: bool,
    pub may_fail: bool,
    pub may_be_undefined: bool,
    /// There may be no clause for something that it calls.
    pub may_be_stuck: bool,
    /// Or for the call itself.
    pub may_decline: bool,
}

/// What becomes of one argument.
#[derive(Clone, Default)]
struct Use {
    /// By patterns for it, or for its elements.
    mentioned: Vec<Alternative>,
    /// The forms that a pattern takes apart.
    opened: Vec<Alternative>,
    /// Where it goes whole.
    passed_to: Vec<Parameter>,
    /// Some call gives it anything but an argument of its own, such as a subterm.
    is_given_part: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Parameter {
    pub function: FunctionId,
    pub position: usize,
}

/// A function through which the rest of a program sees a form.
#[derive(Clone, Copy)]
pub(super) struct Observer {
    pub parameter: Parameter,
    /// It takes the form as an element of a list.
    pub takes_list: bool,
}

impl<'a> Survey<'a> {
    pub fn new(rules: &'a Rules) -> Survey<'a> {
        let module = &rules.module;
        let facts = |arity| Facts { parameters: vec![Use::default(); arity], ..Facts::default() };
        let mut survey = Survey {
            rules,
            functions: module.functions.iter().map(|it| facts(it.arity)).collect(),
        };
        let mut direct = Vec::new();
        for (id, function) in module.functions.iter().enumerate() {
            let mut deeds = Deeds::default();
            for clause in &function.cases.clauses {
                walk::clause(module, clause, &mut |code| deeds.note(code));
                survey.note_uses(FunctionId::new(id), clause);
            }
            if let Some(traversal) = &function.traversal {
                deeds.callees.extend(&traversal.family);
                deeds.calls_values |= matches!(&traversal.manner, Manner::Combine(it) if matches!(it.operation, Operation::Lambda(_)));
                let (all, first) = (
                    rules.domains.functions[id].parameters[0].alternatives(),
                    &mut survey.functions[id].parameters[0],
                );
                first.mentioned = all.to_vec();
            }
            direct.push(deeds.with_function_values(module));
        }
        for (id, facts) in survey.functions.iter_mut().enumerate() {
            let mut pending = direct[id].callees.clone();
            while let Some(next) = pending.pop() {
                if !facts.reaches.contains(&next) {
                    facts.reaches.push(next);
                    pending.extend(&direct[next.index()].callees);
                }
            }
            facts.is_recursive = facts.reaches.contains(&FunctionId::new(id));
            let reached = facts.reaches.iter().map(|it| direct[it.index()].abilities);
            facts.abilities = reached.fold(direct[id].abilities, Abilities::and);
        }
        // What a function hands to one that nothing else calls on a subterm, it takes apart itself.
        for parameter in survey.parameters().collect::<Vec<_>>() {
            let is_helper = |it: Parameter| it == parameter || !survey.use_of(it).is_given_part;
            let helpers = survey
                .passed_on(vec![parameter], &is_helper)
                .into_iter()
                .filter(|&it| is_helper(it));
            let opened = helpers.flat_map(|it| survey.use_of(it).opened.clone()).collect();
            survey.functions[parameter.function.index()].parameters[parameter.position].opened =
                opened;
        }
        module
            .program
            .iter()
            .for_each(|id| survey.functions[id.index()].parameters[0].is_given_part = true);
        survey.note_catches();
        survey
    }

    /// Proofs go by names, so that two meanings can share them.
    pub fn ambiguous_name(&self) -> Option<Symbol> {
        let module = &self.rules.module;
        let recursive =
            module.functions.iter().zip(&self.functions).filter(|(_, it)| it.is_recursive);
        let kinds: [Vec<_>; 3] = [
            module.states.iter().map(|it| it.name).collect(),
            module.constructors.iter().map(|it| it.name).collect(),
            recursive.map(|(it, _)| it.name).collect(),
        ];
        kinds.iter().find_map(|all| {
            (0..all.len()).find(|&at| all[..at].contains(&all[at])).map(|at| all[at])
        })
    }

    fn note_catches(&mut self) {
        let module = &self.rules.module;
        let asked = |pattern: &Pattern| {
            let mut found = Use::default();
            note_pattern(pattern, &mut vec![], &mut found);
            found.mentioned
        };
        let may_overlap = |(a, b): (&Pattern, &Pattern)| {
            let (a, b) = (asked(a), asked(b));
            a.is_empty() || b.is_empty() || a.iter().any(|a| b.iter().any(|b| a == b || meet(a, b)))
        };
        let mut tried = Deeds::default();
        for clauses in module.functions.iter().map(|it| &it.cases.clauses) {
            for (position, clause) in clauses.iter().enumerate() {
                let has_rival = clauses[position + 1..]
                    .iter()
                    .any(|it| it.parameters.iter().zip(&clause.parameters).all(may_overlap));
                for mut step in clause.steps.iter().filter(|_| has_rival) {
                    while let Condition::Each(each) = &step.condition {
                        step = &each.step;
                    }
                    if let Condition::Matches { value: code, .. } | Condition::Holds(code) =
                        &step.condition
                    {
                        walk::code(module, code, &mut |it| tried.note(it));
                    }
                }
                walk::clause(module, clause, &mut |code| {
                    if let Code::OrFalse(_) | Code::Logic { is_patient: true, .. } = code {
                        walk::code(module, code, &mut |it| tried.note(it));
                    }
                });
            }
        }
        for callee in tried.with_function_values(module).callees {
            for id in [self.functions[callee.index()].reaches.clone(), vec![callee]].concat() {
                self.functions[id.index()].is_caught = module.functions[id.index()].is_partial;
            }
        }
    }

    pub fn abilities_of(&self, code: &Code) -> Abilities {
        let mut deeds = Deeds::default();
        walk::code(&self.rules.module, code, &mut |code| deeds.note(code));
        let deeds = deeds.with_function_values(&self.rules.module);
        let all = deeds
            .callees
            .iter()
            .map(|it| self.functions[it.index()].abilities)
            .fold(deeds.abilities, Abilities::and);
        Abilities { may_be_stuck: true, may_decline: true, ..all }
    }

    /// The one that handles the most forms comes first. A function that only passes the form on is
    /// none, and neither is one that gets it only from an observer.
    pub fn observers(&self, sort: &Domain) -> Vec<Observer> {
        let mentions = |at: Parameter| {
            let mentioned = &self.use_of(at).mentioned;
            sort.alternatives()
                .iter()
                .filter(|&own| mentioned.iter().any(|it| meet(own, it)))
                .copied()
                .collect::<Vec<_>>()
        };
        let exposed = self.parameters().filter(|&it| self.use_of(it).is_given_part).collect();
        let exposed = self.passed_on(exposed, &|it| mentions(it).is_empty());
        let mut observers = Vec::new();
        for parameter in exposed.into_iter().filter(|&it| !mentions(it).is_empty()) {
            let domain = &self.rules.domains.functions[parameter.function.index()].parameters
                [parameter.position];
            let taken = domain.element().unwrap_or(domain).alternatives();
            if sort.alternatives().iter().all(|own| taken.iter().any(|it| meet(own, it))) {
                observers.push(Observer { parameter, takes_list: domain.element().is_some() });
            }
        }
        observers.sort_by_cached_key(|it| {
            let opened = |all: &[Parameter]| {
                let is_opened = |form: &&Alternative| {
                    all.iter().any(|&it| self.use_of(it).opened.contains(form))
                };
                sort.alternatives().iter().filter(is_opened).count()
            };
            Reverse((
                opened(&self.passed_on(vec![it.parameter], &|_| true)),
                opened(&[it.parameter]),
            ))
        });
        observers
    }

    /// The parameters that take trees, or lists of them, and are looked into.
    pub fn tree_parameters(&self) -> impl Iterator<Item = Parameter> {
        self.parameters().filter(|it| {
            let domain = &self.rules.domains.functions[it.function.index()].parameters[it.position];
            domain.element().unwrap_or(domain).has_forms() && !self.use_of(*it).mentioned.is_empty()
        })
    }

    fn parameters(&self) -> impl Iterator<Item = Parameter> {
        self.functions.iter().enumerate().flat_map(|(id, facts)| {
            (0..facts.parameters.len())
                .map(move |position| Parameter { function: FunctionId::new(id), position })
        })
    }

    fn use_of(&self, parameter: Parameter) -> &Use {
        &self.functions[parameter.function.index()].parameters[parameter.position]
    }

    /// With all that an argument goes on to from those that pass a test.
    fn passed_on(
        &self,
        mut reached: Vec<Parameter>,
        passes: &dyn Fn(Parameter) -> bool,
    ) -> Vec<Parameter> {
        let mut next = 0;
        while let Some(&current) = reached.get(next) {
            for &other in self.use_of(current).passed_to.iter().filter(|_| passes(current)) {
                if !reached.contains(&other) {
                    reached.push(other);
                }
            }
            next += 1;
        }
        reached
    }

    fn note_uses(&mut self, function: FunctionId, clause: &'a Clause) {
        let mut wholes: Vec<Vec<Slot>> = Vec::new();
        for (position, pattern) in clause.parameters.iter().enumerate() {
            let (mut slots, found) = (
                vec![Slot::new(position)],
                &mut self.functions[function.index()].parameters[position],
            );
            note_pattern(pattern, &mut slots, found);
            for step in &clause.steps {
                if let Condition::Matches { pattern, value: Code::Slot(slot), .. } = &step.condition
                    && slots.contains(slot)
                {
                    note_pattern(pattern, &mut slots, found);
                }
            }
            wholes.push(slots);
        }
        let origin = |code: &Code| {
            wholes.iter().position(|slots| matches!(code, Code::Slot(slot) if slots.contains(slot)))
        };
        walk::clause(&self.rules.module, clause, &mut |code| match code {
            Code::Matches(code, pattern) if let Some(position) = origin(code) => {
                note_pattern(
                    pattern,
                    &mut vec![],
                    &mut self.functions[function.index()].parameters[position],
                );
            }
            Code::Call(call) if let Callee::Function(callee) = call.callee => {
                for (position, argument) in call.arguments.iter().enumerate() {
                    match origin(argument) {
                        Some(own) => self.functions[function.index()].parameters[own]
                            .passed_to
                            .push(Parameter { function: callee, position }),
                        None => {
                            self.functions[callee.index()].parameters[position].is_given_part = true
                        }
                    }
                }
            }
            _ => {}
        });
    }
}

impl Facts {
    /// A function that only tells some kinds apart, and passes the tree on, is better followed.
    pub fn opens_any(&self, position: usize, forms: &[Alternative]) -> bool {
        forms.iter().any(|it| self.parameters[position].opened.contains(it))
    }
}

impl Abilities {
    pub(super) fn endings(self) -> Vec<Ending> {
        let all = [
            (self.may_fail, Ending::FailedWithin),
            (self.may_be_undefined, Ending::Undefined),
            (self.may_be_stuck, Ending::Stuck),
        ];
        all.into_iter().filter_map(|(is_possible, ending)| is_possible.then_some(ending)).collect()
    }

    pub(super) fn and(self, other: Abilities) -> Abilities {
        Abilities {
            has_effects: self.has_effects || other.has_effects,
            may_fail: self.may_fail || other.may_fail,
            may_be_undefined: self.may_be_undefined || other.may_be_undefined,
            may_be_stuck: self.may_be_stuck || other.may_be_stuck,
            may_decline: self.may_decline || other.may_decline,
        }
    }
}

/// What some code does itself.
#[derive(Default)]
struct Deeds {
    abilities: Abilities,
    callees: Vec<FunctionId>,
    calls_values: bool,
}

impl Deeds {
    fn note(&mut self, code: &Code) {
        let abilities = &mut self.abilities;
        match code {
            Code::Builtin { builtin, .. } => match builtin.name {
                "print" | "write-byte" | "read-byte" => abilities.has_effects = true,
                "exit" => (abilities.has_effects, abilities.may_fail) = (true, true),
                "error" => abilities.may_fail = true,
                "undefined" => abilities.may_be_undefined = true,
                "fold-left" | "filter" | "sort-by" => self.calls_values = true,
                _ => {}
            },
            Code::Access(access) => abilities.has_effects |= !matches!(access.action, Action::Read),
            Code::Call(call) => match call.callee {
                Callee::Function(id)
                | Callee::Otherwise(id)
                | Callee::Join(id)
                | Callee::Traversal { function: id, .. } => self.callees.push(id),
                Callee::Value(_) => self.calls_values = true,
            },
            _ => {}
        }
    }

    /// A function value may be any that the module makes.
    fn with_function_values(mut self, module: &Module) -> Deeds {
        if self.calls_values {
            module
                .lambdas
                .iter()
                .for_each(|it| walk::clause(module, &it.clause, &mut |code| self.note(code)));
        }
        self
    }
}

/// Adds the variables that stand for the whole value, and what the pattern asks of it.
fn note_pattern(pattern: &Pattern, wholes: &mut Vec<Slot>, found: &mut Use) {
    let mentioned = &mut found.mentioned;
    match &pattern.test {
        Test::Any | Test::Same { .. } => {}
        Test::Bind { slot, .. } | Test::Move { to: slot, .. } => wholes.push(*slot),
        Test::All(all) | Test::Either(all) => {
            all.iter().for_each(|it| note_pattern(it, wholes, found))
        }
        Test::Not(pattern) => note_pattern(pattern, wholes, found),
        Test::Constant(Constant::Atom(atom)) => {
            mentioned.push(Alternative::Leaf(Kinds::of_atom(atom)))
        }
        Test::Constant(Constant::Big(_)) => mentioned.push(Alternative::Leaf(Kinds::INTEGER)),
        Test::Member(members) => {
            mentioned.push(Alternative::Leaf(members.leaves));
            mentioned.extend(members.tags.iter().copied().map(Alternative::Form));
        }
        Test::Branch(branch) if let Head::Node(tag) = branch.head => {
            mentioned.push(Alternative::Form(tag));
            found.opened.push(Alternative::Form(tag));
        }
        Test::Branch(branch) => {
            // To take a list apart is to look into it, whatever is asked of its elements.
            if branch.singles > 0 || branch.items.is_empty() {
                mentioned.push(Alternative::Leaf(Kinds::NONE));
            }
            branch.items.iter().for_each(|it| note_pattern(&it.pattern, &mut vec![], found));
        }
    }
}

fn meet(a: &Alternative, b: &Alternative) -> bool {
    match (a, b) {
        (Alternative::Leaf(a), Alternative::Leaf(b)) => a.meets(*b),
        _ => a == b,
    }
}
