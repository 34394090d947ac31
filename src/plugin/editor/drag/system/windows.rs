//! OLE's drag and drop, with the shell's own data object for the files.

use std::ffi::c_void;
use std::path::{Path, PathBuf};
use std::ptr::null_mut;

use raw_window_handle::RawWindowHandle;
use windows::Win32::Foundation::{DRAGDROP_S_CANCEL, DRAGDROP_S_DROP, DRAGDROP_S_USEDEFAULTCURSORS, HWND, S_OK};
use windows::Win32::System::Com::{CoTaskMemFree, IDataObject};
use windows::Win32::System::Ole::{DROPEFFECT, DROPEFFECT_COPY, DoDragDrop, IDropSource, IDropSource_Impl};
use windows::Win32::System::SystemServices::{MK_LBUTTON, MODIFIERKEYS_FLAGS};
use windows::Win32::UI::Input::KeyboardAndMouse::{GetKeyState, ReleaseCapture, VK_LBUTTON};
use windows::Win32::UI::Shell::{BHID_SFObject, IShellFolder, IShellItem, SHCreateItemFromParsingName};
use windows::Win32::UI::WindowsAndMessaging::{KillTimer, SetTimer};
use windows_core::{BOOL, HRESULT, HSTRING, Interface, implement};

use super::Carried;
use crate::plugin::editor::tasks::Workers;

#[derive(Clone, Copy)]
pub struct Window(isize);

impl Window {
    pub fn new(handle: RawWindowHandle) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = handle else { return None };
        Some(Self(handle.hwnd.get()))
    }

    /// OLE runs a message loop until the drop, in which the editor is drawn. That cannot begin within a frame, so a
    /// timer begins it just after. The timer goes with the window, and so never outlives the plugin's code.
    pub fn carry(self, files: &[PathBuf], _: &mut Workers) -> Result<Carried, String> {
        if !is_held() {
            return Ok(Carried::TooLate);
        }
        let data = data_object(files).map_err(|error| error.message())?.into_raw();
        // SAFETY: the window is the editor's, on its own thread. The timer's ID is the reference that `begin` takes over.
        if unsafe { SetTimer(Some(HWND(self.0 as _)), data as usize, 0, Some(begin)) } == 0 {
            let error = std::io::Error::last_os_error();
            // SAFETY: no timer has got the reference.
            drop(unsafe { IDataObject::from_raw(data) });
            return Err(error.to_string());
        }
        Ok(Carried::Begun(None))
    }
}

fn is_held() -> bool {
    // SAFETY: the call takes no pointers.
    unsafe { GetKeyState(VK_LBUTTON.0.into()) < 0 }
}

fn data_object(files: &[PathBuf]) -> windows_core::Result<IDataObject> {
    let folder = files.first().and_then(|file| file.parent()).unwrap_or(Path::new(""));
    // The shell takes neither a relative path nor forward slashes.
    let folder = HSTRING::from(std::path::absolute(folder)?.as_path());
    // SAFETY: baseview has initialised OLE on this thread. Each ID is the shell's, and is freed once, after its last use.
    unsafe {
        let folder: IShellItem = SHCreateItemFromParsingName(&folder, None)?;
        let folder: IShellFolder = folder.BindToHandler(None, &BHID_SFObject)?;
        let mut ids = Vec::new();
        let found = files.iter().try_for_each(|file| {
            let (name, mut id) = (HSTRING::from(file.file_name().unwrap_or_default()), null_mut());
            folder
                .ParseDisplayName(HWND::default(), None, &name, None, &mut id, null_mut())
                .map(|()| ids.push(id.cast_const()))
        });
        let data = found.and_then(|()| folder.GetUIObjectOf(HWND::default(), &ids, None));
        ids.into_iter().for_each(|id| CoTaskMemFree(Some(id.cast())));
        data
    }
}

unsafe extern "system" fn begin(window: HWND, _message: u32, timer: usize, _time: u32) {
    // SAFETY: `carry` made the ID of a data object. Only the call that kills the timer takes it over.
    unsafe {
        if KillTimer(Some(window), timer).is_err() {
            return;
        }
        let data = IDataObject::from_raw(timer as *mut c_void);
        if is_held() {
            // OLE needs the capture, and baseview answers the loss of its own by releasing whoever has it.
            let _ = ReleaseCapture();
            // The DAW may refer to the files, so they must not be moved. Whether they were taken changes nothing for us.
            let _ = DoDragDrop(&data, &IDropSource::from(Source), DROPEFFECT_COPY, &mut DROPEFFECT::default());
        }
    }
}

#[implement(IDropSource)]
struct Source;

impl IDropSource_Impl for Source_Impl {
    fn QueryContinueDrag(&self, escape: BOOL, keys: MODIFIERKEYS_FLAGS) -> HRESULT {
        match (escape.as_bool(), keys.contains(MK_LBUTTON)) {
            (true, _) => DRAGDROP_S_CANCEL,
            (false, true) => S_OK,
            (false, false) => DRAGDROP_S_DROP,
        }
    }

    fn GiveFeedback(&self, _: DROPEFFECT) -> HRESULT {
        DRAGDROP_S_USEDEFAULTCURSORS
    }
}
