//! An IT's samples.

use super::super::RIGHT;
use super::super::instrument::{AutoVibrato, SampleSetup};
use super::super::unpack::Packing;
use crate::formats::common::{Encoding, Reader};
use crate::formats::tracker::loading::Loading;
use crate::formats::tracker::score::{MAX_VOLUME, Sample};
use crate::input::Fault;

const HEADER_BYTES: usize = 80;

/// Bits of the flags.
const HAS_DATA: u8 = 1;
const SIXTEEN_BIT: u8 = 2;
const STEREO: u8 = 4;
const COMPRESSED: u8 = 8;
const LOOP: u8 = 0x10;
const SUSTAIN: u8 = 0x20;
const LOOP_PING_PONG: u8 = 0x40;
const SUSTAIN_PING_PONG: u8 = 0x80;

/// Bits of the convert byte, and ModPlug's value for it.
const SIGNED: u8 = 1;
const DELTAS: u8 = 4;
const ADPCM: u8 = 0xFF;

/// `None` if the file does not hold its header.
pub fn read(file: Reader, place: u32, loading: &mut Loading) -> Result<Option<(Sample, SampleSetup)>, Fault> {
    let header = file.at(place, "a sample").and_then(|mut at| at.part(HEADER_BYTES, "a sample's header"));
    let Some(mut header) = loading.if_intact(header) else { return Ok(None) };
    header.take(17)?;
    let [own_volume, flags, volume] = header.array()?;
    let name = header.name(26)?;
    let [convert, pan] = header.array()?;
    let (length, looped, rate) = (header.u32()?, [header.u32()?, header.u32()?], header.u32()?);
    let (sustain, data_place) = ([header.u32()?, header.u32()?], header.u32()?);
    let [speed, depth, sweep, shape] = header.array()?;

    let mut sample = Sample { name, volume: volume.min(MAX_VOLUME), rate, ..Sample::EMPTY };
    if flags & HAS_DATA != 0 {
        let mut data = file;
        data.part_at_most(data_place as usize);
        sample.frames = read_side(&mut data, length, flags, convert, loading)?;
        if flags & STEREO != 0 {
            sample.set_right(read_side(&mut data, length, flags, convert, loading)?);
        }
    }
    sample.looped = sample.loop_within(looped, flags & LOOP_PING_PONG != 0).filter(|_| flags & LOOP != 0);
    sample.sustain = sample.loop_within(sustain, flags & SUSTAIN_PING_PONG != 0).filter(|_| flags & SUSTAIN != 0);
    let setup = SampleSetup {
        volume: own_volume.min(MAX_VOLUME),
        pan: pan.checked_sub(0x80).map(|pan| pan.min(RIGHT)),
        vibrato: AutoVibrato { speed, depth, rate: sweep, shape },
    };
    Ok(Some((sample, setup)))
}

fn read_side(data: &mut Reader, length: u32, flags: u8, convert: u8, loading: &mut Loading) -> Result<Vec<i16>, Fault> {
    let (sixteen_bit, deltas) = (flags & SIXTEEN_BIT != 0, convert & DELTAS != 0);
    if flags & COMPRESSED != 0 {
        let packing = Packing { bits: if sixteen_bit { 16 } else { 8 }, sums_twice: deltas };
        loading.admit(packing.unpack(data, (length as usize).min(loading.room() + 1)), length)
    } else if convert == ADPCM && !sixteen_bit {
        loading.adpcm_frames(data, length)
    } else {
        loading.plain_frames(data, length, Encoding { sixteen_bit, unsigned: convert & SIGNED == 0, deltas })
    }
}
