//! One audio file of a known length, written in constant memory.

use std::io::{Seek, SeekFrom, Write};
use std::ops::Range;

use super::dither::Dither;
use super::flac::{self, Flac};
use super::wav::{MIDDLE_C, Sampler, Wav};
use super::{Depth, Encoding};
use crate::export::destination::Pending;
use crate::export::{AlbumTrack, ExportError};

/// Frames gathered for each write.
const BUFFER_FRAMES: usize = 4 * flac::BLOCK_FRAMES;

/// What the mix and its stems have in common.
#[derive(Clone)]
pub struct Description {
    pub encoding: Encoding,
    /// 1 or 2.
    pub channels: usize,
    pub rate: u32,
    pub frames: u64,
    pub looped: Option<Range<u64>>,
    pub title: String,
    pub artist: String,
    pub album: Option<AlbumTrack>,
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

    /// Known beforehand only for WAV.
    pub fn file_bytes(&self) -> Option<u64> {
        (!self.encoding.is_flac()).then(|| self.wav().file_bytes())
    }

    fn wav(&self) -> Wav {
        let mut tags = vec![(b"INAM", self.title.clone()), (b"IART", self.artist.clone())];
        if let Some(track) = &self.album {
            tags.extend([(b"IPRD", track.album.clone()), (b"ITRK", track.number.to_string())]);
        }
        let sampler = |looped| Sampler { root_pitch: MIDDLE_C, looped: Some(looped), ping_pong: false };
        Wav {
            depth: self.encoding.depth(),
            channels: self.channels as u16,
            rate: self.rate,
            frames: self.frames,
            sampler: self.looped.clone().map(sampler),
            tags,
        }
    }

    fn frame_bytes(&self) -> usize {
        self.channels * self.encoding.depth().bytes()
    }
}

/// Where a file's bytes go.
pub trait Sink {
    /// The first call. It may be made again as the last, with as many bytes.
    fn set_header(&mut self, bytes: &[u8]) -> Result<(), ExportError>;

    fn append(&mut self, bytes: &[u8]) -> Result<(), ExportError>;

    /// Stems are mostly rests, and the file system supplies the zeros that are never written.
    fn append_zeros(&mut self, count: u64) -> Result<(), ExportError>;
}

impl Sink for Pending {
    fn set_header(&mut self, bytes: &[u8]) -> Result<(), ExportError> {
        self.write(|file| file.rewind().and_then(|()| file.write_all(bytes)))
    }

    fn append(&mut self, bytes: &[u8]) -> Result<(), ExportError> {
        self.write(|file| file.write_all(bytes))
    }

    fn append_zeros(&mut self, count: u64) -> Result<(), ExportError> {
        self.write(|file| file.seek(SeekFrom::Current(count as i64)).and_then(|end| file.set_len(end)))
    }
}

pub struct AudioFile<S> {
    sink: S,
    description: Description,
    flac: Option<Flac>,
    dither: Option<Dither>,
    /// The channels of the latest block, if they are not the engine's own.
    altered: [Vec<f32>; 2],
    buffer: Vec<u8>,
    /// Frames so far, with those in the buffer.
    frames: u64,
    /// The bits of a magnitude, which compare like the number and vectorise better.
    peak_bits: u32,
}

impl<S: Sink> AudioFile<S> {
    /// A file of 16 bits is dithered if it is given a seed.
    pub fn begin(mut sink: S, description: &Description, dither_seed: Option<usize>) -> Result<Self, ExportError> {
        let flac = description.encoding.is_flac().then(|| Flac::new(description)).transpose()?;
        sink.set_header(&flac.as_ref().map_or_else(|| description.wav().header(), |flac| flac.header(description)))?;
        let dither = dither_seed.filter(|_| description.encoding.depth() == Depth::Bits16).map(|seed| Dither { seed });
        let (description, altered) = (description.clone(), Default::default());
        Ok(Self { sink, description, flac, dither, altered, buffer: Vec::new(), frames: 0, peak_bits: 0 })
    }

    /// Writes samples that begin at `frame`. What was skipped before it is silent.
    pub fn write(&mut self, frame: u64, sides: [&[f32]; 2]) -> Result<(), ExportError> {
        self.fill_silence_to(frame)?;
        for side in sides {
            self.peak_bits = side.iter().fold(self.peak_bits, |peak, sample| peak.max(sample.abs().to_bits()));
        }
        let (depth, is_mono) = (self.description.encoding.depth(), self.description.channels == 1);
        let mut sides = sides;
        if is_mono || self.dither.is_some() {
            for (channel, samples) in self.altered.iter_mut().enumerate().take(self.description.channels) {
                sides[channel].clone_into(samples);
                if is_mono {
                    samples.iter_mut().zip(sides[1]).for_each(|(left, right)| *left = (*left + right) / 2.0);
                }
                self.dither.iter().for_each(|dither| dither.apply(channel, frame, samples));
            }
            sides = [&self.altered[0], &self.altered[1]];
        }
        match is_mono {
            true => depth.append([sides[0]], &mut self.buffer),
            false => depth.append(sides, &mut self.buffer),
        }
        self.frames += sides[0].len() as u64;
        self.flush_full_buffer()
    }

    /// The largest magnitude written, before any clipping.
    pub fn peak(&self) -> f32 {
        f32::from_bits(self.peak_bits)
    }

    pub fn finish(mut self) -> Result<S, ExportError> {
        self.fill_silence_to(self.description.frames)?;
        self.flush(self.buffer.len())?;
        match &self.flac {
            Some(flac) => self.sink.set_header(&flac.header(&self.description))?,
            None => self.sink.append(&self.description.wav().trailer())?,
        }
        Ok(self.sink)
    }

    fn fill_silence_to(&mut self, frame: u64) -> Result<(), ExportError> {
        let frame_bytes = self.description.frame_bytes();
        if self.flac.is_none() && frame - self.frames >= BUFFER_FRAMES as u64 {
            self.flush(self.buffer.len())?;
            self.sink.append_zeros((frame - std::mem::replace(&mut self.frames, frame)) * frame_bytes as u64)?;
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
        match &mut self.flac {
            Some(flac) => self.sink.append(&flac.encode(samples)?)?,
            None => self.sink.append(samples)?,
        }
        self.buffer.drain(..bytes);
        Ok(())
    }
}
