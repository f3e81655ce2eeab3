//! A grammar's rules with their names resolved, and the bytes that each expression can start with.

use pest_meta::ast::RuleType;
use pest_meta::optimizer::{OptimizedExpr, OptimizedRule};

pub(super) struct Compiled {
    pub rules: Vec<Rule>,
    pub whitespace: Option<Expr>,
    pub comment: Option<Expr>,
}

pub(super) struct Rule {
    pub name: String,
    pub kind: RuleType,
    /// It is `WHITESPACE` or `COMMENT`.
    pub is_skipped: bool,
    pub body: Expr,
}

pub(super) struct Expr {
    pub start: Start,
    pub form: Form,
}

pub(super) enum Form {
    Text(String),
    AnyCase(String),
    Range(char, char),
    /// By its position.
    Rule(usize),
    BuiltIn(String),
    /// A built-in rule that stands for some characters.
    Named(String, Box<Expr>),
    PeekSlice(i32, Option<i32>),
    Ahead {
        is_wanted: bool,
        inner: Box<Expr>,
    },
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Optional(Box<Expr>),
    Repeat(Box<Expr>),
    SkipUntil(Vec<String>),
    Push(Box<Expr>),
    RestoreOnError(Box<Expr>),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Start {
    /// One bit for each ASCII character. DEL shares its bit with all other bytes.
    bytes: u128,
    may_be_empty: bool,
}

impl Start {
    const EMPTY: Start = Start { bytes: 0, may_be_empty: true };
    const UNKNOWN: Start = Start { bytes: u128::MAX, may_be_empty: true };

    #[inline]
    pub fn admits(&self, next: Option<u8>) -> bool {
        self.may_be_empty || next.is_some_and(|byte| self.bytes >> byte.min(127) & 1 == 1)
    }

    fn among(characters: impl IntoIterator<Item = char>) -> Start {
        let bytes = characters.into_iter().fold(0, |all, it| all | 1 << u32::from(it).min(127));
        Start { bytes, may_be_empty: false }
    }

    fn or(self, other: Start) -> Start {
        Start {
            bytes: self.bytes | other.bytes,
            may_be_empty: self.may_be_empty || other.may_be_empty,
        }
    }

