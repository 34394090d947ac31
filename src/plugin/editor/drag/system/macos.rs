//! AppKit's dragging session. Unverified: it has been compiled, and never run.

use std::path::{Path, PathBuf};

use objc2::rc::Retained;
use objc2::runtime::{NSObject, NSObjectProtocol, ProtocolObject};
use objc2::{AnyThread, MainThreadMarker, MainThreadOnly, define_class, msg_send};
use objc2_app_kit::{
    NSDragOperation, NSDraggingContext, NSDraggingItem, NSDraggingSession, NSDraggingSource, NSEvent,
    NSEventModifierFlags, NSEventType, NSView, NSWorkspace,
};
use objc2_foundation::{NSArray, NSPoint, NSProcessInfo, NSRect, NSSize, NSString, NSURL};
use raw_window_handle::RawWindowHandle;

use super::Carried;
use crate::plugin::editor::tasks::Workers;

const ICON_SIZE: f64 = 32.0;

/// The address of the editor's view.
#[derive(Clone, Copy)]
pub struct Window(usize);

define_class!(
    // It has no name, so that objc2 lets a CLAP and a VST3 of ours into one process.
    // SAFETY: NSObject asks nothing of a subclass, and this one has no `Drop`.
    #[unsafe(super(NSObject))]
    #[thread_kind = MainThreadOnly]
    struct Source;

    // SAFETY: NSObject implements it.
    unsafe impl NSObjectProtocol for Source {}

    // SAFETY: this is its one required method, with AppKit's signature.
    unsafe impl NSDraggingSource for Source {
        #[unsafe(method(draggingSession:sourceOperationMaskForDraggingContext:))]
        fn allowed_operations(&self, _: &NSDraggingSession, _: NSDraggingContext) -> NSDragOperation {
            NSDragOperation::Copy
        }
    }
);

impl Window {
    pub fn new(handle: RawWindowHandle) -> Option<Self> {
        let RawWindowHandle::AppKit(handle) = handle else { return None };
        Some(Self(handle.ns_view.as_ptr() as usize))
    }

    /// The session begins with the run loop's next turn, and so after this frame.
    pub fn carry(self, files: &[PathBuf], _: &mut Workers) -> Result<Carried, String> {
        if NSEvent::pressedMouseButtons() & 1 == 0 {
            return Ok(Carried::TooLate);
        }
        let main_thread = MainThreadMarker::new().ok_or("the editor is not on the main thread")?;
        // SAFETY: this is called while the view draws, so the view is alive.
        let view = unsafe { &*(self.0 as *const NSView) };
        let window = view.window().ok_or("the editor has no window")?;
        let pointer = window.mouseLocationOutsideOfEventStream();
        let centre = view.convertPoint_fromView(pointer, None);
        let items: Option<Vec<_>> = files.iter().map(|file| item(file, centre)).collect();
        let items = items.ok_or("the path is not valid Unicode")?;

        // The press is long past, since the files had to be rendered first.
        let event = NSEvent::mouseEventWithType_location_modifierFlags_timestamp_windowNumber_context_eventNumber_clickCount_pressure(
            NSEventType::LeftMouseDragged,
            pointer,
            NSEventModifierFlags::empty(),
            NSProcessInfo::processInfo().systemUptime(),
            window.windowNumber(),
            None,
            0,
            1,
            1.0,
        );
        let event = event.ok_or("AppKit made no mouse event")?;
        // SAFETY: this is NSObject's `init`, and the class has no fields to set.
        let source: Retained<Source> = unsafe { msg_send![Source::alloc(main_thread), init] };
        let items = NSArray::from_retained_slice(&items);
        view.beginDraggingSessionWithItems_event_source(&items, &event, ProtocolObject::from_ref(&*source));
        Ok(Carried::Begun(None))
    }
}

/// A file, shown as its icon.
fn item(file: &Path, centre: NSPoint) -> Option<Retained<NSDraggingItem>> {
    let path = NSString::from_str(file.to_str()?);
    let url = NSURL::fileURLWithPath(&path);
    let item = NSDraggingItem::initWithPasteboardWriter(NSDraggingItem::alloc(), ProtocolObject::from_ref(&*url));
    let corner = NSPoint::new(centre.x - ICON_SIZE / 2.0, centre.y - ICON_SIZE / 2.0);
    let icon = NSWorkspace::sharedWorkspace().iconForFile(&path);
    // SAFETY: the contents are an image, as they must be.
    unsafe { item.setDraggingFrame_contents(NSRect::new(corner, NSSize::new(ICON_SIZE, ICON_SIZE)), Some(&icon)) };
    Some(item)
}
