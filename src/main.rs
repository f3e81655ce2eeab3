//! The `nanodrive` command.

fn main() -> std::process::ExitCode {
    nanodrive::main(nanodrive::Registry::bundled())
}
