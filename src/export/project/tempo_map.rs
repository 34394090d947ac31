//! A project's beats in seconds, and back.

/// A tempo, and where it begins.
#[derive(Clone, Copy)]
pub struct Tempo {
    pub beat: f64,
    pub seconds: f64,
    pub bpm: f64,
}

/// The first tempo begins at beat 0, and the last holds for ever.
pub struct TempoMap(Vec<Tempo>);

impl TempoMap {
    /// From the beat on which each tempo begins. There is one at beat 0.
    pub fn new(changes: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut map = Self(Vec::new());
        for (beat, bpm) in changes {
            // A DAW should show 140, and not what is left of it after two divisions.
            let bpm = (bpm * 1e9).round() / 1e9;
            match map.0.last() {
                None => map.0.push(Tempo { beat: 0.0, seconds: 0.0, bpm }),
                Some(last) if last.bpm != bpm => map.0.push(Tempo { beat, seconds: map.seconds_at(beat), bpm }),
                Some(_) => {}
            }
        }
        map
    }

    /// At least one.
    pub fn tempos(&self) -> &[Tempo] {
        &self.0
    }

    pub fn bpm_at(&self, beat: f64) -> f64 {
        self.last(|tempo| tempo.beat <= beat).bpm
    }

    pub fn seconds_at(&self, beat: f64) -> f64 {
        let tempo = self.last(|tempo| tempo.beat <= beat);
        tempo.seconds + (beat - tempo.beat) * 60.0 / tempo.bpm
    }

    pub fn beat_at(&self, seconds: f64) -> f64 {
        let tempo = self.last(|tempo| tempo.seconds <= seconds);
        tempo.beat + (seconds - tempo.seconds) * tempo.bpm / 60.0
    }

    fn last(&self, has_begun: impl Fn(&Tempo) -> bool) -> Tempo {
        self.0[self.0.partition_point(has_begun).saturating_sub(1)]
    }
}
