//! The `nanodrive` command.

#[global_allocator]
static ALLOCATOR: nanodrive::Allocator = nanodrive::Allocator;

fn main() -> std::process::ExitCode {
    nanodrive::main(nanodrive::Registry::bundled())
}
