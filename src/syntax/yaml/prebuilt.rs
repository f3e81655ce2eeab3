//! The tree of a bundled file as a constant, which the build script writes. Parsing those files
//! would take a quarter of the start-up time.

use super::value::{Meaning, Value};

pub(crate) enum Prebuilt {
    Scalar(&'static str, Meaning),
    List(&'static [Prebuilt]),
    Mapping(&'static [(&'static str, Prebuilt)]),
}

impl Prebuilt {
    pub(super) fn value(&self, is_wanted: &dyn Fn(&str) -> bool) -> Value {
        let whole = |it: &Prebuilt| it.value(&|_| true);
        match self {
            Prebuilt::Scalar(text, meaning) => {
                Value::Scalar { text: (*text).into(), meaning: *meaning }
            }
            Prebuilt::List(items) => Value::List(items.iter().map(whole).collect()),
            Prebuilt::Mapping(entries) => {
                let wanted = entries.iter().filter(|(key, _)| is_wanted(key));
                Value::Mapping(wanted.map(|(key, it)| ((*key).into(), whole(it))).collect())
            }
        }
    }
}

impl super::Document {
    /// An expression in Rust for its [`Prebuilt`].
    #[allow(dead_code, reason = "only the build script calls it")]
    pub fn to_rust(&self) -> String {
        fn write(value: &Value) -> String {
            let all = |parts: Vec<String>| parts.join(", ");
            match value {
                Value::Scalar { text, meaning } => {
                    format!("Prebuilt::Scalar({text:?}, Meaning::{meaning:?})")
                }
                Value::Tagged(tag) => format!("compile_error!({tag:?})"),
                Value::List(items) => {
                    format!("Prebuilt::List(&[{}])", all(items.iter().map(write).collect()))
                }
                Value::Mapping(entries) => {
                    let entries =
                        entries.iter().map(|(key, it)| format!("({key:?}, {})", write(it)));
                    format!("Prebuilt::Mapping(&[{}])", all(entries.collect()))
                }
            }
        }
        write(&self.root)
    }
}
