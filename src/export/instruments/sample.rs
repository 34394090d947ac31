//! A sampled or recorded instrument as WAV and SFZ.

use crate::engine::Keyboard;
use crate::export::audio::Depth;
use crate::export::audio::wav::{MIDDLE_C, Sampler, Wav};
use crate::playback::{InstrumentId, SampleData};
use crate::song::Song;

const RECORDING_RATE: u32 = 48_000;
const HELD_FRAMES: usize = 2 * RECORDING_RATE as usize;
/// A note that still sounds this long after its release is cut.
const RELEASE_FRAMES: usize = 6 * RECORDING_RATE as usize;
/// -90 dBFS, below which the end of a recording is dropped.
const SILENCE: f32 = 3.2e-5;

/// Mono audio that is not empty.
pub struct Sample {
    depth: Depth,
    pub rate: u32,
    pub bytes: Vec<u8>,
    sampler: Sampler,
}

impl Sample {
    /// The song's own data, bit for bit.
    pub fn stored(data: &SampleData) -> Option<Self> {
        let looped = data.looped.as_ref().map(|looped| looped.start as u64..looped.end.min(data.frames.len()) as u64);
        let looped = looped.filter(|looped| !looped.is_empty());
        (!data.frames.is_empty()).then(|| Self {
            depth: Depth::Bits16,
            rate: data.rate.max(1),
            bytes: data.frames.iter().flat_map(|frame| frame.to_le_bytes()).collect(),
            sampler: Sampler { root_pitch: data.root_pitch, looped, ping_pong: data.ping_pong },
        })
    }

    /// Middle C at full velocity, held and then released.
    pub fn recorded(song: &Song, instrument: InstrumentId) -> Option<Self> {
        let mut keyboard = Keyboard::new(song, RECORDING_RATE);
        let [mut left, mut right] = [(); 2].map(|()| vec![0.0; HELD_FRAMES + RELEASE_FRAMES]);
        keyboard.note_on(instrument, MIDDLE_C as u8, 1.0);
        keyboard.add_to([&mut left[..HELD_FRAMES], &mut right[..HELD_FRAMES]]);
        keyboard.note_off(MIDDLE_C as u8);
        keyboard.add_to([&mut left[HELD_FRAMES..], &mut right[HELD_FRAMES..]]);

        let last_heard = left.iter().rposition(|sample| sample.abs() > SILENCE)?;
        let (depth, mut bytes) = (Depth::Bits24, Vec::new());
        depth.append([&left[..=last_heard]], &mut bytes);
        let sampler = Sampler { root_pitch: MIDDLE_C, looped: None, ping_pong: false };
        Some(Self { depth, rate: RECORDING_RATE, bytes, sampler })
    }

    /// The same instrument, from a file that gives its frames another rate.
    pub fn at_rate(mut self, rate: u32) -> Self {
        self.sampler.root_pitch += 12.0 * (rate as f32 / self.rate as f32).log2();
        Self { rate, ..self }
    }

    pub fn wav(&self) -> Vec<u8> {
        let frames = (self.bytes.len() / self.depth.bytes()) as u64;
        let sampler = Some(self.sampler.clone());
        let wav = Wav { depth: self.depth, channels: 1, rate: self.rate, frames, sampler, tags: Vec::new() };
        [&wav.header()[..], &self.bytes, &wav.trailer()].concat()
    }

    /// Spreads the file `name`.wav over the whole keyboard, in tune.
    pub fn sfz(&self, name: &str, is_drum: bool) -> String {
        let cents = self.sampler.root_cents() as i32;
        let key = (cents + 50) / 100;
        let looping = match &self.sampler.looped {
            Some(looped) => {
                let direction = if self.sampler.ping_pong { "alternate" } else { "forward" };
                let (first, last) = (looped.start, looped.end - 1);
                format!("loop_mode=loop_continuous\nloop_type={direction}\nloop_start={first}\nloop_end={last}")
            }
            None if is_drum => "loop_mode=one_shot".into(),
            None => "loop_mode=no_loop".into(),
        };
        let tune = key * 100 - cents;
        format!("<region>\nsample={name}.wav\npitch_keycenter={key}\ntune={tune}\n{looping}\nampeg_release=0.02\n")
    }
}
