//! Plays the song's instruments from MIDI input, as one instrument or as the song's parts, and from the editor's
//! auditions.

use std::ops::Range;
use std::sync::Arc;

use nice_plug::prelude::NoteEvent;

use super::sockets::Sockets;
use crate::engine::{Controls, InPart, Keyboard, Strike};
use crate::input::Rules;
use crate::midi::{BARE_SOUND, Part, Program};
use crate::playback::{Control, InstrumentId};
use crate::plugin::from_audio::FromAudio;
use crate::plugin::handover::Rig;
use crate::plugin::params::MidiIn;
use crate::plugin::shared::Shared;
use crate::plugin::to_audio::ToAudio;
use crate::song::StemsBy;
use crate::sound::general_midi::CHANNELS;
use crate::sound::general_midi::controller::{ALL_NOTES_OFF, ALL_SOUND_OFF, BANK_SELECT, CENTRE, SUSTAIN};

const AUDITION_VELOCITY: f32 = 100.0 / 127.0;

/// What a MIDI channel has been told about its sound.
#[derive(Clone, Copy, Default)]
struct Selection {
    bank: Option<u8>,
    /// With the instrument that the user had chosen for the part when it came. A later choice overrules it.
    program: Option<(Program, Option<InstrumentId>)>,
    is_bare: bool,
}

pub struct Live {
    to_audio: Arc<ToAudio>,
    from_audio: Arc<FromAudio>,
    /// A bit for each key that the editor has sounded.
    auditions: u128,
    mode: MidiIn,
    stems_by: StemsBy,
    /// The song's, or none once it is unloaded.
    instruments: usize,
    selections: [Selection; CHANNELS],
}

impl Live {
    pub fn new(shared: &Shared) -> Self {
        Self {
            to_audio: Arc::clone(&shared.to_audio),
            from_audio: Arc::clone(&shared.from_audio),
            auditions: 0,
            mode: MidiIn::Instrument,
            stems_by: StemsBy::Channel,
            instruments: 0,
            selections: Default::default(),
        }
    }

    pub fn reset(&mut self) {
        self.selections = Default::default();
    }

    /// Comes first in each block.
    pub fn begin(&mut self, rig: &mut Rig, mode: MidiIn, stems_by: StemsBy, is_loaded: bool) {
        self.instruments = if is_loaded { rig.player.song().metadata().instruments.len() } else { 0 };
        self.stems_by = stems_by;
        if std::mem::replace(&mut self.mode, mode) != mode {
            rig.keyboard.all_off();
            rig.keyboard.forget_controllers();
            self.reset();
        }
        let instrument = self.live_instrument();
        self.to_audio.take_auditions(&mut self.auditions, |key, is_down| match instrument.filter(|_| is_down) {
            Some(instrument) => rig.keyboard.note_on(instrument, key, AUDITION_VELOCITY),
            None => rig.keyboard.note_off(key),
        });
    }

    /// Adds the live notes of these frames of the block.
    pub fn sound(keyboard: &mut Keyboard, controls: &Controls, frames: Range<usize>, sockets: &mut Sockets) {
        if frames.is_empty() {
            return;
        }
        keyboard.render(frames.len(), controls, |stem, at, sides| sockets.add_note(stem, frames.start + at, sides));
    }

