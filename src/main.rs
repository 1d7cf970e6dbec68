//! The `graal-replay` command.

/// Reading dumps is mostly small allocations, which the system allocator makes slow across threads.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    graal_replay::cli::main()
}
