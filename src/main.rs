//! The `fmcontour` program.

/// A short run spends a third of its time on page faults under the system's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    fmcontour::run_program()
}
