//! The sequencer with a sampler voice on each channel.

use std::sync::Arc;

use super::super::Module;
use super::super::score::{MAX_VOLUME, Pan};
use super::driver::DriverState;
use super::{Output, PsmDriver};
use crate::playback::{Driver, Events, Flow, Machine, Snapshot, Source, Stems, Tick, Transpose};
use crate::sound::MAX_FRAMES;
use crate::sound::sampler::SampleReader;

/// How long looping samples take to die away when the song ends.
const ENDING_SECONDS: f64 = 0.05;

pub struct PsmMachine {
    driver: PsmDriver,
    /// Per channel, the present note and the one that it replaced, which is fading out.
    notes: Vec<[Note; 2]>,
    transpose: Transpose,
    output_rate: u32,
    scratch: Box<Scratch>,
}

#[repr(align(64))]
struct Scratch([f32; MAX_FRAMES]);

struct Saved {
    driver: DriverState,
    notes: Vec<[Note; 2]>,
}

#[derive(Clone, Copy, Default)]
struct Note {
    reader: SampleReader,
    source: Source,
    gains: [f32; 2],
}

impl PsmMachine {
    pub fn new(module: Arc<Module>, subsong: usize, output_rate: u32) -> Self {
        Self {
            notes: vec![[Note::default(); 2]; module.score.channels],
            driver: PsmDriver::new(module, subsong),
            transpose: Transpose::default(),
            output_rate,
            scratch: Box::new(Scratch([0.0; MAX_FRAMES])),
        }
    }

    fn follow_sequencer(&mut self, has_ended: bool) {
        let module = &*self.driver.module;
        let outputs = self.driver.state.sequencer.outputs();
        for (([note, replaced], output), channel) in self.notes.iter_mut().zip(outputs).zip(0..) {
            if output.started_at.is_some() || output.sample.is_none() {
                if !note.reader.is_over() {
                    *replaced = *note;
                    replaced.reader.stop();
                }
                *note = Note::start(channel, output, module, self.output_rate).unwrap_or_default();
            }
            if note.reader.is_over() {
                continue;
            }
            let sound = &module.sounds[note.source.instrument];
            note.reader.set_rate(f64::from(output.hz) * self.transpose.ratio(note.source) * sound.speed);
            note.reader.set_level(level(output));
            if has_ended && sound.waveform.loops() {
                note.reader.stop_over(ENDING_SECONDS);
            }
        }
    }
}

impl Note {
    fn start(channel: u8, output: &Output, module: &Module, output_rate: u32) -> Option<Self> {
        let (instrument, sound) = module.sounds.by_number(output.sample?)?;
        let offset = (f64::from(output.started_at?) * sound.speed) as u32;
        Some(Self {
            reader: SampleReader::start(&sound.waveform, offset, level(output), output_rate),
            source: Source { channel, instrument },
            gains: pan_gains(output.pan, module.centres_surround).map(|gain| gain * module.gain()),
        })
    }
}

fn level(output: &Output) -> f32 {
    f32::from(output.volume) / f32::from(MAX_VOLUME)
}

/// The law of MASI's mixer: the near side stays at full level while the far side falls.
fn pan_gains(pan: Pan, centres_surround: bool) -> [f32; 2] {
    match pan {
        Pan::Surround if !centres_surround => [1.0, -1.0],
        Pan::Surround | Pan::At(0) => [1.0, 1.0],
        Pan::At(position @ ..0) => [1.0, (127.0 + f32::from(position)).max(0.0) / 128.0],
        Pan::At(position) => [(129.0 - f32::from(position)) / 128.0, 1.0],
    }
}

fn sounding(notes: &mut [[Note; 2]]) -> impl Iterator<Item = &mut Note> {
    notes.as_flattened_mut().iter_mut().filter(|note| !note.reader.is_over())
}

impl Driver for PsmMachine {
    fn tick(&mut self, events: &mut dyn Events) -> Tick {
        let tick = self.driver.tick(events);
        self.follow_sequencer(tick.flow == Flow::Ended);
        tick
    }

    fn chase(&self, events: &mut dyn Events) {
        self.driver.chase(events);
    }
}

impl Machine for PsmMachine {
    fn render(&mut self, frames: usize, stems: &mut Stems) {
        let module = &*self.driver.module;
        let scratch = &mut self.scratch.0[..frames.min(MAX_FRAMES)];
        for note in sounding(&mut self.notes) {
            let waveform = &module.sounds[note.source.instrument].waveform;
            let audible = note.reader.render(waveform, module.interpolation, scratch);
            stems.add(note.source, 0, &scratch[..audible], note.gains);
        }
    }

    fn advance(&mut self, frames: usize) {
        for note in sounding(&mut self.notes) {
            note.reader.advance(&self.driver.module.sounds[note.source.instrument].waveform, frames);
        }
    }

    fn set_transpose(&mut self, transpose: &Transpose) {
        self.transpose = *transpose;
    }

    fn save(&self) -> Snapshot {
        let heap_bytes = self.driver.state.heap_bytes() + size_of_val(&self.notes[..]);
        Snapshot::new(Saved { driver: self.driver.state.clone(), notes: self.notes.clone() }, heap_bytes)
    }

    fn restore(&mut self, snapshot: &Snapshot) {
        if let Some(saved) = snapshot.downcast_ref::<Saved>() {
            self.driver.state.copy_from(&saved.driver);
            self.notes.clone_from(&saved.notes);
        }
    }
}
