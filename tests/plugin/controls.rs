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
    for (first, last) in [(1, 8), (9, 16), (17, 24), (25, 32)] {
        for control in ["Gain", "Pan", "Mute", "Solo"] {
            let knobs: Vec<String> = (first..=last).map(|stem| format!("Stem {stem} {control}")).collect();
            expected.push(format!("{control} {first}-{last}: {}", knobs.join(", ")));
        }
    }
    assert_eq!(pages, expected);
}