    /// Acts from the next frame that is sounded. Where keys play slices, it does nothing.
    pub fn obey(&mut self, event: NoteEvent<()>, rig: &mut Rig) {
        let is_of_parts = match self.mode {
            MidiIn::Instrument => false,
            MidiIn::Parts => true,
            MidiIn::Sections | MidiIn::Bars | MidiIn::Beats => return,
        };
        // One instrument listens on all channels as if they were one. A note may end on every channel at once.
        let named = if is_of_parts { channel_of(&event) } else { Some(0) };
        let (channel, channels) = (named.unwrap_or(0), named.map_or(0..CHANNELS as u8, |named| named..named + 1));
        match event {
            NoteEvent::NoteOn { key, velocity, .. } => {
                let key = key.number_or_middle_c();
                let sound = match is_of_parts {
                    true => self.sound_in_part(channel, key, rig).map(|(instrument, part)| (instrument, Some(part))),
                    false => self.live_instrument().map(|instrument| (instrument, None)),
                };
                if let Some((instrument, part)) = sound {
                    rig.keyboard.strike(Strike { midi_channel: channel, key, velocity, instrument, part });
                }
            }
            NoteEvent::NoteOff { key, .. } | NoteEvent::Choke { key, .. } => {
                channels.for_each(|channel| match key.number() {
                    Some(key) => rig.keyboard.lift(channel, key),
                    None => rig.keyboard.control(channel, Control::Controller { number: ALL_NOTES_OFF, value: 0 }),
                });
            }
            NoteEvent::MidiPitchBend { value, .. } => {
                rig.keyboard.control(channel, Control::Bend((value.clamp(0.0, 1.0) * 16383.0).round() as u16));
            }
            NoteEvent::MidiCC { cc, value, .. } => {
                self.control(channel, cc, (value.clamp(0.0, 1.0) * 127.0).round() as u8, rig);
            }
            NoteEvent::MidiProgramChange { program, .. } if is_of_parts => {
                let chosen = self.chosen_instrument(self.part(channel, rig));
                let selection = &mut self.selections[usize::from(channel)];
                selection.program = Some((Program { bank: selection.bank, number: program }, chosen));
            }
            NoteEvent::MidiProgramChange { program, .. } => {
                let instrument = usize::from(self.selections[0].bank.unwrap_or(0)) * 128 + usize::from(program);
                if instrument < self.instruments {
                    self.to_audio.set_live_instrument(instrument as InstrumentId);
                    self.from_audio.show_controls_moved();
                }
            }
            _ => {}
        }
    }

    fn control(&mut self, channel: u8, number: u8, value: u8, rig: &mut Rig) {
        let selection = &mut self.selections[usize::from(channel)];
        // A project of the first release may hold controllers that had no effect when it was mixed.
        let is_deaf = self.mode == MidiIn::Instrument && rig.player.song().sources().guesses.rules == Rules::V1;
        match number {
            BANK_SELECT => selection.bank = Some(value),
            BARE_SOUND => selection.is_bare = value >= CENTRE,
            _ if is_deaf && number != SUSTAIN && number < ALL_SOUND_OFF => {}
            _ => rig.keyboard.control(channel, Control::Controller { number, value }),
        }
    }

    fn live_instrument(&self) -> Option<InstrumentId> {
        self.instruments.checked_sub(1).map(|last| self.to_audio.live_instrument().min(last as InstrumentId))
    }

    fn part(&self, midi_channel: u8, rig: &Rig) -> Option<Part> {
        self.to_audio.parts.takes_all().or(rig.parts.on(midi_channel)).filter(|_| self.instruments > 0)
    }

    fn chosen_instrument(&self, part: Option<Part>) -> Option<InstrumentId> {
        let Part::Channel(channel) = part? else { return None };
        self.to_audio.parts.instrument(channel)
    }

    fn sound_in_part(&self, midi_channel: u8, key: u8, rig: &Rig) -> Option<(InstrumentId, InPart)> {
        let part = self.part(midi_channel, rig)?;
        let Part::Channel(channel) = part else { return rig.parts.drum(key, self.stems_by) };
        let Selection { program, is_bare, .. } = self.selections[usize::from(midi_channel)];
        let chosen = self.chosen_instrument(Some(part));
        let program = program.filter(|&(_, chosen_then)| chosen_then == chosen).map(|(program, _)| program);
        Some((rig.parts.instrument(channel, key, program, chosen)?, InPart { channel, hit: None, is_bare }))
    }
}

fn channel_of(event: &NoteEvent<()>) -> Option<u8> {
    let channel = match *event {
        NoteEvent::NoteOn { channel, .. } | NoteEvent::NoteOff { channel, .. } | NoteEvent::Choke { channel, .. } => {
            channel.number()?
        }
        NoteEvent::MidiPitchBend { channel, .. }
        | NoteEvent::MidiCC { channel, .. }
        | NoteEvent::MidiProgramChange { channel, .. } => channel,
        _ => return None,
    };
    Some(channel % CHANNELS as u8)
}
