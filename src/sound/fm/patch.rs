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

impl FmOperator {
    /// Roughly how far below full level a held note is, some time after its attack.
    pub(super) fn attenuation_db(&self, seconds: f32) -> f32 {
        if self.attack_rate == 0 {
            f32::INFINITY
        } else {
            LEVEL_DB * f32::from(self.total_level) + self.fall_db(seconds)
        }
    }

    fn fall_db(&self, seconds: f32) -> f32 {
        // The speed doubles with every second step of a rate. A sustain level's steps are 3 dB, but the last is silence.
        let db_per_second = |rate: u8| if rate == 0 { 0.0 } else { 0.436 * (f32::from(rate) / 2.0).exp2() };
        let sustain_db = if self.sustain_level == 15 { 93.0 } else { 3.0 * f32::from(self.sustain_level) };
        let decay_db = seconds * db_per_second(self.decay_rate);
        if decay_db < sustain_db {
            return decay_db;
        }
        let decay_seconds = if sustain_db > 0.0 { sustain_db / db_per_second(self.decay_rate) } else { 0.0 };
        sustain_db + (seconds - decay_seconds) * db_per_second(self.sustain_rate)
    }
}
