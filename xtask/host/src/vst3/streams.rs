//! The containers in which the host and the plugin pass events, parameter changes and state.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ptr::null_mut;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComWrapper, Interface};

/// Room for the plugin's events, so that receiving them does not allocate.
const EVENTS: usize = 1 << 14;

/// One of an object's interfaces, without a reference of its own.
pub fn pointer_to<C: Class, I: Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref::<I>().expect("the class lists the interface").as_ptr()
}

pub struct Events(pub RefCell<Vec<Event>>);

impl Events {
    pub fn new() -> Self {
        Self(Vec::with_capacity(EVENTS).into())
    }
}

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> int32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getEvent(&self, index: int32, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes room for an event.
        unsafe { event.write(self.0.borrow()[index as usize]) };
        kResultOk
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes a valid event.
        self.0.borrow_mut().push(unsafe { *event });
        kResultOk
    }
}

/// A parameter's value from a frame of a block.
pub struct Change {
    pub frame: i32,
    pub id: u32,
    pub value: f64,
}

impl Class for Change {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Change {
    unsafe fn getParameterId(&self) -> ParamID {
        self.id
    }

    unsafe fn getPointCount(&self) -> int32 {
        1
    }

    unsafe fn getPoint(&self, _: int32, frame: *mut int32, value: *mut ParamValue) -> tresult {
        // SAFETY: the plugin passes room for both.
        unsafe { (*frame, *value) = (self.frame, self.value) };
        kResultOk
    }

    unsafe fn addPoint(&self, _: int32, _: ParamValue, _: *mut int32) -> tresult {
        kNotImplemented
    }
}

pub struct Changes(pub Vec<ComWrapper<Change>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> int32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: int32) -> *mut IParamValueQueue {
        pointer_to(&self.0[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut int32) -> *mut IParamValueQueue {
        null_mut()
    }
}

/// A saved state, to be read.
pub struct State(RefCell<Cursor<Vec<u8>>>);

impl State {
    pub fn new(bytes: &[u8]) -> Self {
        Self(Cursor::new(bytes.to_vec()).into())
    }
}

impl Class for State {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for State {
    unsafe fn read(&self, buffer: *mut c_void, room: int32, count: *mut int32) -> tresult {
        let mut bytes = Vec::new();
        self.0.borrow_mut().by_ref().take(room as u64).read_to_end(&mut bytes).unwrap();
        // SAFETY: the plugin passes a buffer with this much room, and a count that is valid or null.
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), bytes.len());
            count.as_mut().into_iter().for_each(|count| *count = bytes.len() as i32);
        }
        kResultOk
    }

    unsafe fn write(&self, _: *mut c_void, _: int32, _: *mut int32) -> tresult {
        kNotImplemented
    }

    unsafe fn seek(&self, offset: int64, mode: int32, position: *mut int64) -> tresult {
        let from = [SeekFrom::Start(offset as u64), SeekFrom::Current(offset), SeekFrom::End(offset)][mode as usize];
        self.0.borrow_mut().seek(from).unwrap();
        // SAFETY: the plugin's pointer is passed on.
        unsafe { self.tell(position) }
    }

    unsafe fn tell(&self, position: *mut int64) -> tresult {
        // SAFETY: the plugin passes a pointer that is valid or null.
        unsafe { position.as_mut() }.into_iter().for_each(|position| *position = self.0.borrow().position() as i64);
        kResultOk
    }
}
