//! The `cordicc` command.

fn main() -> std::process::ExitCode {
    cordicc::run_command_line()
}
