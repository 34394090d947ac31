//! A window that takes dropped files through OLE, as a DAW on Windows does.

use std::path::PathBuf;
use std::ptr::null_mut;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use windows::Win32::Foundation::POINTL;
use windows::Win32::System::Com::{DVASPECT_CONTENT, FORMATETC, IDataObject, TYMED_HGLOBAL};
use windows::Win32::System::Ole::{
    CF_HDROP, DROPEFFECT, DROPEFFECT_COPY, IDropTarget, IDropTarget_Impl, OleInitialize, RegisterDragDrop,
};
use windows::Win32::System::SystemServices::MODIFIERKEYS_FLAGS;
use windows::Win32::UI::Input::KeyboardAndMouse::{MOUSEEVENTF_LEFTUP, VK_ESCAPE, keybd_event, mouse_event};
use windows::Win32::UI::Shell::{DragQueryFileW, HDROP};
use windows::Win32::UI::WindowsAndMessaging::{
    CreateWindowExW, DispatchMessageW, MSG, PM_REMOVE, PeekMessageW, SW_SHOWNOACTIVATE, ShowWindow, WINDOW_STYLE,
    WS_EX_NOACTIVATE, WS_POPUP,
};
use windows_core::{Ref, implement, w};

const PATIENCE: Duration = Duration::from_secs(120);

static DROPPED: OnceLock<Vec<PathBuf>> = OnceLock::new();

/// Whether this system has what [`receive_a_drop`] needs.
pub fn can_receive_drops() -> bool {
    true
}

/// Opens a window around `place` and calls `ready`. Once a file is dragged over it, the user lets go.
/// It is for a process of its own, and for one call.
pub fn receive_a_drop([x, y]: [i32; 2], ready: impl FnOnce()) -> Result<Vec<PathBuf>> {
    // Without this, a static control lets the pointer through.
    const SS_NOTIFY: WINDOW_STYLE = WINDOW_STYLE(0x100);
    // SAFETY: the class is the system's, and the rest is the usual message loop.
    unsafe {
        OleInitialize(None)?;
        let (style, [x, y]) = (WS_POPUP | SS_NOTIFY, [x - 50, y - 50]);
        let window =
            CreateWindowExW(WS_EX_NOACTIVATE, w!("STATIC"), None, style, x, y, 200, 200, None, None, None, None)?;
        // The keyboard stays with the editor.
        let _was_visible = ShowWindow(window, SW_SHOWNOACTIVATE);
        RegisterDragDrop(window, &IDropTarget::from(Target))?;
        ready();
        let (mut message, start) = (MSG::default(), Instant::now());
        while DROPPED.get().is_none() {
            if start.elapsed() > PATIENCE {
                // Only this gets the other program out of OLE's loop, so that its test can fail.
                keybd_event(VK_ESCAPE.0 as u8, 0, Default::default(), 0);
                bail!("nothing was dropped");
            }
            while PeekMessageW(&mut message, None, 0, 0, PM_REMOVE).as_bool() {
                DispatchMessageW(&message);
            }
            std::thread::sleep(Duration::from_millis(10));
        }
    }
    Ok(DROPPED.wait().clone())
}

#[implement(IDropTarget)]
struct Target;

/// # Safety
/// `effect` must be what OLE has passed.
unsafe fn accept(effect: *mut DROPEFFECT) -> windows_core::Result<()> {
    // SAFETY: as the caller promises.
    unsafe { *effect &= DROPEFFECT_COPY };
    Ok(())
}

#[allow(clippy::not_unsafe_ptr_arg_deref, reason = "the signatures are OLE's")]
impl IDropTarget_Impl for Target_Impl {
    fn DragEnter(
        &self,
        _: Ref<IDataObject>,
        _: MODIFIERKEYS_FLAGS,
        _: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> windows_core::Result<()> {
        // SAFETY: the first call takes no pointers, and OLE has passed the effect.
        unsafe {
            mouse_event(MOUSEEVENTF_LEFTUP, 0, 0, 0, 0);
            accept(effect)
        }
    }

    fn DragOver(&self, _: MODIFIERKEYS_FLAGS, _: &POINTL, effect: *mut DROPEFFECT) -> windows_core::Result<()> {
        // SAFETY: OLE has passed it.
        unsafe { accept(effect) }
    }

    fn DragLeave(&self) -> windows_core::Result<()> {
        Ok(())
    }

    fn Drop(
        &self,
        data: Ref<IDataObject>,
        _: MODIFIERKEYS_FLAGS,
        _: &POINTL,
        effect: *mut DROPEFFECT,
    ) -> windows_core::Result<()> {
        let (aspect, tymed) = (DVASPECT_CONTENT.0, TYMED_HGLOBAL.0 as u32);
        let format = FORMATETC { cfFormat: CF_HDROP.0, ptd: null_mut(), dwAspect: aspect, lindex: -1, tymed };
        let mut name = [0; 1024];
        // SAFETY: the medium is of the kind that was asked for. The process ends soon, so it is not released.
        unsafe {
            let files = HDROP(data.ok()?.GetData(&format)?.u.hGlobal.0);
            let path = |index| {
                let length = DragQueryFileW(files, index, Some(&mut name)) as usize;
                String::from_utf16_lossy(&name[..length]).into()
            };
            DROPPED.get_or_init(|| (0..DragQueryFileW(files, u32::MAX, None)).map(path).collect());
            accept(effect)
        }
    }
}
