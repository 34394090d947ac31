//! How the parameters appear in a host's own panels and on a controller.

use crate::support::*;

const CHOICES: &[&str] = &["Sync", "Routing", "Stems by", "Outputs", "MIDI in"];

#[test]
fn choices_are_lists_in_both_formats() {
    if !is_patched() {
        return;
    }
    let clap = binary().instantiate().unwrap().parameters().unwrap();
    assert_eq!(Vec::from_iter(clap.iter().filter(|it| it.is_list).map(|it| &it.name)), CHOICES);
    let vst3 = vst3_plugin("Scripted host").parameters().unwrap();
    assert_eq!(Vec::from_iter(vst3.iter().filter(|it| it.is_list).map(|it| &it.name)), CHOICES);
}

#[test]
fn remote_pages_hold_the_songs_parameters_and_then_the_mixer_by_eights() {
    let mut plugin = binary().instantiate().unwrap();
    let parameters = plugin.parameters().unwrap();
    let name = |id: &u32| parameters.iter().find(|parameter| parameter.id == *id).unwrap().name.as_str();
    let describe =
        |(page, ids): &(String, Vec<u32>)| format!("{page}: {}", Vec::from_iter(ids.iter().map(name)).join(", "));
    let pages: Vec<String> = plugin.remote_pages().unwrap().iter().map(describe).collect();

    let mut expected = vec![
        "Sound: Gain, Width, Transpose, Routing, Stems by, Outputs".to_owned(),
        "Time: Sync, Start, Offset, Ticks per beat, Subsong, Loops, Fade".to_owned(),
    ];
    let page = |control: &str, (first, last): (u8, u8)| {
        let knobs: Vec<String> = (first..=last).map(|stem| format!("Stem {stem} {control}")).collect();
        format!("{control} {first}-{last}: {}", knobs.join(", "))
    };
    const EIGHTS: [(u8, u8); 4] = [(1, 8), (9, 16), (17, 24), (25, 32)];
    for stems in EIGHTS {
        expected.extend(["Gain", "Pan", "Mute", "Solo"].map(|control| page(control, stems)));
    }
    expected.push("Tune and MIDI: Tune, MIDI in, MIDI out".into());
    expected.extend(EIGHTS.map(|stems| page("Shift", stems)));
    assert_eq!(pages, expected);
}
