//! The way back from MIDI to the song: which of its channels and instruments a note stands for.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::plan::{Plan, Route, Sound};
use crate::engine::InPart;
use crate::playback::{InstrumentId, Source, StemMap};
use crate::song::{Song, StemsBy};
use crate::sound::general_midi::{CHANNELS, DRUM_CHANNEL};

/// What a MIDI channel plays. The names and numbers are saved in projects.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// One of the song's channels, from 0.
    Channel(u8),
    /// The drums that have a General MIDI key, whichever channel plays them.
    Drums,
}

/// A program change, with the bank select before it if there was one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Program {
    pub bank: Option<u8>,
    pub number: u8,
}

/// One of the song's channels.
pub struct Seat {
    /// `None` if it needs none, or none is left.
    pub midi_channel: Option<u8>,
    /// Those that it plays on that MIDI channel, the default first and then by their number of notes.
    pub instruments: Vec<InstrumentId>,
    /// Those that it plays on the drum channel instead.
    pub drums: Vec<InstrumentId>,
    /// Whether it is MIDI already, and each key is a drum.
    pub is_kit: bool,
    /// What the song's own program changes lead to here, if it has any.
    programs: BTreeMap<Option<u8>, InstrumentId>,
}

type Kit = [Option<(InstrumentId, InPart)>; 128];

/// Only making it allocates.
pub struct Parts {
    /// One for each of the song's channels.
    pub seats: Vec<Seat>,
    by_midi_channel: [Option<Part>; CHANNELS],
    sounds: Vec<Sound>,
    /// For stems by channel, and by instrument.
    kits: Box<[Kit; 2]>,
}

impl Parts {
    pub(super) fn new(song: &Song, plan: &Plan) -> Self {
        let seats: Vec<Seat> = plan.routes.iter().map(|route| Seat::new(route, plan)).collect();
        let kits = Box::new([StemsBy::Channel, StemsBy::Instrument].map(|by| kit(plan, &song.stems(by).map)));
        let part_on = |midi_channel: usize| {
            let is_its = |seat: &Seat| seat.midi_channel == Some(midi_channel as u8) && !seat.instruments.is_empty();
            let has_drums = midi_channel == usize::from(DRUM_CHANNEL) && kits[0].iter().any(Option::is_some);
            seats.iter().position(is_its).map(|seat| Part::Channel(seat as u8)).or(has_drums.then_some(Part::Drums))
        };
        Self { by_midi_channel: std::array::from_fn(part_on), seats, sounds: plan.sounds.clone(), kits }
    }

    pub fn on(&self, midi_channel: u8) -> Option<Part> {
        *self.by_midi_channel.get(usize::from(midi_channel))?
    }

    /// The MIDI channels that carry a stem's notes, in order.
    pub fn midi_channels(&self, stem: usize, map: &StemMap) -> Vec<u8> {
        let mut found = Vec::new();
        for (seat, channel) in self.seats.iter().zip(0..) {
            let has = |instruments: &[InstrumentId]| {
                instruments.iter().any(|&instrument| map.stem(Source { channel, instrument }) == stem)
            };
            found.extend(seat.midi_channel.filter(|_| has(&seat.instruments)));
            found.extend(has(&seat.drums).then_some(DRUM_CHANNEL));
        }
        found.sort_unstable();
        found.dedup();
        found
    }

    pub fn drum(&self, key: u8, by: StemsBy) -> Option<(InstrumentId, InPart)> {
        *self.kits[usize::from(by == StemsBy::Instrument)].get(usize::from(key))?
    }

    /// The instrument with which a channel plays a key. Without a `program` that the song has, that is `chosen`, or
    /// else the channel's default.
    pub fn instrument(
        &self,
        channel: u8,
        key: u8,
        program: Option<Program>,
        chosen: Option<InstrumentId>,
    ) -> Option<InstrumentId> {
        let seat = self.seats.get(usize::from(channel))?;
        let sounds = || (0..).zip(&self.sounds);
        if seat.is_kit {
            return sounds().find(|(_, sound)| sound.drum_key == Some(key)).map(|(id, _)| id);
        }
        let of_program = |Program { bank, number }| {
            let alike = sounds().filter(|(_, sound)| sound.program == number && sound.drum_key.is_none());
            let place = |id| seat.instruments.iter().position(|&own| own == id).unwrap_or(usize::MAX);
            let likeliest = alike.min_by_key(|&(id, sound)| (Some(sound.bank) != bank, Some(id) != chosen, place(id)));
            seat.programs.get(&Some(number)).copied().or(likeliest.map(|(id, _)| id))
        };
        let chosen = chosen.filter(|&chosen| usize::from(chosen) < self.sounds.len());
        program.and_then(of_program).or(chosen).or(seat.instruments.first().copied())
    }
}

impl Seat {
    fn new(Route { own, usage, .. }: &Route, plan: &Plan) -> Self {
        let midi_channel = own.map(|own| own.channel);
        let is_kit = usage.is_keyboard && usage.drum_notes > 0;
        let keeps_its_drums = is_kit && midi_channel != Some(DRUM_CHANNEL);
        let (mut instruments, drums): (Vec<_>, _) =
            usage.notes.keys().partition(|&&id| keeps_its_drums || plan.sound(id).drum_key.is_none());
        instruments.sort_by_key(|id| (usage.programs.get(&None) != Some(id), Reverse(usage.notes[id])));
        Self { midi_channel, instruments, drums, is_kit, programs: usage.programs.clone() }
    }
}

/// For each key, the stem that plays it most, and there the commonest channel, instrument and pitch. Drums that MIDI
/// out leaves on another channel only fill the keys that are left.
fn kit(plan: &Plan, map: &StemMap) -> Kit {
    let hits = plan.routes.iter().zip(0..).flat_map(|(route, channel)| {
        let is_sent_here = !route.usage.is_keyboard || route.own.is_some_and(|own| own.channel == DRUM_CHANNEL);
        route.usage.hits.iter().map(move |(&(instrument, pitch), &(count, pan))| {
            let place = (plan.sound(instrument).drum_key, is_sent_here, map.stem(Source { channel, instrument }));
            let part = InPart { channel, hit: Some((f32::from_bits(pitch), pan)), is_bare: false };
            (place, count, (instrument, part))
        })
    });
    let mut hits: Vec<_> = hits.collect();
    let mut totals = BTreeMap::<_, usize>::new();
    hits.iter().for_each(|&(place, count, _)| *totals.entry(place).or_default() += count);
    hits.sort_by_key(|&(place @ (_, is_sent_here, stem), count, _)| (is_sent_here, totals[&place], stem, count));
    let mut kit = [None; 128];
    for ((key, ..), _, hit) in hits {
        kit[usize::from(key.unwrap_or(0) % 128)] = Some(hit);
    }
    kit
}
