//! What stands in for a DAW in the editor's tests and its benchmark.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use nice_plug::prelude::{GuiContextInner, ParamPtr, PluginApi, PluginState};

/// A host that applies parameter changes at once, and notes each call, as in `begin Gain`.
#[derive(Default)]
pub(super) struct Host {
    calls: Mutex<Vec<String>>,
    /// Makes the beginning of a gesture panic, in the middle of the editor's frame.
    pub is_faulty: AtomicBool,
}

impl Host {
    #[cfg(test)]
    pub fn take_calls(&self) -> Vec<String> {
        std::mem::take(&mut self.calls.lock().unwrap())
    }

    /// # Safety
    /// `param` must point to a live parameter.
    unsafe fn note(&self, call: &str, param: ParamPtr) {
        // SAFETY: as the caller promises.
        let name = unsafe { param.name() };
        self.calls.lock().unwrap_or_else(PoisonError::into_inner).push(format!("{call} {name}"));
    }
}

impl GuiContextInner for Host {
    fn plugin_api(&self) -> PluginApi {
        PluginApi::Standalone
    }

    unsafe fn raw_begin_set_parameter(&self, param: ParamPtr) {
        assert!(!self.is_faulty.load(Ordering::Relaxed), "a fault on purpose");
        // SAFETY: the trait's caller vouches for the pointer.
        unsafe { self.note("begin", param) }
    }

    unsafe fn raw_set_parameter_normalized(&self, param: ParamPtr, normalized: f32) {
        // SAFETY: the trait's caller vouches for the pointer.
        unsafe {
            self.note("set", param);
            param._internal_set_normalized_value(normalized);
        }
    }

    unsafe fn raw_end_set_parameter(&self, param: ParamPtr) {
        // SAFETY: the trait's caller vouches for the pointer.
        unsafe { self.note("end", param) }
    }

    fn get_state(&self) -> PluginState {
        unreachable!("the editor leaves the saved state to the deck")
    }

    fn set_state(&self, _: PluginState) {
        unreachable!("the editor leaves the saved state to the deck")
    }

    fn request_restart(&self) {}
}
