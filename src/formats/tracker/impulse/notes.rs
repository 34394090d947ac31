//! What a cell's note and number do: start a voice, end one, or turn it towards another pitch.

use super::super::output::{Output, Tone};
use super::super::score::{Cell, MAX_VOLUME, Note};
use super::channel::Turn;
use super::instrument::{Action, Duplicate, Instrument};
use super::voice::Voice;
use super::{RIGHT, SURROUND};

impl Turn<'_> {
    /// Notes the cell's note and number. False if the instrument has no sample for the note.
    pub fn map(&mut self, cell: Cell) -> bool {
        let channel = &mut *self.channel;
        if cell.note.is_none() && cell.instrument == 0 {
            return true;
        }
        channel.note = cell.note.unwrap_or(channel.note);
        channel.instrument = if cell.instrument == 0 { channel.instrument } else { cell.instrument };
        match channel.note {
            Note::Key(key) if self.tracker.instruments.is_some() && channel.instrument != 0 => {
                let instrument = self.tracker.instrument(channel.instrument);
                let [mapped, sample] = instrument.map_or([key, 0], |instrument| instrument.map[usize::from(key)]);
                (channel.mapped_note, channel.sample) = (Note::Key(mapped), sample);
                sample != 0
            }
            note => {
                (channel.mapped_note, channel.sample) = (note, channel.instrument);
                true
            }
        }
    }

    /// Plays the cell's note and number, and sets the volume or the pan that it holds.
    pub fn read_note(&mut self, cell: Cell, glides: bool) {
        let has_number = cell.instrument != 0;
        match (self.channel.mapped_note, self.sounding_voice()) {
            _ if cell.note.is_none() && !has_number => {}
            (_, Some(voice)) if glides => self.glide(voice, cell),
            (Note::Key(_), Some(voice)) if cell.note.is_none() && self.has_instrument(voice) => {}
            (Note::Key(key), _) => self.start_note(key),
            (Note::Off, Some(voice)) if has_number && self.tracker.has_old_effects => {
                self.outputs[voice].release(self.score);
                self.rewind_instrument(voice, None);
            }
            (ending, _) => self.end_note(ending),
        }
        if let Some(sample) = u16::from(self.channel.sample).checked_sub(1).filter(|_| has_number) {
            self.set_volume(self.score.sample(sample).volume);
        }
        match cell.volume {
            Some(volume @ ..=MAX_VOLUME) => self.set_volume(volume),
            Some(pan @ 128..=192) => self.set_pan(pan - 128),
            _ => {}
        }
    }

    fn has_instrument(&self, voice: usize) -> bool {
        self.voices[voice].instrument == self.channel.instrument
    }

    fn end_note(&mut self, ending: Note) {
        let action = match ending {
            Note::Cut => Action::Cut,
            Note::Off => Action::Release,
            _ => Action::Fade,
        };
        if let Some(voice) = self.own_voice() {
            self.voices[voice].take(action, self.score, &mut self.outputs[voice]);
        }
    }

    fn start_note(&mut self, key: u8) {
        let Some(number) = u16::from(self.channel.sample).checked_sub(1) else { return };
        let Note::Key(written_key) = self.channel.note else { return };
        let is_dying = |voice: usize| self.voices[voice].is_fading || self.outputs[voice].is_released;
        let carries = |&voice: &usize| self.has_instrument(voice) && !(self.tracker.is_from_modplug && is_dying(voice));
        let earlier = self.sounding_voice().filter(carries).map(|voice| self.voices[voice]);
        self.leave_voice(written_key, number);
        let sample = self.score.sample(number);
        let Some(index) = self.free_voice().filter(|_| !sample.frames.is_empty()) else { return };
        (self.channel.voice, self.channel.target) = (Some(index as u8), None);
        // Until the tick is over, a macro finds the level of the last note that had this voice.
        let level = self.outputs[index].level;
        self.outputs[index] = Output::silent(self.channel.number);
        self.outputs[index].level = level;
        self.outputs[index].start(self.score, number, 0);

        let setup = self.tracker.sample(number);
        if self.tracker.instruments.is_none() {
            self.channel.pan = setup.pan.unwrap_or(self.channel.pan);
        }
        let voice = &mut self.voices[index];
        *voice = Voice::new(self.channel.instrument, written_key);
        voice.set_hz(self.tracker.hz_of(key, sample.rate));
        voice.set_volume(self.channel.volume);
        voice.set_pan(self.channel.pan);
        voice.follows_its_instrument = earlier.is_some();
        self.apply_instrument(index, earlier.as_ref());
    }

    /// Gives the channel's voice its new-note action, and its duplicates theirs.
    fn leave_voice(&mut self, key: u8, sample: u16) {
        let (score, number) = (self.score, self.channel.instrument);
        if let Some(index) = self.own_voice() {
            let (voice, output) = (&mut self.voices[index], &mut self.outputs[index]);
            let is_silent = voice.volume == 0 || voice.channel_volume == 0 || voice.gain == 0.0;
            voice.take(if is_silent { Action::Cut } else { voice.new_note_action }, score, output);
            output.is_background = true;
        }
        let Some((kind, action)) = self.tracker.instrument(number).and_then(|it| it.duplicates) else { return };
        for (voice, output) in self.past_voices().filter(|(voice, _)| voice.instrument == number) {
            let is_duplicate = match kind {
                Duplicate::Key => voice.key == key,
                Duplicate::Sample => output.sample == Some(sample),
                Duplicate::Instrument => true,
            };
            if is_duplicate {
                voice.take(action, score, output);
            }
        }
    }

    /// One that is stopped; else one in the background that has run out, or the quietest there.
    fn free_voice(&self) -> Option<usize> {
        if self.tracker.instruments.is_none() {
            return Some(self.channel.number.into());
        }
        let loudness = |output: &Output| if output.is_sounding() { output.level } else { -1.0 };
        let background = self.outputs.iter().enumerate().filter(|(_, output)| output.is_background);
        let stopped = self.outputs.iter().position(|output| output.sample.is_none());
        stopped.or_else(|| Some(background.min_by(|(_, a), (_, b)| loudness(a).total_cmp(&loudness(b)))?.0))
    }

    /// Sets all of a voice that comes from its sample and the channel's instrument, apart from pitch and volume.
    fn apply_instrument(&mut self, index: usize, earlier: Option<&Voice>) {
        let Some(sample) = self.outputs[index].sample else { return };
        let instrument_volume = self.tracker.instrument(self.channel.instrument).map_or(128, |it| it.volume);
        self.voices[index].gain = f32::from(self.tracker.sample(sample).volume) * f32::from(instrument_volume) / 8192.0;
        self.rewind_instrument(index, earlier);
    }

    fn rewind_instrument(&mut self, index: usize, earlier: Option<&Voice>) {
        let (voice, output, channel) = (&mut self.voices[index], &mut self.outputs[index], &mut *self.channel);
        let Some(instrument) = self.tracker.instrument(channel.instrument) else { return };
        let setup = self.tracker.sample(u16::from(channel.sample).wrapping_sub(1));
        voice.instrument = channel.instrument;
        voice.rewind(instrument, earlier);
        let pan = setup.pan.or(instrument.pan).unwrap_or(channel.pan);
        channel.pan = if self.tracker.is_from_modplug { pan } else { channel.pan };
        voice.set_pan(separated(pan, voice.key, instrument));
        output.is_released = false;
        channel.cutoff = instrument.cutoff.unwrap_or(channel.cutoff);
        channel.resonance = instrument.resonance.unwrap_or(channel.resonance);
        output.level_swing = (self.globals.chance.next() * i32::from(instrument.random_volume)) as f32 / 12_800.0;
        output.pan_swing = (self.globals.chance.next() * i32::from(instrument.random_pan) / 32) as i16;
    }

    fn glide(&mut self, index: usize, cell: Cell) {
        let sample = u16::from(self.channel.sample).checked_sub(1).filter(|_| cell.instrument != 0);
        let has_changed = sample.is_some_and(|sample| self.change_under_glide(index, sample));
        let Some(playing) = self.outputs[index].sample.filter(|_| has_changed || cell.note.is_some()) else { return };
        match self.channel.mapped_note {
            Note::Key(key) => self.channel.target = Some(self.tracker.hz_of(key, self.score.sample(playing).rate)),
            ending => self.end_note(ending),
        }
    }

    /// False if the number leaves the voice as it is.
    fn change_under_glide(&mut self, index: usize, sample: u16) -> bool {
        let (voice, output) = (&mut self.voices[index], &mut self.outputs[index]);
        if let Note::Key(key) = self.channel.note {
            voice.key = key;
        }
        if self.tracker.has_compatible_portamento {
            self.channel.sample = output.sample.map_or(0, |playing| playing as u8 + 1);
        } else if output.sample != Some(sample) {
            (voice.vibrato_depth, output.is_released) = (0, false);
            output.tone = if self.tracker.instruments.is_some() { output.tone } else { Tone::Plain };
            output.start(self.score, sample, 0);
        } else if voice.instrument == self.channel.instrument {
            return false;
        }
        voice.instrument = self.channel.instrument;
        let earlier = Some(*voice).filter(|voice| voice.follows_its_instrument);
        self.apply_instrument(index, earlier.as_ref());
        true
    }
}

fn separated(pan: u8, key: u8, instrument: &Instrument) -> u8 {
    let offset = ((i32::from(key) - i32::from(instrument.pan_centre)) * i32::from(instrument.pan_separation)) >> 3;
    if pan == SURROUND { pan } else { (i32::from(pan) + offset).clamp(0, RIGHT.into()) as u8 }
}
