//! Gives each MIDI port and channel that a song uses a channel of its own.

use std::collections::BTreeSet;

use super::performance::{Change, Performance};
use crate::input::{Fault, Input, Rules, Warning};
use crate::playback::MAX_STEMS;
use crate::sound::general_midi::CHANNELS;

const PORT_A: std::ops::Range<u8> = 0..CHANNELS as u8;

/// Renumbers the performance's channels, which count on through the ports, as the song's. Returns the port and the
/// MIDI channel of each: all of port A, then those of the other ports that have notes, then those with other events.
pub fn assign_channels(performance: &mut Performance, input: &mut Input) -> Result<Vec<(u8, u8)>, Fault> {
    let with_notes: BTreeSet<u8> = performance.notes.iter().map(|note| note.channel).collect();
    let used: BTreeSet<u8> = channels_mut(performance).map(|channel| *channel).collect();
    let mut further: Vec<u8> = used.into_iter().filter(|channel| !PORT_A.contains(channel)).collect();
    further.sort_by_key(|channel| !with_notes.contains(channel));
    if !further.is_empty() && !keeps_ports_apart(input)? {
        input.warnings.push(Warning::new("tracks for the MIDI ports B to F play on the same 16 channels as port A"));
        further.clear();
    }
    let listed: Vec<u8> = PORT_A.chain(further).collect();
    if listed.len() > MAX_STEMS {
        let text = format!("the song has {} channels; those from {MAX_STEMS} on share the last stem", listed.len());
        input.warnings.push(Warning::new(text));
    }
    for channel in channels_mut(performance) {
        *channel = listed.iter().position(|it| it == channel).map_or(*channel % PORT_A.end, |index| index as u8);
    }
    Ok(listed.into_iter().map(|channel| (channel / PORT_A.end, channel % PORT_A.end)).collect())
}

fn channels_mut(performance: &mut Performance) -> impl Iterator<Item = &mut u8> {
    let of_controls = performance.changes.iter_mut().filter_map(|(_, change)| match change {
        Change::Control { channel, .. } => Some(channel),
        _ => None,
    });
    performance.notes.iter_mut().map(|note| &mut note.channel).chain(of_controls)
}

fn keeps_ports_apart(input: &mut Input) -> Result<bool, Fault> {
    let help = "Whether the MIDI ports B to F have channels of their own, or play on those of port A";
    let choices = [("separate", "Separate", true), ("merged", "Merged", false)];
    input.settings.choice(["ports", "MIDI ports", help], &choices, input.settings.guesses.rules > Rules::V1)
}
