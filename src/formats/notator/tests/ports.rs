//! The MIDI ports B to F.

use std::collections::BTreeSet;

use super::builder::{Builder, entry, event, note};
use super::*;
use crate::midi::{Body, Layout, Timed, Translator};
use crate::playback::{Source, Transpose};
use crate::{Render, RenderOptions, StemsBy};

/// Both count from 0.
fn on(port: u8, channel: u8) -> [(usize, u8); 1] {
    [(3, port << 5 | (channel + 1))]
}

/// A track on each of these ports and channels, with a note whose key is 20 and the track's place.
fn song_on(channels: impl IntoIterator<Item = (u8, u8)>) -> Vec<u8> {
    let add = |song: Builder, (place, (port, channel)): (usize, (u8, u8))| {
        song.track(1 + place / 16, 1 + place % 16, &on(port, channel), &note(0, 20 + place as u8, 100))
    };
    let song = channels.into_iter().enumerate().fold(Builder::new(), add);
    song.arrange(&Vec::from_iter((0..6).map(|index| entry(200 * index, 1 + index as u8)))).finish()
}

/// The key, port and channel of each note.
fn sent(song: &Song, layout: Layout) -> Vec<(u8, u8, u8)> {
    let events = Vec::from_iter(events(song).into_iter().map(|(_, event)| Timed { tick: 0, track: 0, event }));
    let (mut translator, mut notes) = (Translator::for_file(song, &events, layout, &Transpose::default()), Vec::new());
    for Timed { event, .. } in events {
        translator.translate(event, &mut |message| {
            if let Body::NoteOn { key, .. } = message.body {
                notes.push((key, message.address.port, message.address.channel));
            }
        });
    }
    notes
}

#[test]
fn the_channels_in_use_get_stems_and_settings_from_17_on() {
    let bytes = song_on([(5, 15), (0, 0), (1, 9), (1, 0)]);
    let song = load_with(&bytes, &[("program-19", "74")]);
    assert_eq!(song.stem_names(StemsBy::Channel)[15..], ["Ch16", "ChB1", "ChB10 Drums", "ChF16"]);
    let instrument = |key: f32| song.timelines()[0].notes.iter().find(|note| note.pitch == key).unwrap().instrument;
    assert_eq!(song.metadata().instruments[usize::from(instrument(20.0))].name, "Flute");
    assert_eq!(warnings(&song), "");

    let merged = load_with(&bytes, &[("ports", "merged")]);
    assert_eq!(merged.stem_names(StemsBy::Channel).len(), 16);
    assert_eq!(
        keys(&merged),
        keys_of([[0, 16, 20, 100, 100], [0, 1, 21, 100, 100], [0, 10, 22, 100, 100], [0, 1, 23, 100, 100]])
    );
}

#[test]
fn a_controller_on_one_port_leaves_the_same_channel_of_another_alone() {
    let song = Builder::new().track(1, 1, &on(0, 0), &note(10, 60, 100));
    let song = song.track(1, 2, &on(1, 0), &[&[event(0, 11, 7, 0)][..], &note(10, 72, 100)].concat());
    let song = load(&song.track(1, 3, &on(2, 0), &note(10, 48, 100)).arrange(&[entry(0, 1)]).finish());
    let mut heard = BTreeSet::new();
    let Ok(()) = Render::new(&song, &RenderOptions::default()).run::<std::convert::Infallible>(|block| {
        let sounds = |stem: &usize| block.stem(*stem).is_some_and(|sides| sides[0].iter().any(|it| it.abs() > 1e-3));
        heard.extend((0..18).filter(sounds));
        Ok(())
    });
    assert_eq!(Vec::from_iter(heard), [0, 17]);
}

#[test]
fn all_96_channels_stay_apart_and_those_past_32_share_the_last_stem() {
    let all = Vec::from_iter((0..6).flat_map(|port| (0..16).map(move |channel| (port, channel))));
    let song = load(&song_on(all.clone()));
    assert!(warnings(&song).contains("share the last stem") && song.stem_names(StemsBy::Channel).len() == 32);
    for note in &song.timelines()[0].notes {
        let source = Source { channel: note.channel, instrument: note.instrument };
        let place = note.pitch as usize - 20;
        assert_eq!((song.stems(StemsBy::Channel).map.stem(source), note.end - note.start), (place.min(31), 100));
        let transpose = Transpose::new(0, |channel| (channel == 70).then_some(1), |_| Some(0));
        assert_eq!(transpose.steps(source).0, i32::from(place == 70));
    }
    let in_file = sent(&song, Layout { many_ports: true, ..Layout::ONE_PORT });
    assert_eq!(in_file, Vec::from_iter((20..).zip(all).map(|(key, (port, channel))| (key, port, channel))));
}

#[test]
fn on_one_port_the_others_take_free_channels_and_their_drums_channel_10() {
    let song = load(&song_on([(0, 0), (0, 2), (1, 0), (1, 9), (2, 0)]));
    assert_eq!(sent(&song, Layout::ONE_PORT), [(20, 0, 0), (21, 0, 2), (22, 0, 1), (23, 0, 9), (24, 0, 3)]);
}
