//! What only some songs have: subsongs, companions, settings and Japanese text.

use super::rig::{Rig, own};
use crate::plugin::editor::fonts;
use crate::plugin::editor::widgets::text;

#[test]
fn a_subsong_is_chosen_from_its_menu_and_a_new_song_starts_at_its_first() {
    let mut psm = std::fs::read(own("tests/songs/click.psm")).unwrap();
    let start = psm.windows(17).position(|chunk| chunk.starts_with(b"SONG") && chunk.ends_with(b"MAINSONG ")).unwrap();
    let length = u32::from_le_bytes(psm[start + 4..start + 8].try_into().unwrap()) as usize;
    psm.extend_from_within(start..start + 8 + length);
    let size = psm.len() as u32 - 12;
    psm[4..8].copy_from_slice(&size.to_le_bytes());
    let mut rig = Rig::new();
    let path = rig.folder.path().join("two.psm");
    std::fs::write(&path, psm).unwrap();
    rig.load(&path);

    rig.shared.to_audio.seek(10.0);
    rig.click("Subsong");
    rig.choose("2 of 2");
    assert_eq!((rig.shared.params.controls().subsong, rig.shared.to_audio.playhead()), (1, 0.0));
    assert_eq!(rig.host.take_calls(), ["begin Subsong", "set Subsong", "end Subsong"]);
    rig.load(&own("tests/songs/tone.psm"));
    assert_eq!(rig.shared.params.controls().subsong, 0);
}

#[test]
fn a_missing_table_is_located_from_its_banner() {
    let mut rig = Rig::new();
    let table = rig.copy("tests/songs/module.mus.asm", "elsewhere/table.asm");
    rig.load(&rig.copy("tests/songs/module.mus", "game/module.mus"));
    let locate = format!("Locate {}", rig.song().warnings()[0].missing_file.as_ref().unwrap());
    rig.click(&locate);
    rig.go_to(table.parent().unwrap());
    rig.double_click("table.asm");
    assert_eq!(rig.song().sources().supplied[0].name, "table.asm");
    assert!(rig.song().warnings().is_empty() && !rig.shows(&locate) && rig.shows("Timeline"));
    assert_eq!(rig.host.take_calls(), ["begin Subsong", "set Subsong", "end Subsong"]);
}

#[test]
fn a_missing_bank_is_named_and_located() {
    let mut rig = Rig::new();
    rig.load(&rig.copy("tests/songs/pcm86.m", "pcm86.m"));
    let bank = rig.song().warnings()[0].missing_file.clone().unwrap();
    assert!(bank.eq_ignore_ascii_case("sine.p86") && rig.shows("was not found"));
    rig.click(&format!("Locate {bank}"));
    rig.go_to(&own("tests/songs/sine.p86"));
    assert!(rig.song().warnings().is_empty() && !rig.shows("was not found"));
}

#[test]
fn a_channel_gets_another_program_or_the_drums() {
    let mut rig = Rig::with_song(&own("tests/songs/tone.son"));
    rig.click("Settings");
    rig.click("Channel 1 program");
    // The menu opens at the present program, so the next one is in view.
    let program =
        rig.song().metadata().settings.iter().find(|setting| setting.key == "program-1").unwrap().value.clone();
    let next = program.parse::<u8>().unwrap_or(0) + 1;
    rig.choose(&format!("{next} "));
    assert_eq!(rig.song().metadata().instruments[0].program, Some(next - 1));
    rig.click("Channel 1 drums");
    assert!(rig.song().metadata().channels[0].is_drums);
    rig.click(&format!("Reset {}", rig.song().metadata().channels[0].name));
    assert!(rig.song().sources().settings.is_empty());
}

#[test]
fn a_number_setting_is_typed_and_reset_by_a_double_click() {
    let mut rig = Rig::with_song(&own("tests/songs/tone.m"));
    let settings = rig.song().metadata().settings.clone();
    let label = &settings.iter().find(|setting| setting.key == "ssg-trim").unwrap().label;
    rig.click("Settings");
    rig.click_at(rig.control(label).rect().center(), egui::PointerButton::Secondary, 1);
    rig.enter("-3.5");
    assert_eq!(rig.song().sources().settings["ssg-trim"], "-3.5");
    rig.double_click(label);
    assert!(rig.song().sources().settings.is_empty());
}

#[test]
fn japanese_is_drawn_with_a_font_of_the_system() {
    let rig = Rig::new();
    let is_drawn = rig.harness.ctx.fonts_mut(|fonts| fonts.has_glyphs(&text::TITLE.font(), "東方うけるｶﾀｶﾅ"));
    // CI installs such a font on Linux; another computer need not have one.
    let is_installed = std::env::var_os("CI").is_some() && cfg!(target_os = "linux");
    assert!(is_drawn || !(is_installed || fonts::find_japanese()));
}

#[test]
fn a_setting_is_changed_and_reset() {
    let mut rig = Rig::with_song(&own("tests/songs/tone.psm"));
    rig.click("Settings");
    rig.click("Interpolation");
    rig.choose("Linear");
    assert_eq!(rig.song().sources().settings["interpolation"], "linear");
    rig.click("Reset Interpolation");
    assert!(rig.song().sources().settings.is_empty());
}
