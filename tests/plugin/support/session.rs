//! One active instance of the plugin, with everything that it has played.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::LazyLock;

use scripted_host::Transport;
use scripted_host::clap::{Binary, Plugin, Processor};

use super::{BPM, Fixture, Mode, RATE, Recording, is_plain, trap};

pub const MAX_BLOCK: usize = 8192;
const USUAL_BLOCK: usize = 512;

/// The library that Cargo has built beside this test, or the bundle that `CHIPDECK_CLAP` names.
pub fn library_path() -> PathBuf {
    let beside_test = std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}chipdeck{DLL_SUFFIX}"));
    std::env::var_os("CHIPDECK_CLAP").map_or(beside_test, Into::into)
}

pub fn binary() -> &'static Binary {
    static BINARY: LazyLock<Binary> = LazyLock::new(|| Binary::load(&library_path()).unwrap());
    &BINARY
}

/// An instance with the main bus alone.
pub fn stereo_plugin() -> Plugin {
    let mut plugin = binary().instantiate().unwrap();
    plugin.select_layout(if is_plain() { 0 } else { 1 }).unwrap();
    plugin
}

/// Runs a block, and checks what must hold of every block.
pub fn run_block(processor: &mut Processor, frames: usize, transport: Option<Transport>) {
    processor.process(frames, transport).unwrap();
    check_block(frames, processor.buses(), processor.event_frames());
}

pub fn check_block<'a>(
    frames: usize,
    buses: impl Iterator<Item = [&'a [f32]; 2]>,
    events: impl Iterator<Item = usize>,
) {
    assert_eq!(trap::take_caught(), 0, "the audio thread allocated or freed");
    let is_clean = |side: &[f32]| side.iter().fold(true, |all, sample| all & (sample.is_normal() | (*sample == 0.0)));
    assert!(buses.flatten().all(is_clean), "a sample is unwritten, not finite or denormal");
    assert!(events.map(|frame| frame + 1).chain([frames]).is_sorted(), "events are out of order or outside the block");
}

pub struct Session {
    pub processor: Processor,
    pub plugin: Plugin,
    rate: f64,
    recording: Recording,
}

impl Session {
    pub fn activate(mut plugin: Plugin, rate: impl Into<f64>) -> Self {
        let rate = rate.into();
        Self { processor: plugin.activate(rate, MAX_BLOCK).unwrap(), plugin, rate, recording: Recording::default() }
    }

    pub fn empty() -> Self {
        Self::activate(binary().instantiate().unwrap(), RATE)
    }

    /// Loads the state first and then activates, as a host does that opens a project.
    pub fn open(state: &[u8], rate: impl Into<f64>) -> Self {
        let mut plugin = binary().instantiate().unwrap();
        plugin.load_state(state).unwrap();
        Self::activate(plugin, rate)
    }

    pub fn new(fixture: &Fixture) -> Self {
        Self::open(&fixture.state, RATE)
    }

    /// A fresh instance that has been told that it renders offline.
    pub fn bouncing(fixture: &Fixture) -> Self {
        let mut plugin = binary().instantiate().unwrap();
        plugin.load_state(&fixture.state).unwrap();
        plugin.render_offline().unwrap();
        Self::activate(plugin, RATE)
    }

    pub fn in_mode(mut self, mode: &Mode) -> Self {
        mode.parameters.iter().for_each(|(name, text)| self.set(name, text));
        self
    }

    /// Mutes the song, and lets MIDI play its parts.
    pub fn with_parts_alone(mut self) -> Self {
        self.set("MIDI in", "parts");
        (1..=32).for_each(|stem| self.set(&format!("Stem {stem} Mute"), "on"));
        self
    }

    pub fn reactivate(mut self, rate: u32) -> Self {
        self.plugin.deactivate(self.processor);
        Self::activate(self.plugin, rate)
    }

    /// Changes a parameter from the next block on.
    pub fn set(&mut self, name: &str, text: &str) {
        self.processor.send_change(self.plugin.change(name, text).unwrap());
    }

    pub fn block(&mut self, frames: usize, transport: Option<Transport>) {
        run_block(&mut self.processor, frames, transport);
        let start = self.recording.frames;
        self.recording.midi.extend(self.processor.midi_out().map(|(frame, message)| (start + frame, message)));
        self.recording.append(self.processor.buses().map(Some));
    }

    /// Plays these frames of a project, asking `next` for the length and the transport of the block at a frame.
    pub fn drive(
        &mut self,
        frames: Range<usize>,
        mut next: impl FnMut(i64) -> (usize, Option<Transport>),
    ) -> Recording {
        let mut frame = frames.start;
        while frame < frames.end {
            let (length, transport) = next(frame as i64);
            let length = length.min(frames.end - frame);
            self.block(length, transport);
            frame += length;
        }
        self.take()
    }

    pub fn play_at(&mut self, bpm: f64, frames: Range<usize>) -> Recording {
        let rate = self.rate;
        self.drive(frames, |frame| (USUAL_BLOCK, Some(Transport::steady(bpm, rate, frame))))
    }

    /// Plays these frames of a project at the tests' usual tempo.
    pub fn play(&mut self, frames: Range<usize>) -> Recording {
        self.play_at(BPM, frames)
    }

    /// Runs with the transport stopped at the project's start.
    pub fn rest(&mut self, frames: usize) -> Recording {
        let stopped = Transport { playing: false, ..Transport::steady(BPM, self.rate, 0) };
        self.drive(0..frames, |_| (USUAL_BLOCK, Some(stopped)))
    }

    /// Runs blocks of one length, each with the transport for its first frame, and sends `midi` at its frames.
    pub fn play_back(
        &mut self,
        midi: &[(usize, [u8; 3])],
        frames: usize,
        block: usize,
        transport: impl Fn(i64) -> Option<Transport>,
    ) -> Recording {
        let mut midi = midi.iter().peekable();
        for start in (0..frames).step_by(block) {
            while let Some(&(frame, message)) = midi.next_if(|(frame, _)| *frame < start + block) {
                self.processor.send_midi(frame - start, message);
            }
            self.block(block.min(frames - start), transport(start as i64));
        }
        self.take()
    }

    /// What has been played since this was last asked.
    pub fn take(&mut self) -> Recording {
        std::mem::take(&mut self.recording)
    }
}
