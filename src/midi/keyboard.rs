//! Keyboards as MIDI. Their messages pass through; what is held is remembered, so that it can be released.

use arrayvec::ArrayVec;

use super::plan::Plan;
use super::{Address, Out};
use crate::playback::{Control, MAX_CHANNELS, Source, Transpose};
use crate::sound::general_midi::controller::{
    BANK_SELECT, BANK_SELECT_FINE, BEND_CENTRE, FINE_TUNING, SOSTENUTO, SUSTAIN,
};

/// A key pressed while this many are down is not sent, since its release could not be promised.
const MAX_KEYS_DOWN: usize = 4096;

const PEDALS: [u8; 2] = [SUSTAIN, SOSTENUTO];

#[derive(Clone, Copy)]
struct Key {
    source: Source,
    address: Address,
    written: u8,
    /// Semitones by which the instrument sounds above that.
    offset: i32,
    /// None when transposition took it off the keyboard.
    sent: Option<u8>,
    velocity: u8,
}

impl Key {
    fn transposed(&self, transpose: &Transpose) -> Option<u8> {
        u8::try_from(i32::from(self.written) + self.offset + transpose.steps(self.source).0)
            .ok()
            .filter(|&key| key < 128)
    }

    /// A keyboard's bend is the song's own, so cents go into its channel's fine tuning.
    fn tune(&self, tunings: &mut [Option<i8>; MAX_CHANNELS], transpose: &Transpose, out: Out) {
        let cents = transpose.steps(self.source).1;
        if tunings[usize::from(self.source.channel) % MAX_CHANNELS].replace(cents) != Some(cents) {
            let value = (f32::from(BEND_CENTRE) * (1.0 + f32::from(cents) / 100.0)).round() as u16;
            let value = value.min(2 * BEND_CENTRE - 1);
            self.address.parameter(FINE_TUNING, [(value >> 7) as u8, value as u8 & 0x7F], out);
        }
    }

    fn strike(&mut self, transpose: &Transpose, out: Out) {
        self.sent = self.transposed(transpose);
        if let Some(key) = self.sent {
            self.address.note_on(key, self.velocity, out);
        }
    }

    fn end(&self, velocity: Option<u8>, out: Out) {
        if let Some(key) = self.sent {
            self.address.note_off(key, velocity, out);
        }
    }
}

/// The state of all of a song's keyboards.
pub struct Keys {
    /// Oldest first.
    down: Box<ArrayVec<Key, MAX_KEYS_DOWN>>,
    /// For each of the song's channels, where each pedal is down.
    pedals: [[Option<Address>; PEDALS.len()]; MAX_CHANNELS],
    programs: [Option<u8>; MAX_CHANNELS],
    /// The cents by which each has been tuned. `None` if it was tuned before a release, which a listener may have missed.
    tunings: [Option<i8>; MAX_CHANNELS],
}

impl Default for Keys {
    fn default() -> Self {
        Self { down: Box::default(), pedals: [[None; _]; _], programs: [None; _], tunings: [Some(0); _] }
    }
}

impl Keys {
    pub fn press(&mut self, source: Source, key: u8, velocity: u8, plan: &Plan, transpose: &Transpose, out: Out) {
        let channel = usize::from(source.channel);
        let Some(address) = plan.address(source.channel, false).filter(|_| !self.down.is_full()) else { return };
        let sound = plan.sound(source.instrument);
        if plan.general_midi
            && sound.drum_key.is_none()
            && self.programs[channel % MAX_CHANNELS].replace(sound.program) != Some(sound.program)
        {
            address.control(Control::Program(sound.program), out);
        }
        // The user may have chosen another drum for the key.
        let drum = sound.drum_key.filter(|_| plan.general_midi);
        let offset = drum.map_or(sound.pitch_offset.round() as i32, |drum| i32::from(drum) - i32::from(key));
        let mut key = Key { source, address, written: key, offset, sent: None, velocity };
        key.tune(&mut self.tunings, transpose, out);
        key.strike(transpose, out);
        self.down.push(key);
    }

    pub fn lift(&mut self, channel: u8, key: u8, velocity: u8, out: Out) {
        if let Some(oldest) = self.find(channel, key) {
            self.down.remove(oldest).end(Some(velocity), out);
        }
    }

    pub fn control(&mut self, channel: u8, mut control: Control, plan: &Plan, out: Out) {
        let Some(address) = plan.address(channel, false) else { return };
        match &mut control {
            Control::Program(_) if plan.general_midi => return,
            Control::Controller { number: BANK_SELECT | BANK_SELECT_FINE, .. } if plan.general_midi => return,
            Control::Controller { number, value } => {
                if let Some(pedal) = PEDALS.iter().position(|pedal| pedal == number) {
                    self.pedals[usize::from(channel) % MAX_CHANNELS][pedal] = (*value > 0).then_some(address);
                }
            }
            Control::KeyPressure { key, .. } => {
                *key = self.find(channel, *key).and_then(|index| self.down[index].sent).unwrap_or(*key);
            }
            _ => {}
        }
        address.control(control, out);
    }

    pub fn release(&mut self, out: Out) {
        self.down.drain(..).for_each(|key| key.end(None, out));
        for pedals in &mut self.pedals {
            for (down, number) in pedals.iter_mut().zip(PEDALS) {
                if let Some(address) = down.take() {
                    address.controller(number, 0, out);
                }
            }
        }
        self.programs.fill(None);
        self.tunings = self.tunings.map(|cents| cents.filter(|&cents| cents == 0));
    }

    /// All move off their old keys before any takes a new one, which may be another's old key.
    pub fn transpose(&mut self, transpose: &Transpose, out: Out) {
        self.down.iter().for_each(|key| key.tune(&mut self.tunings, transpose, out));
        let moves = |key: &Key| key.sent != key.transposed(transpose);
        self.down.iter().filter(|key| moves(key)).for_each(|key| key.end(None, out));
        self.down.iter_mut().filter(|key| moves(key)).for_each(|key| key.strike(transpose, out));
    }

    fn find(&self, channel: u8, written: u8) -> Option<usize> {
        self.down.iter().position(|key| (key.source.channel, key.written) == (channel, written))
    }
}
