//! The instruction set. The assembler, verifier, linker and slow path all read this table.

/// What an operand is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// A near register that is written.
    Out,
    /// A near register that is read.
    In,
    /// Any register, which is read.
    Far,
    /// Any register, which upvalues may point at.
    Cell,
    /// Any register, in a word of its own.
    Trailing,
    /// Any number of registers that are read.
    Many,
    Constant,
    /// A constant whose value fits the instruction.
    Small,
    /// A small constant that is an integer.
    Int,
    Global,
    Procedure,
    Primitive,
    /// A slot of the running closure.
    Env,
    /// A slot that is checked when the instruction runs.
    Index,
    Target,
    /// A target within 16 bits.
    Near,
    /// The number of arguments.
    Count,
    /// The register at which the callee's frame starts.
    Base,
    /// The near register that takes the result of a call.
    Result,
    /// A bit for each register whose value is not needed after a call.
    Dead,
}

/// An op that stands for a primitive falls back on it whenever its own quick path does not apply.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Meaning {
    Own,
    Computes(&'static str),
    /// It jumps if the primitive's truth is this.
    Branches(&'static str, bool),
}

macro_rules! ops {
    (
        plain { $($plain:ident [$($p:ident),*])* }
        computing { $($computing:ident $value:literal [$($c:ident),*])* }
        branching { $($if:ident $unless:ident $test:literal [$($b:ident),*])* }
    ) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(u8)]
        pub(crate) enum Op { $($plain,)* $($computing,)* $($if, $unless,)* }

        impl Op {
            pub const ALL: &[Op] = &[$(Op::$plain,)* $(Op::$computing,)* $(Op::$if, Op::$unless,)*];

            pub fn roles(self) -> &'static [Role] {
                match self {
                    $(Op::$plain => &[$(Role::$p),*],)*
                    $(Op::$computing => &[$(Role::$c),*],)*
                    $(Op::$if | Op::$unless => &[$(Role::$b),*],)*
                }
            }

            pub fn meaning(self) -> Meaning {
                match self {
                    $(Op::$computing => Meaning::Computes($value),)*
                    $(Op::$if => Meaning::Branches($test, true),)*
                    $(Op::$unless => Meaning::Branches($test, false),)*
                    _ => Meaning::Own,
                }
            }
        }
    };
}

// Of the ops for one primitive, the assembler takes the first that fits.
ops! {
    plain {
        Move [Out, In]
        Load [Out, Small]
        Constant [Out, Constant]
        Copy [Trailing, Trailing]
        Global [Out, Global]
        SetGlobal [In, Global]
        Define [In, Global]
        Env [Out, Env]
        Closure [Out, Procedure, Many]
        Patch [In, In, Index]
        Open [Out, Cell]
        Close [Cell]
        CloseAll []
        Jump [Target]
        If [In, Target]
        Unless [In, Target]
        Return [In]
        Call [In, Count, Base, Result, Dead]
        CallDirect [Procedure, Count, Base, Result, Dead]
        TailCall [In, Count]
        TailFar [Far, Count]
        TailDirect [Procedure, Count]
        Prim1 [Out, Primitive, In]
        Prim2 [Out, Primitive, In, In]
        Prim [Out, Primitive, Many]
        Underflow []
    }
    computing {
        AddInt "+" [Out, In, Int]
        SubtractInt "-" [Out, In, Int]
        MultiplyInt "*" [Out, In, Int]
        Add "+" [Out, In, In]
        Subtract "-" [Out, In, In]
        Multiply "*" [Out, In, In]
        Divide "/" [Out, In, In]
        Quotient "quotient" [Out, In, In]
        Remainder "remainder" [Out, In, In]
        Modulo "modulo" [Out, In, In]
        Cons "cons" [Out, In, In]
        Car "car" [Out, In]
        Cdr "cdr" [Out, In]
        Caar "caar" [Out, In]
        Cadr "cadr" [Out, In]
        Cdar "cdar" [Out, In]
        Cddr "cddr" [Out, In]
        Caddr "caddr" [Out, In]
        SetCar "set-car!" [In, In]
        SetCdr "set-cdr!" [In, In]
        List "list" [Out, Many]
        Vector "vector" [Out, Many]
        VectorLength "vector-length" [Out, In]
        VectorRefInt "vector-ref" [Out, In, Int]
        VectorRef "vector-ref" [Out, In, In]
        VectorSetInt "vector-set!" [In, Int, In]
        VectorSet "vector-set!" [In, In, In]
        StringLength "string-length" [Out, In]
        StringRef "string-ref" [Out, In, In]
        StringSet "string-set!" [In, In, In]
        Inexact "inexact" [Out, In]
        CharCode "char->integer" [Out, In]
        ByteRef "bytevector-u8-ref" [Out, In, In]
        ByteSet "bytevector-u8-set!" [In, In, In]
        Box "%box" [Out, In]
        Unbox "%unbox" [Out, In]
        SetBox "%set-box!" [In, In]
        Record "%record" [Out, Many]
        RecordRef "%record-ref" [Out, In, In, Int]
        RecordSet "%record-set!" [In, In, In, Int]
        Defined "%defined" [Out, In, Small]
    }
    branching {
        IfLessInt UnlessLessInt "<" [In, Int, Near]
        IfLess UnlessLess "<" [In, In, Target]
        IfGreaterInt UnlessGreaterInt ">" [In, Int, Near]
        IfGreater UnlessGreater ">" [In, In, Target]
        IfAtMostInt UnlessAtMostInt "<=" [In, Int, Near]
        IfAtMost UnlessAtMost "<=" [In, In, Target]
        IfAtLeastInt UnlessAtLeastInt ">=" [In, Int, Near]
        IfAtLeast UnlessAtLeast ">=" [In, In, Target]
        IfEqualInt UnlessEqualInt "=" [In, Int, Near]
        IfEqual UnlessEqual "=" [In, In, Target]
        IfZero UnlessZero "zero?" [In, Target]
        IfEqSmall UnlessEqSmall "eq?" [In, Small, Near]
        IfEq UnlessEq "eq?" [In, In, Target]
        IfEqv UnlessEqv "eqv?" [In, In, Target]
        IfCharEq UnlessCharEq "char=?" [In, In, Target]
        IfNull UnlessNull "null?" [In, Target]
        IfPair UnlessPair "pair?" [In, Target]
        IfSymbol UnlessSymbol "symbol?" [In, Target]
        IfVector UnlessVector "vector?" [In, Target]
        IfRecord UnlessRecord "%record?" [In, In, Target]
    }
}

impl Op {
    /// Whether the next instruction can run after this one.
    pub fn falls_through(self) -> bool {
        !matches!(self, Op::Jump | Op::Return | Op::TailCall | Op::TailFar | Op::TailDirect)
    }

    /// `IfLessInt` is `if-less-int`.
    pub fn name(self) -> String {
        let spell = |letter: char| {
            letter.is_uppercase().then_some('-').into_iter().chain(letter.to_lowercase())
        };
        format!("{self:?}").chars().flat_map(spell).skip(1).collect()
    }
}
