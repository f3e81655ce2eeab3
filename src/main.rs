//! The `nanodrive` command.

fn main() {}
