//! The window on X11. It needs no window manager.

use std::ffi::c_void;

use anyhow::{Context, Result};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

use super::{Button, Key};

/// It lies at the screen's top left corner and has the focus.
pub struct Window {
    x: RustConnection,
    outer: u32,
    parent: u32,
    is_socket: bool,
}

impl Window {
    /// A socket, as GTK has them, keeps the editor from changing its own size, and gives it the window's.
    pub fn open([width, height]: [u32; 2], is_socket: bool) -> Result<Self> {
        let (x, screen) = x11rb::connect(None)?;
        let (root, outer, parent) = (x.setup().roots[screen].root, x.generate_id()?, x.generate_id()?);
        let keys = EventMask::KEY_PRESS | EventMask::KEY_RELEASE;
        let requests = if is_socket { EventMask::SUBSTRUCTURE_REDIRECT } else { EventMask::NO_EVENT };
        for (id, within, events) in [(outer, root, keys), (parent, outer, requests)] {
            let (class, settings) = (WindowClass::INPUT_OUTPUT, CreateWindowAux::new().event_mask(events));
            x.create_window(0, id, within, 0, 0, width as u16, height as u16, 0, class, 0, &settings)?;
            x.map_window(id)?;
        }
        x.set_input_focus(InputFocus::PARENT, outer, x11rb::CURRENT_TIME)?.check()?;
        Ok(Self { x, outer, parent, is_socket })
    }

    /// What the plugin is given as its parent.
    pub fn handle(&self) -> *mut c_void {
        self.parent as usize as _
    }

    /// Changes the size of the host's own windows.
    pub fn resize(&self, [width, height]: [u32; 2]) -> Result<()> {
        let editor = self.editor()?.filter(|_| self.is_socket);
        for window in [self.outer, self.parent].into_iter().chain(editor) {
            self.x.configure_window(window, &ConfigureWindowAux::new().width(width).height(height))?.check()?;
        }
        Ok(())
    }

    /// The size of the host's window, and that of the editor's in it.
    pub fn sizes(&self) -> Result<[[u32; 2]; 2]> {
        let size = |window| {
            let geometry = self.x.get_geometry(window)?.reply()?;
            anyhow::Ok([geometry.width.into(), geometry.height.into()])
        };
        Ok([size(self.parent)?, size(self.editor()?.context("the editor has no window")?)?])
    }

    fn editor(&self) -> Result<Option<u32>> {
        Ok(self.x.query_tree(self.parent)?.reply()?.children.pop())
    }

    /// Moves the pointer.
    pub fn point_at(&self, [x, y]: [i32; 2]) -> Result<()> {
        self.input(MOTION_NOTIFY_EVENT, 0, [x as i16, y as i16])
    }

    /// Presses or releases a button.
    pub fn button(&self, button: Button, is_down: bool) -> Result<()> {
        let number = match button {
            Button::Left => 1,
            Button::Right => 3,
        };
        self.input(if is_down { BUTTON_PRESS_EVENT } else { BUTTON_RELEASE_EVENT }, number, [0, 0])
    }

    /// Presses or releases a key.
    pub fn key(&self, key: Key, is_down: bool) -> Result<()> {
        self.input(if is_down { KEY_PRESS_EVENT } else { KEY_RELEASE_EVENT }, keycode(key), [0, 0])
    }

    fn input(&self, kind: u8, detail: u8, [x, y]: [i16; 2]) -> Result<()> {
        Ok(self.x.xtest_fake_input(kind, detail, x11rb::CURRENT_TIME, x11rb::NONE, x, y, 0)?.check()?)
    }

    /// Handles the window's events. Returns the keys that reached the host, each with whether it went down.
    pub fn poll(&self) -> Result<Vec<(Key, bool)>> {
        let mut keys = Vec::new();
        while let Some(event) = self.x.poll_for_event()? {
            match event {
                // Toolkits find their widget by the event's window.
                Event::KeyPress(input) | Event::KeyRelease(input) if input.event == self.outer => {
                    let key = Key::ALL.into_iter().find(|&key| keycode(key) == input.detail);
                    keys.push((key.context("a key that nobody pressed")?, matches!(event, Event::KeyPress(_))));
                }
                Event::MapRequest(request) => self.x.map_window(request.window)?.check()?,
                _ => {}
            }
        }
        self.x.sync()?;
        Ok(keys)
    }
}

/// Linux's numbers for the keys, to which X adds 8.
fn keycode(key: Key) -> u8 {
    8 + match key {
        Key::Escape => 1,
        Key::Four => 5,
        Key::Enter => 28,
        Key::A => 30,
        Key::Space => 57,
        Key::F9 => 67,
    }
}
