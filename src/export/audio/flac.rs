//! A FLAC stream, a block at a time. flacenc's own streams hold the whole file in memory.

use flacenc::bitsink::ByteSink;
use flacenc::component::{BitRepr, StreamInfo};
use flacenc::config;
use flacenc::error::{Verified, Verify};
use flacenc::source::{Context, Fill, FrameBuf};

use super::file::Description;
use crate::export::ExportError;

pub const BLOCK_FRAMES: usize = 4096;

/// The count of frames has 36 bits.
pub const MAX_FRAMES: u64 = (1 << 36) - 1;

/// flacenc refuses higher rates, though FLAC allows them.
const MAX_ENCODER_RATE: u32 = 96_000;
/// No block header can state this rate, so each says "see the stream's header", which we write ourselves.
const RATE_IN_STREAM_HEADER: u32 = 65_537;

const STREAM_INFO: u32 = 0;
const VORBIS_COMMENT: u32 = 4;
const LAST_METADATA: u32 = 0x80;

pub struct Flac {
    config: Verified<config::Encoder>,
    stream: StreamInfo,
    /// The block being encoded, and the checksum and count of all blocks.
    input: (FrameBuf, Context),
}

impl Flac {
    pub fn new(description: &Description) -> Result<Self, ExportError> {
        let (bits, channels) = (8 * description.encoding.depth().bytes(), description.channels);
        let rate = if description.rate > MAX_ENCODER_RATE { RATE_IN_STREAM_HEADER } else { description.rate };
        Ok(Self {
            config: config::Encoder::default().into_verified().map_err(|(_, error)| failed(error))?,
            stream: StreamInfo::new(rate as usize, channels, bits).map_err(failed)?,
            input: (FrameBuf::with_size(channels, BLOCK_FRAMES).map_err(failed)?, Context::new(bits, channels)),
        })
    }

    /// Encodes interleaved little-endian samples. Only the last call may hold less than whole blocks.
    pub fn encode(&mut self, samples: &[u8]) -> Result<Vec<u8>, ExportError> {
        let sample_bytes = self.input.1.bytes_per_sample();
        let mut sink = ByteSink::new();
        for block in samples.chunks(BLOCK_FRAMES * self.stream.channels() * sample_bytes) {
            self.input.fill_le_bytes(block, sample_bytes).map_err(failed)?;
            let number = self.input.1.current_frame_number().unwrap_or(0);
            let frame = flacenc::encode_fixed_size_frame(&self.config, &self.input.0, number, &self.stream);
            frame.map_err(failed)?.write(&mut sink).map_err(failed)?;
        }
        Ok(sink.into_inner())
    }

    /// Always of the same length, so that it can be written again once the checksum is known.
    pub fn header(&self, description: &Description) -> Vec<u8> {
        let block = (BLOCK_FRAMES as u16).to_be_bytes();
        let unknown_block_bytes = [0; 6];
        let format = u64::from(description.rate) << 44
            | (description.channels as u64 - 1) << 41
            | (self.stream.bits_per_sample() as u64 - 1) << 36
            | description.frames;
        let info = [&block[..], &block, &unknown_block_bytes, &format.to_be_bytes(), &self.input.1.md5_digest()];
        let comments = metadata(VORBIS_COMMENT | LAST_METADATA, &comments(description));
        [&b"fLaC"[..], &metadata(STREAM_INFO, &info.concat()), &comments].concat()
    }
}

/// The loop's tags are those that game engines and chip-music players read.
fn comments(description: &Description) -> Vec<u8> {
    let mut tags = vec![("TITLE", description.title.clone()), ("ARTIST", description.artist.clone())];
    if let Some(track) = &description.album {
        let [number, count] = [track.number, track.count].map(|number| number.to_string());
        tags.extend([("ALBUM", track.album.clone()), ("TRACKNUMBER", number), ("TRACKTOTAL", count)]);
    }
    if let Some(looped) = &description.looped {
        tags.extend([("LOOPSTART", looped.start.to_string()), ("LOOPLENGTH", (looped.end - looped.start).to_string())]);
    }
    tags.retain(|(_, value)| !value.is_empty());
    let counted = |text: &str| [&(text.len() as u32).to_le_bytes(), text.as_bytes()].concat();
    let mut body = counted("Chipdeck");
    body.extend((tags.len() as u32).to_le_bytes());
    body.extend(tags.iter().flat_map(|(key, value)| counted(&format!("{key}={value}"))));
    body
}

fn metadata(kind: u32, body: &[u8]) -> Vec<u8> {
    [&(kind << 24 | body.len() as u32).to_be_bytes(), body].concat()
}

fn failed(error: impl std::fmt::Display) -> ExportError {
    ExportError::Refused(format!("the FLAC encoder failed: {error}"))
}
