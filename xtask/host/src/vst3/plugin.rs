//! The UI thread's side of a plugin instance.

use std::mem::zeroed;
use std::path::Path;
use std::ptr::null_mut;

use anyhow::{Context, Result};
use libloading::Library;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper, Interface};

use super::callbacks::Host;
use super::streams::{State, pointer_to};
use super::{Calls, Processor, check};

/// A loaded VST3 library.
pub struct Binary(Library);

/// One instance of a binary's first class.
pub struct Plugin {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    pub(super) controller: ComPtr<IEditController>,
    pub(super) host: ComWrapper<Host>,
}

/// An output bus as the host sees it.
#[derive(Clone, Debug)]
pub struct Output {
    /// What the user calls it.
    pub name: String,
    /// Whether it is `kMain`, and not `kAux`.
    pub is_main: bool,
}

/// A parameter as the host sees it.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// What automation refers to it by.
    pub id: u32,
    /// What the user calls it.
    pub name: String,
    /// From 0 to 1.
    pub default: f64,
    /// The present value, from 0 to 1.
    pub value: f64,
    /// Whether the host is to show it as a menu.
    pub is_list: bool,
}

impl Binary {
    /// Loads a bare dynamic library.
    pub fn load(path: &Path) -> Result<Self> {
        // SAFETY: loading a library runs its code. The callers load only this project's own plugin.
        unsafe { Library::new(path) }.map(Self).with_context(|| format!("cannot load {}", path.display()))
    }

    /// Makes an inactive instance in a host of this name. The calling thread becomes its UI thread.
    pub fn instantiate(&'static self, host_name: &'static str) -> Result<Plugin> {
        let host = ComWrapper::new(Host::new(host_name));
        // SAFETY: these are VST3's calls in their specified order, and every pointer outlives its call.
        unsafe {
            let entry = self.0.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory")?;
            let factory = ComPtr::from_raw(entry()).context("no plugin factory")?;
            let (mut class, mut instance): (PClassInfo, _) = (zeroed(), null_mut());
            check("getClassInfo", factory.getClassInfo(0, &mut class))?;
            factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut instance);
            let component = ComPtr::<IComponent>::from_raw(instance.cast()).context("no component")?;
            let processor = component.cast().context("no audio processor")?;
            let controller = component.cast::<IEditController>().context("no edit controller")?;
            check("initialize", component.initialize(pointer_to::<_, IHostApplication>(&host).cast()))?;
            check("setComponentHandler", controller.setComponentHandler(pointer_to(&host)))?;
            Ok(Plugin { component, processor, controller, host })
        }
    }
}

impl Plugin {
    /// Restores a state from its JSON text.
    pub fn load_state(&self, json: &[u8]) -> Result<()> {
        let state = ComWrapper::new(State::new(json));
        // SAFETY: the stream outlives the call.
        check("setState", unsafe { self.component.setState(pointer_to(&state)) })
    }

    /// Sets the plugin up for real time, activates it and starts processing.
    pub fn activate(&self, rate: u32, max_frames: usize) -> Result<Processor> {
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as _,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: max_frames as i32,
            sampleRate: rate.into(),
        };
        // SAFETY: these are VST3's calls in their specified order.
        unsafe {
            check("setupProcessing", self.processor.setupProcessing(&mut setup))?;
            check("setActive", self.component.setActive(1))?;
            check("setProcessing", self.processor.setProcessing(1))?;
        }
        Ok(Processor::new(self.component.clone(), self.processor.clone(), rate))
    }

    /// Every output bus of audio.
    pub fn outputs(&self) -> Result<Vec<Output>> {
        let (audio, output) = (MediaTypes_::kAudio as _, BusDirections_::kOutput as _);
        // SAFETY: zeros are a valid description, which the plugin fills in.
        unsafe {
            let describe = |index| {
                let mut bus: BusInfo = zeroed();
                check("getBusInfo", self.component.getBusInfo(audio, output, index, &mut bus))?;
                Ok(Output { name: text(&bus.name), is_main: bus.busType == BusTypes_::kMain as BusType })
            };
            (0..self.component.getBusCount(audio, output)).map(describe).collect()
        }
    }

    /// Every parameter, hidden ones too, in the plugin's order.
    pub fn parameters(&self) -> Result<Vec<Parameter>> {
        // SAFETY: zeros are a valid description, which the plugin fills in.
        unsafe {
            let describe = |index| {
                let mut info: ParameterInfo = zeroed();
                check("getParameterInfo", self.controller.getParameterInfo(index, &mut info))?;
                Ok(Parameter {
                    id: info.id,
                    name: text(&info.title),
                    default: info.defaultNormalizedValue,
                    value: self.controller.getParamNormalized(info.id),
                    is_list: info.flags & ParameterInfo_::ParameterFlags_::kIsList != 0,
                })
            };
            (0..self.controller.getParameterCount()).map(describe).collect()
        }
    }

    /// The ID of the parameter that stands for pitch bend on a MIDI channel.
    pub fn bend_parameter(&self, channel: i16) -> Result<u32> {
        let (mapping, mut id) = (self.controller.cast::<IMidiMapping>().context("no MIDI mapping")?, 0);
        // SAFETY: `id` outlives the call.
        let result =
            unsafe { mapping.getMidiControllerAssignment(0, channel, ControllerNumbers_::kPitchBend as _, &mut id) };
        check("getMidiControllerAssignment", result).map(|()| id)
    }

    /// Tells the UI thread's side of a change, as hosts do besides sending it with a block.
    pub fn show_change(&self, id: u32, value: f64) -> Result<()> {
        // SAFETY: the call takes no pointers.
        check("setParamNormalized", unsafe { self.controller.setParamNormalized(id, value) })
    }

    /// Whether the plugin asks to be run however long it has been silent.
    pub fn has_infinite_tail(&self) -> bool {
        // SAFETY: the call takes no pointers.
        unsafe { self.processor.getTailSamples() == kInfiniteTail }
    }

    /// All that the plugin has told the host so far.
    pub fn calls(&self) -> Calls {
        self.host.calls.lock().unwrap().clone()
    }
}

impl Drop for Plugin {
    fn drop(&mut self) {
        // SAFETY: the reverse of `initialize`.
        unsafe { self.component.terminate() };
    }
}

fn text(units: &String128) -> String {
    String::from_utf16_lossy(units.split(|&unit| unit == 0).next().unwrap_or_default())
}
