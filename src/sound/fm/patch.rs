//! A four-operator voice as plain fields.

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
