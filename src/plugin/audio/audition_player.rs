//! Adds the song that the browser auditions to the main output, at its own tempo, while the host is stopped.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use crate::engine::{Controls, SyncMode, Transport};
use crate::plugin::audition::{Audition, Take};
use crate::plugin::from_audio::FromAudio;
use crate::plugin::shared::Shared;

/// A stopped take runs on for this long, so that it ends without a click.
const FAREWELL_SECONDS: f64 = 0.05;

pub struct AuditionPlayer {
    audition: Arc<Audition>,
    from_audio: Arc<FromAudio>,
    take: Option<Box<Take>>,
    seconds: f64,
    /// When the take was stopped. It never starts again.
    stopped_at: Option<f64>,
}

impl AuditionPlayer {
    pub fn new(shared: &Shared) -> Self {
        let (audition, from_audio) = (Arc::clone(&shared.audition), Arc::clone(&shared.from_audio));
        Self { audition, from_audio, take: None, seconds: 0.0, stopped_at: None }
    }

    /// While the host `is_rolling` nothing is added, not even a fade, since it may be recording.
    pub fn add_to(&mut self, main: [&mut [f32]; 2], rate: u32, is_rolling: bool) {
        let was_done = self.take_is_done();
        if self.audition.exchange(&mut self.take, was_done) {
            (self.seconds, self.stopped_at) = (0.0, None);
        }
        let is_done = self.take_is_done();
        let Some(take) = self.take.as_mut().filter(|_| !is_done && !main[0].is_empty()) else { return };
        if !self.audition.is_on() {
            self.stopped_at.get_or_insert(self.seconds);
        }
        let transport =
            Transport { playing: self.stopped_at.is_none(), bpm: None, beat: None, seconds: Some(self.seconds) };
        self.seconds += main[0].len() as f64 / f64::from(rate);
        let has_played =
            !is_rolling && take.rate == rate && catch_unwind(AssertUnwindSafe(|| play(take, &transport, main))).is_ok();
        if transport.playing && !(has_played && take.player.position().playing) {
            self.audition.stop();
            self.from_audio.show_controls_moved();
        }
        if !has_played {
            self.stopped_at = Some(f64::NEG_INFINITY);
        }
    }

    fn take_is_done(&self) -> bool {
        self.stopped_at.is_some_and(|stop| self.seconds > stop + FAREWELL_SECONDS)
    }
}

fn play(take: &mut Take, transport: &Transport, mut main: [&mut [f32]; 2]) {
    let controls = Controls { sync: SyncMode::Original, ..Controls::default() };
    take.player.play(transport, &controls, main[0].len(), |block| {
        for (out, mix) in main.iter_mut().zip(block.mix()) {
            out[block.offset()..].iter_mut().zip(mix).for_each(|(out, sample)| *out += sample);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::demos::DEMOS;
    use crate::engine::{Render, RenderOptions};
    use crate::song::Song;

    const RATE: u32 = 48_000;

    fn demo(index: usize) -> Song {
        Song::load(DEMOS[index].sources(), Vec::new()).unwrap()
    }

    /// The left side of a tenth of a second.
    fn listen(player: &mut AuditionPlayer, is_rolling: bool) -> Vec<f32> {
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; 4800]);
        left.chunks_mut(96).zip(right.chunks_mut(96)).for_each(|sides| player.add_to(sides.into(), RATE, is_rolling));
        left
    }

    fn is_silent(samples: &[f32]) -> bool {
        samples.iter().all(|&sample| sample == 0.0)
    }

    #[test]
    fn each_audition_sounds_like_a_render_until_it_is_stopped() {
        let shared = Shared::default();
        let mut player = AuditionPlayer::new(&shared);
        for song in [0, 1, 2].map(demo) {
            let options = RenderOptions { rate: RATE, length: Some(0.1), ..RenderOptions::default() };
            let mut rendered = Vec::new();
            let Ok(()) = Render::new(&song, &options).run::<std::convert::Infallible>(|block| {
                rendered.extend_from_slice(block.mix()[0]);
                Ok(())
            });
            shared.audition.play(Take::new(&song, RATE));
            // Past the declick from the song before.
            assert!(!is_silent(&rendered) && listen(&mut player, false)[200..] == rendered[200..]);
        }
        shared.audition.stop();
        assert!(is_silent(&listen(&mut player, false)[480..]));
        shared.audition.free_spent();
        listen(&mut player, false);
        assert!(player.take.is_none());
    }

    #[test]
    fn a_host_that_starts_ends_the_audition_at_once() {
        let shared = Shared::default();
        let mut player = AuditionPlayer::new(&shared);
        shared.audition.play(Take::new(&demo(0), RATE));
        assert!(!is_silent(&listen(&mut player, false)) && shared.audition.is_on());
        assert!(is_silent(&listen(&mut player, true)) && !shared.audition.is_on());
        assert!(is_silent(&listen(&mut player, false)));
    }
}