    fn then(self, next: Start) -> Start {
        if self.may_be_empty { Start { bytes: self.bytes | next.bytes, ..next } } else { self }
    }
}

impl Compiled {
    pub fn new(written: &[OptimizedRule]) -> Compiled {
        let rule = |it: &OptimizedRule| Rule {
            name: it.name.clone(),
            kind: it.ty,
            is_skipped: matches!(&*it.name, "WHITESPACE" | "COMMENT"),
            body: expression(&it.expr, written),
        };
        let mut rules: Vec<_> = written.iter().map(rule).collect();
        let [mut whitespace, mut comment] = ["WHITESPACE", "COMMENT"].map(|name| {
            rules.iter().position(|it| it.name == name).map(|it| Form::Rule(it).into())
        });
        loop {
            let known: Vec<_> = rules.iter().map(|it| it.body.start).collect();
            let skipped = whitespace.iter_mut().chain(&mut comment);
            let gap =
                skipped.fold(Start::EMPTY, |all, it| all.or(find_start(it, &known, Start::EMPTY)));
            let starts: Vec<_> =
                rules.iter_mut().map(|it| find_start(&mut it.body, &known, gap)).collect();
            if starts == known {
                return Compiled { rules, whitespace, comment };
            }
        }
    }
}

impl From<Form> for Expr {
    fn from(form: Form) -> Expr {
        Expr { start: Start::default(), form }
    }
}

fn expression(written: &OptimizedExpr, rules: &[OptimizedRule]) -> Expr {
    let inner = |it: &OptimizedExpr| Box::new(crate::syntax::descend(|| expression(it, rules)));
    let first = |text: &String| text.chars().next().unwrap_or_default();
    Expr::from(match written {
        OptimizedExpr::Str(text) => Form::Text(text.clone()),
        OptimizedExpr::Insens(text) => Form::AnyCase(text.clone()),
        OptimizedExpr::Range(low, high) => Form::Range(first(low), first(high)),
        OptimizedExpr::Ident(name) => match rules.iter().position(|it| it.name == *name) {
            Some(position) => Form::Rule(position),
            None => built_in(name),
        },
        OptimizedExpr::PeekSlice(start, end) => Form::PeekSlice(*start, *end),
        OptimizedExpr::PosPred(it) => Form::Ahead { is_wanted: true, inner: inner(it) },
        OptimizedExpr::NegPred(it) => Form::Ahead { is_wanted: false, inner: inner(it) },
        OptimizedExpr::Seq(..) => Form::Sequence(chain(written).map(|it| *inner(it)).collect()),
        OptimizedExpr::Choice(..) => Form::Choice(chain(written).map(|it| *inner(it)).collect()),
        OptimizedExpr::Opt(it) => Form::Optional(inner(it)),
        OptimizedExpr::Rep(it) => Form::Repeat(inner(it)),
        OptimizedExpr::Skip(texts) => Form::SkipUntil(texts.clone()),
        OptimizedExpr::Push(it) => Form::Push(inner(it)),
        OptimizedExpr::RestoreOnErr(it) => Form::RestoreOnError(inner(it)),
    })
}

/// The operands of `a ~ b ~ c` or of `a | b | c`, which pest nests to the right.
fn chain(whole: &OptimizedExpr) -> impl Iterator<Item = &OptimizedExpr> {
    let mut rest = Some(whole);
    std::iter::from_fn(move || match (whole, rest.take()?) {
        (OptimizedExpr::Seq(..), OptimizedExpr::Seq(first, others))
        | (OptimizedExpr::Choice(..), OptimizedExpr::Choice(first, others)) => {
            rest = Some(others);
            Some(&**first)
        }
        (_, last) => Some(last),
    })
}

fn built_in(name: &str) -> Form {
    let (digits, lower, upper) = ('0'..='9', 'a'..='z', 'A'..='Z');
    let ranges = match name {
        "ASCII_DIGIT" => vec![digits],
        "ASCII_NONZERO_DIGIT" => vec!['1'..='9'],
        "ASCII_BIN_DIGIT" => vec!['0'..='1'],
        "ASCII_OCT_DIGIT" => vec!['0'..='7'],
        "ASCII_HEX_DIGIT" => vec![digits, 'a'..='f', 'A'..='F'],
        "ASCII_ALPHA_LOWER" => vec![lower],
        "ASCII_ALPHA_UPPER" => vec![upper],
        "ASCII_ALPHA" => vec![lower, upper],
        "ASCII_ALPHANUMERIC" => vec![lower, upper, digits],
        "ASCII" => vec!['\0'..='\x7f'],
        "NEWLINE" => vec![],
        _ => return Form::BuiltIn(name.into()),
    };
    let choices = match name {
        "NEWLINE" => ["\n", "\r\n", "\r"].map(|it| Form::Text(it.into()).into()).into(),
        _ => ranges.into_iter().map(|it| Form::Range(*it.start(), *it.end()).into()).collect(),
    };
    Form::Named(name.into(), Box::new(Form::Choice(choices).into()))
}

/// `rules` is what is known so far of each rule, and `gap` of what is skipped between two parts.
fn find_start(expr: &mut Expr, rules: &[Start], gap: Start) -> Start {
    let of = |it: &mut Expr| crate::syntax::descend(|| find_start(it, rules, gap));
    expr.start = match &mut expr.form {
        Form::Text(text) | Form::AnyCase(text) => {
            text.chars().next().map_or(Start::EMPTY, |first| {
                Start::among([first.to_ascii_lowercase(), first.to_ascii_uppercase()])
            })
        }
        Form::Range(low, high) => Start::among((*low).min('\x7f')..=(*high).min('\x7f')),
        Form::Rule(position) => rules[*position],
        Form::BuiltIn(_) | Form::PeekSlice(..) | Form::SkipUntil(_) => Start::UNKNOWN,
        Form::Ahead { inner, .. } => {
            of(inner);
            Start::EMPTY
        }
        Form::Sequence(parts) => parts
            .iter_mut()
            .map(of)
            .reduce(|all, next| all.then(gap).then(next))
            .unwrap_or(Start::EMPTY),
        Form::Choice(all) => all.iter_mut().map(of).fold(Start::default(), Start::or),
        Form::Optional(inner) | Form::Repeat(inner) => of(inner).or(Start::EMPTY),
        Form::Named(_, inner) | Form::Push(inner) | Form::RestoreOnError(inner) => of(inner),
    };
    expr.start
}
