//! A user in front of a host with the editor open.

use std::time::{Duration, Instant};

use scripted_host::window::{Button, Key, Window};
use scripted_host::{Edit, Transport, vst3};

use super::{NO_CONTROL, SIZE};
use crate::support::*;

const PATIENCE: Duration = Duration::from_secs(60);

pub trait Host {
    /// One round of its main loop.
    fn idle(&mut self, window: &Window);

    /// Every gesture so far.
    fn edits(&self) -> Vec<Edit>;
}

/// It plays all the while, in blocks so long that each has MIDI in it.
pub struct ClapHost {
    pub session: Session,
    frame: usize,
    edits: Vec<Edit>,
    /// The blocks that held an edit, and MIDI after their first frame.
    pub mixed_blocks: usize,
}

pub struct Vst3Host {
    /// There until the editor is closed.
    pub view: Option<vst3::View>,
    pub plugin: vst3::Plugin,
}

pub struct Desk<H> {
    pub host: H,
    pub window: Window,
    keys: Vec<(Key, bool)>,
}

impl Desk<ClapHost> {
    pub fn clap(mut plugin: scripted_host::clap::Plugin) -> Self {
        plugin.load_state(&pmd_demo().state).unwrap();
        let window = Window::open(SIZE, false).unwrap();
        // SAFETY: the desk drops its host, which closes the editor, before its window.
        unsafe { plugin.open_editor(window.handle()) }.unwrap();
        Self::new(
            ClapHost { session: Session::activate(plugin, RATE), frame: 0, edits: Vec::new(), mixed_blocks: 0 },
            window,
        )
    }
}

impl Desk<Vst3Host> {
    /// `prepare` comes before the view is attached.
    pub fn vst3(host_name: &'static str, prepare: impl FnOnce(&vst3::Plugin, &vst3::View)) -> Self {
        let plugin = vst3_plugin(host_name);
        plugin.load_state(&pmd_demo().state).unwrap();
        let view = vst3::View::new(&plugin).unwrap();
        prepare(&plugin, &view);
        let window = Window::open(view.size().unwrap(), host_name == "Ardour").unwrap();
        view.attach(&window).unwrap();
        Self::new(Vst3Host { view: Some(view), plugin }, window)
    }
}

impl<H: Host> Desk<H> {
    /// Clicks once where there is no control, which gives the editor the keyboard.
    fn new(host: H, window: Window) -> Self {
        let mut desk = Self { host, window, keys: Vec::new() };
        desk.idle();
        desk.click(Button::Left, NO_CONTROL);
        assert_eq!(desk.keys_that_reached_the_host(), []);
        desk
    }

    fn idle(&mut self) {
        self.keys.extend(self.window.poll().unwrap());
        self.host.idle(&self.window);
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, is_done: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while !is_done(self) {
            assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}; sizes {:?}", self.window.sizes());
            std::thread::sleep(Duration::from_millis(10));
            self.idle();
        }
    }

    pub fn click(&mut self, button: Button, place: [i32; 2]) {
        self.window.point_at(place).unwrap();
        [true, false].into_iter().for_each(|is_down| self.window.button(button, is_down).unwrap());
    }

    /// Presses the left button, and waits until the editor has seen what is under it.
    pub fn take_hold(&mut self, place: [i32; 2]) {
        self.window.point_at(place).unwrap();
        self.window.button(Button::Left, true).unwrap();
        assert_eq!(self.keys_that_reached_the_host(), []);
    }

    pub fn drag_the_grip_towards(&mut self, size: [u32; 2]) {
        let grip = |size: [u32; 2]| size.map(|side| side as i32 - 8);
        // A press is matched with the last frame, so have one drawn at the present size.
        assert_eq!(self.keys_that_reached_the_host(), []);
        self.click(Button::Right, NO_CONTROL);
        assert_eq!(self.keys_that_reached_the_host(), []);
        self.take_hold(grip(self.window.sizes().unwrap()[1]));
        self.window.point_at(grip(size)).unwrap();
        self.window.button(Button::Left, false).unwrap();
    }

    /// Of the host's window and the editor's.
    #[track_caller]
    pub fn wait_for_size(&mut self, size: [u32; 2]) {
        self.wait_until(&format!("a size of {size:?}"), |desk| desk.window.sizes().unwrap() == [size; 2]);
    }

    pub fn type_keys(&mut self, keys: &[Key]) {
        strokes(keys).into_iter().for_each(|(key, is_down)| self.window.key(key, is_down).unwrap());
    }

    /// Since the last call. F9 marks the end: input is handled in order, so what has not come before it never will.
    #[track_caller]
    pub fn keys_that_reached_the_host(&mut self) -> Vec<(Key, bool)> {
        self.type_keys(&[Key::F9]);
        self.wait_until("F9 to reach the host", |desk| desk.keys.ends_with(&strokes(&[Key::F9])));
        self.keys.truncate(self.keys.len() - 2);
        std::mem::take(&mut self.keys)
    }

    #[track_caller]
    pub fn wait_for_the_gesture_to_end(&mut self) -> Vec<Edit> {
        self.wait_until("the gesture's end", |desk| matches!(desk.host.edits().last(), Some(Edit::End(_))));
        self.host.edits()
    }
}

/// Each key going down and up.
pub fn strokes(keys: &[Key]) -> Vec<(Key, bool)> {
    keys.iter().flat_map(|&key| [(key, true), (key, false)]).collect()
}

impl Host for ClapHost {
    fn idle(&mut self, window: &Window) {
        const BLOCK: usize = 8192;
        let Session { plugin, processor, .. } = &mut self.session;
        run_block(processor, BLOCK, Some(Transport::steady(BPM, RATE, self.frame as i64)));
        self.frame += BLOCK;
        self.edits.extend(processor.edits());
        let has_later_midi = processor.midi_out().any(|(frame, _)| frame > 0);
        self.mixed_blocks += usize::from(processor.edits().next().is_some() && has_later_midi);
        plugin.idle();
        plugin.take_wanted_size().into_iter().for_each(|size| window.resize(size).unwrap());
    }

    fn edits(&self) -> Vec<Edit> {
        self.edits.clone()
    }
}

impl Drop for ClapHost {
    fn drop(&mut self) {
        self.session.plugin.close_editor().unwrap();
    }
}

impl Host for Vst3Host {
    fn idle(&mut self, window: &Window) {
        self.view.iter().for_each(|view| view.idle(window).unwrap());
    }

    fn edits(&self) -> Vec<Edit> {
        self.plugin.calls().edits
    }
}
