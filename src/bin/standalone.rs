//! Chipdeck without a DAW.

fn main() -> std::process::ExitCode {
    chipdeck::standalone::run()
}
