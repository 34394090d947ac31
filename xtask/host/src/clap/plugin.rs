//! The main thread's side of a plugin instance.

use std::ffi::{CString, c_void};
use std::path::Path;
use std::sync::atomic::Ordering;

use anyhow::{Context, Result};
use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::audio_ports_config::PluginAudioPortsConfig;
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use clack_extensions::latency::PluginLatency;
use clack_extensions::note_ports::PluginNotePorts;
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::remote_controls::{PluginRemoteControls, RemoteControlsPageBuffer};
use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::state::PluginState;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use super::Processor;
use super::callbacks::{Host, MainThread};

/// A loaded `.clap`.
pub struct Binary(PluginEntry);

/// One instance of a binary's first plugin.
pub struct Plugin(PluginInstance<Host>);

/// A parameter as the host sees it.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// What automation refers to it by.
    pub id: u32,
    /// What the user calls it.
    pub name: String,
    /// Its values run from 0 to this.
    pub max: f64,
    /// Its value in a new instance.
    pub default: f64,
    /// The present value as the plugin prints it.
    pub text: String,
    /// Whether the host is to show it as a menu.
    pub is_list: bool,
}

/// A new value for a parameter.
#[derive(Clone, Copy, Debug)]
pub struct Change {
    /// Which parameter.
    pub id: u32,
    /// From 0 to its `max`.
    pub value: f64,
}

impl Binary {
    /// Loads a `.clap` bundle or a bare dynamic library.
    pub fn load(path: &Path) -> Result<Self> {
        // SAFETY: loading a library runs its code. The callers load only this project's own plugin.
        let entry = unsafe { PluginEntry::load(path) };
        entry.map(Self).with_context(|| format!("cannot load {}", path.display()))
    }

    /// The first plugin's ID.
    pub fn plugin_id(&self) -> Result<CString> {
        let factory = self.0.get_plugin_factory().context("no plugin factory")?;
        Ok(factory.plugin_descriptors().find_map(|plugin| plugin.id()).context("no plugin")?.to_owned())
    }

    /// Makes an inactive instance. The calling thread becomes its main thread.
    pub fn instantiate(&self) -> Result<Plugin> {
        self.instantiate_in(Host::new(true))
    }

    /// The same in a host that does not offer `clap.gui`, which is optional even if it opens editors.
    pub fn instantiate_without_gui(&self) -> Result<Plugin> {
        self.instantiate_in(Host::new(false))
    }

    fn instantiate_in(&self, host: Host) -> Result<Plugin> {
        let info = HostInfo::new("Scripted host", "Chipdeck", "", env!("CARGO_PKG_VERSION"))?;
        Ok(Plugin(PluginInstance::new(|_| host, |_| MainThread::default(), &self.0, &self.plugin_id()?, &info)?))
    }
}

impl Plugin {
    /// Restores a state from its JSON text, which nice-plug wants preceded by its length.
    pub fn load_state(&mut self, json: &[u8]) -> Result<()> {
        let stream = [&(json.len() as u64).to_le_bytes(), json].concat();
        Ok(self.extension::<PluginState>()?.load(&self.0.plugin_handle(), &mut stream.as_slice())?)
    }

    /// The state's JSON text.
    pub fn save_state(&mut self) -> Result<Vec<u8>> {
        let mut stream = Vec::new();
        self.extension::<PluginState>()?.save(&self.0.plugin_handle(), &mut stream)?;
        Ok(stream.split_off(size_of::<u64>()))
    }

    /// Activates the plugin and starts processing.
    pub fn activate(&mut self, rate: impl Into<f64>, max_frames: usize) -> Result<Processor> {
        let buses = self.outputs()?.len();
        let configuration = PluginAudioConfiguration {
            sample_rate: rate.into(),
            min_frames_count: 1,
            max_frames_count: max_frames as u32,
        };
        Processor::start(self.0.activate(|_, _| (), configuration)?, buses, max_frames)
    }

    /// Stops processing and deactivates the plugin.
    pub fn deactivate(&mut self, processor: Processor) {
        self.0.deactivate(processor.stop());
    }

    /// Runs what the plugin has put off for the main thread, if it has asked for that.
    pub fn idle(&mut self) {
        if self.0.access_shared_handler(|host| host.wants_callback.swap(false, Ordering::SeqCst)) {
            self.0.call_on_main_thread_callback();
        }
    }

    /// Whether the plugin offers an editor.
    pub fn has_editor(&self) -> bool {
        self.extension::<PluginGui>().is_ok()
    }

    /// Opens the editor in a window.
    ///
    /// # Safety
    /// `parent` must be the system's handle of a window that stays until the editor is closed.
    pub unsafe fn open_editor(&mut self, parent: *mut c_void) -> Result<()> {
        let gui = self.extension::<PluginGui>()?;
        let (plugin, api_type) = (self.0.plugin_handle(), GuiApiType::default_for_current_platform());
        let api_type = api_type.context("this system has no windows")?;
        gui.create(&plugin, GuiConfiguration { api_type, is_floating: false })?;
        // SAFETY: as the caller promises.
        unsafe { gui.set_parent(&plugin, Window::from_generic_ptr(api_type, parent)) }?;
        Ok(gui.show(&plugin)?)
    }

