//! The plugin in a window of its own, playing through JACK or the system's audio.

use std::process::ExitCode;

use super::lifecycle::Chipdeck;
use super::outputs;

/// Runs until the window is closed.
pub fn run() -> ExitCode {
    let mut arguments: Vec<String> = std::env::args().collect();
    // The last layout is stereo. With the first, stems would be routed to outputs that no speaker is on.
    if !arguments.iter().any(|argument| argument.starts_with("-l") || argument.starts_with("--audio-layout")) {
        arguments.push(format!("--audio-layout={}", outputs::LAYOUTS.len()));
    }
    let has_run = nice_plug::prelude::nice_export_standalone_with_args::<Chipdeck, _>(arguments);
    if has_run { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
