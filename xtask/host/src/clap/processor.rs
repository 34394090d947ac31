//! The audio thread's side of a plugin instance.

use std::ptr::null_mut;

use anyhow::{Result, anyhow};
use clack_host::events::event_types::{MidiEvent, ParamValueEvent};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use clap_sys::audio_buffer::clap_audio_buffer;

use super::Change;
use super::callbacks::Host;
use crate::threads::as_audio_thread;
use crate::{Edit, Transport};

/// Room for the plugin's events, so that receiving them does not allocate.
const OUTPUT_EVENTS: usize = 1 << 14;

/// The ways in which hosts pass every output bus after the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StemBuses {
    /// With memory for both channels.
    Active,
    /// With two null pointers.
    NullChannels,
    /// With a channel count of zero.
    NoChannels,
    /// Not at all.
    Absent,
}

/// An active plugin and its buffers.
pub struct Processor {
    plugin: StartedPluginAudioProcessor<Host>,
    /// How the next blocks pass the stem buses.
    pub stem_buses: StemBuses,
    /// The beats at which the loop starts and ends, while it is on. Wrapping is up to the caller.
    pub loop_beats: Option<[f64; 2]>,
    buses: Vec<[Vec<f32>; 2]>,
    frames: usize,
    input: EventBuffer,
    output: EventBuffer,
}

impl Processor {
    pub(crate) fn start(plugin: StoppedPluginAudioProcessor<Host>, buses: usize, max_frames: usize) -> Result<Self> {
        Ok(Self {
            plugin: as_audio_thread(|| plugin.start_processing()).map_err(|error| anyhow!("{error}"))?,
            stem_buses: StemBuses::Active,
            loop_beats: None,
            buses: vec![[vec![0.0; max_frames], vec![0.0; max_frames]]; buses],
            frames: 0,
            input: EventBuffer::new(),
            output: EventBuffer::with_capacity(OUTPUT_EVENTS),
        })
    }

    pub(crate) fn stop(self) -> StoppedPluginAudioProcessor<Host> {
        as_audio_thread(|| self.plugin.stop_processing())
    }

    /// Tells the plugin to forget what it was playing.
    pub fn reset(&mut self) {
        as_audio_thread(|| self.plugin.reset());
    }

    /// Queues a MIDI message for a frame of the next block. Events must be queued in order of their frames.
    pub fn send_midi(&mut self, frame: usize, message: [u8; 3]) {
        self.input.push(&MidiEvent::new(frame as u32, 0, message));
    }

    /// Queues a parameter change for the start of the next block.
    pub fn send_change(&mut self, change: Change) {
        self.send_change_at(0, change);
    }

    /// The same for any of its frames.
    pub fn send_change_at(&mut self, frame: usize, change: Change) {
        self.input.push(&ParamValueEvent::new(frame as u32, ClapId::new(change.id), Pckn::match_all(), change.value));
    }

    /// Queues a jump or a tempo change for a frame of the next block.
    pub fn send_transport(&mut self, frame: usize, transport: Transport) {
        self.input.push(&transport.event(frame as u32, self.loop_beats));
    }

    /// Runs one block. The buffers start out as NaN, so a sample that the plugin fails to write shows.
    pub fn process(&mut self, frames: usize, transport: Option<Transport>) -> Result<()> {
        self.frames = frames;
        self.output.clear();
        let active = if self.stem_buses == StemBuses::Active { self.buses.len() } else { 1 };
        let mut channels = vec![[null_mut(); 2]; self.buses.len()];
        for (pointers, bus) in channels.iter_mut().zip(&mut self.buses[..active]) {
            bus.iter_mut().for_each(|side| side[..frames].fill(f32::NAN));
            *pointers = bus.each_mut().map(Vec::as_mut_ptr);
        }
        let mut buses: Vec<_> = channels.iter_mut().map(stereo_bus).collect();
        match self.stem_buses {
            StemBuses::Active | StemBuses::NullChannels => {}
            StemBuses::NoChannels => buses[1..].iter_mut().for_each(|bus| bus.channel_count = 0),
            StemBuses::Absent => buses.truncate(1),
        }
        // SAFETY: each pointer is null or has room for `frames`, and the memory outlives the call.
        let mut outputs = unsafe { OutputAudioBuffers::from_raw_buffers(&mut buses, frames as u32) };
        let (input, mut output) = (self.input.as_input(), self.output.as_output());
        let transport = transport.map(|transport| transport.event(0, self.loop_beats));
        let no_inputs = InputAudioBuffers::empty();
        as_audio_thread(|| {
            self.plugin.process(&no_inputs, &mut outputs, &input, &mut output, None, transport.as_ref())
        })?;
        self.input.clear();
        Ok(())
    }

    /// The last block of each output bus, the main one first.
    pub fn buses(&self) -> impl Iterator<Item = [&[f32]; 2]> {
        let active = if self.stem_buses == StemBuses::Active { self.buses.len() } else { 1 };
        self.buses[..active].iter().map(|bus| bus.each_ref().map(|side| &side[..self.frames]))
    }

    /// The frame of every event that the plugin sent in the last block.
    pub fn event_frames(&self) -> impl Iterator<Item = usize> {
        self.output.iter().map(|event| event.header().time() as usize)
    }

    /// The editor's gestures that the plugin reported in the last block.
    pub fn edits(&self) -> impl Iterator<Item = Edit> {
        self.output.iter().filter_map(|event| match event.as_core_event()? {
            CoreEventSpace::ParamGestureBegin(begin) => Some(Edit::Begin(begin.param_id()?.get())),
            CoreEventSpace::ParamValue(set) => Some(Edit::Set(set.param_id()?.get(), set.value())),
            CoreEventSpace::ParamGestureEnd(end) => Some(Edit::End(end.param_id()?.get())),
            _ => None,
        })
    }

    /// The MIDI messages that the plugin sent in the last block, each with its frame.
    pub fn midi_out(&self) -> impl Iterator<Item = (usize, [u8; 3])> {
        let note = |status: u8, target: Pckn, velocity: f64| {
            [status | target.raw_channel() as u8, target.raw_key() as u8, (velocity * 127.0).round() as u8]
        };
        self.output.iter().filter_map(move |event| {
            let message = match event.as_core_event()? {
                CoreEventSpace::NoteOn(on) => note(0x90, on.pckn(), on.velocity()),
                CoreEventSpace::NoteOff(off) => note(0x80, off.pckn(), off.velocity()),
                CoreEventSpace::Midi(midi) => midi.data(),
                _ => return None,
            };
            Some((event.header().time() as usize, message))
        })
    }
}

fn stereo_bus(channels: &mut [*mut f32; 2]) -> clap_audio_buffer {
    clap_audio_buffer {
        data32: channels.as_mut_ptr(),
        data64: null_mut(),
        channel_count: 2,
        latency: 0,
        constant_mask: 0,
    }
}
