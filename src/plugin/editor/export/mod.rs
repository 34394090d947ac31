//! The dialog that exports stems, projects, MIDI and instruments.

mod job;

use std::path::{Path, PathBuf};

use egui::{Color32, Frame, Id, Modal, OpenUrl, Rect, Role, Sense, Ui};

use self::job::{Product, Report};
pub use self::job::{file_name, free_path};
use super::browser::Purpose;
use super::layout::{self, Cut};
use super::scene::{Command, Scene};
use super::score::Score;
use super::tasks::{Task, Workers};
use super::theme::{self, CONTROL_HEIGHT, GAP};
use super::widgets::{self, About, Button, Icon, about, text};
use super::wording;
use crate::engine::{Controls, RenderOptions, SyncMode};
use crate::export::{AudioOptions, Encoding, ExportError, MidiOptions, ProjectFormat, ProjectOptions};

const WIDTH: f32 = 500.0;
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
enum Stage {
    #[default]
    Idle,
    Running {
        task: Task<Report>,
        fraction: f64,
    },
    Ended {
        message: String,
        ink: Color32,
        /// The one that holds what was written.
        folder: Option<PathBuf>,
    },
}

#[derive(Default)]
pub struct ExportDialog {
    is_open: bool,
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
    stage: Stage,
}

impl ExportDialog {
    pub fn open(&mut self, scene: &Scene) {
        self.is_open = true;
        self.keeps_own_tempo = scene.shared.params.controls().sync == SyncMode::Original;
        self.general_midi |= scene.score.is_some_and(|score| score.song.metadata().has_chosen_sounds);
        self.stage = Stage::Idle;
    }

    pub fn show(&mut self, ui: &Ui, scene: &Scene, score: &Score, folder: PathBuf, workers: &mut Workers) {
        if !self.is_open {
            return;
        }
        self.take_reports();
        let frame = Frame::popup(ui.style()).inner_margin(24.0).corner_radius(10.0);
        let modal = Modal::new(Id::unique("export")).frame(frame).backdrop_color(Color32::from_black_alpha(150));
        let is_running = matches!(self.stage, Stage::Running { .. });
        let response = modal.show(ui.ctx(), |ui| {
            ui.set_width(WIDTH);
            let title = layout::row(ui, 24.0);
            text::TITLE.label(ui, title, &format!("Export {}", wording::title(&score.song)));
            ui.add_space(2.0 * GAP);
            ui.add_enabled_ui(!is_running, |ui| self.show_choices(ui, scene, score, &folder));
            self.show_stage(ui);
            let buttons = layout::row(ui, 32.0);
            if self.show_buttons(ui, buttons) {
                let (song, product) = (score.song.clone(), self.product(scene, score));
                let task = workers.start(move |reporter| job::run(&song, &product, &folder, reporter));
                self.stage = Stage::Running { task, fraction: 0.0 };
            }
        });
        if response.should_close() && !is_running {
            self.is_open = false;
        }
    }

    fn take_reports(&mut self) {
        while let Stage::Running { task, fraction } = &mut self.stage
            && let Some(report) = task.poll()
        {
            let mut folder = None;
            let (message, ink) = match report {
                Report::Progress(done) => {
                    *fraction = done;
                    continue;
                }
                Report::Finished(Ok((path, exported))) => {
                    folder = if exported.files == [&*path] { path.parent() } else { Some(&*path) }.map(Path::to_owned);
                    let wrote = format!("Wrote {} to {}", wording::count(exported.files.len(), "file"), path.display());
                    let lines: Vec<_> =
                        [wrote].into_iter().chain(exported.warnings.iter().map(ToString::to_string)).collect();
                    (lines.join("\n"), if exported.warnings.is_empty() { theme::ACCENT } else { theme::WARNING })
                }
                Report::Finished(Err(ExportError::Cancelled)) => ("Cancelled. Nothing was written.".into(), theme::DIM),
                Report::Finished(Err(error)) => (format!("The export failed: {error}"), theme::ERROR),
            };
            self.stage = Stage::Ended { message, ink, folder };
        }
        if matches!(&self.stage, Stage::Running { task, .. } if task.is_spent()) {
            let message = "The export failed through a fault in Chipdeck. Please report it with the song.".into();
            self.stage = Stage::Ended { message, ink: theme::ERROR, folder: None };
        }
    }

    fn show_choices(&mut self, ui: &mut Ui, scene: &Scene, score: &Score, folder: &Path) {
        let rect = layout::row(ui, 32.0);
        let chosen = KINDS.iter().position(|&(_, kind)| kind == self.kind).unwrap_or(0);
        if let Some(index) = widgets::segments(ui, rect, about("Export", ""), &KINDS.map(|kind| kind.0), chosen) {
            (self.kind, self.stage) = (KINDS[index].1, Stage::Idle);
        }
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

    fn show_stage(&self, ui: &mut Ui) {
        ui.add_space(GAP);
        ui.vertical(|ui| {
            ui.set_min_height(44.0);
            match &self.stage {
                Stage::Idle => {}
                Stage::Running { fraction, .. } => {
                    let mut rect = layout::row(ui, 24.0);
                    about("Export progress", "").interact(ui, rect, Role::ProgressIndicator, Sense::hover());
                    text::HINT.right().paint(ui, rect.cut_right(44.0), &format!("{:.0}%", fraction * 100.0));
                    let mut bar = rect.band(6.0);
                    ui.painter().rect_filled(bar, 3.0, theme::WELL);
                    ui.painter().rect_filled(bar.cut_left(bar.width() * *fraction as f32), 3.0, theme::ACCENT);
                }
                Stage::Ended { message, ink, .. } => text::SMALL.colour(*ink).paragraph(ui, message),
            }
        });
    }

    /// Says whether the export is to start.
    fn show_buttons(&mut self, ui: &Ui, mut rect: Rect) -> bool {
        let main = rect.cut_right(120.0);
        if let Stage::Running { task, .. } = &self.stage {
            if Button::new(about("Cancel export", "")).clicked(ui, main) {
                task.cancel();
            }
            return false;
        }
        if let Stage::Ended { folder: Some(folder), .. } = &self.stage
            && Button::new(about("Open folder", "Show the files.")).icon(Icon::FOLDER).clicked(ui, rect.cut_left(132.0))
        {
            // The window hands any address to the system's opener, and that takes a path too.
            let folder = std::path::absolute(folder).unwrap_or_else(|_| folder.clone());
            ui.ctx().open_url(OpenUrl::same_tab(folder.to_string_lossy()));
        }
        rect.cut_right(GAP);
        if Button::new(about("Close", "")).clicked(ui, rect.cut_right(84.0)) {
            self.is_open = false;
            ui.request_repaint();
        }
        Button::new(about("Start export", "")).caption("Export").icon(Icon::EXPORT).primary().clicked(ui, main)
    }

    fn product(&self, scene: &Scene, score: &Score) -> Product {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_export_that_panics_ends_with_a_message() {
        let mut workers = Workers::default();
        let task = workers.start(|reporter| {
            reporter.report(Report::Progress(0.5));
            panic!("a fault on purpose");
        });
        let mut dialog = ExportDialog { stage: Stage::Running { task, fraction: 0.0 }, ..ExportDialog::default() };
        drop(workers);
        dialog.take_reports();
        assert!(matches!(dialog.stage, Stage::Ended { message, .. } if message.contains("fault")));
    }
}
