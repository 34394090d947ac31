//! A four-operator voice as plain fields.

/// Steps of the total level, on all three chips.
pub(super) const LEVEL_DB: f32 = 0.75;

/// Register fields of a Yamaha OPN or OPM voice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FmPatch {
    /// The number by which the song calls it.
    pub number: u8,
    pub algorithm: u8,
    pub feedback: u8,
    /// Operators 1 to 4. (Registers hold them in the order 1, 3, 2, 4.)
    pub operators: [FmOperator; 4],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FmOperator {
    /// As in the register: 0 to 3 raise the pitch, 5 to 7 lower it.
    pub detune: u8,
    /// The OPM's DT2.
    pub coarse_detune: u8,
    pub multiple: u8,
    pub total_level: u8,
    pub key_scale: u8,
    pub attack_rate: u8,
    pub tremolo: bool,
    pub decay_rate: u8,
    pub sustain_rate: u8,
    pub sustain_level: u8,
    pub release_rate: u8,
    /// The OPN's SSG-EG mode: 0 for off, or 8 to 15.
    pub ssg_envelope: u8,
}

impl FmPatch {
    /// Whether the two have the same algorithm and multiples, and so are most likely one voice, edited.
    pub fn is_built_like(&self, other: &Self) -> bool {
        let build = |patch: &Self| (patch.algorithm, patch.operators.map(|operator| operator.multiple));
        build(self) == build(other)
    }
}

impl FmOperator {
    /// In the order in which MML and VOPM's banks list them: AR, DR, SR, RR, SL, TL, KS, ML, DT, DT2, AMS.
    pub fn columns(&self) -> [u8; 11] {
        [
            self.attack_rate,
            self.decay_rate,
            self.sustain_rate,
            self.release_rate,
            self.sustain_level,
            self.total_level,
            self.key_scale,
            self.multiple,
            self.detune,
            self.coarse_detune,
            self.tremolo.into(),
        ]
    }

    pub fn from_columns(columns: [u8; 11]) -> Self {
        Self {
            attack_rate: columns[0],
            decay_rate: columns[1],
            sustain_rate: columns[2],
            release_rate: columns[3],
            sustain_level: columns[4],
            total_level: columns[5],
            key_scale: columns[6],
            multiple: columns[7],
            detune: columns[8],
            coarse_detune: columns[9],
            tremolo: columns[10] != 0,
            ssg_envelope: 0,
        }
    }

    /// From -3 to 3.
    pub fn signed_detune(&self) -> i8 {
        (self.detune & 3) as i8 * if self.detune & 4 == 0 { 1 } else { -1 }
    }

    /// The register's value for a detune from -3 to 3.
    pub fn detune_of(signed: i8) -> u8 {
        signed.unsigned_abs() | if signed < 0 { 4 } else { 0 }
    }

    /// Roughly how far below full level a held note is, some time after its attack.
    pub(super) fn attenuation_db(&self, seconds: f32) -> f32 {
        if self.attack_rate == 0 {
            f32::INFINITY
        } else {
            LEVEL_DB * f32::from(self.total_level) + self.fall_db(seconds)
        }
    }

    /// The same from the note's start, with its attack, and then for some time after its release. It is for drawing.
    pub fn envelope_db(&self, held_seconds: f32, released_seconds: f32) -> f32 {
        /// An attack takes as long as a decay at its rate takes for this much.
        const ATTACK_DB: f32 = 7.0;
        let attack_seconds = if self.attack_rate >= 31 { 0.0 } else { ATTACK_DB / db_per_second(self.attack_rate) };
        let rising_db = 96.0 * (1.0 - held_seconds / attack_seconds).max(0.0).powi(3);
        let released_db = released_seconds * db_per_second(2 * self.release_rate + 1);
        rising_db + self.attenuation_db((held_seconds - attack_seconds).max(0.0)) + released_db
    }

    fn fall_db(&self, seconds: f32) -> f32 {
        // A sustain level's steps are 3 dB, but the last is silence.
        let sustain_db = if self.sustain_level == 15 { 93.0 } else { 3.0 * f32::from(self.sustain_level) };
        let decay_db = seconds * db_per_second(self.decay_rate);
        if decay_db < sustain_db {
            return decay_db;
        }
        let decay_seconds = if sustain_db > 0.0 { sustain_db / db_per_second(self.decay_rate) } else { 0.0 };
        sustain_db + (seconds - decay_seconds) * db_per_second(self.sustain_rate)
    }
}

/// The speed doubles with every second step of a rate.
fn db_per_second(rate: u8) -> f32 {
    if rate == 0 { 0.0 } else { 0.436 * (f32::from(rate) / 2.0).exp2() }
}
