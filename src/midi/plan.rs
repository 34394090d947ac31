//! Gives each of a song's channels its MIDI channel. No two lines share one, since they would share its bend.

use std::cmp::Reverse;

use super::Address;
use super::survey::Usage;
use crate::playback::{Instrument, InstrumentId, Metadata};
use crate::sound::general_midi::DRUM_CHANNEL;

const CHANNELS: u8 = 16;

/// A controller that MIDI leaves undefined. From 64 up it says that bend and expression carry the instrument's own
/// envelope and ornaments, which a part then must not play again.
pub const BARE_SOUND: u8 = 103;

/// How a song is laid out on MIDI channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    /// Whether further ports take the channels that do not fit on the first. Otherwise the least used are left out.
    pub many_ports: bool,
    /// Whether keyboards get the programs of their instruments, guessed or chosen, with drums moved to channel 10.
    pub general_midi: bool,
    /// Whether lines send what only `midi_in = parts` needs: bank selects, and [`BARE_SOUND`].
    pub names_sounds: bool,
    /// Whether the events have been notated, and so hold no envelopes.
    pub is_plain: bool,
}

impl Layout {
    pub const ONE_PORT: Self = Self { many_ports: false, general_midi: false, names_sounds: false, is_plain: false };
}

pub struct Route {
    /// Where pitched notes go, and all that a keyboard sends.
    pub own: Option<Address>,
    /// Where a line's known drums go.
    pub drums: Address,
    pub usage: Usage,
}

/// What General MIDI calls one of the song's instruments.
#[derive(Clone, Copy, Default)]
pub struct Sound {
    pub program: u8,
    /// How many instruments before it have the same program.
    pub bank: u8,
    pub drum_key: Option<u8>,
    pub pitch_offset: f32,
}

pub struct Plan {
    /// One for each of the song's channels.
    pub routes: Vec<Route>,
    pub general_midi: bool,
    pub sounds: Vec<Sound>,
    /// Whether a program change comes with its bank.
    pub sends_banks: bool,
    /// The value of [`BARE_SOUND`], if it is sent.
    pub bare_sound: Option<u8>,
    /// Whether everything goes to channel 1 instead.
    pub is_merged: bool,
}

impl Plan {
    /// With many ports, the song's channels keep their `seats` on the first, where they have one.
    pub fn new(metadata: &Metadata, usages: Vec<Usage>, layout: Layout, seats: &[Option<u8>]) -> Self {
        let route =
            |(source, usage)| Route { own: None, drums: Address { source, port: 0, channel: DRUM_CHANNEL }, usage };
        // An instrument with no General MIDI likeness goes by its own number, so that changes still show.
        let mut banks = [0u8; 128];
        let sound = |(instrument, id): (&Instrument, InstrumentId)| {
            let program = instrument.program.unwrap_or(id as u8) & 0x7F;
            let next = &mut banks[usize::from(program)];
            let bank = std::mem::replace(next, (*next + 1).min(127));
            let drum_key =
                instrument.drum_key.map(|key| instrument.chosen_drum.filter(|_| layout.general_midi).unwrap_or(key));
            Sound { program, bank, drum_key, pitch_offset: metadata.pitch_offset(id) }
        };
        let sounds: Vec<Sound> = metadata.instruments.iter().zip(0..).map(sound).collect();
        let mut plan = Self {
            routes: (0..).zip(usages).map(route).collect(),
            general_midi: layout.general_midi,
            sends_banks: layout.names_sounds && sounds.iter().any(|sound| sound.bank > 0),
            bare_sound: (layout.names_sounds && metadata.reports_envelopes).then_some(if layout.is_plain {
                0
            } else {
                127
            }),
            is_merged: false,
            sounds,
        };
        let mut waiting = plan.place_keyboards(metadata, layout.many_ports);
        if layout.many_ports {
            waiting.retain(|&index| !plan.take_seat(index, seats.get(index).copied().flatten()));
            plan.spread_over_ports(waiting, metadata);
        } else {
            plan.fit_on_one_port(waiting);
        }
        plan
    }

