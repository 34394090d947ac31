//! Plays the song's instruments from MIDI input, on any channel, and from the editor's auditions.

use std::sync::Arc;

use nice_plug::prelude::{NoteEvent, ProcessContext};

use crate::engine::Keyboard;
use crate::playback::InstrumentId;
use crate::plugin::from_audio::FromAudio;
use crate::plugin::lifecycle::Chipdeck;
use crate::plugin::shared::Shared;
use crate::plugin::to_audio::ToAudio;
use crate::sound::MAX_FRAMES;

const BANK_SELECT: u8 = 0;
const SUSTAIN: u8 = 64;
const ALL_SOUND_OFF: u8 = 120;
const RESET_CONTROLLERS: u8 = 121;
/// The mode messages above it end all notes too.
const ALL_NOTES_OFF: u8 = 123;

const BEND_SEMITONES: f32 = 2.0;
const AUDITION_VELOCITY: f32 = 100.0 / 127.0;

/// The time that the level takes from silence to unity.
const GLIDE_SECONDS: f32 = 0.01;

pub struct Live {
    to_audio: Arc<ToAudio>,
    from_audio: Arc<FromAudio>,
    /// A bit for each key that the editor has sounded.
    auditions: u128,
    /// Program changes count from 128 times this.
    bank: InstrumentId,
    gain: f32,
}

impl Live {
    pub fn new(shared: &Shared) -> Self {
        Self {
            to_audio: Arc::clone(&shared.to_audio),
            from_audio: Arc::clone(&shared.from_audio),
            auditions: 0,
            bank: 0,
            gain: 1.0,
        }
    }

    /// Adds the block's live notes to `main`, each from its own frame. The song has this many `instruments`.
    pub fn play(
        &mut self,
        keyboard: &mut Keyboard,
        instruments: usize,
        gain: f32,
        [left, right]: [&mut [f32]; 2],
        context: &mut impl ProcessContext<Chipdeck>,
    ) {
        if !keyboard.is_sounding() {
            self.gain = gain;
        }
        self.to_audio.take_auditions(&mut self.auditions, |key, is_down| match is_down {
            true => press(keyboard, &self.to_audio, instruments, key, AUDITION_VELOCITY),
            false => keyboard.note_off(key),
        });
        let glide = 1.0 / (GLIDE_SECONDS * context.transport().sample_rate);
        let mut frame = 0;
        loop {
            let event = context.next_event();
            let end = event.as_ref().map_or(usize::MAX, |event| event.timing() as usize).clamp(frame, left.len());
            self.sound(keyboard, gain, glide, [&mut left[frame..end], &mut right[frame..end]]);
            frame = end;
            let Some(event) = event else { return };
            self.obey(event, keyboard, instruments);
        }
    }

    fn sound(&mut self, keyboard: &mut Keyboard, gain: f32, glide: f32, [left, right]: [&mut [f32]; 2]) {
        let pieces = left.chunks_mut(MAX_FRAMES).zip(right.chunks_mut(MAX_FRAMES));
        for (left, right) in pieces {
            if !keyboard.is_sounding() {
                return;
            }
            let mut live = [[0.0; MAX_FRAMES]; 2];
            keyboard.add_to(live.each_mut().map(|side| &mut side[..left.len()]));
            for (frame, (left, right)) in left.iter_mut().zip(right).enumerate() {
                self.gain = gain.max(self.gain - glide).min(self.gain + glide);
                *left += live[0][frame] * self.gain;
                *right += live[1][frame] * self.gain;
            }
        }
    }

    fn obey(&mut self, event: NoteEvent<()>, keyboard: &mut Keyboard, instruments: usize) {
        match event {
            NoteEvent::NoteOn { key, velocity, .. } => {
                press(keyboard, &self.to_audio, instruments, key.number_or_middle_c(), velocity);
            }
            NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => match key.number() {
                Some(key) => keyboard.note_off(key),
                None => keyboard.all_off(),
            },
            // The centre of the 14 bits, 8192, is not quite half of their range.
            NoteEvent::MidiPitchBend { value, .. } => {
                keyboard.bend(((value * 16383.0).round() / 8192.0 - 1.0) * BEND_SEMITONES);
            }
            NoteEvent::MidiCC { cc, value, .. } => self.control(cc, (value * 127.0).round() as u8, keyboard),
            NoteEvent::MidiProgramChange { program, .. } => {
                let instrument = self.bank * 128 + InstrumentId::from(program);
                if usize::from(instrument) < instruments {
                    self.to_audio.set_live_instrument(instrument);
                    self.from_audio.show_controls_moved();
                }
            }
            _ => {}
        }
    }

    fn control(&mut self, controller: u8, value: u8, keyboard: &mut Keyboard) {
        match controller {
            BANK_SELECT => self.bank = value.into(),
            SUSTAIN => keyboard.sustain(value >= 64),
            RESET_CONTROLLERS => {
                keyboard.sustain(false);
                keyboard.bend(0.0);
            }
            ALL_SOUND_OFF | ALL_NOTES_OFF.. => keyboard.all_off(),
            _ => {}
        }
    }
}

fn press(keyboard: &mut Keyboard, to_audio: &ToAudio, instruments: usize, key: u8, velocity: f32) {
    if let Some(last) = instruments.checked_sub(1) {
        keyboard.note_on(to_audio.live_instrument().min(last as InstrumentId), key, velocity);
    }
}
