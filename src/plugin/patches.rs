//! What our patches add to nice-plug, and what stands in for it in a plain `cargo build`.
//!
//! The patched types have these items themselves, and a type's own items win over a trait's.

#![allow(dead_code, reason = "only an unpatched build uses the traits")]

use nice_plug::editor::dpi::Size;
use nice_plug::prelude::{AsyncExecutor, ClapFeature, Plugin, Transport};
use nice_plug_egui::{EguiEditor, NiceEguiApp};

/// Without the patches, the plugin leaves out what could crash a host.
pub const IS_PATCHED: bool = ClapFeature::IS_PATCHED;

/// Whether the host is bouncing, if it has said so for this block.
pub fn is_offline(host: &Transport) -> Option<bool> {
    host.is_offline()
}

/// In double precision, in which 44,099.6 Hz does not drift.
pub fn sample_rate(host: &Transport) -> f64 {
    host.exact_sample_rate()
}

/// Whether this is a later piece of a block that was cut at a parameter's change.
pub fn is_continued(host: &Transport) -> bool {
    host.is_continued()
}

/// The wrapper calls `names` off the audio thread: when the host asks, and after a loaded state, a gesture or a change
/// of a choice, to see whether the host must be told.
pub fn name_outputs_by(wrapper: &AsyncExecutor<impl Plugin>, names: impl Fn() -> Vec<String> + Send + Sync + 'static) {
    wrapper.name_outputs_by(names);
}

/// `size` is asked whenever the host wants to know, until the window is open.
pub fn with_opening_size<A: NiceEguiApp>(
    editor: EguiEditor<A>,
    size: impl Fn() -> Option<Size> + Send + 'static,
) -> EguiEditor<A> {
    editor.with_opening_size(size)
}

trait UnpatchedFeature {
    const IS_PATCHED: bool = false;
}

trait UnpatchedExecutor {
    fn name_outputs_by(&self, _: impl Fn() -> Vec<String>) {}
}

trait UnpatchedEditor: Sized {
    fn with_opening_size(self, _: impl Fn() -> Option<Size>) -> Self {
        self
    }
}

trait UnpatchedTransport {
    fn is_offline(&self) -> Option<bool> {
        None
    }

    fn is_continued(&self) -> bool {
        false
    }

    fn exact_sample_rate(&self) -> f64;
}

impl UnpatchedFeature for ClapFeature {}

impl<P: Plugin> UnpatchedExecutor for AsyncExecutor<P> {}

impl<A: NiceEguiApp> UnpatchedEditor for EguiEditor<A> {}

impl UnpatchedTransport for Transport {
    fn exact_sample_rate(&self) -> f64 {
        self.sample_rate.into()
    }
}