    pub fn sound(&self, instrument: InstrumentId) -> Sound {
        self.sounds.get(usize::from(instrument)).copied().unwrap_or_default()
    }

    /// Where one of the song's channels sends a note, if anywhere.
    pub fn address(&self, source: u8, is_drum: bool) -> Option<Address> {
        let route = self.routes.get(usize::from(source))?;
        match (self.is_merged, is_drum) {
            (true, _) => Some(Address { source, port: 0, channel: 0 }),
            (false, true) => Some(route.drums),
            (false, false) => route.own,
        }
    }

    /// Says whether it could. Channel 10 of a file is for drums, and a keyboard stays on its port.
    fn take_seat(&mut self, index: usize, seat: Option<u8>) -> bool {
        let is_free = |&seat: &u8| self.routes[index].drums.port == 0 && self.free_channels(0).contains(&seat);
        seat.filter(is_free).map(|seat| self.assign(&[index], 0, vec![seat])).is_some()
    }

    /// Keyboards keep their own channels, if there is their port. Returns the song's channels that still need one.
    fn place_keyboards(&mut self, metadata: &Metadata, many_ports: bool) -> Vec<usize> {
        let mut waiting = Vec::new();
        for (index, route) in self.routes.iter_mut().enumerate() {
            let Usage { is_keyboard, pitched_notes, drum_notes, .. } = route.usage;
            let (port, channel) = metadata.midi_channels.get(index).copied().unwrap_or((0, index as u8 % CHANNELS));
            let has_its_port = many_ports || port == 0;
            route.drums.port = if has_its_port { port } else { 0 };
            if is_keyboard && drum_notes > 0 && (self.general_midi || !has_its_port) {
                route.own = Some(route.drums);
            } else if is_keyboard && has_its_port && !(self.general_midi && channel == DRUM_CHANNEL) {
                route.own = Some(Address { channel, ..route.drums });
            } else if pitched_notes > 0 {
                waiting.push(index);
            }
        }
        waiting
    }

    fn is_taken(&self, port: u8, channel: u8) -> bool {
        self.routes.iter().filter_map(|route| route.own).any(|own| (own.port, own.channel) == (port, channel))
    }

    /// The unused channels of a port, leaving out the one for drums.
    fn free_channels(&self, port: u8) -> Vec<u8> {
        (0..CHANNELS).filter(|&channel| channel != DRUM_CHANNEL && !self.is_taken(port, channel)).collect()
    }

    fn assign(&mut self, indices: &[usize], port: u8, channels: Vec<u8>) {
        for (&index, channel) in indices.iter().zip(channels) {
            let route = &mut self.routes[index];
            route.own = Some(Address { port, channel, ..route.drums });
        }
    }

    /// A track of a file has one port, so the channels of a stem stay together.
    fn spread_over_ports(&mut self, mut waiting: Vec<usize>, metadata: &Metadata) {
        let stem = |index: usize| metadata.channels[index].stem;
        waiting.sort_by_key(|&index| stem(index));
        let mut port = 0;
        for group in waiting.chunk_by(|&a, &b| stem(a) == stem(b)).flat_map(|group| group.chunks(15)) {
            port = self.routes[group[0]].drums.port.max(port);
            while self.free_channels(port).len() < group.len() {
                port += 1;
            }
            self.assign(group, port, self.free_channels(port));
            let of_stem = self.routes.iter_mut().enumerate().filter(|&(index, _)| stem(index) == stem(group[0]));
            of_stem.for_each(|(_, route)| route.drums.port = port);
        }
    }

    fn fit_on_one_port(&mut self, mut waiting: Vec<usize>) {
        let mut free = self.free_channels(0);
        if self.routes.iter().all(|route| route.usage.drum_notes == 0) && !self.is_taken(0, DRUM_CHANNEL) {
            free.push(DRUM_CHANNEL);
        }
        waiting.sort_by_key(|&index| Reverse(self.routes[index].usage.pitched_notes));
        waiting.truncate(free.len());
        waiting.sort_unstable();
        self.assign(&waiting, 0, free);
    }
}
