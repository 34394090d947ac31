//! One note of Impulse Tracker, in the foreground or the background, and what its instrument does to it on each tick.

use super::super::output::{Output, Tone};
use super::super::score::{MAX_VOLUME, Pan, Score};
use super::channel::Channel;
use super::instrument::{Action, Cursor, FRACTION_BITS, Instrument, PAN, PITCH, VOLUME};
use super::pitch::Slides;
use super::waves::{Chance, wave};
use super::{Globals, ImpulseTracker, MAX_GLOBAL_VOLUME, RIGHT, SURROUND};

const UNFADED: u16 = 1024;
const CENTRE: i32 = RIGHT as i32 / 2;

pub const OPEN_CUTOFF: u8 = 127;
const OPEN_ENVELOPE: u8 = 255;

#[derive(Clone, Copy, Default)]
pub struct Voice {
    /// As the pattern has them.
    pub instrument: u8,
    pub key: u8,
    pub new_note_action: Action,
    /// Each without what modulates it on this tick, and with it.
    pub hz: u32,
    pub sounding_hz: u32,
    pub volume: u8,
    pub sounding_volume: u8,
    pub pan: u8,
    pub sounding_pan: u8,
    /// The channel's, which a voice in the background no longer follows.
    pub channel_volume: u8,
    cutoff: u8,
    resonance: u8,
    /// The sample's and the instrument's own volumes, from 0 to 1.
    pub gain: f32,
    pub envelopes: [Cursor; 3],
    /// It began while a note of the same instrument sounded. Only then does a portamento carry envelopes too.
    pub follows_its_instrument: bool,
    pub envelope_runs: [bool; 3],
    filter_envelope: u8,
    pub is_fading: bool,
    fade: u16,
    vibrato_phase: u8,
    /// With 8 bits of fraction.
    pub vibrato_depth: u16,
}

impl Voice {
    pub fn new(instrument: u8, key: u8) -> Self {
        let mut voice = Self { instrument, key, ..Self::default() };
        voice.rewind(&Instrument::EMPTY, None);
        voice
    }

    /// Starts envelopes and fade again, apart from envelopes that are carried over from an `earlier` voice.
    pub fn rewind(&mut self, instrument: &Instrument, earlier: Option<&Self>) {
        (self.is_fading, self.fade, self.filter_envelope) = (false, UNFADED, OPEN_ENVELOPE);
        self.new_note_action = instrument.new_note_action;
        self.envelope_runs = instrument.envelopes.each_ref().map(|envelope| envelope.is_on);
        self.envelopes = [(VOLUME, MAX_VOLUME), (PAN, 0), (PITCH, 0)].map(|(kind, value)| match earlier {
            Some(earlier) if self.envelope_runs[kind] && instrument.carries[kind] => earlier.envelopes[kind],
            _ => Cursor::at_start(value),
        });
    }

    pub fn set_hz(&mut self, hz: u32) {
        (self.hz, self.sounding_hz) = (hz, hz);
    }

    pub fn set_volume(&mut self, volume: u8) {
        (self.volume, self.sounding_volume) = (volume, volume);
    }

    pub fn set_pan(&mut self, pan: u8) {
        (self.pan, self.sounding_pan) = (pan, pan);
    }

    /// The pan is not put back: panbrello's last offset stays.
    pub fn drop_modulation(&mut self) {
        (self.sounding_hz, self.sounding_volume) = (self.hz, self.volume);
    }

    /// Moves the pitch for this tick.
    pub fn bend(&mut self, slides: Slides, step: i32, output: &mut Output) {
        match slides.slid(self.sounding_hz, step) {
            Some(hz) => self.sounding_hz = hz,
            None => output.stop(),
        }
    }

    pub fn take(&mut self, action: Action, score: &Score, output: &mut Output) {
        match action {
            Action::Cut => output.stop(),
            Action::Continue => {}
            Action::Release => output.release(score),
            Action::Fade => self.is_fading = true,
        }
    }

