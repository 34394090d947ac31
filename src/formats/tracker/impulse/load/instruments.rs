//! An IT's instruments, in the layouts from before and after format 2.00.

use super::super::RIGHT;
use super::super::instrument::{Action, Duplicate, Instrument};
use super::super::pitch::KEYS;
use crate::formats::common::Reader;
use crate::formats::tracker::envelope::{Envelope, Point};
use crate::input::Fault;

const ENVELOPE_POINTS: usize = 25;

/// Bits of an envelope's flags.
const ON: u8 = 1;
const LOOP: u8 = 2;
const SUSTAIN: u8 = 4;
const CARRY: u8 = 8;
const FILTER: u8 = 0x80;

/// With its name.
pub fn read(file: Reader, place: u32, format_version: u16) -> Result<(String, Instrument), Fault> {
    let mut header = file.at(place, "an instrument")?;
    header.take(17)?;
    let before_name = header.part(15, "an instrument")?;
    let name = header.name(26)?;
    let after_name = header.array()?;
    let map = header.take(2 * KEYS)?;
    let map = std::array::from_fn(|key| [map[2 * key].min(KEYS as u8 - 1), map[2 * key + 1]]);
    let instrument = if format_version < 0x200 {
        read_old(before_name, header)?
    } else {
        read_new(before_name, after_name, header)?
    };
    Ok((name, Instrument { map, ..instrument }))
}

fn read_new(mut fields: Reader, [cutoff, resonance, ..]: [u8; 6], mut envelopes: Reader) -> Result<Instrument, Fault> {
    let [new_note_action, duplicate, duplicate_action] = fields.array()?;
    let fade_rate = fields.u16()?;
    let [pan_separation, pan_centre, volume, pan, random_volume, random_pan] = fields.array()?;
    let duplicate =
        [Duplicate::Key, Duplicate::Sample, Duplicate::Instrument].get(usize::from(duplicate).wrapping_sub(1));
    let mut read_envelope = |lowest: i8| {
        let [flags, count, marks @ ..]: [u8; 6] = envelopes.array()?;
        let point = |bytes: &[u8]| Point {
            tick: u16::from_le_bytes([bytes[1], bytes[2]]),
            value: (bytes[0] as i8).clamp(lowest, lowest + 64).into(),
        };
        let points = envelopes.take(3 * ENVELOPE_POINTS + 1)?.chunks_exact(3).take(count.into()).map(point);
        Ok::<_, Fault>((flags, envelope(flags, marks, points.collect())))
    };
    let envelopes = [read_envelope(0)?, read_envelope(-32)?, read_envelope(-32)?];
    Ok(Instrument {
        new_note_action: Action::on_new_note(new_note_action),
        duplicates: duplicate.map(|&kind| (kind, Action::on_past_note(duplicate_action))),
        fade_rate,
        volume: volume.min(128),
        pan: (pan < 0x80).then_some(pan.min(RIGHT)),
        pan_separation: pan_separation as i8,
        pan_centre,
        random_volume: random_volume.min(100),
        random_pan: random_pan.min(RIGHT),
        cutoff: cutoff.checked_sub(0x80),
        resonance: resonance.checked_sub(0x80),
        carries: envelopes.each_ref().map(|(flags, _)| flags & CARRY != 0),
        has_filter_envelope: envelopes[2].0 & FILTER != 0,
        envelopes: envelopes.map(|(_, envelope)| envelope),
        ..Instrument::EMPTY
    })
}

/// It has only a volume envelope, whose points follow a table of 200 ready-made values.
fn read_old(mut fields: Reader, mut rest: Reader) -> Result<Instrument, Fault> {
    let [flags, marks @ .., _, _]: [u8; 7] = fields.array()?;
    let fade_rate = fields.u16()?.saturating_mul(2);
    let [new_note_action, checks_duplicates] = fields.array()?;
    rest.take(200)?;
    let points = rest.take(2 * ENVELOPE_POINTS)?.chunks(2).take_while(|bytes| bytes[0] != u8::MAX);
    let points = points.map(|bytes| Point { tick: bytes[0].into(), value: bytes[1].min(64).into() });
    Ok(Instrument {
        new_note_action: Action::on_new_note(new_note_action),
        duplicates: (checks_duplicates != 0).then_some((Duplicate::Key, Action::Cut)),
        fade_rate,
        envelopes: [envelope(flags, marks, points.collect()), Envelope::OFF, Envelope::OFF],
        ..Instrument::EMPTY
    })
}

fn envelope(flags: u8, marks: [u8; 4], points: Vec<Point>) -> Envelope {
    let [loop_start, loop_end, sustain_start, sustain_end] = marks.map(|point| point.min(ENVELOPE_POINTS as u8 - 1));
    Envelope {
        is_on: flags & ON != 0 && !points.is_empty(),
        points,
        looped: (flags & LOOP != 0).then_some([loop_start, loop_end]),
        sustain: (flags & SUSTAIN != 0).then_some([sustain_start, sustain_end]),
    }
}
