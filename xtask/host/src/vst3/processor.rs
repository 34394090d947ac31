//! The audio thread's side of a plugin instance.

use std::mem::zeroed;

use anyhow::Result;
use vst3::Steinberg::Vst::Event_::EventTypes_::{kNoteOffEvent, kNoteOnEvent};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_ as Flags;
use vst3::Steinberg::Vst::*;
use vst3::{ComPtr, ComWrapper};

use super::check;
use super::streams::{Change, Changes, Events, pointer_to};
use crate::Transport;
use crate::threads::as_audio_thread;

/// An active plugin and its buffers.
pub struct Processor {
    component: ComPtr<IComponent>,
    plugin: ComPtr<IAudioProcessor>,
    rate: f64,
    /// The beats at which the loop starts and ends, while it is on. Wrapping is up to the caller.
    pub loop_beats: Option<[f64; 2]>,
    /// Said in each block only, as Ardour does.
    pub is_offline: bool,
    /// Without buses, a block only delivers its events, however long it is.
    pub has_buses: bool,
    main: [Vec<f32>; 2],
    changes: Vec<ComWrapper<Change>>,
    input: ComWrapper<Events>,
    output: ComWrapper<Events>,
}

impl Processor {
    pub(super) fn new(component: ComPtr<IComponent>, plugin: ComPtr<IAudioProcessor>, rate: u32) -> Self {
        Self {
            component,
            plugin,
            rate: rate.into(),
            loop_beats: None,
            is_offline: false,
            has_buses: true,
            main: Default::default(),
            changes: Vec::new(),
            input: ComWrapper::new(Events::new()),
            output: ComWrapper::new(Events::new()),
        }
    }

    /// Queues a note-on, or with no velocity a note-off, for the start of the next block.
    pub fn send_note(&mut self, pitch: i16, velocity: f32) {
        // SAFETY: zeros are a valid event.
        let mut event: Event = unsafe { zeroed() };
        if velocity > 0.0 {
            event.r#type = kNoteOnEvent as u16;
            event.__field0.noteOn = NoteOnEvent { channel: 0, pitch, tuning: 0.0, velocity, length: 0, noteId: -1 };
        } else {
            event.r#type = kNoteOffEvent as u16;
            event.__field0.noteOff = NoteOffEvent { channel: 0, pitch, tuning: 0.0, velocity, noteId: -1 };
        }
        self.input.0.borrow_mut().push(event);
    }

    /// Queues a parameter's new value, from 0 to 1, for the start of the next block.
    pub fn send_change(&mut self, id: u32, value: f64) {
        self.send_change_at(0, id, value);
    }

    /// The same for any of its frames.
    pub fn send_change_at(&mut self, frame: usize, id: u32, value: f64) {
        self.changes.push(ComWrapper::new(Change { frame: frame as i32, id, value }));
    }

    /// Runs one block. The buffers start out as NaN, so a sample that the plugin fails to write shows.
    pub fn process(&mut self, frames: usize, transport: Transport) -> Result<()> {
        self.main = [vec![f32::NAN; frames], vec![f32::NAN; frames]];
        self.output.0.borrow_mut().clear();
        let mut channels = self.main.each_mut().map(Vec::as_mut_ptr);
        let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let mut bus = AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: buffers };
        let changes = ComWrapper::new(Changes(std::mem::take(&mut self.changes)));
        let mut context = self.context(transport);
        let mut data = ProcessData {
            processMode: if self.is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime } as _,
            numSamples: frames as i32,
            numOutputs: self.has_buses.into(),
            outputs: if self.has_buses { &raw mut bus } else { std::ptr::null_mut() },
            inputParameterChanges: pointer_to(&changes),
            inputEvents: pointer_to(&self.input),
            outputEvents: pointer_to(&self.output),
            processContext: &raw mut context,
            // SAFETY: zeros stand for 32-bit samples, and for no inputs.
            ..unsafe { zeroed() }
        };
        // SAFETY: all that `data` points to is alive, and the buffers hold `frames`.
        let result = as_audio_thread(|| unsafe { self.plugin.process(&mut data) });
        self.input.0.borrow_mut().clear();
        check("process", result)
    }

    fn context(&self, transport: Transport) -> ProcessContext {
        let flags = [
            (transport.playing, Flags::kPlaying),
            (transport.bpm.is_some(), Flags::kTempoValid),
            (transport.beat.is_some(), Flags::kProjectTimeMusicValid),
            (self.loop_beats.is_some(), Flags::kCycleActive | Flags::kCycleValid),
        ];
        let [start, end] = self.loop_beats.unwrap_or_default();
        ProcessContext {
            state: flags.into_iter().fold(0, |all, (is_set, flag)| if is_set { all | flag } else { all }) as _,
            sampleRate: self.rate,
            projectTimeSamples: (transport.seconds.unwrap_or(0.0) * self.rate).round() as i64,
            projectTimeMusic: transport.beat.unwrap_or(0.0),
            tempo: transport.bpm.unwrap_or(0.0),
            cycleStartMusic: start,
            cycleEndMusic: end,
            // SAFETY: zeros are valid for this C structure.
            ..unsafe { zeroed() }
        }
    }

    /// The last block of the main bus.
    pub fn main(&self) -> [&[f32]; 2] {
        self.main.each_ref().map(Vec::as_slice)
    }

    /// The frame of every event that the plugin sent in the last block.
    pub fn event_frames(&self) -> Vec<usize> {
        self.output.0.borrow().iter().map(|event| event.sampleOffset as usize).collect()
    }

    /// The note-ons among those, as MIDI messages, each with its frame.
    pub fn notes_out(&self) -> Vec<(usize, [u8; 3])> {
        let message = |event: &Event| {
            // SAFETY: the event's type says what its union holds.
            let NoteOnEvent { channel, pitch, velocity, .. } = unsafe { event.__field0.noteOn };
            (event.sampleOffset as usize, [0x90 | channel as u8, pitch as u8, (velocity * 127.0).round() as u8])
        };
        self.output.0.borrow().iter().filter(|event| event.r#type == kNoteOnEvent as u16).map(message).collect()
    }
}

impl Drop for Processor {
    fn drop(&mut self) {
        // SAFETY: the reverse of the activation.
        unsafe {
            self.plugin.setProcessing(0);
            self.component.setActive(0);
        }
    }
}
