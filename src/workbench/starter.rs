//! `new pass`: a declaration to start from.

const STARTER: &str = include_str!("starter.yaml");

pub(crate) fn pass(name: &str) -> String {
    STARTER.replace("NAME", name)
}
