//! What the user chooses in the export dialog, and the product that it comes to.

use std::path::Path;

use egui::{Rect, Ui};

use super::job::Product;
use crate::engine::{Controls, RenderOptions, SyncMode};
use crate::export::{AudioOptions, Encoding, MidiOptions, ProjectFormat, ProjectOptions};
use crate::plugin::editor::browser::Purpose;
use crate::plugin::editor::layout::{self, Cut};
use crate::plugin::editor::scene::{Command, Scene};
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::plugin::editor::widgets::{self, About, Button, Icon, about, text};
use crate::plugin::editor::wording;

const ROW_HEIGHT: f32 = CONTROL_HEIGHT + 10.0;
const DEFAULT_RATE: u32 = 48_000;

#[derive(Clone, Copy, Default, PartialEq)]
enum Kind {
    #[default]
    Stems,
    Project,
    Midi,
    TempoMap,
    Instruments,
}

const KINDS: [(&str, Kind); 5] = [
    ("Stems", Kind::Stems),
    ("Project", Kind::Project),
    ("MIDI", Kind::Midi),
    ("Tempo map", Kind::TempoMap),
    ("Instruments", Kind::Instruments),
];
const ENCODINGS: [(&str, Encoding); 4] = [
    ("WAV float", Encoding::WavFloat),
    ("WAV 24", Encoding::Wav24),
    ("WAV 16", Encoding::Wav16),
    ("FLAC 24", Encoding::Flac24),
];

impl Kind {
    fn description(self) -> &'static str {
        match self {
            Self::Stems => {
                "A file for each stem, and the mix, as you hear them: with your levels, mutes and Transpose."
            }
            Self::Project => {
                "A named track for each stem, in groups, with its notes beside it and the song's tempo, bars and sections."
            }
            Self::Midi => "The song's notes, with your Transpose and shifts, and its tempo map, bars and sections.",
            Self::TempoMap => {
                "A MIDI file of the tempo alone. Import it, and the DAW's grid follows the song's rubato."
            }
            Self::Instruments => "Samples as WAV with an SFZ, FM voices as OPM, TFI and MML, others as one-shots.",
        }
    }
}

#[derive(Default)]
pub struct Choices {
    kind: Kind,
    /// An index into `ENCODINGS`.
    encoding: usize,
    /// Whether stems keep the song's own tempo although they could have the DAW's.
    keeps_own_tempo: bool,
    groups: bool,
    mono: bool,
    reaper: bool,
    general_midi: bool,
    notes: bool,
    instrument_tracks: bool,
}

impl Choices {
    /// Starts from what the user hears.
    pub fn follow(&mut self, scene: &Scene) {
        self.keeps_own_tempo = scene.shared.params.controls().sync == SyncMode::Original;
        self.general_midi |= scene.score.is_some_and(|score| score.song.metadata().has_chosen_sounds);
    }

