//! An XM instrument, and what it does to a note as time passes: envelopes, fade and auto-vibrato.

use super::super::envelope::{Envelope, fine_sine};
use super::super::output::NO_SAMPLE;
use super::tuning::MAX_PERIOD;

pub const KEYS: usize = 96;

/// Envelopes run from 0 to 64, with this many bits of fraction.
const FRACTION_BITS: u32 = 8;
const ENVELOPE_TOP: i32 = 64 << FRACTION_BITS;
const UNFADED: u16 = 32_768;

pub struct Instrument {
    /// For each key, an index into the score's samples.
    pub samples: [u16; KEYS],
    pub volume: Envelope,
    pub pan: Envelope,
    pub fade_rate: u16,
    pub vibrato: AutoVibrato,
}

impl Instrument {
    pub const EMPTY: Self = Self {
        samples: [NO_SAMPLE; KEYS],
        volume: Envelope::OFF,
        pan: Envelope::OFF,
        fade_rate: 0,
        vibrato: AutoVibrato { shape: 0, sweep: 0, depth: 0, rate: 0 },
    };
}

#[derive(Clone, Copy)]
pub struct AutoVibrato {
    pub shape: u8,
    pub sweep: u8,
    pub depth: u8,
    pub rate: u8,
}

#[derive(Clone, Copy)]
pub struct SampleSetup {
    pub finetune: i8,
    pub transpose: i8,
    pub pan: u8,
}

impl SampleSetup {
    pub const EMPTY: Self = Self { finetune: 0, transpose: 0, pan: 128 };
}

/// How far a note has come through its instrument.
#[derive(Clone, Copy, Default)]
pub struct Articulation {
    pub is_released: bool,
    volume: Cursor,
    pan: Cursor,
    fade: u16,
    fade_rate: u16,
    vibrato_phase: u8,
    /// With 8 bits of fraction, and what it grows by in a tick.
    vibrato_depth: i32,
    vibrato_sweep: i32,
}

impl Articulation {
    pub fn reset(&mut self, instrument: &Instrument) {
        (self.is_released, self.fade, self.fade_rate) = (false, UNFADED, instrument.fade_rate);
        for (cursor, envelope) in [(&mut self.volume, &instrument.volume), (&mut self.pan, &instrument.pan)] {
            if envelope.is_on {
                cursor.move_to(envelope, 0);
            }
        }
        let AutoVibrato { sweep, depth: depth @ 1.., .. } = instrument.vibrato else { return };
        let full = i32::from(depth) << 8;
        self.vibrato_phase = 0;
        (self.vibrato_depth, self.vibrato_sweep) = full.checked_div(sweep.into()).map_or((full, 0), |step| (0, step));
    }

    /// FastTracker has its test for the pan envelope the wrong way round, so one that is held stays so.
    pub fn release(&mut self, instrument: &Instrument) {
        self.is_released = true;
        if instrument.volume.is_on {
            self.volume.let_go(&instrument.volume);
        }
        if !instrument.pan.is_on {
            self.pan.let_go(&instrument.pan);
        }
    }

    /// Here too it asks the wrong flag about the pan envelope.
    pub fn move_envelopes(&mut self, instrument: &Instrument, tick: u8) {
        if instrument.volume.is_on {
            self.volume.move_to(&instrument.volume, tick.into());
        }
        if instrument.volume.sustain.is_some() {
            self.pan.move_to(&instrument.pan, tick.into());
        }
    }

    /// The factor on the volume for the next tick.
    pub fn next_level(&mut self, Instrument { volume, .. }: &Instrument) -> f32 {
        if self.is_released {
            self.fade = self.fade.saturating_sub(self.fade_rate);
        }
        let envelope = if volume.is_on { self.volume.next(volume, self.is_released) } else { ENVELOPE_TOP };
        envelope as f32 / ENVELOPE_TOP as f32 * f32::from(self.fade) / f32::from(UNFADED)
    }

