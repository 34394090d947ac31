//! The channels as the rest of Chipdeck sees them. There can be twice as many as there are stems.

use std::cmp::Reverse;

use crate::playback::{Channel, MAX_STEMS};

/// Given how many notes each of the song's channels plays: their list, and each one's place in it.
///
/// Past 32 channels the 31 most used keep a stem each. The rest share the last, and are listed after it.
pub fn list_channels(notes: &[u32]) -> (Vec<Channel>, Vec<u8>) {
    let mut listed: Vec<Option<usize>> = (0..notes.len()).map(Some).collect();
    if notes.len() > MAX_STEMS {
        listed.sort_by_key(|channel| Reverse(channel.map(|channel| notes[channel])));
        listed[..MAX_STEMS - 1].sort_unstable();
        listed[MAX_STEMS - 1..].sort_unstable();
        listed.insert(MAX_STEMS - 1, None);
    }
    let mut places = vec![0; notes.len()];
    let describe = |(channel, place): (Option<usize>, u8)| {
        channel.into_iter().for_each(|channel| places[channel] = place);
        let name = channel.map_or("Others".into(), |channel| format!("Ch{}", channel + 1));
        Channel { name, stem: place.min(MAX_STEMS as u8 - 1), is_drums: false }
    };
    (listed.into_iter().zip(0..).map(describe).collect(), places)
}
