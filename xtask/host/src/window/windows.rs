//! The window on Windows.

use std::ffi::c_void;
use std::mem::zeroed;
use std::ptr::{null, null_mut};

use anyhow::{Context, Result, ensure};
use windows_sys::Win32::Foundation::{HWND, RECT};
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;
use windows_sys::w;

use super::{Button, Key};

/// It lies at the screen's top left corner and has the focus.
pub struct Window {
    outer: HWND,
    parent: HWND,
}

impl Window {
    /// Only X11 has sockets.
    pub fn open([width, height]: [u32; 2], _is_socket: bool) -> Result<Self> {
        // SAFETY: the class is the system's, and the handles are checked.
        unsafe {
            let create = |style, within| {
                let (style, [width, height]) = (style | WS_VISIBLE, [width as i32, height as i32]);
                let none = null_mut();
                CreateWindowExW(0, w!("STATIC"), null(), style, 0, 0, width, height, within, none, none, null())
            };
            // Without this, a static control lets clicks through.
            const SS_NOTIFY: u32 = 0x100;
            let outer = create(WS_POPUP | SS_NOTIFY, null_mut());
            let parent = create(WS_CHILD | SS_NOTIFY, outer);
            ensure!(!outer.is_null() && !parent.is_null(), "no window: {}", std::io::Error::last_os_error());
            SetForegroundWindow(outer);
            SetFocus(outer);
            Ok(Self { outer, parent })
        }
    }

    /// What the plugin is given as its parent.
    pub fn handle(&self) -> *mut c_void {
        self.parent
    }

    /// Changes the size of the host's own windows.
    pub fn resize(&self, [width, height]: [u32; 2]) -> Result<()> {
        for window in [self.outer, self.parent] {
            // SAFETY: the window is ours.
            ensure!(unsafe { MoveWindow(window, 0, 0, width as i32, height as i32, 1) } != 0, "cannot resize");
        }
        Ok(())
    }

    /// The size of the host's window, and that of the editor's in it.
    pub fn sizes(&self) -> Result<[[u32; 2]; 2]> {
        let size = |window| {
            let mut rect = RECT::default();
            // SAFETY: `rect` outlives the call, which refuses a null window.
            ensure!(unsafe { GetClientRect(window, &mut rect) } != 0, "the editor has no window");
            Ok([rect.right as u32, rect.bottom as u32])
        };
        // SAFETY: the window is ours.
        Ok([size(self.parent)?, size(unsafe { GetWindow(self.parent, GW_CHILD) })?])
    }

    /// Moves the pointer.
    pub fn point_at(&self, [x, y]: [i32; 2]) -> Result<()> {
        // SAFETY: the call takes no pointers.
        ensure!(unsafe { SetCursorPos(x, y) } != 0, "cannot move the pointer");
        Ok(())
    }

    /// Presses or releases a button.
    pub fn button(&self, button: Button, is_down: bool) -> Result<()> {
        let flags = match button {
            Button::Left => [MOUSEEVENTF_LEFTUP, MOUSEEVENTF_LEFTDOWN],
            Button::Right => [MOUSEEVENTF_RIGHTUP, MOUSEEVENTF_RIGHTDOWN],
        };
        let mi = MOUSEINPUT { dwFlags: flags[usize::from(is_down)], ..MOUSEINPUT::default() };
        send(INPUT { r#type: INPUT_MOUSE, Anonymous: INPUT_0 { mi } })
    }

    /// Presses or releases a key.
    pub fn key(&self, key: Key, is_down: bool) -> Result<()> {
        let ki = KEYBDINPUT {
            wVk: virtual_key(key),
            // SAFETY: the call takes no pointers.
            wScan: unsafe { MapVirtualKeyW(virtual_key(key).into(), MAPVK_VK_TO_VSC) } as u16,
            dwFlags: if is_down { 0 } else { KEYEVENTF_KEYUP },
            ..KEYBDINPUT::default()
        };
        send(INPUT { r#type: INPUT_KEYBOARD, Anonymous: INPUT_0 { ki } })
    }

    /// Handles the thread's messages. Returns the keys that reached the host, each with whether it went down.
    pub fn poll(&self) -> Result<Vec<(Key, bool)>> {
        // An editor that draws slowly always has another message.
        const MOST_MESSAGES: usize = 16;
        let mut keys = Vec::new();
        // SAFETY: the usual message loop.
        unsafe {
            let mut message: MSG = zeroed();
            for _ in 0..MOST_MESSAGES {
                if PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) == 0 {
                    break;
                }
                // This is where a DAW looks for its shortcuts, whichever window a key is for.
                if matches!(message.message, WM_KEYDOWN | WM_KEYUP) {
                    let key = Key::ALL.into_iter().find(|&key| usize::from(virtual_key(key)) == message.wParam);
                    keys.push((key.context("a key that nobody pressed")?, message.message == WM_KEYDOWN));
                }
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
        Ok(keys)
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: the window is ours.
        unsafe { DestroyWindow(self.outer) };
    }
}

fn send(input: INPUT) -> Result<()> {
    // SAFETY: there is one input, of that size.
    ensure!(unsafe { SendInput(1, &input, size_of::<INPUT>() as i32) } == 1, "the input was refused");
    Ok(())
}

fn virtual_key(key: Key) -> VIRTUAL_KEY {
    match key {
        Key::Space => VK_SPACE,
        Key::A => VK_A,
        Key::Four => VK_4,
        Key::Enter => VK_RETURN,
        Key::Escape => VK_ESCAPE,
        Key::F9 => VK_F9,
    }
}
