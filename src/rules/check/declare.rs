//! Reads the signatures of functions and state, and hands each clause to its function.

use super::type_names::Site;
use super::{Checked, Checker, Declared, OWN, UnitId, is_within};
use crate::rules::code::{Cases, Function, FunctionId, State, StateId};
use crate::rules::parse::{self, Entry, Syntax};
use crate::rules::problem::Problem;
use crate::rules::setting::Role;
use crate::rules::types::{Side, Signature, SortId, Type};
use crate::syntax::{Span, Symbol};

/// Names that the notation itself needs where a clause starts.
const RESERVED: [&str; 4] = ["program", "fn", "or", "not"];

impl Checker<'_> {
    /// Gives the declaration of each function, in the order of their ids.
    pub(super) fn declare_functions<'e>(
        &mut self,
        files: &'e [Vec<Entry>],
    ) -> Vec<&'e parse::Signature> {
        let mut signatures = Vec::new();
        for (unit, entries) in files.iter().enumerate() {
            self.unit = UnitId(unit);
            for entry in entries {
                let declared = match entry {
                    Entry::Function(written) => {
                        let declared =
                            self.declare_function(written).map(|()| signatures.push(written));
                        self.unless_inherited(written.span, declared)
                    }
                    Entry::State(written) => self.declare_state(written),
                    _ => Ok(()),
                };
                self.note(declared);
            }
        }
        signatures
    }

    pub(super) fn add_clauses(&mut self, files: &[Vec<Entry>], signatures: &[&parse::Signature]) {
        let mut states = (0..).map(StateId::new);
        for (unit, entries) in files.iter().enumerate() {
            self.unit = UnitId(unit);
            for entry in entries {
                let added = match entry {
                    Entry::Clause(clause) => {
                        let added = self.add_clause(clause, signatures);
                        self.unless_inherited(clause.span, added)
                    }
                    Entry::State(written) => {
                        states.next().map_or(Ok(()), |id| self.add_initial(id, written))
                    }
                    _ => Ok(()),
                };
                self.note(added);
            }
        }
        self.unit = OWN;
    }

    /// What is inherited and does not fit this language is about forms that it has dropped.
    fn unless_inherited(&self, span: Span, checked: Checked<()>) -> Checked<()> {
        if is_within(span, self.inherited) { Ok(()) } else { checked }
    }

    pub(super) fn require_program(&mut self) {
        let usage = match self.setting.role {
            _ if self.module.program.is_some() => return,
            Role::Pass => return,
            Role::Printer => "{program ?item ...} => \"its text\"",
            Role::Meaning => "{program ?item ...} do {run ?item} ... => 0",
            Role::Graph => "{program ?item ...} do {draw ?item} ... => ()",
            Role::Generator => "{program ?size} => item ...",
            Role::Checker => "{program ?item ...} do {check ?item} ... => ()",
        };
        let message = format!("a {} needs a clause for `program`", self.setting.role.noun());
        let start = Span { start: 1, end: 1 };
        self.problems.push(Problem::new(start, message).help(format!("add one such as `{usage}`")));
    }

    /// The signatures of the function that a name means here.
    pub(super) fn overloads(&self, name: Symbol) -> Option<Vec<FunctionId>> {
        let unit = self
            .visible()
            .find(|it| it.functions.contains_key(&name) || it.states.contains_key(&name))?;
        unit.functions.get(&name).cloned()
    }

    pub(super) fn state_named(&self, name: Symbol) -> Option<StateId> {
        let unit = self
            .visible()
            .find(|it| it.functions.contains_key(&name) || it.states.contains_key(&name))?;
        unit.states.get(&name).copied()
    }

    fn declare_function(&mut self, written: &parse::Signature) -> Checked<()> {
        let parse::Signature { span, name, .. } = *written;
        self.check_name(written, self.units[self.unit.0].states.contains_key(&name))?;
        let parameters = self.read_types(&written.parameters, Site::Signature(Side::From))?;
        let several = written.result.repeated();
        let result =
            self.read_type(several.unwrap_or(&written.result), Site::Signature(self.types.output))?;
        let signature = Signature {
            parameters,
            rest: None,
            result: if several.is_some() { result.list() } else { result },
        };
        for other in self.units[self.unit.0].functions.get(&name).cloned().unwrap_or_default() {
            let firsts = self.declared[other.index()]
                .signature
                .parameters
                .first()
                .cloned()
                .zip(signature.parameters.first());
            if firsts.is_none_or(|(a, b)| self.types.is_equivalent(&a, b)) {
                return Err(Problem::new(span, format!("`{name}` has this signature already"))
                    .also(self.module.functions[other.index()].span, "declared here")
                    .help(
                        "the signatures of one function differ in the type of the first argument",
                    ));
            }
        }
        let style = self.style(written, &signature)?;
        let id = self.add_function(name, span, signature, several.is_some());
        let (declared, is_fixpoint) = (&mut self.declared[id.index()], written.fixpoint.is_some());
        (declared.style, declared.is_fixpoint, declared.is_total) =
            (style, is_fixpoint, written.otherwise.is_none());
        // In a fixed point no result means "nothing yet", which must not hide a template's failure.
        self.module.functions[id.index()].is_partial =
            !is_fixpoint && written.otherwise.as_ref().is_some_and(|it| it.value.is("fail"));
        self.units[self.unit.0].functions.entry(name).or_default().push(id);
        Ok(())
    }

    fn add_function(
        &mut self,
        name: Symbol,
        span: Span,
        signature: Signature,
        is_several: bool,
    ) -> FunctionId {
        let subject =
            signature.parameters.first().and_then(Type::sort).filter(|it| it.side == Side::From);
        self.module.functions.push(Function {
            name,
            span,
            arity: signature.parameters.len(),
            subject: subject.map(|sort| sort.index),
            cases: Cases::default(),
            is_partial: false,
            is_joined: false,
            is_several,
            traversal: None,
            fixpoint: None,
        });
        self.declared.push(Declared {
            signature,
            unit: self.unit,
            style: None,
            is_fixpoint: false,
            is_total: false,
        });
        FunctionId::new(self.declared.len() - 1)
    }

    fn declare_state(&mut self, written: &parse::Signature) -> Checked<()> {
        let unit = &self.units[self.unit.0];
        self.check_name(
            written,
            unit.states.contains_key(&written.name) || unit.functions.contains_key(&written.name),
        )?;
        if written.fixpoint.is_some()
            || written.otherwise.as_ref().is_some_and(|it| it.from.is_some())
        {
            return Err(Problem::new(
                written.span,
                "state takes only `otherwise` and its first value",
            ));
        }
        let parameters = self.read_types(&written.parameters, Site::Declaration)?;
        let result = self.read_type(&written.result, Site::Declaration)?;
        self.units[self.unit.0].states.insert(written.name, StateId::new(self.stored.len()));
        self.stored.push(Signature { parameters, rest: None, result });
        self.module.states.push(State { name: written.name, initial: None });
        Ok(())
    }

    fn check_name(&self, written: &parse::Signature, is_taken: bool) -> Checked<()> {
        match (written.name, is_taken) {
            (name, true) => {
                Err(Problem::new(written.span, format!("`{name}` is declared already")))
            }
            (name, _) if RESERVED.contains(&name.as_str()) => {
                Err(Problem::new(written.span, format!("`{name}` is a word of the notation")))
            }
            _ => Ok(()),
        }
    }

    fn add_initial(&mut self, id: StateId, written: &parse::Signature) -> Checked<()> {
        let holds = self.stored[id.index()].result.clone();
        let given = written.otherwise.as_ref().map(|it| it.value.clone());
        if let Some(initial) = given.or_else(|| empty(&holds, written.span)) {
            self.module.states[id.index()].initial = Some(self.constant(&initial, &holds)?);
        }
        Ok(())
    }

    fn add_clause(
        &mut self,
        clause: &parse::Clause,
        signatures: &[&parse::Signature],
    ) -> Checked<()> {
        let [pattern] = &clause.patterns[..] else {
            let span = clause.patterns.get(1).map_or(clause.span, |it| it.span);
            return Err(Problem::new(span, "expected one pattern before `=>`").help(
                "a clause of a function starts with its call, as in `{size (not ?e)} => ...`",
            ));
        };
        match pattern.as_call().filter(|(name, _)| !matches!(name.as_str(), "or" | "not")) {
            None if self.setting.role != Role::Pass => {
                let message = format!("a {} has no plain rules", self.setting.role.noun());
                Err(Problem::new(clause.span, message).help("make this a clause of a function"))
            }
            None if self.unit == OWN => self.add_plain_rule(clause, pattern),
            // It is for a meaning, a generator or a checker, and is checked when one uses the file.
            Some((name, _))
                if name.as_str() == "program"
                    && self.unit != OWN
                    && self.setting.role == Role::Pass =>
            {
                Ok(())
            }
            Some((name, items)) if name.as_str() == "program" => {
                let (id, list) =
                    (self.program(pattern.span), [Syntax::list(pattern.span, items.to_vec())]);
                let arguments = if self.setting.role == Role::Generator { items } else { &list };
                self.add_function_clause(id, clause, arguments)
            }
            Some((name, arguments)) => {
                let owners = self.owners(name, pattern.span, signatures)?;
                let (&last, others) =
                    owners.split_last().ok_or_else(|| Problem::new(clause.span, ""))?;
                let mut fits =
                    |&id| self.trial(|it| it.add_function_clause(id, clause, arguments)).is_some();
                match others.iter().any(&mut fits) {
                    true => Ok(()),
                    false => self.add_function_clause(last, clause, arguments),
                }
            }
            _ => Err(Problem::new(
                clause.span,
                "a file of functions has only clauses of its own functions",
            )),
        }
    }

    /// A clause belongs to the nearest signature above it that has its name, or to the first
    /// inherited one that it fits.
    fn owners(
        &self,
        name: Symbol,
        span: Span,
        signatures: &[&parse::Signature],
    ) -> Checked<Vec<FunctionId>> {
        let own = &self.units[self.unit.0].functions;
        let all = own.get(&name).map_or(&[][..], Vec::as_slice);
        let above = all.iter().rfind(|id| signatures[id.index()].span.start < span.start);
        let is_inherited = |id: &FunctionId| is_within(signatures[id.index()].span, self.inherited);
        if above.is_none() && all.first().is_some_and(is_inherited) {
            return Ok(all.to_vec());
        }
        above.or(all.first()).map(|&id| vec![id]).ok_or_else(|| {
            Problem::new(span, format!("this file declares no function `{name}`"))
                .suggest(name.as_str(), own.keys())
                .help(format!("give its signature above, as in `function {{{name} Expr}} -> Expr`"))
        })
    }

    fn program(&mut self, span: Span) -> FunctionId {
        let start =
            |side| Type::Sort(SortId { side, index: self.types.language(side).start }).list();
        let (items, integer) = (start(Side::From), Type::INTEGER);
        let (parameter, result) = match self.setting.role {
            Role::Pass => (items, start(self.types.output)),
            Role::Printer => (items, Type::STRING),
            Role::Meaning => (items, integer),
            Role::Generator => (integer, items),
            Role::Checker | Role::Graph => (items, Type::unit()),
        };
        let is_several = matches!(self.setting.role, Role::Pass | Role::Generator);
        let signature = Signature { parameters: vec![parameter], rest: None, result };
        let id = self
            .module
            .program
            .unwrap_or_else(|| self.add_function("program".into(), span, signature, is_several));
        *self.module.program.insert(id)
    }
}

/// The term for a collection with nothing in it.
pub(super) fn empty(of: &Type, span: Span) -> Option<Syntax> {
    match of {
        Type::List(_) => Some(Syntax::list(span, vec![])),
        Type::Set(_) => Some(Syntax::built_in_call(span, "set")),
        Type::Map(..) => Some(Syntax::built_in_call(span, "map")),
        _ => None,
    }
}