    pub fn finish_tick(
        &mut self,
        tracker: &ImpulseTracker,
        score: &Score,
        channel: &Channel,
        globals: &mut Globals,
        output: &mut Output,
    ) {
        if !output.is_background {
            (self.channel_volume, self.cutoff, self.resonance) = (channel.fader, channel.cutoff, channel.resonance);
        }
        if let Some(instrument) = tracker.instrument(self.instrument) {
            self.follow_envelopes(instrument, output);
        }
        self.auto_vibrato(tracker, &mut globals.chance, output);
        let volumes = f32::from(self.sounding_volume) * f32::from(self.channel_volume) * f32::from(globals.volume);
        let envelope = self.envelopes[VOLUME].value as f32 / (i32::from(MAX_VOLUME) << FRACTION_BITS) as f32;
        let full = f32::from(MAX_VOLUME).powi(2) * f32::from(MAX_GLOBAL_VOLUME) * f32::from(UNFADED);
        let level = volumes * f32::from(self.fade) / full * self.gain * envelope;
        output.level = if channel.is_muted { 0.0 } else { level.clamp(0.0, 1.0) };
        output.hz = self.sounding_hz as f32;
        output.pan = self.final_pan(tracker.separation);
        output.tone = self.tone(tracker.has_wide_filter).unwrap_or(output.tone);
        if output.is_long_over(score) {
            output.stop();
        }
    }

    fn follow_envelopes(&mut self, instrument: &Instrument, output: &mut Output) {
        let [has_ended, ..] = [VOLUME, PAN, PITCH].map(|kind| {
            self.envelope_runs[kind] && self.envelopes[kind].step(&instrument.envelopes[kind], output.is_released)
        });
        let third = self.envelopes[PITCH].value;
        if !instrument.has_filter_envelope {
            self.bend(Slides::Linear, third >> (FRACTION_BITS - 5), output);
        } else if instrument.envelopes[PITCH].is_on {
            self.filter_envelope = ((third >> (FRACTION_BITS - 2)) + 128).clamp(0, OPEN_ENVELOPE.into()) as u8;
        }
        let never_ends = !self.envelope_runs[VOLUME] || instrument.envelopes[VOLUME].looped.is_some();
        self.is_fading |= has_ended || output.is_released && never_ends;
        if self.is_fading {
            self.fade = self.fade.saturating_sub(instrument.fade_rate);
        }
        if self.fade == 0 || has_ended && self.envelopes[VOLUME].value == 0 {
            output.stop();
        }
    }

    fn auto_vibrato(&mut self, tracker: &ImpulseTracker, chance: &mut Chance, output: &mut Output) {
        let Some(vibrato) = output.sample.map(|sample| tracker.sample(sample).vibrato) else { return };
        if vibrato.depth == 0 || vibrato.speed == 0 {
            return;
        }
        self.vibrato_depth = self.vibrato_depth.saturating_add(vibrato.rate.into()).min(u16::from(vibrato.depth) << 8);
        self.vibrato_phase = self.vibrato_phase.wrapping_add(vibrato.speed);
        let step = (wave(vibrato.shape, self.vibrato_phase, chance) * i32::from(self.vibrato_depth >> 8)) >> 6;
        self.bend(Slides::Linear, step, output);
    }

    fn final_pan(&self, separation: u8) -> Pan {
        if self.sounding_pan == SURROUND {
            return if separation == 0 { Pan::default() } else { Pan::Surround };
        }
        let from_centre = i32::from(self.sounding_pan) - CENTRE;
        let swing = ((self.envelopes[PAN].value >> FRACTION_BITS) * (CENTRE - from_centre.abs())) >> 5;
        Pan::At((128 + (from_centre + swing) * i32::from(separation) / 32).clamp(0, 256) as u16)
    }

    /// `None` for a filter that is wide open, which leaves it as it was.
    fn tone(&self, is_wide: bool) -> Option<Tone> {
        if (self.cutoff, self.filter_envelope, self.resonance) == (OPEN_CUTOFF, OPEN_ENVELOPE, 0) {
            return None;
        }
        let octaves = f32::from(self.cutoff) * f32::from(self.filter_envelope) / if is_wide { 5120.0 } else { 6144.0 };
        Some(Tone::Resonant { cutoff_hz: 110.0 * (0.25 + octaves).exp2(), resonance: self.resonance })
    }
}
