//! The `graal-replay` command.

fn main() -> std::process::ExitCode {
    graal_replay::cli::main()
}
