//! Sends what the song plays to the host as MIDI, and sees to it that every note ends.

use nice_plug::context::process::SendEventError;
use nice_plug::prelude::{NoteEvent, ProcessContext};

use crate::engine::{Controls, Cue, Shifts};
use crate::midi::{Body, Message, Translator};
use crate::plugin::lifecycle::Chipdeck;
use crate::song::{Song, StemsBy};

const NOTE_OFF: u8 = 0x80;

#[derive(Default)]
pub struct MidiOut {
    /// What the translator's transposition was worked out from.
    transposed_for: Option<Shifts>,
    /// The stem that the translator sends alone.
    solo: Option<(usize, StemsBy)>,
    is_interrupted: bool,
    /// A bit for each key of each MIDI channel: notes that are on, and those whose note-off is yet to be sent.
    sounding: [u128; 16],
    overdue: [u128; 16],
}

impl MidiOut {
    /// Makes the next block begin as if to a new listener. For calls in which nothing can be sent.
    pub fn interrupt(&mut self) {
        self.is_interrupted = true;
        self.transposed_for = None;
    }

    /// Ends the notes in the next block, without the translator's help.
    pub fn end_all_notes(&mut self) {
        self.overdue.iter_mut().zip(std::mem::take(&mut self.sounding)).for_each(|(overdue, keys)| *overdue |= keys);
    }

    pub fn send_overdue(&mut self, context: &mut impl ProcessContext<Chipdeck>) {
        for (channel, overdue) in (0..).zip(&mut self.overdue) {
            while *overdue != 0 && offer([NOTE_OFF | channel, overdue.trailing_zeros() as u8, 0], 0, context) {
                *overdue &= *overdue - 1;
            }
        }
    }

    /// `stem` is the one to send alone.
    pub fn begin(
        &mut self,
        translator: &mut Translator,
        controls: &Controls,
        stem: Option<usize>,
        song: &Song,
        context: &mut impl ProcessContext<Chipdeck>,
    ) {
        let solo = stem.map(|stem| (stem, controls.stems_by));
        if std::mem::take(&mut self.is_interrupted) | (std::mem::replace(&mut self.solo, solo) != solo) {
            self.release(translator, 0, context);
            translator.set_solo(solo.map(|(stem, by)| (stem, &song.stems(by).map)), true);
        }
        let inputs = Some(Shifts::of(controls));
        if std::mem::replace(&mut self.transposed_for, inputs) != inputs {
            translator.set_transpose(&controls.transposition(song), &mut |message| self.send(message, 0, context));
        }
    }

    pub fn send_cues(
        &mut self,
        translator: &mut Translator,
        cues: &[(usize, Cue)],
        context: &mut impl ProcessContext<Chipdeck>,
    ) {
        for &(frame, cue) in cues {
            match cue {
                Cue::Event(event) => translator.translate(event, &mut |message| self.send(message, frame, context)),
                Cue::Interrupt => self.release(translator, frame, context),
            }
        }
    }

    pub fn release(&mut self, translator: &mut Translator, frame: usize, context: &mut impl ProcessContext<Chipdeck>) {
        translator.release(&mut |message| self.send(message, frame, context));
    }

    fn send(&mut self, message: Message, frame: usize, context: &mut impl ProcessContext<Chipdeck>) {
        let is_sent = offer(message.bytes(), frame, context);
        let channel = usize::from(message.address.channel % 16);
        match message.body {
            Body::NoteOn { key, .. } => self.sounding[channel] |= 1 << (key % 128),
            Body::NoteOff { key, .. } => {
                self.sounding[channel] &= !(1 << (key % 128));
                self.overdue[channel] |= u128::from(!is_sent) << (key % 128);
            }
            Body::Control(_) => {}
        }
    }
}

/// False if the host has no room for the message in this block.
fn offer(bytes: [u8; 3], frame: usize, context: &mut impl ProcessContext<Chipdeck>) -> bool {
    let Ok(event) = NoteEvent::from_midi(frame as u32, &bytes) else { return true };
    !matches!(context.try_send_event(event), Err((_, SendEventError::HostBufferFull)))
}
