//! Naming stems and sharing them out among the outputs.

use super::rig::{Rig, own};
use crate::plugin::patches::IS_PATCHED;

#[test]
fn a_stem_is_renamed_and_moved_and_can_go_back() {
    let mut rig = Rig::with_song(&own("demos/midnight-harbour.m"));
    let rename = |rig: &mut Rig, stem: &str, item: &str, name: &str| {
        rig.click(stem);
        rig.choose(item);
        rig.enter(name);
    };
    rename(&mut rig, "Stem 3, FM3 Bass", "Rename…", " Slap ");
    assert!(rig.shows("Mute Slap"));
    assert_eq!(rig.shared.output_names()[2], "3 Slap");
    rig.click("Stem 3, Slap");
    rig.choose("In Group 6");
    rename(&mut rig, "Stem 3, Slap", "Rename the group", &"ü".repeat(70));
    let settings = [("group-name-6", &*"ü".repeat(60)), ("stem-group-3", "6"), ("stem-name-3", "Slap")];
    assert_eq!(rig.song().sources().settings, settings.map(|(key, value)| (key.into(), value.into())).into());

    rename(&mut rig, "Stem 3, Slap", "Rename the group", " ");
    rename(&mut rig, "Stem 3, Slap", "Rename…", " ");
    rig.click("Stem 3, FM3 Bass");
    rig.choose("Back to");
    assert!(rig.song().sources().settings.is_empty());

    rig.click("Stems by: Instrument");
    rename(&mut rig, "Stem 2, FM voice 1 Bass", "Rename…", "Slap");
    assert_eq!(rig.song().instrument_labels()[1], "Slap");
}

#[test]
fn the_bottom_line_names_the_outputs_of_each_kind() {
    if !IS_PATCHED {
        return;
    }
    let mut rig = Rig::with_song(&own("demos/midnight-harbour.m"));
    rig.click("Routing: Stems");
    for (kind, outputs) in [("Packed", "1–14"), ("Groups", "1–4"), ("Fixed", "1–8, 10–15")] {
        rig.click(&format!("Outputs: {kind}"));
        assert!(rig.shows(&format!("enable stem outputs {outputs}.")), "{kind}");
    }
}