    /// True if another kind was chosen.
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, score: &Score, folder: &Path) -> bool {
        let rect = layout::row(ui, 32.0);
        let chosen = KINDS.iter().position(|&(_, kind)| kind == self.kind).unwrap_or(0);
        let picked = widgets::segments(ui, rect, about("Export", ""), &KINDS.map(|kind| kind.0), chosen);
        self.kind = KINDS[picked.unwrap_or(chosen)].1;
        ui.add_space(12.0);
        ui.vertical(|ui| {
            ui.set_min_height(42.0);
            text::SMALL.paragraph(ui, self.kind.description());
        });

        show_folder(ui, scene, folder);
        ui.vertical(|ui| {
            // The same for every kind, so that the dialog keeps its size and the tabs their place.
            ui.set_min_height(4.0 * ROW_HEIGHT);
            match self.kind {
                Kind::Stems => {
                    self.show_audio_choices(ui, scene, score);
                    let files = about("Files", "A group is the sum of its stems: drums, bass, lead and so on.");
                    switch(ui, files, ["Each stem", "Each group"], &mut self.groups);
                    let channels = about("Channels", "For mono, every sound is moved to the centre, so none cancels.");
                    switch(ui, channels, ["Stereo", "Mono"], &mut self.mono);
                }
                Kind::Project => {
                    let daw = about("DAW", "Bitwig 5, Studio One 6.5 and Cubase 14 import a DAWproject.");
                    switch(ui, daw, ["Bitwig, Studio One, Cubase", "REAPER"], &mut self.reaper);
                    self.show_audio_choices(ui, scene, score);
                    self.show_detail(ui);
                }
                Kind::Midi => self.show_midi_choices(ui, score),
                Kind::TempoMap | Kind::Instruments => {}
            }
        });
        picked.is_some()
    }

    fn show_detail(&mut self, ui: &mut Ui) {
        let detail = "Plain notes have no detune or vibrato, arpeggios as notes and each drum hit once. They are easier to edit.";
        switch(ui, about("Detail", detail), ["Every bend", "Plain notes"], &mut self.notes);
    }

    fn show_midi_choices(&mut self, ui: &mut Ui, score: &Score) {
        self.show_detail(ui);
        let tracks = about("Tracks", "What gets a track of its own.");
        switch(ui, tracks, ["By channel", "By instrument"], &mut self.instrument_tracks);
        if !score.song.metadata().midi_channels.is_empty() {
            let programs = about("Programs", "As heard here adds your programs and moves drums to channel 10.");
            switch(ui, programs, ["As written", "As heard here"], &mut self.general_midi);
        }
    }

    fn show_audio_choices(&mut self, ui: &mut Ui, scene: &Scene, score: &Score) {
        let own = format!("Song's own, {} BPM", wording::bpm(score.bpm()));
        let host = scene.shared.from_audio.host().bpm.map(|bpm| format!("DAW's, {} BPM", wording::bpm(bpm)));
        let tempos: Vec<&str> = host.as_deref().into_iter().chain([own.as_str()]).collect();
        let tempo = about("Tempo", "At the DAW's tempo, the stems lie on its grid.");
        self.keeps_own_tempo ^=
            choice(ui, tempo, &tempos, usize::from(self.keeps_own_tempo && host.is_some())).is_some();
        let format = about("Format", "The files have the DAW's sample rate.");
        self.encoding =
            choice(ui, format, &ENCODINGS.map(|encoding| encoding.0), self.encoding).unwrap_or(self.encoding);
    }

    pub fn product(&self, scene: &Scene, score: &Score) -> Product {
        let (subsong, host, heard) =
            (score.edition.subsong, scene.shared.from_audio.host(), scene.shared.params.controls());
        let render = render_options(scene, score, host.bpm.filter(|_| !self.keeps_own_tempo));
        let audio = AudioOptions { render, encoding: ENCODINGS[self.encoding].1, ..AudioOptions::default() };
        match self.kind {
            Kind::Midi | Kind::TempoMap => Product::Midi(MidiOptions {
                subsong,
                loops: heard.loops.unwrap_or(1),
                ticks_per_beat: heard.ticks_per_beat,
                tempo_only: self.kind == Kind::TempoMap,
                general_midi: self.general_midi,
                notes: self.notes,
                instrument_tracks: self.instrument_tracks,
                ..MidiOptions::default().pitched_like(&heard)
            }),
            Kind::Instruments => Product::Instruments,
            Kind::Stems => {
                Product::Stems(Box::new(AudioOptions { stems: true, groups: self.groups, mono: self.mono, ..audio }))
            }
            Kind::Project => {
                let format = if self.reaper { ProjectFormat::Reaper } else { ProjectFormat::DawProject };
                Product::Project(Box::new(ProjectOptions { audio, format, notes: self.notes }))
            }
        }
    }
}

/// The whole song as it is heard, wherever it lies on the DAW's timeline, at the DAW's rate.
pub fn render_options(scene: &Scene, score: &Score, bpm: Option<f64>) -> RenderOptions {
    let controls = Controls { subsong: score.edition.subsong, offset_beats: 0.0, ..scene.shared.params.controls() };
    let rate = Some(scene.shared.from_audio.host().sample_rate).filter(|&rate| rate > 0).unwrap_or(DEFAULT_RATE);
    RenderOptions { rate, bpm, controls, ..RenderOptions::default() }
}

fn show_folder(ui: &mut Ui, scene: &Scene, folder: &Path) {
    let mut rect = labelled_row(ui, "Folder");
    let change = Button::new(about("Change folder", "Choose where the files go.")).caption("Change…");
    if change.clicked(ui, rect.cut_right(84.0)) {
        scene.ask(Command::Browse(Purpose::ExportFolder));
    }
    Icon::FOLDER.paint(ui.painter(), rect.cut_left(24.0).center(), theme::DIM);
    text::BODY.label(ui, rect.inset(GAP), &folder.to_string_lossy());
}

/// A choice of two.
fn switch(ui: &mut Ui, about: About, options: [&str; 2], is_second: &mut bool) {
    *is_second ^= choice(ui, about, &options, usize::from(*is_second)).is_some();
}

fn choice(ui: &mut Ui, about: About, options: &[&str], chosen: usize) -> Option<usize> {
    let rect = labelled_row(ui, about.name);
    widgets::segments(ui, rect, about, options, chosen)
}

/// Adds a row with a name at its left, and returns the room for its control.
fn labelled_row(ui: &mut Ui, name: &str) -> Rect {
    let mut rect = layout::row(ui, ROW_HEIGHT).band(CONTROL_HEIGHT);
    text::CAPTION.paint(ui, rect.cut_left(72.0), name);
    rect
}
