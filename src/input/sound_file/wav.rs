//! A WAV file with its `smpl` chunk, which `hound` does not read.

use crate::input::fields::{has, u16_at, u32_at};
use crate::sound::sampler::Loop;

const PCM: u64 = 1;
const FLOAT: u64 = 3;
/// Its real format stands further on in the chunk.
const EXTENSIBLE: u64 = 0xfffe;
/// What a program that writes to a pipe gives as the size of the data.
const UNKNOWN_SIZE: u64 = u32::MAX as u64;
const RATES: std::ops::RangeInclusive<u64> = 1..=1 << 21;

#[derive(Debug, PartialEq)]
pub struct Wave {
    /// Never empty. The left side, if there is a right one.
    pub frames: Vec<i16>,
    /// Empty, or as long as `frames`.
    pub right: Vec<i16>,
    pub rate: u32,
    /// A fractional MIDI key; `None` without a `smpl` chunk.
    pub root: Option<f32>,
    /// Never empty, and within `frames`.
    pub looped: Option<Loop>,
}

pub fn read(file: &[u8]) -> Result<Wave, String> {
    if !has(file, 8, b"WAVE") {
        return Err("it is a RIFF file, but no WAV".into());
    }
    let missing = |name: &str| damaged(&format!("it has no {name} chunk"));
    let format = chunk(file, b"fmt ")?.filter(|format| format.len() >= 16).ok_or_else(|| missing("whole format"))?;
    let data = chunk(file, b"data")?.ok_or_else(|| missing("data"))?;
    let (channels, rate, frame_bytes) = (u16_at(format, 2) as usize, u32_at(format, 4), u16_at(format, 12) as usize);
    if !(1..=2).contains(&channels) {
        return Err(format!("it has {channels} channels; save it in mono or stereo"));
    }
    if !RATES.contains(&rate) {
        return Err(damaged(&format!("its rate is {rate} Hz")));
    }
    let encoding = Some(u16_at(format, 0)).filter(|&tag| tag != EXTENSIBLE).unwrap_or(u16_at(format, 24));
    let width = frame_bytes / channels;
    let decode = decoder(encoding, width).filter(|_| frame_bytes % channels == 0).ok_or_else(|| {
        format!("its encoding (format {encoding}, {frame_bytes} bytes a frame) is not plain; save it as PCM")
    })?;
    let side = |side: usize| -> Result<Vec<i16>, String> {
        let values = data.chunks_exact(frame_bytes).map(|frame| decode(&frame[side * width..][..width]));
        let frame = |value: f64| value.is_finite().then(|| (value * 32768.0).round() as i16);
        values.map(frame).collect::<Option<_>>().ok_or_else(|| damaged("some of its samples are not numbers"))
    };
    let (frames, right) = (side(0)?, if channels == 2 { side(1)? } else { Vec::new() });
    if frames.is_empty() {
        return Err("the WAV holds no sound".into());
    }
    let sampler = chunk(file, b"smpl")?.filter(|sampler| sampler.len() >= 36);
    let root = sampler.map(|it| u32_at(it, 12).min(127) as f32 + u32_at(it, 16) as f32 / 2_f32.powi(32));
    let looped = sampler.filter(|it| u32_at(it, 28) > 0).map(|it| first_loop(&it[36..], frames.len())).transpose()?;
    Ok(Wave { frames, right, rate: rate as u32, root, looped })
}

fn damaged(found: &str) -> String {
    format!("damaged WAV file: {found}; save it again")
}

/// The body of the first chunk with this ID.
fn chunk<'a>(file: &'a [u8], id: &[u8; 4]) -> Result<Option<&'a [u8]>, String> {
    let mut rest = &file[12..];
    while let Some((header, after)) = rest.split_first_chunk::<8>() {
        let size = u32_at(header, 4);
        if header.starts_with(id) {
            let body = if size == UNKNOWN_SIZE { Some(after) } else { after.get(..size as usize) };
            let cut = || damaged(&format!("it ends {} bytes into a chunk of {size}", after.len()));
            return body.map(Some).ok_or_else(cut);
        }
        rest = after.get(size.next_multiple_of(2).min(UNKNOWN_SIZE) as usize..).unwrap_or_default();
    }
    Ok(None)
}

/// From the bytes of one sample to a value whose full scale is 1.
fn decoder(encoding: u64, width: usize) -> Option<fn(&[u8]) -> f64> {
    Some(match (encoding, width) {
        (PCM, 1) => |bytes| f64::from(bytes[0]) / 128.0 - 1.0,
        (PCM, 2..=4) => |bytes| {
            let top_aligned = bytes.iter().fold(0, |value: u32, &byte| value >> 8 | u32::from(byte) << 24);
            f64::from(top_aligned as i32) / 2_f64.powi(31)
        },
        (FLOAT, 4) => |bytes| bytes.first_chunk().map_or(0.0, |bytes| f32::from_le_bytes(*bytes).into()),
        (FLOAT, 8) => |bytes| bytes.first_chunk().map_or(0.0, |bytes| f64::from_le_bytes(*bytes)),
        _ => return None,
    })
}

/// An entry holds an ID, the direction, and the first and the last frame.
fn first_loop(entry: &[u8], length: usize) -> Result<Loop, String> {
    const ALTERNATING: u64 = 1;
    let (first, last) = (u32_at(entry, 8), u32_at(entry, 12));
    // Some programs give the frame after the last.
    let end = (last + 1).min(length as u64);
    if entry.len() < 16 || first >= end || last > length as u64 {
        return Err(damaged(&format!("its loop, from frame {first} to {last}, is not within its {length} frames")));
    }
    Ok(Loop { frames: first as usize..end as usize, ping_pong: u32_at(entry, 4) == ALTERNATING })
}
