//! Shows the editor, while it is open, what the audio thread plays.

use std::sync::Arc;

use nice_plug::prelude::Transport;

use crate::engine::{Block, Cue};
use crate::playback::{ChannelEvent, Event, MAX_CHANNELS, MAX_STEMS, Source, StemMap};
use crate::plugin::from_audio::{FromAudio, HostStatus, SoundingNote};
use crate::plugin::shared::Shared;

pub struct DisplayFeed {
    from_audio: Arc<FromAudio>,
    /// Read once a block, so that a block is reported whole or not at all.
    is_watched: bool,
    /// The latest note of each channel, while it is held.
    notes: [Option<SoundingNote>; MAX_CHANNELS],
}

impl DisplayFeed {
    pub fn new(shared: &Shared) -> Self {
        Self { from_audio: Arc::clone(&shared.from_audio), is_watched: false, notes: [None; MAX_CHANNELS] }
    }

    pub fn forget_notes(&mut self) {
        self.notes = [None; MAX_CHANNELS];
    }

    pub fn begin(&mut self, host: &Transport) {
        let was_watched = std::mem::replace(&mut self.is_watched, self.from_audio.is_watched());
        if !self.is_watched {
            return;
        }
        if !was_watched {
            self.forget_notes();
        }
        let small = |number: Option<i32>| u8::try_from(number?).ok().filter(|&number| number > 0);
        self.from_audio.show_host(HostStatus {
            playing: host.playing,
            bpm: host.tempo.filter(|&bpm| bpm > 0.0),
            metre: small(host.time_sig_numerator).zip(small(host.time_sig_denominator)),
            sample_rate: host.sample_rate as u32,
        });
    }

    pub fn observe(&mut self, block: &Block) {
        if !self.is_watched {
            return;
        }
        (0..MAX_STEMS).for_each(|stem| self.from_audio.show_audio(stem, block.frames(), block.stem(stem)));
        for &(_, cue) in block.cues() {
            match cue {
                Cue::Event(Event::Channel(channel, event)) => {
                    follow(&mut self.notes[usize::from(channel) % MAX_CHANNELS], event)
                }
                Cue::Event(_) => {}
                Cue::Interrupt => self.forget_notes(),
            }
        }
    }

    pub fn finish(&self, map: &StemMap) {
        if !self.is_watched {
            return;
        }
        let mut by_stem = [None; MAX_STEMS];
        for (channel, note) in (0..).zip(self.notes).filter_map(|(channel, note)| Some((channel, note?))) {
            by_stem[map.stem(Source { channel, instrument: note.instrument })].get_or_insert(note);
        }
        by_stem.into_iter().enumerate().for_each(|(stem, note)| self.from_audio.show_note(stem, note));
    }
}

fn follow(note: &mut Option<SoundingNote>, event: ChannelEvent) {
    *note = match event {
        ChannelEvent::NoteOn { pitch, instrument, .. } => Some(SoundingNote { pitch, instrument }),
        ChannelEvent::KeyOn { key, instrument, .. } => Some(SoundingNote { pitch: key.into(), instrument }),
        ChannelEvent::Pitch(pitch) => note.map(|note| SoundingNote { pitch, ..note }),
        ChannelEvent::NoteOff => None,
        ChannelEvent::KeyOff { key, .. } => note.filter(|note| note.pitch != f32::from(key)),
        ChannelEvent::Level(_) | ChannelEvent::Pan(_) | ChannelEvent::Control(_) => return,
    };
}
