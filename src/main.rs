//! The command line.

fn main() -> std::process::ExitCode {
    chipdeck::cli::main()
}
