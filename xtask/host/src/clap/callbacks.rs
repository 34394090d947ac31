//! What the plugin may ask of the host.

use std::cell::Cell;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::ThreadId;

use clack_extensions::audio_ports::{AudioPortRescanFlags, HostAudioPorts, HostAudioPortsImpl};
use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::thread_check::{HostThreadCheck, HostThreadCheckImpl};
use clack_host::prelude::*;

use crate::is_processing;

pub struct Host {
    main_thread: ThreadId,
    offers_gui: bool,
    pub wants_callback: AtomicBool,
    pub wanted_size: Mutex<Option<[u32; 2]>>,
}

#[derive(Default)]
pub struct MainThread {
    pub renamings: Cell<usize>,
}

impl Host {
    pub fn new(offers_gui: bool) -> Self {
        let main_thread = std::thread::current().id();
        Self { main_thread, offers_gui, wants_callback: false.into(), wanted_size: None.into() }
    }
}

impl HostHandlers for Host {
    type Shared<'a> = Self;
    type MainThread<'a> = MainThread;
    type AudioProcessor<'a> = ();

    fn declare_extensions(extensions: &mut HostExtensions<Self>, host: &Self) {
        extensions.register::<HostThreadCheck>().register::<HostAudioPorts>().register::<HostParams>();
        if host.offers_gui {
            extensions.register::<HostGui>();
        }
    }
}

impl SharedHandler<'_> for Host {
    fn request_restart(&self) {}
    fn request_process(&self) {}

    fn request_callback(&self) {
        self.wants_callback.store(true, Ordering::SeqCst);
    }
}

impl MainThreadHandler<'_> for MainThread {}

impl HostThreadCheckImpl for Host {
    fn is_main_thread(&self) -> bool {
        !is_processing() && std::thread::current().id() == self.main_thread
    }

    fn is_audio_thread(&self) -> bool {
        is_processing()
    }
}

impl HostAudioPortsImpl for MainThread {
    fn is_rescan_flag_supported(&self, flag: AudioPortRescanFlags) -> bool {
        flag == AudioPortRescanFlags::NAMES
    }

    fn rescan(&self, flags: AudioPortRescanFlags) {
        assert!(self.is_rescan_flag_supported(flags) && !is_processing(), "a rescan of {flags:?} is not allowed here");
        self.renamings.update(|count| count + 1);
    }
}

impl HostParamsImplShared for Host {
    fn request_flush(&self) {}
}

impl HostParamsImplMainThread for MainThread {
    fn rescan(&self, flags: ParamRescanFlags) {
        assert_eq!(flags, ParamRescanFlags::VALUES, "parameters keep their names and ranges");
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostGuiImpl for Host {
    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        *self.wanted_size.lock().unwrap() = Some([size.width, size.height]);
        Ok(())
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn resize_hints_changed(&self) {}
    fn closed(&self, _: bool) {}
}
