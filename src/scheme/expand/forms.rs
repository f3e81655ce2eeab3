//! The keywords that the expander knows itself. All others are macros of the library.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::Symbol;

macro_rules! specials {
    ($($variant:ident $name:literal $shape:literal)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Special { $($variant),* }

        const ALL: &[(Special, &str, &str)] = &[$((Special::$variant, $name, $shape)),*];
    };
}

// A keyword without a shape has a meaning only inside other forms.
specials! {
    Quote "quote" "(quote datum)"
    Quasiquote "quasiquote" "(quasiquote template)"
    Lambda "lambda" "(lambda (name ...) body ...)"
    If "if" "(if test then) or (if test then else)"
    Set "set!" "(set! name value)"
    Begin "begin" "(begin form ...)"
    Let "let" "(let ((name value) ...) body ...)"
    LetStar "let*" "(let* ((name value) ...) body ...)"
    Letrec "letrec" "(letrec ((name value) ...) body ...)"
    LetrecStar "letrec*" "(letrec* ((name value) ...) body ...)"
    LetValues "let-values" "(let-values (((name ...) values) ...) body ...)"
    LetStarValues "let*-values" "(let*-values (((name ...) values) ...) body ...)"
    Do "do" "(do ((name start step) ...) (test result ...) body ...)"
    And "and" "(and test ...)"
    Or "or" "(or test ...)"
    When "when" "(when test body ...)"
    Unless "unless" "(unless test body ...)"
    Cond "cond" "(cond (test body ...) ... (else body ...))"
    Case "case" "(case key ((datum ...) body ...) ... (else body ...))"
    Define "define" "(define name value) or (define (name parameter ...) body ...)"
    DefineRecordType "define-record-type"
        "(define-record-type name (constructor field ...) predicate (field accessor modifier) ...)"
    DefineSyntax "define-syntax" "(define-syntax name (syntax-rules ...))"
    LetSyntax "let-syntax" "(let-syntax ((name (syntax-rules ...)) ...) body ...)"
    LetrecSyntax "letrec-syntax" "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)"
    SyntaxRules "syntax-rules" "(syntax-rules (literal ...) (pattern template) ...)"
    SyntaxError "syntax-error" "(syntax-error \"message\" irritant ...)"
    CondExpand "cond-expand" "(cond-expand (requirement form ...) ... (else form ...))"
    Include "include" "(include \"file\" ...)"
    IncludeCi "include-ci" "(include-ci \"file\" ...)"
    Import "import" "(import (library name) ...)"
    DefineLibrary "define-library" "(define-library (library name) declaration ...)"
    Else "else" ""
    Arrow "=>" ""
    Ellipsis "..." ""
    Underscore "_" ""
    Unquote "unquote" ""
    UnquoteSplicing "unquote-splicing" ""
}

static BY_NAME: LazyLock<FxHashMap<Symbol, Special>> =
    LazyLock::new(|| ALL.iter().map(|it| (it.1.into(), it.0)).collect());

impl Special {
    pub fn named(name: Symbol) -> Option<Special> {
        BY_NAME.get(&name).copied()
    }

    pub fn shape(self) -> &'static str {
        ALL[self as usize].2
    }

    /// These need no import.
    pub fn is_always_visible(self) -> bool {
        self.shape().is_empty() || matches!(self, Special::Import | Special::DefineLibrary)
    }
}

/// The names of all the keywords here.
pub(in crate::scheme) fn keywords() -> impl Iterator<Item = &'static str> {
    ALL.iter().map(|it| it.1)
}
