//! The editor's state, and the arrangement of its parts. It needs no window, so tests drive it directly.

use std::cell::Cell;
use std::path::PathBuf;
use std::time::Duration;

use egui::{Context, HoveredFile, Rect, StrokeKind, Ui};
use nice_plug::context::gui::GuiContext;

use super::automation::Automation;
use super::browser::{Browser, Outcome, Purpose, View};
use super::drag::{self, Drags, Order};
use super::export::ExportDialog;
use super::layout::{self, Cut};
use super::library::Library;
use super::panels::{self, Panels};
use super::preferences::PreferencesFile;
use super::scene::{Command, Scene};
use super::score::{Edition, Score};
use super::sound::{self, SoundPage};
use super::tasks::{Task, Workers};
use super::tracks::Tracks;
use super::{banners, fonts, header, home, parameter_bar, status_bar, theme};
use crate::plugin::deck::{DeckStatus, Request};
use crate::plugin::shared::Shared;

/// How often to look for results while workers are busy.
const POLL_INTERVAL: Duration = Duration::from_millis(40);

pub struct App {
    /// There while the window is open.
    automation: Option<Automation>,
    shared: Shared,
    library: Library,
    score: Option<Score>,
    /// Whether the start page is shown although there is a song.
    shows_home: bool,
    browser: Option<Browser>,
    /// The deck's revision when the user asked for a song. The song's view comes up once that has loaded.
    awaited_after: Option<u64>,
    tracks: Tracks,
    sound_page: SoundPage,
    /// Where the last sound file came from.
    sound_folder: Option<PathBuf>,
    panels: Panels,
    banners: banners::Banners,
    export: ExportDialog,
    drags: Drags,
    finding_font: Option<Task<bool>>,
    workers: Workers,
}

impl App {
    pub fn new(shared: Shared, preferences: PreferencesFile) -> Self {
        Self {
            automation: None,
            shared,
            library: Library::new(preferences),
            score: None,
            shows_home: false,
            browser: None,
            awaited_after: None,
            tracks: Tracks::default(),
            sound_page: SoundPage::default(),
            sound_folder: None,
            panels: Panels::default(),
            banners: banners::Banners::default(),
            export: ExportDialog::default(),
            drags: Drags::default(),
            finding_font: None,
            workers: Workers::default(),
        }
    }

    pub fn open(&mut self, context: &Context, host: GuiContext) {
        theme::apply(context);
        fonts::install(context);
        self.finding_font = Some(self.workers.start(|reporter| reporter.report(fonts::find_japanese())));
        self.library.refresh(&mut self.workers);
        self.automation = Some(Automation::new(host));
        self.shared.from_audio.set_watched(true);
    }

    /// The window that files are dragged out of, until it is closed.
    pub fn set_window(&mut self, window: Option<drag::Window>) {
        self.drags.window = window;
    }

    /// An export that is under way carries on.
    pub fn close(&mut self) {
        self.shared.from_audio.set_watched(false);
        self.shared.to_audio.silence();
        self.automation = None;
        self.drags.close_window();
        self.browser = None;
        self.score = None;
        self.sound_page = SoundPage::default();
    }

    pub fn is_busy(&mut self) -> bool {
        self.workers.are_busy()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let Some(automation) = self.automation.take() else { return };
        // Asked before results are taken, so that a worker which ends in between gets another frame.
        let was_busy = self.is_busy();
        self.shared.report_edits(&automation.setter());
        let (shared, status) = (self.shared.clone(), self.shared.deck.status());
        self.catch_up(ui, &status);
        self.drags.follow(ui, &mut self.workers);

        let score = self.score.take();
        let command = Cell::new(None);
        let scene = Scene { shared: &shared, status: &status, score: score.as_ref(), automation: &automation, command };
        self.show_parts(ui, &scene);
        self.panels.release_keys(ui, &shared.to_audio);
        let dropped = dropped_file(ui).filter(|path| !self.drags.is_leaving(path));
        if let Some(command) = scene.command.take().or(dropped.map(Command::OpenDropped)) {
            self.obey(command, &scene);
            ui.request_repaint();
        }

        if ui.dragged_id().is_none() {
            automation.release();
        }
        (self.score, self.automation) = (score, Some(automation));
        if was_busy || self.is_busy() {
            ui.request_repaint_after(POLL_INTERVAL);
        }
    }

    /// Takes in what the deck, the host and the workers have changed since the last frame.
    fn catch_up(&mut self, context: &Context, status: &DeckStatus) {
        if let Some(view) = self.library.take_results(&self.shared.deck) {
            self.awaited_after = None;
            self.browser = Some(Browser::new(Purpose::Song, view, &self.shared, &mut self.workers));
        }
        self.shared.audition.free_spent();
        if self.finding_font.take_if(|task| task.poll() == Some(true)).is_some() {
            fonts::install(context);
            context.request_repaint();
        }
        let Some(song) = &status.song else { return self.score = None };
        if self.awaited_after.take_if(|revision| *revision != status.revision).is_some() {
            (self.shows_home, self.browser, self.panels.shows_sound) = (false, None, false);
            if let Some(path) = &status.path {
                self.library.add_recent(&mut self.workers, song, path);
            }
        }
        let edition = Edition::new(song, status.revision, &self.shared.params.controls());
        if self.score.as_ref().is_none_or(|score| score.edition != edition) {
            self.score = Some(Score::new(song.clone(), edition));
        }
    }