    pub fn next_pan(&mut self, instrument: &Instrument, pan: u8) -> u8 {
        if !instrument.pan.is_on {
            return pan;
        }
        let (pan, swing) = (i32::from(pan), self.pan.next(&instrument.pan, self.is_released) - ENVELOPE_TOP / 2);
        (pan + ((swing * (128 - (pan - 128).abs())) >> (FRACTION_BITS + 5))).clamp(0, 255) as u8
    }

    /// The period with the next step of auto-vibrato. One that is then out of range is 0.
    pub fn next_period(&mut self, instrument: &Instrument, period: u16) -> u16 {
        let AutoVibrato { shape, depth: full @ 1.., rate, .. } = instrument.vibrato else { return period };
        if self.vibrato_sweep > 0 && !self.is_released {
            self.vibrato_depth += self.vibrato_sweep;
            if self.vibrato_depth >> 8 > full.into() {
                (self.vibrato_depth, self.vibrato_sweep) = (i32::from(full) << 8, 0);
            }
        }
        let depth = if self.vibrato_sweep > 0 && self.is_released { self.vibrato_sweep } else { self.vibrato_depth };
        self.vibrato_phase = self.vibrato_phase.wrapping_add(rate);
        let half_phase = i32::from(self.vibrato_phase / 2);
        let wave = match shape {
            1 if half_phase < 64 => -64,
            1 => 64,
            2 => (64 + half_phase).rem_euclid(128) - 64,
            3 => (64 - half_phase).rem_euclid(128) - 64,
            _ => -fine_sine(self.vibrato_phase),
        };
        Some(period.wrapping_add(((wave * depth) >> 14) as u16)).filter(|&period| period <= MAX_PERIOD).unwrap_or(0)
    }
}

/// A place in an envelope. It notices a point only on that point's very tick.
#[derive(Clone, Copy, Default)]
struct Cursor {
    /// The last that was played.
    tick: u16,
    awaited_point: u8,
    value: i32,
    slope: i32,
}

impl Cursor {
    fn next(&mut self, envelope: &Envelope, is_released: bool) -> i32 {
        self.tick = self.tick.wrapping_add(1);
        if self.tick == envelope.point(self.awaited_point).tick {
            self.reach_point(envelope, is_released);
        } else {
            self.value += self.slope;
        }
        self.value = self.value.clamp(0, ENVELOPE_TOP);
        self.value
    }

    fn reach_point(&mut self, envelope: &Envelope, is_released: bool) {
        let sustains_at = |point: u8| envelope.sustain.is_some_and(|[sustain, _]| sustain == point);
        let point = match envelope.looped {
            Some([start, end]) if end == self.awaited_point && !(is_released && sustains_at(end)) => start,
            _ => self.awaited_point,
        };
        self.tick = envelope.point(point).tick;
        (self.value, self.slope) = (i32::from(envelope.point(point).value) << FRACTION_BITS, 0);
        if envelope.has_point(point.saturating_add(1)) && (is_released || !sustains_at(point)) {
            self.awaited_point = point + 1;
            self.slope = envelope.slope_after(point, FRACTION_BITS).unwrap_or(0);
        }
    }

    /// Makes a point that holds the envelope come again.
    fn let_go(&mut self, envelope: &Envelope) {
        let awaited = envelope.point(self.awaited_point).tick;
        if self.tick >= awaited {
            self.tick = awaited.wrapping_sub(1);
        }
    }

    /// Makes `tick` the next to be played.
    fn move_to(&mut self, envelope: &Envelope, tick: u16) {
        let point = envelope.points.iter().skip(1).take_while(|point| point.tick <= tick).count() as u8;
        let from = envelope.point(point);
        (self.tick, self.awaited_point) = (tick.wrapping_sub(1), point);
        if tick > from.tick {
            self.slope = envelope.slope_after(point, FRACTION_BITS).unwrap_or(0);
            self.value = (i32::from(from.value) << FRACTION_BITS) + self.slope * i32::from(tick - from.tick - 1);
            self.awaited_point += u8::from(envelope.has_point(point + 1));
        }
    }
}
