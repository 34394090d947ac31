//! The editor in a window of the host's.

use std::cell::{Cell, RefCell};
use std::ptr::null_mut;

use anyhow::{Context, Result};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::{IEditControllerTrait, ViewType};
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper};

use super::streams::pointer_to;
use super::{Plugin, check};
use crate::window::Window;

/// An editor, which need not be open yet.
///
/// A host called "Ardour" sizes it as Ardour 7 does on X11: the size at `attached` is the minimum, and only a view
/// that cannot be resized may ask for another.
pub struct View {
    view: ComPtr<IPlugView>,
    frame: ComWrapper<Frame>,
}

#[derive(Default)]
struct Frame {
    is_ardour: bool,
    minimum: Cell<[u32; 2]>,
    wanted_size: Cell<Option<[u32; 2]>>,
    handlers: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

impl View {
    /// The plugin must outlive it.
    pub fn new(plugin: &Plugin) -> Result<Self> {
        let frame = ComWrapper::new(Frame { is_ardour: plugin.host.name == "Ardour", ..Frame::default() });
        // SAFETY: `createView` returns an owned reference or null, and the frame lives as long as the view.
        unsafe {
            let view = ComPtr::from_raw(plugin.controller.createView(ViewType::kEditor)).context("no editor")?;
            check("setFrame", view.setFrame(pointer_to(&frame)))?;
            Ok(Self { view, frame })
        }
    }

    /// Tells the editor how many pixels make a point.
    pub fn set_scale(&self, scale: f32) -> Result<()> {
        let support = self.view.cast::<IPlugViewContentScaleSupport>().context("the editor cannot be scaled")?;
        // SAFETY: the call takes no pointers.
        check("setContentScaleFactor", unsafe { support.setContentScaleFactor(scale) })
    }

    /// The size that the editor says it has, in pixels.
    pub fn size(&self) -> Result<[u32; 2]> {
        let mut rect = rect_of([0, 0]);
        // SAFETY: `rect` outlives the call.
        check("getSize", unsafe { self.view.getSize(&mut rect) }).map(|()| sides_of(&rect))
    }

    /// Opens the editor. The window must stay until it is closed.
    pub fn attach(&self, window: &Window) -> Result<()> {
        let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        // SAFETY: the handle is of that kind.
        check("attached", unsafe { self.view.attached(window.handle(), kind) })?;
        if self.frame.is_ardour {
            self.frame.minimum.set(self.size()?);
            self.resize(window, [0, 0])?;
        }
        Ok(())
    }

    /// Drags the window's border.
    pub fn resize(&self, window: &Window, size: [u32; 2]) -> Result<()> {
        let size = [0, 1].map(|side| size[side].max(self.frame.minimum.get()[side]));
        window.resize(size)?;
        if self.size()? != size {
            // SAFETY: the rectangle outlives the call.
            check("onSize", unsafe { self.view.onSize(&mut rect_of(size)) })?;
        }
        Ok(())
    }

    /// Does what the plugin has asked of the UI thread.
    pub fn idle(&self, window: &Window) -> Result<()> {
        let handlers = self.frame.handlers.borrow().clone();
        for (handler, file) in handlers.into_iter().filter(|&(_, file)| is_readable(file)) {
            // SAFETY: the handler is registered for that file.
            unsafe { handler.onFDIsSet(file) };
        }
        self.frame.wanted_size.take().map_or(Ok(()), |size| self.resize(window, size))
    }
}

impl Drop for View {
    fn drop(&mut self) {
        // SAFETY: the reverse of the calls above.
        unsafe {
            self.view.removed();
            self.view.setFrame(null_mut());
        }
    }
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, rect: *mut ViewRect) -> tresult {
        // SAFETY: the plugin passes its view and a rectangle.
        let (can_resize, size) = unsafe { (ComRef::from_raw_unchecked(view).canResize(), sides_of(&*rect)) };
        if self.is_ardour && can_resize != kResultTrue {
            self.minimum.set(size);
        } else {
            self.wanted_size.set(Some(size));
        }
        kResultOk
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, file: FileDescriptor) -> tresult {
        // SAFETY: the plugin passes a live handler.
        self.handlers.borrow_mut().push((unsafe { ComRef::from_raw_unchecked(handler) }.to_com_ptr(), file));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.handlers.borrow_mut().retain(|(known, _)| known.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

#[cfg(target_os = "linux")]
fn is_readable(file: FileDescriptor) -> bool {
    let mut request = libc::pollfd { fd: file, events: libc::POLLIN, revents: 0 };
    // SAFETY: there is one request.
    unsafe { libc::poll(&mut request, 1, 0) > 0 }
}

/// Only Linux has a run loop.
#[cfg(windows)]
fn is_readable(_: FileDescriptor) -> bool {
    false
}

fn rect_of([width, height]: [u32; 2]) -> ViewRect {
    ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 }
}

fn sides_of(rect: &ViewRect) -> [u32; 2] {
    [rect.right - rect.left, rect.bottom - rect.top].map(|side| side as u32)
}
