//! One stereo file of a known length, written in constant memory.

use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;

use super::Encoding;
use super::flac::{self, Flac};
use super::wav::{MIDDLE_C, Sampler, Wav};
use crate::export::destination::{Finished, Pending};
use crate::export::{Destination, ExportError};

/// Frames gathered for each write.
const BUFFER_FRAMES: usize = 4 * flac::BLOCK_FRAMES;

/// What the mix and its stems have in common.
#[derive(Clone)]
pub struct Description {
    pub encoding: Encoding,
    pub rate: u32,
    pub frames: u64,
    pub looped: Option<Range<u64>>,
    pub title: String,
    pub artist: String,
}

impl Description {
    pub fn check_size(&self) -> Result<(), ExportError> {
        let limit = match self.encoding.is_flac() {
            true if self.frames > flac::MAX_FRAMES => "FLAC can hold; make it shorter",
            false if self.wav().file_bytes() > u32::MAX.into() => {
                "the 4 GB that WAV can hold; write FLAC, or choose a lower rate or a shorter length"
            }
            _ => return Ok(()),
        };
        let minutes = self.frames / u64::from(self.rate) / 60;
        Err(ExportError::Refused(format!("{minutes} minutes at {} Hz are more than {limit}", self.rate)))
    }

    fn wav(&self) -> Wav {
        let sampler = |looped| Sampler { root_pitch: MIDDLE_C, looped: Some(looped), ping_pong: false };
        Wav {
            depth: self.encoding.depth(),
            channels: 2,
            rate: self.rate,
            frames: self.frames,
            sampler: self.looped.clone().map(sampler),
            tags: vec![(b"INAM", self.title.clone()), (b"IART", self.artist.clone())],
        }
    }

    fn frame_bytes(&self) -> usize {
        2 * self.encoding.depth().bytes()
    }
}

pub struct AudioFile {
    pending: Pending,
    description: Description,
    flac: Option<Flac>,
    buffer: Vec<u8>,
    /// Frames so far, with those in the buffer.
    frames: u64,
    /// The bits of a magnitude, which compare like the number and vectorise better.
    peak_bits: u32,
}

impl AudioFile {
    pub fn begin(destination: &Destination, description: &Description) -> Result<Self, ExportError> {
        let mut pending = destination.begin()?;
        let flac = pending.write(|file| {
            let flac = description.encoding.is_flac().then(|| Flac::new(description)).transpose()?;
            file.write_all(&flac.as_ref().map_or_else(|| description.wav().header(), |flac| flac.header(description)))?;
            Ok(flac)
        })?;
        Ok(Self { pending, description: description.clone(), flac, buffer: Vec::new(), frames: 0, peak_bits: 0 })
    }

    /// Writes samples that begin at `frame`. What was skipped before it is silent.
    pub fn write(&mut self, frame: u64, sides: [&[f32]; 2]) -> Result<(), ExportError> {
        self.fill_silence_to(frame)?;
        for side in sides {
            self.peak_bits = side.iter().fold(self.peak_bits, |peak, sample| peak.max(sample.abs().to_bits()));
        }
        self.description.encoding.depth().append(sides, &mut self.buffer);
        self.frames += sides[0].len() as u64;
        self.flush_full_buffer()
    }

    /// The largest magnitude written, before any clipping.
    pub fn peak(&self) -> f32 {
        f32::from_bits(self.peak_bits)
    }

    pub fn finish(mut self) -> Result<Finished, ExportError> {
        self.fill_silence_to(self.description.frames)?;
        self.flush(self.buffer.len())?;
        self.pending.write(|file| match &self.flac {
            Some(flac) => file.rewind().and_then(|()| file.write_all(&flac.header(&self.description))),
            None => {
                let wav = self.description.wav();
                file.write_all(&wav.trailer()).and_then(|()| file.set_len(wav.file_bytes()))
            }
        })?;
        self.pending.finish()
    }

    fn fill_silence_to(&mut self, frame: u64) -> Result<(), ExportError> {
        let frame_bytes = self.description.frame_bytes();
        // Stems are mostly rests, and the file system supplies the zeros that a seek passes over.
        if self.flac.is_none() && frame - self.frames >= BUFFER_FRAMES as u64 {
            self.flush(self.buffer.len())?;
            let gap = (frame - std::mem::replace(&mut self.frames, frame)) * frame_bytes as u64;
            self.pending.write(|file| file.seek(SeekFrom::Current(gap as i64)))?;
        }
        while self.frames < frame {
            let frames = (frame - self.frames).min(BUFFER_FRAMES as u64);
            self.buffer.resize(self.buffer.len() + frames as usize * frame_bytes, 0);
            self.frames += frames;
            self.flush_full_buffer()?;
        }
        Ok(())
    }

    fn flush_full_buffer(&mut self) -> Result<(), ExportError> {
        let full = BUFFER_FRAMES * self.description.frame_bytes();
        if self.buffer.len() >= full { self.flush(full) } else { Ok(()) }
    }

    fn flush(&mut self, bytes: usize) -> Result<(), ExportError> {
        let samples = &self.buffer[..bytes];
        self.pending.write(|file| match &mut self.flac {
            Some(flac) => file.write_all(&flac.encode(samples)?),
            None => file.write_all(samples),
        })?;
        self.buffer.drain(..bytes);
        Ok(())
    }
}
