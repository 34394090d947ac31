//! The command bytes of a part, and how many arguments each takes.

pub const VOICE: u8 = 0xff;
pub const GATE_TICKS: u8 = 0xfe;
pub const VOLUME: u8 = 0xfd;
pub const TEMPO: u8 = 0xfc;
pub const TIE: u8 = 0xfb;
pub const DETUNE: u8 = 0xfa;
pub const LOOP_START: u8 = 0xf9;
pub const LOOP_END: u8 = 0xf8;
pub const LOOP_EXIT: u8 = 0xf7;
pub const REPEAT_POINT: u8 = 0xf6;
pub const TRANSPOSE: u8 = 0xf5;
pub const VOLUME_UP: u8 = 0xf4;
pub const VOLUME_DOWN: u8 = 0xf3;
pub const LFO_SHAPE: u8 = 0xf2;
pub const LFO_SWITCH: u8 = 0xf1;
pub const SIMPLE_ENVELOPE: u8 = 0xf0;
pub const WRITE_REGISTER: u8 = 0xef;
pub const NOISE_PERIOD: u8 = 0xee;
pub const TONE_NOISE_MIX: u8 = 0xed;
pub const PAN: u8 = 0xec;
pub const RHYTHM_KEY: u8 = 0xeb;
pub const RHYTHM_LEVEL: u8 = 0xea;
pub const RHYTHM_PAN: u8 = 0xe9;
pub const RHYTHM_TOTAL: u8 = 0xe8;
pub const TRANSPOSE_BY: u8 = 0xe7;
pub const RHYTHM_TOTAL_BY: u8 = 0xe6;
pub const RHYTHM_LEVEL_BY: u8 = 0xe5;
pub const CHIP_LFO_DELAY: u8 = 0xe4;
pub const VOLUME_UP_BY: u8 = 0xe3;
pub const VOLUME_DOWN_BY: u8 = 0xe2;
pub const CHIP_LFO_DEPTHS: u8 = 0xe1;
pub const CHIP_LFO_SWITCH: u8 = 0xe0;
pub const BAR_LENGTH: u8 = 0xdf;
pub const ACCENT_UP: u8 = 0xde;
pub const ACCENT_DOWN: u8 = 0xdd;
pub const PORTAMENTO: u8 = 0xda;
pub const OPM_LFO_WAVEFORM: u8 = 0xd9;
pub const OPM_LFO_DEPTH: u8 = 0xd8;
pub const OPM_LFO_RATE: u8 = 0xd7;
pub const LFO_SWELL: u8 = 0xd6;
pub const DETUNE_BY: u8 = 0xd5;
pub const SSG_EFFECT: u8 = 0xd4;
pub const FADE: u8 = 0xd2;
pub const NOISE_PERIOD_BY: u8 = 0xd0;
pub const OPERATORS: u8 = 0xcf;
pub const SAMPLE_LOOP: u8 = 0xce;
pub const EXTENDED_ENVELOPE: u8 = 0xcd;
pub const PROPORTIONAL_DETUNE: u8 = 0xcc;
pub const LFO_WAVEFORM: u8 = 0xcb;
pub const LFO_CLOCK: u8 = 0xca;
pub const ENVELOPE_CLOCK: u8 = 0xc9;
pub const OPERATOR_DETUNE: u8 = 0xc8;
pub const OPERATOR_DETUNE_BY: u8 = 0xc7;
pub const START_FM3_PARTS: u8 = 0xc6;
pub const LFO_OPERATORS: u8 = 0xc5;
pub const GATE_FRACTION: u8 = 0xc4;
pub const FINE_PAN: u8 = 0xc3;
pub const LFO_DELAY: u8 = 0xc2;
pub const SLUR: u8 = 0xc1;
pub const CONTROL: u8 = 0xc0;
pub const LFO2_SHAPE: u8 = 0xbf;
pub const LFO2_SWITCH: u8 = 0xbe;
pub const LFO2_SWELL: u8 = 0xbd;
pub const LFO2_WAVEFORM: u8 = 0xbc;
pub const LFO2_CLOCK: u8 = 0xbb;
pub const LFO2_OPERATORS: u8 = 0xba;
pub const LFO2_DELAY: u8 = 0xb9;
pub const OPERATOR_LEVEL: u8 = 0xb8;
pub const LFO_SWELL_COUNT: u8 = 0xb7;
pub const FEEDBACK: u8 = 0xb6;
pub const OPERATOR_DELAY: u8 = 0xb5;
pub const START_PPZ_PARTS: u8 = 0xb4;
pub const GATE_MINIMUM: u8 = 0xb3;
pub const MASTER_TRANSPOSE: u8 = 0xb2;
pub const GATE_RANDOM: u8 = 0xb1;
/// Ends a part. So does every other byte between this one and the lowest command.
pub const END: u8 = 0x80;

/// [`TEMPO`] arguments above this select a form with a second argument.
pub const MAX_TIMER_B: u8 = 250;

/// A command with its arguments.
#[derive(Clone, Copy)]
pub struct Command<'a> {
    pub code: u8,
    pub arguments: &'a [u8],
}

impl<'a> Command<'a> {
    /// The command that `bytes` begins with, unless they are cut short or hold none.
    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let (&code, rest) = bytes.split_first()?;
        let count = match (code, rest.first()) {
            (..GATE_RANDOM, _) | (CONTROL, Some(0x02..=0xf4)) => return None,
            (TEMPO, Some(&form)) if form > MAX_TIMER_B => 2,
            (CONTROL, Some(0xf5..)) => 2,
            (TIE | REPEAT_POINT | VOLUME_UP | VOLUME_DOWN | SLUR, _) => 0,
            (DETUNE | DETUNE_BY | LOOP_START | LOOP_EXIT | WRITE_REGISTER | RHYTHM_LEVEL_BY | FINE_PAN, _) => 2,
            (LFO_SWELL | LFO2_SWELL | OPERATOR_LEVEL | OPERATOR_DELAY, _) => 2,
            (OPERATOR_DETUNE | OPERATOR_DETUNE_BY, _) => 3,
            (LOOP_END | LFO_SHAPE | LFO2_SHAPE | SIMPLE_ENVELOPE, _) => 4,
            (EXTENDED_ENVELOPE, _) => 5,
            (SAMPLE_LOOP | START_FM3_PARTS, _) => 6,
            (START_PPZ_PARTS, _) => 16,
            // A portamento's only argument is its first note. A part that cannot glide then plays the second.
            _ => 1,
        };
        Some(Self { code, arguments: rest.get(..count)? })
    }

    pub fn byte(self, index: usize) -> u8 {
        self.arguments.get(index).copied().unwrap_or(0)
    }

    pub fn signed(self, index: usize) -> i8 {
        self.byte(index) as i8
    }

    pub fn word(self, index: usize) -> u16 {
        u16::from_le_bytes([self.byte(index), self.byte(index + 1)])
    }

    pub fn bytes<const N: usize>(self) -> [u8; N] {
        std::array::from_fn(|index| self.byte(index))
    }
}