    fn show_parts(&mut self, ui: &mut Ui, scene: &Scene) {
        let mut rect = ui.content_rect();
        ui.painter().rect_filled(rect, 0.0, theme::BACKGROUND);
        let [top, bottom] = [rect.cut_top(header::HEIGHT), rect.cut_bottom(status_bar::HEIGHT)];
        header::show(&mut layout::region(ui, top, "header"), scene);
        status_bar::show(&layout::region(ui, bottom, "status"), scene, self.drags.status());
        let score = scene.score.filter(|_| self.browser.is_none() && !self.shows_home);
        if let Some(score) = score {
            parameter_bar::show(&mut layout::region(ui, rect.cut_top(parameter_bar::HEIGHT), "bar"), scene, score);
        }
        self.banners.show(ui, &mut rect, scene, score);

        match score {
            Some(score) => self.show_song(ui, rect, scene, score),
            None if self.browser.is_some() => self.show_browser(&mut layout::region(ui, rect, "browser"), scene),
            None => home::show(&mut layout::region(ui, rect, "home"), scene, &self.library.preferences.recent),
        }
        if let Some(score) = scene.score.filter(|_| self.browser.is_none()) {
            self.export.show(ui, scene, score, self.library.export_folder(), &mut self.workers);
        }
        let is_foreign = |file: &HoveredFile| file.path.as_ref().is_none_or(|path| !self.drags.is_leaving(path));
        if ui.input(|input| input.raw.hovered_files.iter().any(is_foreign)) {
            ui.painter().rect_stroke(ui.content_rect(), 0.0, (3.0, theme::ACCENT), StrokeKind::Inside);
        }
    }

    fn show_song(&mut self, ui: &mut Ui, mut rect: Rect, scene: &Scene, score: &Score) {
        let side = self.panels.is_open.then(|| rect.cut_right(panels::WIDTH));
        if self.panels.shows_sound {
            self.sound_page.show(&mut layout::region(ui, rect, "sound"), scene, score, &mut self.panels.shows_sound);
        } else {
            self.tracks.show(&mut layout::region(ui, rect, "tracks"), scene, score, &mut self.panels.is_open);
        }
        if let Some(side) = side {
            self.panels.show(&mut layout::region(ui, side, "panels"), scene, score);
        }
    }

    fn show_browser(&mut self, ui: &mut Ui, scene: &Scene) {
        let Some(browser) = &mut self.browser else { return };
        let Some(outcome) = browser.show(ui, scene.status.path.as_deref(), &mut self.workers) else { return };
        ui.request_repaint();
        let deck = &self.shared.deck;
        match (outcome, browser.purpose.clone()) {
            // The browser stays until the song has loaded, so that after a failure the user can pick another.
            (Outcome::Chosen(path), Purpose::Song) => {
                self.library.track_list = browser.track_list();
                return scene.ask(Command::Open(path));
            }
            (Outcome::Chosen(path), Purpose::Companion(_)) => deck.request(Request::Supply(path)),
            (Outcome::Chosen(path), Purpose::Setting { key, .. }) => {
                deck.request(Request::Set { key, value: Some(path.to_string_lossy().into_owned()) });
            }
            (Outcome::Chosen(path), Purpose::Instrument { instrument, .. }) => {
                self.sound_folder = path.parent().map(PathBuf::from);
                deck.request(Request::SwapIn(instrument, path));
            }
            (Outcome::Chosen(path), Purpose::ExportFolder) => {
                self.library.change(&mut self.workers, move |all| all.export_folder = Some(path.clone()));
            }
            (Outcome::Cancelled, _) => {}
        }
        self.browser = None;
    }

    fn obey(&mut self, command: Command, scene: &Scene) {
        let status = scene.status;
        if let Command::OpenDropped(path) = &command
            && self.panels.shows_sound
            && sound::takes(path)
        {
            return self.shared.deck.request(Request::SwapIn(self.shared.to_audio.live_instrument(), path.clone()));
        }
        if matches!(command, Command::Open(_) | Command::OpenDropped(_) | Command::OpenDemo(_) | Command::Step { .. }) {
            self.awaited_after = Some(status.revision);
        }
        match command {
            Command::ToggleHome => {
                self.shows_home = self.browser.take().is_some() || !self.shows_home;
                self.library.refresh(&mut self.workers);
            }
            Command::Browse(purpose) => {
                let last = self.sound_folder.clone().filter(|_| matches!(purpose, Purpose::Instrument { .. }));
                let view = last.map_or_else(|| self.library.view_for(&purpose, status), View::of_folder);
                self.browser = Some(Browser::new(purpose, view, &self.shared, &mut self.workers));
            }
            Command::Open(path) => self.shared.deck.request(Request::Open(path)),
            Command::OpenDropped(path) => self.library.open_dropped(&mut self.workers, path),
            Command::OpenDemo(demo) => self.shared.deck.request(Request::Load(demo.sources())),
            Command::Step { backwards } => self.library.step(&mut self.workers, &self.shared.deck, backwards),
            Command::Export => {
                self.browser = None;
                self.export.open(scene);
            }
            Command::Drag(item) => {
                let Some(score) = scene.score else { return };
                let order = Order::new(item, self.tracks.selected_bars(), scene, score, &self.library.export_folder());
                self.drags.begin(order, &score.song, &mut self.workers);
            }
        }
    }
}

impl Drop for App {
    /// Unpatched, nice-plug never closes the app, and aborts if a gesture ends while the plugin is being destroyed.
    fn drop(&mut self) {
        self.automation.iter().for_each(Automation::abandon);
    }
}

fn dropped_file(context: &Context) -> Option<PathBuf> {
    context.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned()))
}
