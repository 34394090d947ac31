//! How a stem leaves the plugin: under which name, in which group, on which output, or as a dragged file.

use egui::{Rect, Role, Sense, Ui, vec2};

use crate::music::corrections::{GROUP_NAME, numbered};
use crate::plugin::deck::Request;
use crate::plugin::editor::drag::{self, Item};
use crate::plugin::editor::layout::Cut;
use crate::plugin::editor::scene::Scene;
use crate::plugin::editor::score::Score;
use crate::plugin::editor::theme::{self, CONTROL_HEIGHT, GAP};
use crate::plugin::editor::widgets::{self, About, about, text};
use crate::plugin::outputs::{Outputs, Wiring};
use crate::plugin::params::Routing;
use crate::song::LONGEST_NAME;

const HANDLE_HEIGHT: f32 = 17.0;
const AUDIO_WIDTH: f32 = 54.0;
const MIDI_WIDTH: f32 = 48.0;

const NAME: About = about("Name", "Enter keeps it. An empty name goes back to Chipdeck's.");

#[derive(Default)]
pub struct Outlets {
    renaming: Option<Renaming>,
}

/// A name that is being typed, over that of a stem.
struct Renaming {
    stem: usize,
    /// The setting: the stem's name or its group's.
    key: String,
    name: String,
}

/// The parts of a stem's row.
pub struct Places {
    pub strip: Rect,
    pub name: Rect,
    pub lane: Rect,
}

/// For the whole band, at the top right of `corner`.
pub fn show_handles(ui: &Ui, mut corner: Rect, scene: &Scene) {
    let mut row = corner.cut_top(HANDLE_HEIGHT + GAP).band(HANDLE_HEIGHT);
    row.cut_right(GAP);
    let mix = about("Drag the mix", "Into the DAW, as you hear it.");
    drag::handle(ui, row.cut_right(90.0), scene, (mix, mix.name), Item::Mix);
    row.cut_right(GAP / 2.0);
    let stems = about(
        "Drag the stems",
        "Into the DAW, as a named track each. Point at a stem to drag its audio or MIDI alone.",
    );
    drag::handle(ui, row.cut_right(104.0), scene, (stems, stems.name), Item::Stems);
}

impl Outlets {
    /// Comes over the stem's strip and notes.
    pub fn show(&mut self, ui: &mut Ui, places: &Places, scene: &Scene, score: &Score, stem: usize) {
        match self.renaming.take_if(|renaming| renaming.stem == stem) {
            Some(renaming) => self.show_entry(ui, places.name, scene, renaming),
            None => self.show_menu(ui, places.name, scene, score, stem),
        }

        let corner = places.lane.min + vec2(2.0, 2.0);
        let mut tabs = Rect::from_min_size(corner, vec2(AUDIO_WIDTH + 2.0 + MIDI_WIDTH, HANDLE_HEIGHT));
        // From the notes, the tabs are not in the way: only the strip brings them up.
        let flag = ui.scope_id().with("has tabs");
        let had_tabs = ui.data(|data| data.get_temp(flag)).unwrap_or(false);
        let is_pointed_at = |rect| ui.rect_contains_pointer(rect) && ui.dragged_id().is_none();
        let is_kept = || is_pointed_at(tabs.union(places.strip)) || ui.input(|input| input.pointer.primary_down());
        let has_tabs = is_pointed_at(places.strip) || (had_tabs && is_kept());
        ui.data_mut(|data| data.insert_temp(flag, has_tabs));
        if !has_tabs {
            return paint_output(ui, tabs, scene, score, stem);
        }
        let [audio, midi] = ["audio", "MIDI"].map(|kind| format!("Drag the {kind} of {}", score.stems[stem].name));
        let audio = about(&audio, "Into the DAW, at its tempo, with this stem's level and pan.");
        drag::handle(ui, tabs.cut_left(AUDIO_WIDTH), scene, (audio, "Audio"), Item::Stem(stem));
        let midi = about(&midi, "Into the DAW, as plain notes.");
        drag::handle(ui, tabs.cut_right(MIDI_WIDTH), scene, (midi, "MIDI"), Item::Notes(stem));
    }

    fn show_menu(&mut self, ui: &Ui, rect: Rect, scene: &Scene, score: &Score, stem: usize) {
        let (song, by) = (&score.song, score.edition.stems_by);
        let (member, groups, keys) = (&song.lineup(by)[stem], song.group_names(), song.stems(by).keys(stem));
        let name = format!("Stem {}, {}", stem + 1, member.title);
        let control = about(&name, "Click to rename it or to move it to another group. Drag it into the DAW.");
        let response = control.interact(ui, rect, Role::Button, Sense::CLICK | Sense::DRAG);
        drag::offer(scene, &response, Item::Stem(stem));

        let group = &groups[member.group];
        let mut items = vec!["Rename…".to_owned(), format!("Rename the group {group}…")];
        let first_group = items.len();
        items.extend(groups.iter().map(|group| format!("In {group}")));
        items.extend(song.sources().settings.contains_key(&keys.group).then(|| "Back to its role's group".into()));
        let items: Vec<&str> = items.iter().map(String::as_str).collect();
        let (key, name) = match widgets::menu(&response, &items, Some(first_group + member.group)) {
            None => return,
            Some(0) => (keys.name, member.title.clone()),
            Some(1) => (numbered(GROUP_NAME, member.group), group.clone()),
            Some(item) => {
                let number = Some(item - first_group + 1).filter(|&number| number <= groups.len());
                let value = number.map(|number| number.to_string());
                return scene.shared.deck.request(Request::Set { key: keys.group, value });
            }
        };
        // The entry comes with the next frame. In this one, the click would take its focus away.
        widgets::focus_entry(ui, NAME, &name);
        ui.request_repaint();
        self.renaming = Some(Renaming { stem, key, name });
    }

    fn show_entry(&mut self, ui: &mut Ui, rect: Rect, scene: &Scene, mut renaming: Renaming) {
        let entry = widgets::entry(ui, rect.band(rect.height().min(CONTROL_HEIGHT)), NAME, &mut renaming.name);
        if entry.submitted {
            let name: String = renaming.name.trim().chars().take(LONGEST_NAME).collect();
            let value = Some(name).filter(|name| !name.is_empty());
            scene.shared.deck.request(Request::Set { key: renaming.key, value });
        } else if entry.response.has_focus() {
            self.renaming = Some(renaming);
        }
    }
}

/// Where the stem's number does not say it.
fn paint_output(ui: &Ui, rect: Rect, scene: &Scene, score: &Score, stem: usize) {
    let (params, by) = (&scene.shared.params, score.edition.stems_by);
    let output = Wiring::new(&score.song, by, params.outputs.value()).output(stem);
    let caption = match params.outputs.value() {
        _ if params.routing.value() == Routing::Stereo => return,
        Outputs::Fixed => return,
        Outputs::Packed => format!("Out {}", output + 1),
        Outputs::Groups => format!("Out {}, {}", output + 1, score.song.group_names()[output]),
    };
    let style = text::CAPTION.colour(theme::DIM);
    let rect = rect.with_max_x(rect.left() + style.width(ui, &caption).min(160.0) + GAP);
    ui.painter().rect_filled(rect, 4.0, theme::PANEL.gamma_multiply(0.9));
    style.centred().paint(ui, rect, &caption);
}
