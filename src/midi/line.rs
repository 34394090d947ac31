//! A line as MIDI: one note for each key-on, with the rest of its pitch in the bend and of its level in expression.
//!
//! General MIDI takes amplitude to go with the square of velocity, and of expression.

use super::plan::{BARE_SOUND, Plan, Sound};
use super::{Address, Out};
use crate::playback::{Control, Note, Source, Transpose};
use crate::sound::general_midi::controller::{BANK_SELECT, BEND_CENTRE, BEND_RANGE, EXPRESSION, PAN};

/// In semitones. A channel gets the narrowest that it needs; even the widest has steps of 1.6 cents.
const BEND_RANGES: [u8; 6] = [2, 12, 24, 48, 96, 127];

/// In semitones. What the sums of pitches may be out by is no reason for a wider range.
const ROUNDING: f32 = 0.001;

pub fn nearest_key(pitch: f32) -> u8 {
    (pitch.round() as u8).min(127)
}

#[derive(Clone, Copy)]
struct Sounding {
    /// As the driver last reported it.
    note: Note,
    /// The whole ones of transposition.
    semitones: i32,
    /// From the reported pitch to the one that is heard, transposition included.
    shift: f32,
    address: Address,
    key: u8,
    velocity: u8,
    /// Drums share a channel, so they get neither bend nor controllers.
    is_drum: bool,
    /// Nor does a note whose channel another has taken over.
    is_still: bool,
}

/// What the line's MIDI channel was last told.
#[derive(Default)]
struct Sent {
    /// With its bank.
    program: Option<(u8, u8)>,
    bare_sound: Option<u8>,
    bend_range: Option<u8>,
    bend: Option<u16>,
    expression: Option<u8>,
    pan: Option<u8>,
}

/// Stores a value, and tells whether it is new.
fn changes<T: PartialEq + Copy>(sent: &mut Option<T>, value: T) -> bool {
    sent.replace(value) != Some(value)
}

pub struct Line {
    channel: u8,
    sounding: Option<Sounding>,
    pan: f32,
    sent: Sent,
}

impl Line {
    pub fn new(channel: u8) -> Self {
        Self { channel, sounding: None, pan: 0.0, sent: Sent::default() }
    }

    pub fn start(&mut self, note: Note, plan: &Plan, transpose: &Transpose, out: Out) {
        self.stop(out);
        let (route, sound) = (&plan.routes[usize::from(self.channel)], plan.sound(note.instrument));
        let is_drum = sound.drum_key.is_some();
        let Some(address) = plan.address(self.channel, is_drum) else { return };
        let source = Source { channel: self.channel, instrument: note.instrument };
        let (semitones, shift) = (transpose.steps(source).0, sound.pitch_offset + transpose.semitones(source) as f32);
        let key = sound.drum_key.unwrap_or(nearest_key(note.pitch + shift));
        // Expression can only turn a note down, so the velocity has to allow for any swell.
        let ceiling = route.usage.dynamics.get(&note.instrument).map_or(note.level, |it| it.ceiling(note.level));
        let level = if is_drum && note.level > 0.0 { note.level } else { ceiling };
        let velocity = ((127.0 * level.sqrt()).round() as u8).clamp(1, 127);
        self.sounding = Some(Sounding { note, semitones, shift, address, key, velocity, is_drum, is_still: false });

        if !is_drum {
            self.select(sound, address, plan, out);
            self.bend_range(address, route.usage.widest_bend, out);
            self.set_pan(self.pan, out);
            self.set_level(note.level, out);
            self.set_pitch(note.pitch, out);
        } else if plan.is_merged {
            self.clear_for_drum(address, out);
        }
        address.note_on(key, velocity, out);
    }

    fn select(&mut self, sound: Sound, address: Address, plan: &Plan, out: Out) {
        let bank = if plan.sends_banks { sound.bank } else { 0 };
        if changes(&mut self.sent.program, (sound.program, bank)) {
            if plan.sends_banks {
                address.controller(BANK_SELECT, bank, out);
            }
            address.control(Control::Program(sound.program), out);
        }
        if let Some(value) = plan.bare_sound.filter(|&value| changes(&mut self.sent.bare_sound, value)) {
            address.controller(BARE_SOUND, value, out);
        }
    }

