//! The shapes that the built-in patches share.

/// Times are in seconds. Those of decay, fade and release are for a fall of 60 dB; melodic patches decay and fade
/// faster above middle C, and slower below.
#[derive(Clone, Copy)]
pub struct Envelope {
    pub attack: f32,
    pub decay: f32,
    /// The decibels after which the decay gives way to the fade.
    pub knee: f32,
    pub fade: f32,
    pub release: f32,
}

const NEVER: f32 = f32::INFINITY;

const fn shape(attack: f32, decay: f32, knee: f32, fade: f32, release: f32) -> Envelope {
    Envelope { attack, decay, knee, fade, release }
}

const fn held(attack: f32, release: f32) -> Envelope {
    shape(attack, NEVER, 0.0, NEVER, release)
}

/// Starts at once and rings on at one rate, whatever the key does.
pub const fn hit(seconds: f32) -> Envelope {
    shake(0.0, seconds)
}

/// Like a hit, with a soft start.
pub const fn shake(attack: f32, seconds: f32) -> Envelope {
    shape(attack, seconds, 0.0, seconds, seconds)
}

// For carriers, where they shape the loudness.
pub const PIANO: Envelope = shape(0.002, 3.5, 9.0, 14.0, 0.3);
pub const TINES: Envelope = shape(0.002, 5.0, 6.0, 12.0, 0.3);
pub const PLUCK: Envelope = shape(0.001, 2.5, 9.0, 7.0, 0.3);
pub const DAMPED: Envelope = shape(0.001, 0.9, 18.0, 2.0, 0.15);
pub const BASS: Envelope = shape(0.003, 2.0, 3.0, 6.0, 0.15);
pub const DRIVEN: Envelope = shape(0.002, 6.0, 3.0, 30.0, 0.15);
pub const HARP: Envelope = shape(0.001, 2.5, 12.0, 5.0, 1.2);
pub const BAR: Envelope = shape(0.001, 4.0, 9.0, 7.0, 0.6);
pub const BELL: Envelope = shape(0.0, 4.5, 12.0, 7.0, 2.4);
pub const ORGAN: Envelope = held(0.005, 0.08);
pub const PIPE: Envelope = held(0.05, 0.6);
pub const WIND: Envelope = held(0.03, 0.15);
pub const HORN: Envelope = shape(0.025, 5.0, 3.0, NEVER, 0.15);
pub const BOW: Envelope = held(0.07, 0.3);
pub const SWELL: Envelope = held(0.14, 0.6);
pub const PAD: Envelope = held(0.35, 1.2);
pub const SYNTH: Envelope = shape(0.003, 3.0, 3.0, NEVER, 0.15);
pub const RISE: Envelope = held(1.4, 0.15);
pub const WAVE: Envelope = shape(0.9, 9.0, 12.0, NEVER, 1.2);

// For modulators, where they shape the brightness.
pub const STEADY: Envelope = held(0.0, 5.0);
pub const MELLOW: Envelope = shape(0.0, 5.0, 3.0, 30.0, 2.4);
pub const DULL: Envelope = shape(0.0, 1.6, 6.0, 12.0, 1.2);
pub const SNAP: Envelope = shape(0.0, 0.5, 12.0, 6.0, 1.2);
pub const PING: Envelope = hit(1.4);
pub const CLICK: Envelope = hit(0.14);
pub const BITE: Envelope = shape(0.0, 1.2, 6.0, NEVER, 1.2);
pub const BLOWN: Envelope = shape(0.05, 4.0, 3.0, NEVER, 0.6);
pub const CHIFF: Envelope = shape(0.008, 0.4, 21.0, NEVER, 0.6);
pub const OPEN: Envelope = shape(0.9, 20.0, 6.0, NEVER, 2.4);
