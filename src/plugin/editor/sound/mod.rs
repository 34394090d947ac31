//! The sound page: what plays the chosen instrument's notes, and all that can be edited about it.

mod algorithm;
mod choices;
mod fm;
mod form;
mod sample;

use std::path::Path;

use egui::{Rect, Ui};

use self::form::Form;
use self::sample::Overview;
use super::browser::Purpose;
use super::layout::{self, Cut};
use super::scene::{Command, Scene};
use super::score::Score;
use super::theme::{self, CONTROL_HEIGHT, GAP, MARGIN};
use super::widgets::{self, Button, Icon, about, text};
use crate::input::names;
use crate::playback::InstrumentId;
use crate::playback::timbre::{Edits, Timbre};
use crate::plugin::deck::Request;
use crate::song::{Song, sounds};

const HEADER_HEIGHT: f32 = 52.0;

#[derive(Default)]
pub struct SoundPage {
    /// What each of a song's instruments is. Finding that out decodes every sample, so it is done once.
    kinds: Option<(Song, Vec<&'static str>)>,
    subject: Option<Subject>,
    overview: Overview,
}

struct Subject {
    instrument: InstrumentId,
    /// Of the deck.
    revision: u64,
    unedited: Timbre,
    /// Ahead of the song's while the deck is at work, so that a dragged control never jumps back.
    edits: Edits,
}

/// Whether a file that is dropped on the page is meant for its instrument.
pub fn takes(path: &Path) -> bool {
    ["wav", "opm", "tfi", "mml", "sfz"].contains(&&*names::extension(&path.to_string_lossy()))
}

impl SoundPage {
    pub fn show(&mut self, ui: &mut Ui, scene: &Scene, score: &Score, is_open: &mut bool) {
        let (song, instrument) = (&score.song, scene.shared.to_audio.live_instrument());
        let Some(last) = song.metadata().instruments.len().checked_sub(1) else { return *is_open = false };
        let mut subject = self.take_subject(scene, song, instrument.min(last as InstrumentId));
        let mut rect = ui.max_rect();
        let header = rect.cut_top(HEADER_HEIGHT);
        ui.painter().rect_filled(header, 0.0, theme::PANEL);
        ui.painter().hline(header.x_range(), header.bottom() - 0.5, theme::HAIRLINE);
        self.show_header(ui, header.inset(MARGIN).band(CONTROL_HEIGHT), scene, score, &subject, is_open);

        let timbre = subject.unedited.edited(&subject.edits).unwrap_or_else(|_| subject.unedited.clone());
        let form = Form::new(&subject.unedited, &timbre);
        layout::scrolled(ui, rect, subject.instrument, |ui| {
            egui::Frame::NONE.inner_margin(egui::vec2(MARGIN, 12.0)).show(ui, |ui| {
                let room = rect.height() - 24.0;
                match &timbre {
                    Timbre::Sample(sampled) => sample::show(ui, room, &form, sampled, &mut self.overview),
                    Timbre::FourOperator { patch, .. } => fm::show(ui, room, &form, &patch.operators),
                    Timbre::TwoOperator { patch, .. } => fm::show(ui, room, &form, &patch.envelopes()),
                    Timbre::GeneralMidi(_) | Timbre::Choices { .. } => choices::show(ui, &form),
                }
            });
        });
        if let Some(edits) = form.finish(&subject.edits).filter(|edits| subject.unedited.edited(edits).is_ok()) {
            let value = Some(edits.to_string()).filter(|text| !text.is_empty());
            scene.shared.deck.request(Request::Set { key: sounds::edit_key(subject.instrument), value });
            subject.edits = edits;
            ui.request_repaint();
        }
        self.subject = Some(subject);
    }

    fn take_subject(&mut self, scene: &Scene, song: &Song, instrument: InstrumentId) -> Subject {
        let (change, revision) = (song.sound_change(instrument), scene.status.revision);
        let earlier = self.subject.take().filter(|subject| subject.instrument == instrument);
        let draft = earlier.as_ref().filter(|_| scene.status.pending > 0).map(|subject| subject.edits.clone());
        let unedited = match (change, earlier) {
            (Some(change), _) => change.unedited.clone(),
            (None, Some(earlier)) if earlier.revision == revision => earlier.unedited,
            (None, _) => song.own_timbre(instrument),
        };
        let edits = draft.or_else(|| change.map(|change| change.edits.clone())).unwrap_or_default();
        Subject { instrument, revision, unedited, edits }
    }