    /// Closes the editor.
    pub fn close_editor(&mut self) -> Result<()> {
        self.extension::<PluginGui>()?.destroy(&self.0.plugin_handle());
        Ok(())
    }

    /// The size that the editor has asked for since the last call.
    pub fn take_wanted_size(&self) -> Option<[u32; 2]> {
        self.0.access_shared_handler(|host| host.wanted_size.lock().unwrap().take())
    }

    /// How often the plugin has said that its buses have new names.
    pub fn renamings(&self) -> usize {
        self.0.access_handler(|host| host.renamings.get())
    }

    /// The pages for a controller's knobs: each one's name and its parameters' IDs.
    pub fn remote_pages(&mut self) -> Result<Vec<(String, Vec<u32>)>> {
        let pages = self.extension::<PluginRemoteControls>()?;
        let plugin = self.0.plugin_handle();
        let describe = |index| {
            let mut buffer = RemoteControlsPageBuffer::new();
            let page = pages.get(&plugin, index, &mut buffer).context("a page cannot be read")?;
            Ok((lossy(page.page_name), page.param_ids.iter().flatten().map(|id| id.get()).collect()))
        };
        (0..pages.count(&plugin)).map(describe).collect()
    }

    /// Every parameter, in the plugin's order.
    pub fn parameters(&mut self) -> Result<Vec<Parameter>> {
        let params = self.extension::<PluginParams>()?;
        let plugin = self.0.plugin_handle();
        let describe = |index| {
            let (mut info, mut text) = (ParamInfoBuffer::new(), [0; 64]);
            let info = params.get_info(&plugin, index, &mut info)?;
            let text = params.value_to_text(&plugin, info.id, params.get_value(&plugin, info.id)?, &mut text).ok()?;
            Some(Parameter {
                id: info.id.get(),
                name: lossy(info.name),
                max: info.max_value,
                default: info.default_value,
                text: lossy(text),
                is_list: info.flags.contains(ParamInfoFlags::IS_ENUM | ParamInfoFlags::IS_STEPPED),
            })
        };
        (0..params.count(&plugin)).map(|index| describe(index).context("a parameter cannot be read")).collect()
    }

    /// The change that typing `text` into the parameter of this name would make.
    pub fn change(&mut self, name: &str, text: &str) -> Result<Change> {
        let parameter = self.parameters()?.into_iter().find(|parameter| parameter.name == name);
        let id = parameter.with_context(|| format!("no parameter is called {name}"))?.id;
        let params = self.extension::<PluginParams>()?;
        let value = params.text_to_value(&self.0.plugin_handle(), ClapId::new(id), &CString::new(text)?);
        Ok(Change { id, value: value.with_context(|| format!("{name} cannot be {text}"))? })
    }

    /// The name and channel count of each output bus.
    pub fn outputs(&mut self) -> Result<Vec<(String, u32)>> {
        let ports = self.extension::<PluginAudioPorts>()?;
        let plugin = self.0.plugin_handle();
        let describe = |index| {
            ports
                .get(&plugin, index, false, &mut AudioPortInfoBuffer::new())
                .map(|bus| (lossy(bus.name), bus.channel_count))
        };
        (0..ports.count(&plugin, false)).map(|index| describe(index).context("a bus cannot be read")).collect()
    }

    /// The number of MIDI inputs and outputs.
    pub fn note_ports(&mut self) -> Result<[u32; 2]> {
        let ports = self.extension::<PluginNotePorts>()?;
        Ok([true, false].map(|is_input| ports.count(&self.0.plugin_handle(), is_input)))
    }

    /// Chooses among the plugin's bus layouts, while it is inactive.
    pub fn select_layout(&mut self, layout: u32) -> Result<()> {
        Ok(self.extension::<PluginAudioPortsConfig>()?.select(&self.0.plugin_handle(), ClapId::new(layout))?)
    }

    /// Announces a bounce.
    pub fn render_offline(&mut self) -> Result<()> {
        Ok(self.extension::<PluginRender>()?.set(&self.0.plugin_handle(), RenderMode::Offline)?)
    }

    /// The latency that the plugin reports, in frames.
    pub fn latency(&mut self) -> Result<u32> {
        Ok(self.extension::<PluginLatency>()?.get(&self.0.plugin_handle()))
    }

    fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> Result<E> {
        let extension = self.0.plugin_shared_handle().get_extension();
        extension.with_context(|| format!("the plugin lacks {}", std::any::type_name::<E>()))
    }
}

fn lossy(text: &[u8]) -> String {
    String::from_utf8_lossy(text).into_owned()
}
