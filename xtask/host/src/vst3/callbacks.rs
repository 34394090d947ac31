//! What the plugin may ask of the host.

use std::ffi::c_void;
use std::sync::Mutex;
use std::thread::ThreadId;

use vst3::Class;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use crate::{Edit, is_processing};

/// What the plugin has told the host.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Calls {
    /// The editor's gestures.
    pub edits: Vec<Edit>,
    /// How often it has said that its buses have new names.
    pub renamings: usize,
    /// Whether it has said that the project needs saving.
    pub is_dirty: bool,
    /// How many calls came on another thread than the UI's, or from within a block. VST3 forbids both.
    pub off_the_ui_thread: usize,
}

pub struct Host {
    pub name: &'static str,
    ui_thread: ThreadId,
    pub calls: Mutex<Calls>,
}

impl Host {
    pub fn new(name: &'static str) -> Self {
        Self { name, ui_thread: std::thread::current().id(), calls: Mutex::default() }
    }

    fn note(&self, call: impl FnOnce(&mut Calls)) -> tresult {
        let mut calls = self.calls.lock().unwrap();
        calls.off_the_ui_thread += usize::from(is_processing() || std::thread::current().id() != self.ui_thread);
        call(&mut calls);
        kResultOk
    }
}

impl Class for Host {
    type Interfaces = (IHostApplication, IComponentHandler, IComponentHandler2);
}

impl IHostApplicationTrait for Host {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        let mut units = self.name.encode_utf16();
        // SAFETY: the plugin passes room for a name.
        unsafe { name.write(std::array::from_fn(|_| units.next().unwrap_or(0))) };
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandlerTrait for Host {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note(|calls| calls.edits.push(Edit::Begin(id)))
    }

    unsafe fn performEdit(&self, id: ParamID, value: ParamValue) -> tresult {
        self.note(|calls| calls.edits.push(Edit::Set(id, value)))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note(|calls| calls.edits.push(Edit::End(id)))
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        assert_eq!(flags, RestartFlags_::kIoTitlesChanged, "any other restart would interrupt the user");
        self.note(|calls| calls.renamings += 1)
    }
}

impl IComponentHandler2Trait for Host {
    unsafe fn setDirty(&self, state: TBool) -> tresult {
        self.note(|calls| calls.is_dirty = state != 0)
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}
