//! A window of GTK 2, the toolkit of Ardour, that takes dropped files.

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};
use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::OnceLock;

use anyhow::Result;
use libloading::Library;
use x11rb::protocol::xproto::BUTTON_RELEASE_EVENT;
use x11rb::protocol::xtest::ConnectionExt;

type Object = *mut c_void;

static GTK: OnceLock<Library> = OnceLock::new();
static DROPPED: OnceLock<Vec<PathBuf>> = OnceLock::new();

/// Calls a function of GTK or of a library that it has loaded, given each argument's C type.
macro_rules! gtk {
    ($name:ident($($value:expr => $kind:ty),*) $(-> $result:ty)?) => {
        GTK.wait()
            .get::<unsafe extern "C" fn($($kind),*) $(-> $result)?>(stringify!($name).as_bytes())
            .expect(stringify!($name))($($value),*)
    };
}

/// Whether this system has what [`receive_a_drop`] needs.
pub fn can_receive_drops() -> bool {
    // SAFETY: loading GTK has no effect until it is initialised.
    GTK.get().is_some() || unsafe { Library::new("libgtk-x11-2.0.so.0") }.map(|gtk| GTK.set(gtk)).is_ok()
}

/// Opens a window around `place` and calls `ready`. Once a file is dragged over it, the user lets go.
/// It is for a process of its own, and for one call.
pub fn receive_a_drop([x, y]: [i32; 2], ready: impl FnOnce()) -> Result<Vec<PathBuf>> {
    const TOP_LEVEL: c_int = 0;
    const ALL_DEFAULTS: c_int = 7;
    const COPY: c_int = 2;
    anyhow::ensure!(can_receive_drops(), "GTK 2 is missing");
    // SAFETY: the types are those of GTK's headers, and all calls come from this thread.
    unsafe {
        gtk!(gtk_init(null_mut() => Object, null_mut() => Object));
        let window = gtk!(gtk_window_new(TOP_LEVEL => c_int) -> Object);
        gtk!(gtk_window_move(window => Object, x - 50 => c_int, y - 50 => c_int));
        gtk!(gtk_drag_dest_set(window => Object, ALL_DEFAULTS => c_int, null_mut() => Object, 0 => c_int, COPY => c_int));
        gtk!(gtk_drag_dest_add_uri_targets(window => Object));
        for (signal, handler) in [(c"drag-motion", let_go as Object), (c"drag-data-received", take as Object)] {
            gtk!(g_signal_connect_data(
                window => Object, signal.as_ptr() => *const c_char, handler => Object,
                null_mut() => Object, null_mut() => Object, 0 => c_int
            ));
        }
        gtk!(gtk_widget_show_now(window => Object));
        gtk!(gdk_flush());
        ready();
        while DROPPED.get().is_none() {
            gtk!(gtk_main_iteration());
        }
        gtk!(gdk_flush());
    }
    Ok(DROPPED.wait().clone())
}

extern "C" fn let_go(_: Object, _: Object, _: c_int, _: c_int, _: c_uint, _: Object) -> c_int {
    let (x, _) = x11rb::connect(None).expect("the screen is gone");
    let release = x.xtest_fake_input(BUTTON_RELEASE_EVENT, 1, x11rb::CURRENT_TIME, x11rb::NONE, 0, 0, 0);
    release.expect("the screen is gone").check().expect("the release was refused");
    0
}

extern "C" fn take(_: Object, _: Object, _: c_int, _: c_int, data: Object, _: c_uint, _: c_uint, _: Object) {
    let mut files = Vec::new();
    // SAFETY: GTK passes live selection data, and its list ends with null. The process ends soon, so nothing is freed.
    unsafe {
        let mut next = gtk!(gtk_selection_data_get_uris(data => Object) -> *const *const c_char);
        while let Some(&address) = next.as_ref().filter(|address| !address.is_null()) {
            let path = gtk!(g_filename_from_uri(
                address => *const c_char, null_mut() => Object, null_mut() => Object
            ) -> *const c_char);
            files.extend((!path.is_null()).then(|| CStr::from_ptr(path).to_string_lossy().into_owned().into()));
            next = next.add(1);
        }
    }
    DROPPED.get_or_init(|| files);
}
