//! The source's side of XDND, version 5.
//!
//! The editor's window keeps the pointer's grab, so a thread with a connection of its own follows the pointer by asking.

use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use raw_window_handle::RawWindowHandle;
use x11rb::connection::Connection;
use x11rb::errors::ReplyError;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, KeyButMask, PropMode,
    SELECTION_NOTIFY_EVENT, SelectionNotifyEvent, SelectionRequestEvent, WindowClass,
};
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;
use x11rb::{CURRENT_TIME, NONE};

use super::Carried;
use crate::plugin::editor::tasks::{Reporter, Workers};

const VERSION: u32 = 5;
const OLDEST_VERSION: u32 = 3;

const POLL_INTERVAL: Duration = Duration::from_millis(8);
/// How long a target may take to answer, and to fetch the addresses, once the button is up.
const PATIENCE: Duration = Duration::from_secs(20);

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        XdndAware,
        XdndProxy,
        XdndSelection,
        XdndEnter,
        XdndPosition,
        XdndStatus,
        XdndLeave,
        XdndDrop,
        XdndFinished,
        XdndActionCopy,
        TARGETS,
        UriList: b"text/uri-list",
    }
}

#[derive(Clone, Copy)]
pub struct Window(u32);

impl Window {
    pub fn new(handle: RawWindowHandle) -> Option<Self> {
        match handle {
            RawWindowHandle::Xcb(handle) => Some(Self(handle.window.get())),
            RawWindowHandle::Xlib(handle) => u32::try_from(handle.window).ok().map(Self),
            _ => None,
        }
    }

    pub fn carry(self, files: &[PathBuf], workers: &mut Workers) -> Result<Carried, String> {
        let source = Source::connect(self.0, files).map_err(|error| error.to_string())?;
        if !source.pointer().map_err(|error| error.to_string())?.is_held {
            return Ok(Carried::TooLate);
        }
        // Only a lost connection fails it, and the editor goes with that.
        Ok(Carried::Begun(Some(workers.start(move |reporter| drop(source.run(reporter))))))
    }
}

struct Source {
    x: RustConnection,
    atoms: Atoms,
    root: u32,
    editor: u32,
    /// Never shown. It owns the selection and gets the targets' answers.
    window: u32,
    uri_list: String,
}

struct Pointer {
    place: [i16; 2],
    is_held: bool,
}

/// A window that takes drops, and how far we are with it.
struct Target {
    window: u32,
    /// Where its messages go: to itself, or to its proxy.
    listener: u32,
    version: u32,
    told: Option<[i16; 2]>,
    /// It is told no new position until it has answered the last.
    owes_answer: bool,
    accepts: bool,
    has_finished: bool,
}

impl Source {
    fn connect(editor: u32, files: &[PathBuf]) -> Result<Self, Box<dyn std::error::Error>> {
        let (x, _) = x11rb::connect(None)?;
        let (atoms, root, window) = (Atoms::new(&x)?.reply()?, x.get_geometry(editor)?.reply()?.root, x.generate_id()?);
        x.create_window(0, window, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &CreateWindowAux::new())?;
        let line = |file: &PathBuf| format!("file://{}\r\n", percent_encode(file.as_os_str().as_bytes(), ESCAPED));
        Ok(Self { x, atoms, root, editor, window, uri_list: files.iter().map(line).collect() })
    }

    fn run(&self, reporter: &Reporter<()>) -> Result<(), ReplyError> {
        self.x.set_selection_owner(self.window, self.atoms.XdndSelection, CURRENT_TIME)?;
        let mut target = None;
        let last = loop {
            let pointer = self.pointer()?;
            self.aim(&mut target, pointer.place)?;
            self.exchange(target.as_mut(), pointer.place)?;
            if !pointer.is_held || reporter.is_cancelled() {
                break pointer.place;
            }
        };
        let Some(mut target) = target else { return Ok(()) };

        let deadline = Instant::now() + PATIENCE;
        let may_wait = || Instant::now() < deadline && !reporter.is_cancelled();
        while target.owes_answer && may_wait() {
            self.exchange(Some(&mut target), last)?;
        }
        if target.accepts && may_wait() {
            self.send(&target, self.atoms.XdndDrop, [0, CURRENT_TIME, 0, 0])?;
            while !target.has_finished && may_wait() {
                self.exchange(Some(&mut target), last)?;
            }
        } else {
            self.send(&target, self.atoms.XdndLeave, [0; 4])?;
        }
        self.x.sync()
    }

    fn pointer(&self) -> Result<Pointer, ReplyError> {
        let pointer = self.x.query_pointer(self.root)?.reply()?;
        Ok(Pointer { place: [pointer.root_x, pointer.root_y], is_held: pointer.mask.contains(KeyButMask::BUTTON1) })
    }

