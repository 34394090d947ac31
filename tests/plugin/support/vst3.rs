//! One active instance of the plugin as a VST3, with everything that it has played.

use std::sync::LazyLock;

use scripted_host::Transport;
use scripted_host::vst3::{Binary, Plugin, Processor};

use super::session::{MAX_BLOCK, check_block, library_path};
use super::{BPM, Fixture, RATE, Recording};

/// An inactive instance in a host of this name.
pub fn vst3_plugin(host_name: &'static str) -> Plugin {
    static BINARY: LazyLock<Binary> = LazyLock::new(|| Binary::load(&library_path()).unwrap());
    BINARY.instantiate(host_name).unwrap()
}

pub struct Vst3Session {
    pub processor: Processor,
    pub plugin: Plugin,
    pub recording: Recording,
}

impl Vst3Session {
    pub fn new(fixture: &Fixture) -> Self {
        let plugin = vst3_plugin("Scripted host");
        plugin.load_state(&fixture.state).unwrap();
        Self { processor: plugin.activate(RATE, MAX_BLOCK).unwrap(), plugin, recording: Recording::default() }
    }

    /// Plays a block from this frame of a project at the tests' usual tempo.
    pub fn play(&mut self, frame: usize, frames: usize) {
        self.block(frames, Transport::steady(BPM, RATE, frame as i64));
    }

    /// Runs with the transport stopped, and returns both sides added.
    pub fn rest(&mut self, frames: usize) -> Vec<f32> {
        let start = self.recording.frames;
        for done in (0..frames).step_by(MAX_BLOCK) {
            self.block(MAX_BLOCK.min(frames - done), Transport::default());
        }
        self.recording.mono(start..start + frames)
    }

    pub fn block(&mut self, frames: usize, transport: Transport) {
        self.processor.process(frames, transport).unwrap();
        check_block(frames, [self.processor.main()].into_iter(), self.processor.event_frames().into_iter());
        let start = self.recording.frames;
        self.recording.midi.extend(self.processor.notes_out().into_iter().map(|(frame, note)| (start + frame, note)));
        self.recording.append([Some(self.processor.main())].into_iter());
    }
}
