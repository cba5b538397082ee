//! The `fmcontour` program.

fn main() -> std::process::ExitCode {
    fmcontour::run_program()
}
