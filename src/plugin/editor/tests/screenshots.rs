//! Pictures of the editor, for the manual and for judging changes to its design.

use std::path::{Path, PathBuf};

use egui::{Key, PointerButton, Vec2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::arranging;
use super::camera::Camera;
use super::rig::{Rig, own};
use crate::demos::DEMOS;
use crate::engine::{Render, RenderOptions};
use crate::plugin::editor::score::{Edition, Score};
use crate::plugin::editor::theme::{DEFAULT_SIZE, SMALLEST_SIZE};
use crate::plugin::from_audio::{HostStatus, SoundingNote};
use crate::plugin::params::MidiIn;

struct Studio {
    rig: Rig,
    camera: Camera,
    folder: PathBuf,
}

impl Studio {
    fn new(name: &str, size: Vec2, pixels_per_point: f32) -> Self {
        let (camera, folder) = (Camera::default(), own("target/screenshots").join(name));
        std::fs::create_dir_all(&folder).unwrap();
        let builder = Harness::builder().with_size(size).with_pixels_per_point(pixels_per_point);
        Self { rig: Rig::built_by(builder.renderer(camera.clone())), camera, folder }
    }

    fn shoot(&mut self, name: &str) {
        self.rig.harness.remove_cursor();
        self.rig.harness.run_steps(2);
        self.rig.pause();
        if self.rig.shared.deck.status().song.is_some() {
            self.play();
        }
        self.rig.harness.step();
        self.camera.save(&self.rig.harness, &self.folder.join(format!("{name}.png")));
    }

    /// Shows what the audio thread would, a third of the way into the song.
    fn play(&self) {
        let (song, shared) = (self.rig.song(), &self.rig.shared);
        let controls = shared.params.controls();
        let score = Score::new(song.clone(), Edition::new(&song, 0, &controls));
        let tick = score.counting.snapped(score.timeline().ticks as f64 * 0.37, 1.0) + 1.5;
        let start = (score.timeline().seconds_at(tick) - 0.1).max(0.0);
        let options = RenderOptions { controls, start, length: Some(0.1), ..RenderOptions::default() };
        let Ok(()) = Render::new(&song, &options).run::<std::convert::Infallible>(|block| {
            (0..score.stems.len())
                .for_each(|stem| shared.from_audio.show_audio(stem, block.frames(), block.stem(stem)));
            Ok(())
        });
        for (index, stem) in score.stems.iter().enumerate() {
            let note = stem.lane.sounding(tick).next();
            shared.from_audio.show_note(
                index,
                note.map(|note| SoundingNote {
                    pitch: note.pitch - song.metadata().pitch_offset(note.instrument),
                    instrument: note.instrument,
                }),
            );
        }
        shared.from_audio.show_host(HostStatus {
            bpm: Some(140.0),
            sample_rate: options.rate,
            ..HostStatus::default()
        });
        shared.to_audio.seek(score.sequence().first_playing(tick).unwrap_or(tick));
        shared.to_audio.set_previewing(true);
    }

    fn shoot_song(&mut self, song: &Path) {
        let name = song.file_name().unwrap().to_string_lossy();
        self.rig.click("Open a song");
        self.rig.go_to(song);
        for tab in ["Instruments", "Info", "Settings"] {
            self.rig.click(tab);
            self.shoot(&format!("{name}-{tab}"));
            self.rig.click("Zoom in");
        }
        self.rig.click("MIDI");
        for input in ["The song's parts", "One instrument"] {
            self.rig.click("MIDI in");
            self.rig.choose(input);
            self.shoot(&format!("{name}-{input}"));
        }
        ["Routing: Stems", "Outputs: Groups"].into_iter().for_each(|choice| self.rig.click(choice));
        self.shoot(&format!("{name}-groups"));
        self.rig.click("Routing: Stereo");
        if self.rig.shows("unused stem") {
            let unused = self.rig.harness.get_by_label_contains("unused stem").rect().center();
            self.rig.click_at(unused, PointerButton::Primary, 1);
            self.shoot(&format!("{name}-unused"));
            self.rig.click_at(unused, PointerButton::Primary, 1);
        }
    }
}

#[test]
#[ignore = "writes pictures to target/screenshots"]
fn pictures_of_the_demos() {
    let mut studio = Studio::new("demos", DEFAULT_SIZE, 2.0);
    for demo in DEMOS {
        studio.rig.click(demo.title);
        studio.rig.click("Routing: Stems");
        studio.play();
        studio.rig.click("Zoom in");
        studio.shoot(demo.title);
        studio.rig.click("Start page");
    }
}

#[test]
#[ignore = "writes pictures to target/screenshots"]
fn pictures_of_arranging() {
    for (name, size, scale) in
        [("demos", DEFAULT_SIZE, 2.0), ("default", DEFAULT_SIZE, 1.0), ("smallest", SMALLEST_SIZE, 1.0)]
    {
        let mut studio = Studio::new(name, size, scale);
        studio.rig.load(&own("demos/midnight-harbour.m"));
        arranging::play_slices(&mut studio.rig, MidiIn::Bars);
        studio.rig.shared.from_audio.show_slice_key(Some(47));
        studio.shoot("slices");
        arranging::play_slices(&mut studio.rig, MidiIn::Instrument);
        arranging::make_the_remix(&mut studio.rig);
        studio.rig.click("Clip 3");
        studio.shoot("arranging");
        arranging::play_slices(&mut studio.rig, MidiIn::Sections);
        studio.rig.click("Clips as text");
        studio.rig.enter("Intro, Chorus x2");
        studio.rig.click("Stems of the clip");
        studio.shoot("arranging-error");
    }
}

#[test]
#[ignore = "writes pictures of the songs in CHIPDECK_SCREENSHOT_SONGS, a list like PATH, to target/screenshots"]
fn pictures_of_every_view() {
    let songs = std::env::var_os("CHIPDECK_SCREENSHOT_SONGS").unwrap_or(own("tests/songs/held.psm").into());
    for (name, size) in [("default", DEFAULT_SIZE), ("smallest", SMALLEST_SIZE)] {
        let mut studio = Studio::new(name, size, 1.0);
        studio.shoot("empty");
        std::env::split_paths(&songs).for_each(|song| studio.shoot_song(&song));
        for (button, view) in [("Start page", "start"), ("Open a song", "browser"), ("Export", "export")] {
            studio.rig.click(button);
            studio.shoot(view);
        }
        studio.rig.click("Export: Project");
        studio.shoot("export-project");
    }
}

#[test]
#[ignore = "writes pictures of each kind of sound in CHIPDECK_SCREENSHOT_SONGS to target/screenshots"]
fn pictures_of_sounds() {
    let songs = std::env::var_os("CHIPDECK_SCREENSHOT_SONGS").unwrap_or(own("demos/midnight-harbour.m").into());
    for (name, size) in [("default", DEFAULT_SIZE), ("smallest", SMALLEST_SIZE)] {
        let mut studio = Studio::new(name, size, 1.0);
        for (index, path) in std::env::split_paths(&songs).enumerate() {
            studio.rig.load(&path);
            if index == 0 {
                studio.rig.click("Edit sound");
            }
            let (song, mut kinds) = (studio.rig.song(), std::collections::BTreeSet::new());
            let all = (0..).take(song.metadata().instruments.len());
            for instrument in all.filter(|&instrument| kinds.insert(song.timbre(instrument).kind())) {
                studio.rig.shared.to_audio.set_live_instrument(instrument);
                studio.shoot(&format!("{}-sound-{}", path.file_name().unwrap().display(), instrument + 1));
            }
        }
    }
}

#[test]
#[ignore = "writes pictures of the track lists of CHIPDECK_SCREENSHOT_GAMES, a list like PATH, to target/screenshots"]
fn pictures_of_track_lists() {
    let games = std::env::var_os("CHIPDECK_SCREENSHOT_GAMES").unwrap_or(own("demos").into());
    for (name, size) in [("default", DEFAULT_SIZE), ("smallest", SMALLEST_SIZE)] {
        let mut studio = Studio::new(name, size, 1.0);
        studio.rig.shared.from_audio.show_host(HostStatus { sample_rate: 48_000, ..HostStatus::default() });
        for game in std::env::split_paths(&games) {
            let name = game.file_name().unwrap().to_string_lossy();
            studio.rig.drop_file(&game);
            [Key::ArrowDown, Key::ArrowDown, Key::Space].into_iter().for_each(|key| studio.rig.harness.key_press(key));
            studio.rig.settle();
            studio.shoot(&format!("{name}-all-songs"));
            studio.rig.click("All songs in here");
            studio.shoot(&format!("{name}-folder"));
        }
    }
}
