//! The host's position, as the plugin is told it.

/// The transport at one frame. The default is stopped and tells nothing else.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transport {
    /// Whether it moves.
    pub playing: bool,
    /// Quarter notes a minute.
    pub bpm: Option<f64>,
    /// Quarter notes since the project's start.
    pub beat: Option<f64>,
    /// Time since the project's start.
    pub seconds: Option<f64>,
}

impl Transport {
    /// Playing at `frame` of a project whose tempo never changes.
    pub fn steady(bpm: f64, rate: impl Into<f64>, frame: i64) -> Self {
        let seconds = frame as f64 / rate.into();
        Self { playing: true, bpm: Some(bpm), beat: Some(seconds * bpm / 60.0), seconds: Some(seconds) }
    }
}
