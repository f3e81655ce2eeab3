//! Reads the text of rules into terms. Each format has a reader, and both give the same syntax.

mod format_1;
mod format_2;
mod terms;

pub(super) use format_1::read as read_format_1;
pub(super) use format_2::read as read_format_2;
pub(super) use terms::read_term;

use crate::syntax::{Atom, Span, Symbol, Tag};

#[derive(Clone)]
pub(super) struct Syntax {
    pub span: Span,
    pub term: Term,
}

#[derive(Clone)]
pub(super) enum Term {
    /// `?name:kind@whole`, of which only the name has to be there.
    Variable {
        name: Symbol,
        kind: Option<Symbol>,
        whole: Option<Box<Syntax>>,
    },
    /// A symbol. Under a binder of the template with this name, `bound` is the variable it means.
    Name {
        name: Symbol,
        bound: Option<Symbol>,
    },
    Constant(Atom),
    /// A string with braces in it.
    Text(Vec<Syntax>),
    List(List),
    Call {
        head: Box<Syntax>,
        arguments: Vec<Syntax>,
    },
    Lambda(Box<Clause>),
    /// A term with `...` after it.
    Dots(Box<Syntax>),
}

#[derive(Clone)]
pub(super) struct List {
    /// That of a plain list or of a vector.
    pub tag: Tag,
    pub elements: Vec<Syntax>,
    pub tail: Option<Box<Syntax>>,
}

#[derive(Clone)]
pub(super) struct Clause {
    pub span: Span,
    pub patterns: Vec<Syntax>,
    pub steps: Vec<Step>,
    pub templates: Vec<Syntax>,
}

#[derive(Clone)]
pub(super) struct Step {
    pub span: Span,
    pub verb: Verb,
    pub value: Syntax,
}

#[derive(Clone)]
pub(super) enum Verb {
    When,
    Where(Syntax),
    Do,
}

pub(super) enum Entry {
    /// A plain rule, or a clause whose one pattern is a call.
    Clause(Clause),
    Function(Signature),
    State(Signature),
    Type(TypeDeclaration),
}

#[derive(Clone)]
pub(super) struct Signature {
    pub span: Span,
    pub name: Symbol,
    pub parameters: Vec<Syntax>,
    pub result: Syntax,
    pub otherwise: Option<Modifier>,
    pub fixpoint: Option<Modifier>,
}

/// What follows `otherwise` or `fixpoint`.
#[derive(Clone)]
pub(super) struct Modifier {
    pub value: Syntax,
    pub from: Option<Syntax>,
}

#[derive(Clone)]
pub(super) struct TypeDeclaration {
    pub span: Span,
    pub name: Symbol,
    pub alternatives: Vec<Syntax>,
}

impl Syntax {
    /// Put before the name of a built-in, it makes one that no file can declare.
    pub const BUILT_IN: char = ' ';

    pub fn list(span: Span, elements: Vec<Syntax>) -> Syntax {
        Syntax { span, term: Term::List(List { tag: Tag::LIST, elements, tail: None }) }
    }

    pub fn built_in_call(span: Span, name: &str) -> Syntax {
        let head =
            Box::new(Syntax::word(span, format!("{}{name}", Self::BUILT_IN).as_str().into()));
        Syntax { span, term: Term::Call { head, arguments: vec![] } }
    }

    pub fn variable(span: Span, name: Symbol) -> Syntax {
        Syntax { span, term: Term::Variable { name, kind: None, whole: None } }
    }

    /// A symbol, which is a variable if it starts with `?`.
    fn word(span: Span, word: Symbol) -> Syntax {
        let Some(text) = word.as_str().strip_prefix('?').filter(|name| !name.is_empty()) else {
            return Syntax { span, term: Term::Name { name: word, bound: None } };
        };
        let (name, kind) = text.split_once(':').map_or((text, None), |(a, b)| (a, Some(b.into())));
        Syntax { span, term: Term::Variable { name: name.into(), kind, whole: None } }
    }

    pub fn name(&self) -> Option<Symbol> {
        if let Term::Name { name, .. } = self.term { Some(name) } else { None }
    }

    pub fn is(&self, word: &str) -> bool {
        self.name().is_some_and(|name| name.as_str() == word)
    }

    /// What `...` follows, if it does.
    pub fn repeated(&self) -> Option<&Syntax> {
        if let Term::Dots(inner) = &self.term { Some(inner) } else { None }
    }

    /// The name and the arguments of a call to a function by its name.
    pub fn as_call(&self) -> Option<(Symbol, &[Syntax])> {
        let Term::Call { head, arguments } = &self.term else { return None };
        Some((head.name()?, arguments))
    }

    pub fn with_dots(self, dots: Span) -> Syntax {
        Syntax { span: self.span.to(dots), term: Term::Dots(Box::new(self)) }
    }

    /// The terms directly in it.
    pub fn parts(&self) -> Vec<&Syntax> {
        match &self.term {
            Term::Variable { whole, .. } => whole.as_deref().into_iter().collect(),
            Term::Name { .. } | Term::Constant(_) => vec![],
            Term::Text(pieces) => pieces.iter().collect(),
            Term::List(list) => list.elements.iter().chain(list.tail.as_deref()).collect(),
            Term::Call { head, arguments } => [&**head].into_iter().chain(arguments).collect(),
            Term::Lambda(clause) => {
                clause.steps.iter().map(|step| &step.value).chain(&clause.templates).collect()
            }
            Term::Dots(inner) => vec![inner],
        }
    }

    pub fn parts_mut(&mut self) -> Vec<&mut Syntax> {
        match &mut self.term {
            Term::Variable { .. } | Term::Name { .. } | Term::Constant(_) => vec![],
            Term::Text(parts) | Term::Call { arguments: parts, .. } => parts.iter_mut().collect(),
            Term::List(list) => list.elements.iter_mut().chain(list.tail.as_deref_mut()).collect(),
            Term::Lambda(clause) => {
                let Clause { steps, templates, .. } = &mut **clause;
                steps.iter_mut().map(|step| &mut step.value).chain(templates).collect()
            }
            Term::Dots(inner) => vec![inner],
        }
    }
}
