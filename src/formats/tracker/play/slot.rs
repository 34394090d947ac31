//! The sampler's notes for one of the sequencer's voices.

use super::super::Module;
use super::super::output::{Output, Tone};
use crate::playback::{Source, Transpose};
use crate::sound::sampler::SampleNote;

/// How long looping samples take to die away when the song ends.
const ENDING_SECONDS: f64 = 0.05;

#[derive(Clone, Copy, Default)]
pub struct Slot {
    /// The present note and the one that it replaced, which is fading out, each with its place among the channels.
    pub notes: [(SampleNote, u8); 2],
    /// What the present note's filter was made for.
    tone: Tone,
    was_frozen: bool,
}

pub fn source(module: &Module, lane: u8, sample: u16) -> Source {
    Source { channel: lane, instrument: module.sounds.of_sample(sample).map_or(0, |sound| sound.instrument) }
}

impl Slot {
    /// `seconds` is the length of the tick.
    pub fn follow(&mut self, output: &Output, module: &Module, transpose: &Transpose, rate: u32, seconds: f64) {
        let (bank, mixing) = (&module.sounds.recordings[..], &module.mixing);
        let Some(sample) = output.sample.map(|sample| module.sounds.recording_of(sample)) else { return self.retire() };
        // The level has to fall before the note stands still, or it would click.
        let (is_frozen, gains) = (output.hz == 0.0, mixing.gains(output.heard_pan()));
        let level = if is_frozen { 0.0 } else { output.heard_level() };
        if let Some((sample, frame)) = output.started_at.map(|frame| (sample, frame)).or(self.late_swap(output, module))
        {
            self.retire();
            let frame = (f64::from(frame) * module.sounds.speed_of(sample)) as u32;
            let note = SampleNote::start(bank, sample, frame, level, gains, rate);
            (self.notes[0], self.tone) = ((note, module.lanes[usize::from(output.channel)]), output.tone);
            self.notes[0].0.filter = mixing.filter(output.tone, rate);
        }
        let (note, lane) = &mut self.notes[0];
        if note.reader.is_over() {
            return;
        }
        note.queue(output.successor.map(|sample| module.sounds.recording_of(sample)));
        note.switch(bank, if output.successor.is_some() { note.recording() } else { sample }, !output.is_released);
        if std::mem::replace(&mut self.was_frozen, is_frozen) || !is_frozen {
            let hz = f64::from(output.hz) * module.sounds.speed_of(note.recording());
            note.reader.set_rate(hz * transpose.ratio(source(module, *lane, note.recording())));
        }
        if output.level_glides && level > 0.0 {
            note.reader.glide_to(level, seconds);
        } else {
            note.reader.set_level(level);
        }
        note.set_gains(gains);
        if std::mem::replace(&mut self.tone, output.tone) != output.tone {
            note.filter = mixing.filter(output.tone, rate);
        }
    }

    pub fn end_song(&mut self, module: &Module) {
        let (note, _) = &mut self.notes[0];
        if note.loops(&module.sounds.recordings) {
            note.reader.stop_over(ENDING_SECONDS);
        }
    }

    /// At a slower tempo a sample can be over before the sequencer names the loop that is to follow it.
    fn late_swap(&self, output: &Output, module: &Module) -> Option<(u16, u32)> {
        let successor = output.successor.filter(|_| self.notes[0].0.reader.is_over())?;
        Some((successor, module.score.sample(successor).looped.as_ref()?.frames.start as u32))
    }

    fn retire(&mut self) {
        if !self.notes[0].0.reader.is_over() {
            self.notes = [Default::default(), self.notes[0]];
            self.notes[1].0.reader.stop();
        }
    }
}