    /// A drum that shares a channel with pitched notes must not get the bend and the fade of the last of those.
    fn clear_for_drum(&mut self, address: Address, out: Out) {
        if changes(&mut self.sent.expression, 127) {
            address.controller(EXPRESSION, 127, out);
        }
        if changes(&mut self.sent.bend, BEND_CENTRE) {
            address.control(Control::Bend(BEND_CENTRE), out);
        }
    }

    /// Takes over the MIDI channel that it shares with `other`, whose note then holds still.
    pub fn take_over_from(&mut self, other: &mut Self) {
        self.sent = std::mem::take(&mut other.sent);
        other.sounding.iter_mut().for_each(|sounding| sounding.is_still = true);
    }

    pub fn stop(&mut self, out: Out) {
        if let Some(Sounding { address, key, .. }) = self.sounding.take() {
            address.note_off(key, None, out);
        }
    }

    /// Ends the note, and forgets what has been sent.
    pub fn restart(&mut self, out: Out) {
        self.stop(out);
        self.sent = Sent::default();
    }

    pub fn release(&mut self, out: Out) {
        self.restart(out);
        self.pan = 0.0;
    }

    /// Other semitones strike the note again; other cents only bend it.
    pub fn transpose(&mut self, plan: &Plan, transpose: &Transpose, out: Out) {
        let channel = self.channel;
        let Some(sounding) = self.pitched() else { return };
        let (note, source) = (sounding.note, Source { channel, instrument: sounding.note.instrument });
        if sounding.semitones != transpose.steps(source).0 {
            return self.start(note, plan, transpose, out);
        }
        sounding.shift = plan.sound(note.instrument).pitch_offset + transpose.semitones(source) as f32;
        self.set_pitch(note.pitch, out);
    }

    pub fn set_pitch(&mut self, pitch: f32, out: Out) {
        let Some(sounding) = self.pitched() else { return };
        sounding.note.pitch = pitch;
        let (address, offset) = (sounding.address, pitch + sounding.shift - f32::from(sounding.key));
        let range = self.bend_range(address, offset.abs(), out);
        let bend = (f32::from(BEND_CENTRE) * (1.0 + offset / f32::from(range))).round() as u16;
        let bend = bend.min(2 * BEND_CENTRE - 1);
        if changes(&mut self.sent.bend, bend) {
            address.control(Control::Bend(bend), out);
        }
    }

    pub fn set_level(&mut self, level: f32, out: Out) {
        let Some(sounding) = self.pitched() else { return };
        sounding.note.level = level;
        let address = sounding.address;
        let expression = ((127.0 * 127.0 * level.sqrt() / f32::from(sounding.velocity)).round() as u8).min(127);
        if changes(&mut self.sent.expression, expression) {
            address.controller(EXPRESSION, expression, out);
        }
    }

    /// Between notes, the pan waits for the next.
    pub fn set_pan(&mut self, pan: f32, out: Out) {
        self.pan = pan;
        let Some(&mut Sounding { address, .. }) = self.pitched() else { return };
        let value = ((64.0 + 64.0 * pan).round() as u8).min(127);
        if changes(&mut self.sent.pan, value) {
            address.controller(PAN, value, out);
        }
    }

    fn pitched(&mut self) -> Option<&mut Sounding> {
        self.sounding.as_mut().filter(|sounding| !sounding.is_drum && !sounding.is_still)
    }

    /// The range in force, widened first if it does not reach `semitones`. That can happen in mid-song after a jump
    /// into a slide, or when a slide carries on across the loop.
    fn bend_range(&mut self, address: Address, semitones: f32, out: Out) -> u8 {
        let needed = BEND_RANGES.into_iter().find(|&range| semitones <= f32::from(range) + ROUNDING).unwrap_or(127);
        let range = needed.max(self.sent.bend_range.unwrap_or(0));
        if changes(&mut self.sent.bend_range, range) {
            address.parameter(BEND_RANGE, [range, 0], out);
            self.sent.bend = None;
        }
        range
    }
}
