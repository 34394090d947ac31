//! How a format's mixer places a sound between the speakers.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PanLaw {
    ConstantPower,
    /// The two gains add up to the same everywhere.
    #[default]
    Linear,
    /// The near side stays at full level while the far side falls.
    Balance,
}

impl PanLaw {
    /// Left and right, for a pan from -1 to 1. Both are 1 in the centre.
    pub fn gains(self, pan: f32) -> [f32; 2] {
        [1.0 - pan, 1.0 + pan].map(|gain| match self {
            Self::ConstantPower => gain.sqrt(),
            Self::Linear => gain,
            Self::Balance => gain.min(1.0),
        })
    }
}
