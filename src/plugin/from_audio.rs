//! What the audio thread shows the editor. Nothing here locks, and nothing is written while the editor is closed.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU16, AtomicU64, AtomicUsize};

use atomic_float::{AtomicF32, AtomicF64};
use nice_plug_egui::RepaintNotifier;

use crate::playback::{InstrumentId, MAX_STEMS};

/// How many of each stem's latest samples are kept for its oscilloscope.
pub const SCOPE_FRAMES: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct HostStatus {
    pub playing: bool,
    pub bpm: Option<f64>,
    /// Numerator and denominator.
    pub metre: Option<(u8, u8)>,
    /// 0 until the host has run the plugin.
    pub sample_rate: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SoundingNote {
    /// A fractional MIDI key, before transposition.
    pub pitch: f32,
    pub instrument: InstrumentId,
}

pub struct FromAudio {
    watched: AtomicBool,
    repaint: RepaintNotifier,
    playing: AtomicBool,
    /// In these three, 0 stands for unknown.
    bpm: AtomicF64,
    metre: AtomicU16,
    sample_rate: AtomicU64,
    /// 0, which has no slice, for none.
    slice_key: AtomicU8,
    stems: [StemDisplay; MAX_STEMS],
}

/// One stem, after its gain, pan, mute and solo.
pub struct StemDisplay {
    peaks: [AtomicF32; 2],
    /// The pitch's bits above the instrument's number plus one; 0 for no note.
    note: AtomicU64,
    /// A ring. A reader may see it half updated, which only matters for one frame of a picture.
    scope: Box<[AtomicF32]>,
    scope_end: AtomicUsize,
    /// How many of the ring's latest samples are silence.
    silent_frames: AtomicUsize,
}

impl Default for FromAudio {
    fn default() -> Self {
        Self {
            watched: AtomicBool::new(false),
            repaint: RepaintNotifier::new(),
            playing: AtomicBool::new(false),
            bpm: AtomicF64::new(0.0),
            metre: AtomicU16::new(0),
            sample_rate: AtomicU64::new(0),
            slice_key: AtomicU8::new(0),
            stems: std::array::from_fn(|_| StemDisplay::new()),
        }
    }
}

impl FromAudio {
    /// The editor says here whether it is open.
    pub fn set_watched(&self, watched: bool) {
        self.watched.store(watched, Relaxed);
    }

    pub fn is_watched(&self) -> bool {
        self.watched.load(Relaxed)
    }

    /// Fires whenever the song, the playhead, the host's status or a stem has changed, and only then.
    pub fn repaint_notifier(&self) -> RepaintNotifier {
        self.repaint.clone()
    }

    pub fn host(&self) -> HostStatus {
        let [numerator, denominator] = self.metre.load(Relaxed).to_le_bytes();
        HostStatus {
            playing: self.playing.load(Relaxed),
            bpm: Some(self.bpm.load(Relaxed)).filter(|&bpm| bpm > 0.0),
            metre: (numerator > 0 && denominator > 0).then_some((numerator, denominator)),
            sample_rate: self.sample_rate.load(Relaxed) as u32,
        }
    }

    /// The MIDI key whose slice is playing.
    pub fn slice_key(&self) -> Option<u8> {
        Some(self.slice_key.load(Relaxed)).filter(|&key| key > 0)
    }

    pub fn stem(&self, stem: usize) -> &StemDisplay {
        &self.stems[stem % MAX_STEMS]
    }

    pub(super) fn show_host(&self, status: HostStatus) {
        if status != self.host() {
            self.playing.store(status.playing, Relaxed);
            self.bpm.store(status.bpm.unwrap_or(0.0), Relaxed);
            self.metre.store(u16::from_le_bytes(status.metre.unwrap_or_default().into()), Relaxed);
            self.sample_rate.store(status.sample_rate.into(), Relaxed);
            self.repaint.request_repaint();
        }
    }

    pub(super) fn show_slice_key(&self, key: Option<u8>) {
        if self.is_watched() {
            self.repaint.request_repaint_with(self.slice_key.swap(key.unwrap_or(0), Relaxed) != key.unwrap_or(0));
        }
    }

    pub(super) fn show_note(&self, stem: usize, note: Option<SoundingNote>) {
        let bits = note.map_or(0, |note| u64::from(note.pitch.to_bits()) << 32 | (u64::from(note.instrument) + 1));
        self.repaint.request_repaint_with(self.stem(stem).note.swap(bits, Relaxed) != bits);
    }

    /// Appends `frames` samples to a stem; `None` is silence.
    pub(super) fn show_audio(&self, stem: usize, frames: usize, sides: Option<[&[f32]; 2]>) {
        let stem = self.stem(stem);
        let peaks = sides.unwrap_or_default().map(|side| side.iter().fold(0.0, |peak, sample| sample.abs().max(peak)));
        let silent_frames = stem.silent_frames.load(Relaxed);
        match sides.filter(|_| peaks != [0.0; 2]) {
            Some([left, right]) => {
                // The louder side, not the sum, in which a surround channel would cancel.
                stem.append(if peaks[0] >= peaks[1] { left } else { right }.iter().copied());
                stem.silent_frames.store(0, Relaxed);
                for (shown, peak) in stem.peaks.iter().zip(peaks) {
                    shown.fetch_max(peak, Relaxed);
                }
            }
            None if silent_frames >= SCOPE_FRAMES => return,
            None => {
                stem.append(std::iter::repeat_n(0.0, frames.min(SCOPE_FRAMES)));
                stem.silent_frames.store(silent_frames + frames, Relaxed);
            }
        }
        self.repaint.request_repaint();
    }

    pub(super) fn show_controls_moved(&self) {
        self.repaint.request_repaint();
    }
}

impl StemDisplay {
    fn new() -> Self {
        Self {
            peaks: Default::default(),
            note: AtomicU64::new(0),
            scope: (0..SCOPE_FRAMES).map(|_| AtomicF32::new(0.0)).collect(),
            scope_end: AtomicUsize::new(0),
            silent_frames: AtomicUsize::new(SCOPE_FRAMES),
        }
    }

    /// The highest left and right magnitudes since the last call.
    pub fn take_peaks(&self) -> [f32; 2] {
        self.peaks.each_ref().map(|peak| peak.swap(0.0, Relaxed))
    }

    pub fn note(&self) -> Option<SoundingNote> {
        let bits = self.note.load(Relaxed);
        let instrument = (bits as u32).checked_sub(1)? as InstrumentId;
        Some(SoundingNote { pitch: f32::from_bits((bits >> 32) as u32), instrument })
    }

    /// Fills `out`, at most [`SCOPE_FRAMES`] long, with the latest samples at the host's rate, the oldest first.
    pub fn read_scope(&self, out: &mut [f32]) {
        let start = self.scope_end.load(Acquire) + SCOPE_FRAMES - out.len().min(SCOPE_FRAMES);
        for (out, frame) in out.iter_mut().zip(start..) {
            *out = self.scope[frame % SCOPE_FRAMES].load(Relaxed);
        }
    }

    fn append(&self, samples: impl Iterator<Item = f32>) {
        let mut end = self.scope_end.load(Relaxed);
        for sample in samples {
            self.scope[end].store(sample, Relaxed);
            end = (end + 1) % SCOPE_FRAMES;
        }
        self.scope_end.store(end, Release);
    }
}
