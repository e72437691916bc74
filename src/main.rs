//! The `tvbforge` command.

fn main() -> std::process::ExitCode {
    tvbforge::cli::main()
}
