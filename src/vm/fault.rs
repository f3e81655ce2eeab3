//! The ways in which a primitive can fail to return.

use super::{Kind, Value};

/// Boxed, so that a result fits in two registers.
#[derive(Debug)]
pub(crate) struct Fault(pub Box<Trouble>);

pub(crate) type Outcome<T = Value> = Result<T, Fault>;

#[derive(Debug)]
pub(crate) enum Trouble {
    /// An error that the program can handle. `kind` is `error`, `file` or `read`.
    Error {
        kind: &'static str,
        message: String,
        irritants: Vec<Value>,
    },
    /// Something was raised and no handler took it.
    Uncaught(Value),
    /// A limit was reached, and the program cannot go on.
    Exhausted(String),
    Exit(u8),
}

/// Why a program stopped early.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Cause {
    /// A primitive or the machine found an error.
    System,
    /// The program raised something itself.
    Raised,
    /// It reached a limit, and might have gone on without it.
    Limit,
}

impl Fault {
    pub fn cause(&self) -> Cause {
        let has_trace = |raised: Value| {
            raised.slots(Kind::Error).and_then(<[_]>::last).is_some_and(|it| it.get() != Value::NIL)
        };
        match *self.0 {
            Trouble::Exhausted(_) => Cause::Limit,
            Trouble::Uncaught(raised) if !has_trace(raised) => Cause::Raised,
            _ => Cause::System,
        }
    }

    #[cold]
    pub fn error(message: impl Into<String>, irritants: &[Value]) -> Fault {
        Fault::of_kind("error", message, irritants)
    }

    #[cold]
    pub fn of_kind(kind: &'static str, message: impl Into<String>, irritants: &[Value]) -> Fault {
        Trouble::Error { kind, message: message.into(), irritants: irritants.to_vec() }.into()
    }

    #[cold]
    pub fn expected(what: &str, found: Value) -> Fault {
        Fault::error(format!("expected {what}, got"), &[found])
    }

    #[cold]
    pub fn undefined(global: &str) -> Fault {
        Fault::error(format!("`{}` is not defined", written_name(global)), &[])
    }

    /// `most` is `usize::MAX` if there is no limit.
    #[cold]
    pub fn arity(least: usize, most: usize, given: usize) -> Fault {
        let wanted = match most {
            _ if least == most => crate::syntax::count(least, "argument"),
            usize::MAX => format!("at least {}", crate::syntax::count(least, "argument")),
            _ => format!("{least} to {most} arguments"),
        };
        Fault::error(format!("expected {wanted}, got {given}"), &[])
    }

    /// Starts the message with the name of the procedure that failed.
    #[cold]
    pub fn within(mut self, name: &str) -> Fault {
        if let Trouble::Error { message, .. } = &mut *self.0
            && !name.starts_with('%')
        {
            *message = format!("{name}: {message}");
        }
        self
    }
}

impl From<Trouble> for Fault {
    fn from(trouble: Trouble) -> Fault {
        Fault(Box::new(trouble))
    }
}

/// What follows the last `@` in a global's name only tells it apart from others.
pub(crate) fn written_name(global: &str) -> &str {
    global.rsplit_once('@').map_or(global, |(name, _)| name)
}
