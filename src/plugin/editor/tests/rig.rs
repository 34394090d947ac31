//! An editor to click on, with a folder of its own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Role, Vec2};
use egui_kittest::kittest::{By, NodeT, Queryable};
use egui_kittest::{Harness, HarnessBuilder, Node};
use nice_plug::context::gui::GuiContext;
use tempfile::TempDir;

use crate::plugin::deck::Request;
use crate::plugin::editor::app::App;
use crate::plugin::editor::headless::Host;
use crate::plugin::editor::preferences::PreferencesFile;
use crate::plugin::editor::theme;
use crate::plugin::shared::Shared;
use crate::song::Song;

/// A file of the repository.
pub fn own(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub struct Rig {
    pub harness: Harness<'static, App>,
    pub shared: Shared,
    pub host: Arc<Host>,
    pub folder: TempDir,
}

impl Rig {
    pub fn new() -> Self {
        Self::built_by(Harness::builder().with_size(theme::DEFAULT_SIZE))
    }

    pub fn built_by(builder: HarnessBuilder<App>) -> Self {
        let (shared, host, folder) = (Shared::default(), Arc::<Host>::default(), tempfile::tempdir().unwrap());
        let app = App::new(shared.clone(), PreferencesFile::in_folder(&folder.path().join(".config")));
        let builder = builder.allow_missing_glyphs().with_step_dt(0.02).with_max_steps(200);
        let harness = builder.build_ui_state(|ui, app: &mut App| app.show(ui), app);
        let mut rig = Self { harness, shared, host, folder };
        rig.open_window();
        rig
    }

    pub fn open_window(&mut self) {
        let context = self.harness.ctx.clone();
        self.harness.state_mut().open(&context, GuiContext::new(self.host.clone()));
        self.settle();
    }

    pub fn with_song(path: &Path) -> Self {
        let mut rig = Self::new();
        rig.load(path);
        rig
    }

    pub fn load(&mut self, path: &Path) {
        self.shared.deck.request(Request::Open(path.into()));
        self.settle();
        assert_eq!(self.shared.deck.status().error, None);
        self.host.take_calls();
    }

    pub fn song(&self) -> Song {
        self.shared.deck.status().song.expect("no song is loaded")
    }

    pub fn file_name(&self) -> String {
        self.song().sources().song.name.clone()
    }

    /// Copies a file of the repository into the rig's folder.
    pub fn copy(&self, from: &str, to: &str) -> PathBuf {
        let to = self.folder.path().join(to);
        std::fs::create_dir_all(to.parent().unwrap()).unwrap();
        std::fs::copy(own(from), &to).unwrap();
        to
    }

    /// Draws frames until nothing is left to do, in the editor, its workers or the deck.
    pub fn settle(&mut self) {
        let mut quiet_frames = 0;
        while quiet_frames < 4 {
            self.harness.step();
            quiet_frames += 1;
            while self.harness.state_mut().is_busy() || self.shared.deck.status().pending > 0 {
                std::thread::sleep(std::time::Duration::from_millis(1));
                quiet_frames = 0;
            }
        }
    }

    /// The control of this name.
    pub fn control<'a>(&'a self, name: &'a str) -> Node<'a> {
        let is_control = |node: &Node| node.accesskit_node().role() != Role::Label;
        self.harness.get_all_by_label(name).find(is_control).unwrap_or_else(|| panic!("no control is called {name}"))
    }

    pub fn shows(&self, text: &str) -> bool {
        self.harness.query_all(By::new().label_contains(text)).next().is_some()
    }

    pub fn click(&mut self, name: &str) {
        self.click_at(self.control(name).rect().center(), PointerButton::Primary, 1);
    }

    /// Clicks the item of the open menu whose name begins with this text.
    pub fn choose(&mut self, text: &str) {
        let is_wanted = |item: &Node| item.accesskit_node().label().is_some_and(|name| name.starts_with(text));
        let item = self.harness.get_all_by_role(Role::MenuItem).find(is_wanted).unwrap();
        self.click_at(item.rect().center(), PointerButton::Primary, 1);
    }

    pub fn double_click(&mut self, name: &str) {
        self.click_at(self.control(name).rect().center(), PointerButton::Primary, 2);
    }

    pub fn click_at(&mut self, pos: Pos2, button: PointerButton, times: usize) {
        self.pause();
        self.harness.hover_at(pos);
        for pressed in [true, false].repeat(times) {
            self.harness.event(Event::PointerButton { pos, button, pressed, modifiers: Modifiers::NONE });
        }
        self.settle();
    }

    /// Lets a second pass, so that the next click is not the second of a double-click.
    pub fn pause(&mut self) {
        self.harness.input_mut().time = Some(self.harness.ctx.time() + 1.0);
        self.harness.step();
    }

    /// Presses a control and moves by each of `moves`. Returns where the pointer is, still down.
    pub fn hold_and_move(&mut self, name: &str, moves: &[Vec2]) -> Pos2 {
        let mut pos = self.control(name).rect().center();
        self.harness.hover_at(pos);
        self.harness.drag_at(pos);
        for step in moves {
            pos += *step;
            self.harness.hover_at(pos);
        }
        self.settle();
        pos
    }

    /// Replaces the text of the entry that has the keyboard.
    pub fn type_text(&mut self, text: &str) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.into()));
        self.settle();
    }

    pub fn enter(&mut self, text: &str) {
        self.type_text(text);
        self.harness.key_press(Key::Enter);
        self.settle();
    }

    pub fn drop_file(&mut self, path: &Path) {
        #[derive(Debug)]
        struct Dropped(PathBuf);
        impl egui::DroppedFile for Dropped {
            fn path(&self) -> &Path {
                &self.0
            }
            fn bytes(&self) -> Result<Vec<u8>, String> {
                Err("reading is the deck's job".into())
            }
        }
        self.harness.input_mut().dropped_files.push(Arc::new(Dropped(path.into())));
        self.settle();
    }

    /// Types a path into the browser.
    pub fn go_to(&mut self, path: &Path) {
        self.click("Path");
        self.enter(path.to_str().unwrap());
    }
}
