//! The VST3 host. It takes the main bus alone, as a host does whose user has switched the others off.

mod callbacks;
mod plugin;
mod processor;
mod streams;
#[cfg(any(target_os = "linux", windows))]
mod view;

use anyhow::{Result, ensure};
use vst3::Steinberg::{kResultOk, tresult};

pub use callbacks::Calls;
pub use plugin::{Binary, Output, Parameter, Plugin};
pub use processor::Processor;
#[cfg(any(target_os = "linux", windows))]
pub use view::View;

fn check(call: &str, result: tresult) -> Result<()> {
    ensure!(result == kResultOk, "{call} returned {result}");
    Ok(())
}
