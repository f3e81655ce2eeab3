//! The types of the functions that Scheme registers. The build script checks rules against them too.

/// The name, signature and description of each.
pub(super) const ALL: [(&str, &str, &str); 18] = [
    (
        "pure?",
        "(Tree ... -> Boolean)",
        "Scheme: whether `core` expressions can be dropped, as they end, cannot fail and change nothing",
    ),
    (
        "immediate?",
        "(Datum ... -> Boolean)",
        "Scheme: whether constants have no identity, so that copies of them are `eq?`",
    ),
    (
        "assigned?",
        "(Var Tree ... -> Boolean)",
        "Scheme: whether a `set!` in the trees assigns the variable",
    ),
    (
        "file-of",
        "(Tree -> String)",
        "Scheme: the name of the file that a node came from, which `define` needs",
    ),
    (
        "fold",
        "(Symbol Datum ... -> Datum)",
        "Scheme: the result of a primitive on immediate constants, if that is immediate",
    ),
    (
        "effect",
        "(Symbol -> Symbol)",
        "Scheme: what a built-in may do: `pure`, `allocates`, `partial` (fail), `reads`, `writes` or `calls` (anything)",
    ),
    (
        "fresh-result?",
        "(Symbol -> Boolean)",
        "Scheme: whether a built-in may give a new object each time",
    ),
    ("least-operands", "(Symbol -> Integer)", "Scheme: the fewest that a built-in takes"),
    ("most-operands", "(Symbol -> Integer)", "Scheme: the most; no result if there is no limit"),
    (
        "scheme-unit",
        "(-> Symbol)",
        "Scheme: what is being compiled: `program`, `library`, or `input` for the REPL and `eval`",
    ),
    ("scheme-written-name", "(Symbol -> Symbol)", "Scheme: a global as the source spells it"),
    (
        "scheme-built-in?",
        "(Symbol -> Boolean)",
        "Scheme: whether a global stands for a built-in, unless it is defined",
    ),
    (
        "scheme-primitive",
        "(Symbol Integer -> Symbol)",
        "Scheme: the `prim` for a call to a global with so many operands, if there is one",
    ),
    (
        "scheme-define",
        "(Symbol -> Boolean)",
        "Scheme: notes that a global is given a value; whether an earlier unit took it for a built-in",
    ),
    (
        "scheme-advice",
        "(Symbol Tree Symbol ... -> String)",
        "Scheme: the help line for an undefined global in an item, given those defined",
    ),
    (
        "scheme-lifted-name",
        "(Local -> Symbol)",
        "Scheme: a global for a local procedure, which no other unit has",
    ),
    (
        "scheme-lifted?",
        "(Symbol -> Boolean)",
        "Scheme: whether a global is such a one, so that nothing else can define it",
    ),
    (
        "scheme-inlined",
        "(Expr Symbol Tree -> Expr)",
        "Scheme: a copy of a global's body at a call, so that stack traces still show that call",
    ),
];
