//! The MIDI tab, tuning and shifts.

use egui::vec2;

use super::rig::{Rig, own};
use crate::midi::Part;
use crate::plugin::params::MidiIn;

const DEMO: &str = "demos/midnight-harbour.m";

#[test]
fn the_midi_tab_chooses_input_output_and_each_parts_instrument() {
    let mut rig = Rig::with_song(&own(DEMO));
    rig.click("MIDI");
    assert!(!rig.shows("Channels in") && !rig.shows("ch 10"));
    for (control, item) in [("MIDI in", "The song's parts"), ("MIDI out", "Only 3 FM3")] {
        rig.click(control);
        rig.choose(item);
    }
    let params = rig.shared.params.clone();
    assert_eq!((params.midi_in.value(), params.midi_out.value()), (MidiIn::Parts, 3));
    assert!(rig.shows("ch 7") && rig.shows("ch 10"));

    // The host has to hear of choices that are no parameters, or it would not save them.
    for (control, item) in [("Channels in", "All play FM3"), ("Instrument of FM3", "Lead (FM 0)")] {
        rig.host.take_calls();
        rig.click(control);
        rig.choose(item);
        assert!(!rig.host.take_calls().is_empty());
    }
    let choices = &rig.shared.to_audio.parts;
    assert_eq!((choices.takes_all(), choices.instrument(2)), (Some(Part::Channel(2)), Some(0)));
    rig.click("Instrument of FM3");
    rig.choose("Bass");
    assert_eq!(rig.shared.to_audio.parts.instrument(2), None);
}

#[test]
fn a_button_undoes_the_songs_tuning() {
    let mut rig = Rig::with_song(&own("demos/lantern-run.wyz"));
    rig.shared.deck.request(crate::plugin::deck::Request::Set { key: "clock".into(), value: Some("cpc".into()) });
    rig.settle();
    let tuning = rig.song().subsongs()[0].tuning_cents;
    rig.click("Tune to A 440");
    assert!(tuning != 0 && rig.shared.params.tune.value() == -tuning);
}

#[test]
fn another_song_starts_without_the_last_ones_mutes_solos_shifts_offset_and_parts() {
    let mut rig = Rig::with_song(&own(DEMO));
    ["Mute FM1", "Solo SSG1"].into_iter().for_each(|name| rig.click(name));
    for name in ["Shift FM3", "Offset", "Transpose"] {
        let end = rig.hold_and_move(name, &[vec2(0.0, -12.0)]);
        rig.harness.drop_at(end);
        rig.settle();
    }
    rig.shared.to_audio.parts.set_takes_all(Some(Part::Drums));
    let before = rig.shared.params.controls();
    assert!(before.stems[0].mute && before.stems[6].solo && before.stems[2].shift == 3 && before.offset_beats > 0.0);

    rig.load(&own("tests/songs/tone.psm"));
    assert_eq!(rig.shared.params.controls(), crate::Controls { transpose: 3, ..Default::default() });
    assert_eq!(rig.shared.to_audio.parts.save(), None);
}

#[test]
fn programs_as_heard_are_offered_for_a_song_that_is_midi_already() {
    for (song, is_offered) in [("tests/songs/tone.son", true), ("tests/songs/tone.psm", false)] {
        let mut rig = Rig::with_song(&own(song));
        ["Export", "Export: MIDI"].into_iter().for_each(|name| rig.click(name));
        assert_eq!(rig.shows("As heard here"), is_offered, "{song}");
    }
}