    fn show_header(
        &mut self,
        ui: &Ui,
        mut rect: Rect,
        scene: &Scene,
        score: &Score,
        subject: &Subject,
        is_open: &mut bool,
    ) {
        let (instrument, deck) = (subject.instrument, &scene.shared.deck);
        let back = Button::new(about("Tracks", "Go back to the song's stems and notes.")).icon(Icon::LEFT);
        *is_open &= !back.clicked(ui, rect.cut_left(82.0));
        rect.cut_left(MARGIN);

        let revert = Button::new(about("Revert", "Go back to the song's own sound for this instrument."));
        let (place, is_changed) = (rect.cut_right(84.0), score.song.sound_change(instrument).is_some());
        if is_changed && revert.icon(Icon::UNDO).clicked(ui, place) {
            deck.request(Request::Swap(instrument, None));
        } else if !is_changed {
            text::HINT.centred().paint(ui, place, "Unchanged");
        }
        rect.cut_right(GAP);

        let files = match subject.unedited {
            Timbre::Sample(_) => Some("a WAV"),
            Timbre::FourOperator { .. } => Some("an OPM, TFI or MML file"),
            Timbre::TwoOperator { .. } => Some("an MML file"),
            Timbre::GeneralMidi(_) | Timbre::Choices { .. } => None,
        };
        if let Some(files) = files {
            let help = format!("Play its notes with {files}, which is stored in the project. Or drop one here.");
            if Button::new(about("Load…", &help)).icon(Icon::FILE).clicked(ui, rect.cut_right(84.0)) {
                scene.ask(Command::Browse(Purpose::Instrument { instrument, files }));
            }
            rect.cut_right(GAP);
        }
        self.show_swaps(ui, rect.cut_right((rect.width() * 0.45).min(260.0)), scene, score, instrument);
        rect.cut_right(GAP);

        let mut lines = rect.band(34.0);
        let title = format!("{}  {}", instrument + 1, score.instrument_name(instrument));
        text::STRONG.size(14.0).label(ui, lines.cut_top(19.0), &title);
        let kind = subject.unedited.kind().split_once(' ').map_or("sound", |(_article, kind)| kind);
        text::HINT.paint(ui, lines, &(kind[..1].to_uppercase() + &kind[1..]));
    }

    /// A menu of its own sound, the voices of its file, and the song's other instruments of its kind.
    fn show_swaps(&mut self, ui: &Ui, rect: Rect, scene: &Scene, score: &Score, instrument: InstrumentId) {
        let (song, sources) = (&score.song, score.song.sources());
        self.kinds.take_if(|(known, _)| !known.has_the_notes_of(song));
        let all = || (0..).take(song.metadata().instruments.len());
        let (_, kinds) =
            self.kinds.get_or_insert_with(|| (song.clone(), all().map(|id| song.own_timbre(id).kind()).collect()));

        let mut value = sources.settings.get(&sounds::swap_key(instrument)).map(|value| value.trim().to_owned());
        let mut options = vec![(None, "Its own sound".to_owned())];
        let bank = song.sound_change(instrument).and_then(|change| change.bank.as_ref());
        if let Some((voices, playing)) = bank.filter(|(voices, _)| voices.len() > 1) {
            let option = |(number, name): &(u8, String)| {
                (sources.other_voice(instrument, *number), format!("Voice {number} {name}"))
            };
            options.extend(voices.iter().map(option));
            value = sources.other_voice(instrument, *playing);
        }
        let is_alike =
            |&id: &InstrumentId| id != instrument && kinds[usize::from(id)] == kinds[usize::from(instrument)];
        let option =
            |id: InstrumentId| (Some((id + 1).to_string()), format!("{}  {}", id + 1, score.instrument_name(id)));
        options.extend(all().filter(is_alike).map(option));

        let chosen = options.iter().position(|option| option.0 == value);
        let names: Vec<&str> = options.iter().map(|option| option.1.as_str()).collect();
        let shown = chosen.map_or(value.as_deref().unwrap_or_default(), |chosen| names[chosen]);
        let ink = if value.is_some() { theme::ACCENT } else { theme::DIM };
        let control =
            about("Played by", "The sound that plays this instrument's notes. A new one starts without edits.");
        let picked = widgets::dropdown(ui, rect, control, (shown, ink), &names, chosen);
        if let Some(picked) = picked.filter(|&picked| Some(picked) != chosen) {
            scene.shared.deck.request(Request::Swap(instrument, options[picked].0.clone()));
        }
    }
}
