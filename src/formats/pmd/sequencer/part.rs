//! The state of one part.

use crate::formats::pmd::arithmetic::{Glide, Note, Random};
use crate::formats::pmd::envelope::Envelope;
use crate::formats::pmd::lfo::Lfo;
use crate::formats::pmd::stream::Stream;

/// In a set of operators, bit 0 is operator 1.
pub const ALL_OPERATORS: u8 = 15;
/// Pan as the YM2608 has it: bit 1 is left, bit 0 right.
pub const BOTH_SIDES: u8 = 3;
const TONE_ONLY: u8 = 0x07;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Fm,
    Ssg,
    Drums,
    Adpcm,
    Pcm86,
    Ppz,
    /// A part that only keeps time: PCM on the X68000 and the FM Towns.
    Unplayed,
}

impl Kind {
    pub fn max_volume(self) -> u8 {
        match self {
            Self::Fm => 127,
            Self::Ssg | Self::Drums => 15,
            _ => 255,
        }
    }

    pub fn volume_step(self) -> u8 {
        match self {
            Self::Fm => 4,
            Self::Ssg | Self::Drums => 1,
            _ => 16,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Key {
    Held,
    /// Held into the next note, whatever the gate.
    Tied,
    Released,
}

/// How many ticks are cut from the end of each note.
#[derive(Clone, Copy, Default)]
pub struct Gate {
    pub ticks: u8,
    /// In 256ths of the note's length.
    pub fraction: u8,
    /// The range of a random amount, which bit 7 subtracts instead of adding.
    pub random: u8,
    /// Ticks that sound however short the note.
    pub minimum: u8,
}

impl Gate {
    pub fn cut(self, length: u8, random: &mut Random) -> u8 {
        let mut cut = self.ticks.wrapping_add(((u16::from(length) * u16::from(self.fraction)) >> 8) as u8);
        if self.random != 0 {
            let amount = random.up_to(u16::from(self.random & 0x7f) + 1) as u8;
            cut = if self.random & 0x80 == 0 { cut.wrapping_add(amount) } else { cut.saturating_sub(amount) };
        }
        if self.minimum == 0 { cut } else { cut.min(length.saturating_sub(self.minimum)) }
    }
}

/// A wait that each new note starts afresh.
#[derive(Clone, Copy, Default)]
pub struct Delay {
    pub ticks: u8,
    pub left: u8,
}

impl Delay {
    /// True on the tick that ends the wait.
    pub fn count_down(&mut self) -> bool {
        let ends = self.left == 1;
        self.left = self.left.saturating_sub(1);
        ends
    }
}

/// What only FM parts have.
#[derive(Clone, Copy, Default)]
pub struct Fm {
    /// The operators that the part owns.
    pub operators: u8,
    /// The operators that its volume acts on.
    pub carriers: u8,
    /// Feedback in bits 5-3, the algorithm in bits 2-0.
    pub connection: u8,
    /// The voice's total levels, by operator.
    pub levels: [u8; 4],
    /// Per LFO, the operators that it moves, and whether the song chose them.
    pub lfo_operators: [(u8, bool); 2],
    /// Sensitivity to the chip's own LFO: AMS in bits 5-4, PMS in bits 2-0.
    pub chip_lfo_depths: u8,
    pub chip_lfo_delay: Delay,
    pub key_delay: Delay,
    pub undelayed_operators: u8,
}

#[derive(Clone, Copy)]
pub struct Part {
    pub kind: Kind,
    /// Counted among the hardware channels of its kind.
    pub channel: u8,
    pub stream: Stream,
    /// Ticks to the next note; 0 stands for 256.
    pub length: u8,
    /// The key goes up when `length` comes down to this.
    pub cut: u8,
    pub gate: Gate,
    pub key: Key,
    pub has_note: bool,
    /// A note began on this tick. (FM notes are told from the key register instead.)
    pub struck: bool,
    /// Before transposition, for the note that repeats it.
    pub last_note: Note,
    pub transposes: [i8; 2],
    /// The note's pitch in its hardware's terms; 0 for none.
    pub base_pitch: u32,
    pub detune: i16,
    pub glide: Glide,
    pub voice: u8,
    pub volume: u8,
    /// A volume for one note only.
    pub accent: Option<u8>,
    /// The volume last sent to an SSG or PCM channel, without the envelope.
    pub loudness: u8,
    pub pan: u8,
    pub lfos: [Lfo; 2],
    pub envelope: Envelope,
    pub masked_by_song: bool,
    pub masked_by_drum: bool,
    /// The SSG sources that are on, as bits of the mixer register for all three channels.
    pub mix: u8,
    pub detunes_in_proportion: bool,
    pub fm: Fm,
}

impl Part {
    pub fn new(kind: Kind, channel: u8, start: Option<u16>) -> Self {
        Self {
            kind,
            channel,
            stream: Stream::new(start),
            length: 1,
            cut: 0,
            gate: Gate::default(),
            key: Key::Released,
            has_note: false,
            struck: false,
            last_note: Note::REST,
            transposes: [0; 2],
            base_pitch: 0,
            detune: 0,
            glide: Glide::default(),
            voice: 0,
            volume: match kind {
                Kind::Fm => 108,
                Kind::Ssg => 8,
                Kind::Drums => 15,
                _ => 128,
            },
            accent: None,
            loudness: 0,
            pan: BOTH_SIDES,
            lfos: [Lfo::default(); 2],
            envelope: if kind == Kind::Ssg { Envelope::FOR_SSG } else { Envelope::FOR_PCM },
            masked_by_song: false,
            masked_by_drum: false,
            mix: TONE_ONLY,
            detunes_in_proportion: false,
            fm: Fm { operators: ALL_OPERATORS, ..Fm::default() },
        }
    }

    /// A further part on channel 3, silent until it is given operators.
    pub fn extra_fm3(start: Option<u16>) -> Self {
        Self { fm: Fm::default(), ..Self::new(Kind::Fm, 2, start) }
    }

    /// A masked part keeps time and obeys commands, but plays nothing.
    pub fn is_masked(&self) -> bool {
        self.masked_by_song || self.masked_by_drum || self.fm.operators == 0
    }

    pub fn note_volume(&self) -> u8 {
        self.accent.unwrap_or(self.volume)
    }

    pub fn pitch_lfo(&self) -> i16 {
        self.lfos[0].pitch_offset().wrapping_add(self.lfos[1].pitch_offset())
    }

    pub fn volume_lfo(&self) -> i16 {
        self.lfos[0].volume_offset().wrapping_add(self.lfos[1].volume_offset())
    }
}
