//! One note of a waveform: its position, speed and level.

use super::{FRACTION_BITS, Interpolation, ONE_FRAME, Waveform};

/// A change of level, and the fade of a note that is stopped.
pub(super) const RAMP_SECONDS: f64 = 0.002;

/// The fade into a note that begins in mid-waveform: long enough to hide the edge, short enough to keep the attack.
const ENTRY_SECONDS: f64 = 0.0003;

/// Far above any musical pitch, and low enough that days of `advance` fit in a position.
const MAX_STEP: u64 = 64 * ONE_FRAME;

/// The default is silent. Every method must be given the waveform that the note was started on, or jumped to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SampleReader {
    position: u64,
    step: u64,
    /// Where the ramp ends.
    level: f32,
    /// Counted back from the ramp's end, so that no error builds up and block sizes cannot matter.
    ramp_slope: f32,
    ramp_frames_left: u32,
    output_rate: u32,
    state: State,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Over,
    Held,
    Stopping,
}

impl SampleReader {
    /// Begins `offset` frames into the waveform. It stands still until it is given a rate.
    pub fn start(waveform: &Waveform, offset: u32, level: f32, output_rate: u32) -> Self {
        let Some(position) = waveform.wrap(u64::from(offset) << FRACTION_BITS) else { return Self::default() };
        let mut reader = Self { position, output_rate, state: State::Held, ..Self::default() };
        reader.ramp_to(level, if offset == 0 { 0.0 } else { ENTRY_SECONDS });
        reader
    }

    pub fn is_over(&self) -> bool {
        self.state == State::Over
    }

    /// Sets how many of the waveform's frames pass in a second.
    pub fn set_rate(&mut self, hz: f64) {
        self.step = ((hz * ONE_FRAME as f64 / f64::from(self.output_rate.max(1)) + 0.5) as u64).min(MAX_STEP);
    }

    pub fn set_level(&mut self, level: f32) {
        self.glide_to(level, RAMP_SECONDS);
    }

    pub fn glide_to(&mut self, level: f32, seconds: f64) {
        if self.state == State::Held && level != self.level {
            self.ramp_to(level, seconds);
        }
    }

    /// Fades the note out quickly.
    pub fn stop(&mut self) {
        self.stop_over(RAMP_SECONDS);
    }

    pub fn stop_over(&mut self, seconds: f64) {
        if self.state == State::Held {
            self.ramp_to(0.0, seconds);
            self.state = State::Stopping;
        }
    }

    /// The output frames, at least one, until the note comes to the end of its loop or of its unlooped sample.
    pub fn frames_to_end_of_pass(&self, waveform: &Waveform) -> Option<u64> {
        waveform.rest_of_pass(self.position).filter(|_| self.step != 0).map(|rest| rest.div_ceil(self.step))
    }

    /// Carries on `offset` frames into another waveform, at the same speed and level.
    pub fn jump(&mut self, waveform: &Waveform, offset: u32) {
        let position = waveform.wrap(u64::from(offset) << FRACTION_BITS);
        *self = position.map_or_else(Self::default, |position| Self { position, ..*self });
    }

    /// Carries on in another waveform, from the frame that it has reached in its own.
    pub fn switch(&mut self, from: &Waveform, to: &Waveform) {
        self.jump(to, from.frame_at(self.position));
    }

    /// Writes the start of `out` and returns how far; the rest is silence and is left as it was.
    pub fn render(&mut self, waveform: &Waveform, interpolation: Interpolation, out: &mut [f32]) -> usize {
        self.render_through(waveform, interpolation, None::<fn(&mut [f32])>, out)
    }

    /// Like `render`, with a filter that comes before the level. It stands still while the note is silent.
    #[inline]
    pub(super) fn render_through(
        &mut self,
        waveform: &Waveform,
        interpolation: Interpolation,
        mut filter: Option<impl FnMut(&mut [f32])>,
        out: &mut [f32],
    ) -> usize {
        let mut done = 0;
        while done < out.len() && self.is_audible() {
            let to_end = waveform.frames_to_end(self.position, self.step);
            let mut frames = to_end.min((out.len() - done) as u64) as usize;
            let ramping = self.ramp_frames_left > 0;
            if ramping {
                frames = frames.min(self.ramp_frames_left as usize);
            }
            let piece = &mut out[done..done + frames];
            let gain = if ramping || filter.is_some() { 1.0 } else { self.level };
            interpolation.read(waveform.data(), self.position, self.step, gain, piece);
            filter.iter_mut().for_each(|filter| filter(piece));
            if ramping {
                self.apply_ramp(piece);
            } else if filter.is_some() {
                piece.iter_mut().for_each(|sample| *sample *= self.level);
            }
            self.advance(waveform, frames);
            done += frames;
        }
        self.advance(waveform, out.len() - done);
        done
    }

    /// Leaves the state that rendering `frames` would, in constant time.
    pub fn advance(&mut self, waveform: &Waveform, frames: usize) {
        if self.is_over() || frames == 0 {
            return;
        }
        self.ramp_frames_left = self.ramp_frames_left.saturating_sub(frames.try_into().unwrap_or(u32::MAX));
        let faded_out = self.state == State::Stopping && self.ramp_frames_left == 0;
        match waveform.wrap(self.position.saturating_add(self.step.saturating_mul(frames as u64))) {
            Some(position) if !faded_out => self.position = position,
            _ => *self = Self::default(),
        }
    }

    /// A reader that stands still would hold DC, so it counts as silent.
    fn is_audible(&self) -> bool {
        !self.is_over() && self.step != 0 && (self.level != 0.0 || self.ramp_frames_left > 0)
    }

    fn ramp_to(&mut self, level: f32, seconds: f64) {
        let from = self.level_before_ramp_end(self.ramp_frames_left as i32 + i32::from(self.ramp_frames_left > 0));
        self.ramp_frames_left = (seconds * f64::from(self.output_rate)) as u32;
        // The first frame has already moved one step, so a note is heard from the sample that it starts on.
        self.ramp_slope = (level - from) / (self.ramp_frames_left + 1) as f32;
        self.level = level;
    }

    fn level_before_ramp_end(&self, frames: i32) -> f32 {
        self.level - self.ramp_slope * frames as f32
    }

    fn apply_ramp(&self, piece: &mut [f32]) {
        for (n, sample) in piece.iter_mut().enumerate() {
            *sample *= self.level_before_ramp_end((self.ramp_frames_left as i32).wrapping_sub(n as i32));
        }
    }
}
