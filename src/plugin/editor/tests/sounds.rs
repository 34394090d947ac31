//! The sound page.

use egui::{PointerButton, vec2};

use super::rig::{Rig, own};
use crate::export::{self, Destination};

fn on_the_page(song: &str) -> Rig {
    let mut rig = Rig::with_song(&own(song));
    rig.click("Edit sound");
    rig
}

impl Rig {
    fn setting(&self, key: &str) -> Option<String> {
        self.song().sources().settings.get(key).cloned()
    }

    fn drag(&mut self, name: &str, by: egui::Vec2) {
        let end = self.hold_and_move(name, &[by / 2.0, by / 2.0]);
        self.harness.drop_at(end);
        self.settle();
    }

    fn type_into(&mut self, name: &str, text: &str) {
        self.click_at(self.control(name).rect().center(), PointerButton::Secondary, 1);
        self.enter(text);
    }
}

#[test]
fn an_fm_voice_is_edited_while_a_control_is_still_held_and_reverted() {
    let mut rig = on_the_page("demos/midnight-harbour.m");
    let level = rig.song().timbre(0).fields().iter().find(|field| field.key() == "level-1").unwrap().value;
    // Four points are a step, and downwards is quieter.
    let end = rig.hold_and_move("Level of operator 1", &[vec2(0.0, 20.0), vec2(0.0, 20.0)]);
    assert_eq!(rig.setting("instrument-edit-1"), Some(format!("level-1:{}", level + 10.0)));
    rig.harness.drop_at(end);
    rig.click("Algorithm 7");
    rig.type_into("Level of operator 1", "-30 dB");
    assert_eq!(rig.setting("instrument-edit-1").unwrap(), "algorithm:7,level-1:40");
    rig.double_click("Level of operator 1");
    assert_eq!(rig.setting("instrument-edit-1").unwrap(), "algorithm:7");

    rig.click("Played by");
    rig.choose("2 ");
    assert_eq!([rig.setting("instrument-1"), rig.setting("instrument-edit-1")], [Some("2".into()), None]);
    rig.click("Revert");
    assert!(!rig.song().sources().has_sound_changes());
    rig.click("Tracks");
    assert!(rig.shows("Timeline"));
}

#[test]
fn a_loop_s_ends_are_dragged_and_never_cross() {
    let mut rig = on_the_page("tests/songs/tone.psm");
    let ends = |rig: &Rig| {
        let fields = rig.song().timbre(0).fields();
        ["loop-start", "loop-end"].map(|name| fields.iter().find(|field| field.name == name).unwrap().value)
    };
    let [_, end] = ends(&rig);
    rig.drag("Start of the loop", vec2(5000.0, 0.0));
    assert_eq!(ends(&rig), [end - 1.0, end]);
    rig.type_into("Loop end", "1");
    assert_eq!((ends(&rig), rig.shared.deck.status().error), ([end - 1.0, end], None));
    rig.click("Revert");
    rig.type_into("Root", "a4 -12 ct");
    rig.click("Loop: Off");
    assert_eq!(rig.setting("instrument-edit-1").unwrap(), "loop:0,root:68.88");
}

#[test]
fn a_file_is_loaded_or_dropped_and_a_bad_one_leaves_the_sound() {
    let mut rig = on_the_page("demos/midnight-harbour.m");
    let files = export::instruments(&rig.song(), &Destination::new(rig.folder.path()), &mut |_| true).unwrap().files;
    let voices: Vec<_> = files.iter().filter(|path| path.extension().unwrap() == "mml").collect();
    let bank = rig.folder.path().join("bank.mml");
    std::fs::write(&bank, [1, 2].map(|index| std::fs::read(voices[index]).unwrap()).concat()).unwrap();
    rig.click("Load…");
    rig.go_to(&bank);
    rig.click("Played by");
    rig.choose("Voice 2");
    assert_eq!(rig.song().timbre(0).fields(), rig.song().timbre(2).fields());

    rig.drop_file(files.iter().find(|path| path.extension().unwrap() == "wav").unwrap());
    assert!(rig.shows("can only play a four-operator FM voice"));
    assert_eq!(rig.setting("instrument-1").unwrap(), "bank.mml@2");
}

#[test]
fn a_general_midi_program_is_one_click_away() {
    let mut rig = on_the_page("tests/songs/tone.son");
    rig.click(&crate::sound::general_midi::Sound::Program(11).name());
    assert_eq!(rig.song().metadata().instruments[0].program, Some(11));
}