    /// Leaves the target and enters another, if the pointer has.
    fn aim(&self, target: &mut Option<Target>, place: [i16; 2]) -> Result<(), ReplyError> {
        let found = self.target_at(place);
        if found.as_ref().map(|it| it.window) == target.as_ref().map(|it| it.window) {
            return Ok(());
        }
        if let Some(left) = std::mem::replace(target, found) {
            self.send(&left, self.atoms.XdndLeave, [0; 4])?;
        }
        let enter =
            |it: &Target| self.send(it, self.atoms.XdndEnter, [it.version << 24, self.atoms.UriList, NONE, NONE]);
        target.as_ref().map_or(Ok(()), enter)
    }

    /// The outermost window there that takes drops. Over the editor, that would be the host's frame around it.
    fn target_at(&self, [x, y]: [i16; 2]) -> Option<Target> {
        // A window may be gone by the time that it is asked about.
        let child = |&parent: &u32| {
            let child = self.x.translate_coordinates(self.root, parent, x, y).ok()?.reply().ok()?.child;
            (child != NONE).then_some(child)
        };
        let windows: Vec<u32> = std::iter::successors(child(&self.root), child).collect();
        if windows.contains(&self.editor) {
            return None;
        }
        windows.into_iter().find_map(|window| {
            // A proxy names itself too, unless the property has outlived it.
            let proxy_of = |window| self.property(window, self.atoms.XdndProxy);
            let listener = proxy_of(window).filter(|&proxy| proxy_of(proxy) == Some(proxy)).unwrap_or(window);
            let version = self.property(listener, self.atoms.XdndAware)?.min(VERSION);
            let (told, owes_answer, accepts, has_finished) = (None, false, false, false);
            let target = Target { window, listener, version, told, owes_answer, accepts, has_finished };
            (version >= OLDEST_VERSION).then_some(target)
        })
    }

    fn property(&self, window: u32, name: Atom) -> Option<u32> {
        self.x.get_property(false, window, name, AtomEnum::ANY, 0, 1).ok()?.reply().ok()?.value32()?.next()
    }

    /// Lets a moment pass, takes in what has come, and tells the target of a new place.
    fn exchange(&self, mut target: Option<&mut Target>, place: [i16; 2]) -> Result<(), ReplyError> {
        self.x.flush()?;
        std::thread::sleep(POLL_INTERVAL);
        while let Some(event) = self.x.poll_for_event()? {
            match (event, &mut target) {
                (Event::SelectionRequest(request), _) => self.answer(request)?,
                (Event::ClientMessage(message), Some(target)) if message.data.as_data32()[0] == target.window => {
                    if message.type_ == self.atoms.XdndStatus {
                        (target.owes_answer, target.accepts) = (false, message.data.as_data32()[1] & 1 != 0);
                    }
                    target.has_finished |= message.type_ == self.atoms.XdndFinished;
                }
                _ => {}
            }
        }
        let Some(target) = target.filter(|it| !it.owes_answer && it.told != Some(place)) else { return Ok(()) };
        (target.told, target.owes_answer) = (Some(place), true);
        let [x, y] = place.map(|coordinate| u32::from(coordinate as u16));
        self.send(target, self.atoms.XdndPosition, [0, x << 16 | y, CURRENT_TIME, self.atoms.XdndActionCopy])
    }

    fn answer(&self, request: SelectionRequestEvent) -> Result<(), ReplyError> {
        let SelectionRequestEvent { requestor, selection, target, time, .. } = request;
        let mut property = if request.property == NONE { target } else { request.property };
        if target == self.atoms.UriList {
            self.x.change_property8(PropMode::REPLACE, requestor, property, target, self.uri_list.as_bytes())?;
        } else if target == self.atoms.TARGETS {
            let offered = [self.atoms.TARGETS, self.atoms.UriList];
            self.x.change_property32(PropMode::REPLACE, requestor, property, AtomEnum::ATOM, &offered)?;
        } else {
            property = NONE;
        }
        let response_type = SELECTION_NOTIFY_EVENT;
        let notice = SelectionNotifyEvent { response_type, sequence: 0, time, requestor, selection, target, property };
        self.x.send_event(false, requestor, EventMask::NO_EVENT, notice)?;
        Ok(())
    }

    /// Every message begins with our window.
    fn send(&self, target: &Target, kind: Atom, [a, b, c, d]: [u32; 4]) -> Result<(), ReplyError> {
        let message = ClientMessageEvent::new(32, target.window, kind, [self.window, a, b, c, d]);
        self.x.send_event(false, target.listener, EventMask::NO_EVENT, message)?;
        Ok(())
    }
}
