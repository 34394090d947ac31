//! Just enough of a VST3 host to script a transport. It takes the main bus and the notes.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::ptr::null_mut;
use std::sync::LazyLock;

use libloading::Library;
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_ as Flags;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use super::session::library_path;
use super::{BPM, RATE, Recording};

const MAX_BLOCK: i32 = 8192;

pub struct Vst3Session {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    pub loop_beats: Option<[f64; 2]>,
    /// Said in each block only, as Ardour does. The plugin is always set up for real time.
    pub is_offline: bool,
    pub recording: Recording,
}

impl Vst3Session {
    pub fn open(state: &[u8]) -> Self {
        // SAFETY: the library is our own plugin.
        static LIBRARY: LazyLock<Library> = LazyLock::new(|| unsafe { Library::new(library_path()) }.unwrap());
        let state = ComWrapper::new(Stream(Cursor::new(state.to_vec()).into()));
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as _,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: MAX_BLOCK,
            sampleRate: RATE.into(),
        };
        // SAFETY: these are VST3's calls in their specified order, and every pointer outlives its call.
        unsafe {
            let entry = LIBRARY.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory").unwrap();
            let (factory, mut instance) = (ComPtr::from_raw(entry()).unwrap(), null_mut());
            let mut class: PClassInfo = std::mem::zeroed();
            factory.getClassInfo(0, &mut class);
            factory.createInstance(class.cid.as_ptr(), IComponent::IID.as_ptr().cast(), &mut instance);
            let component = ComPtr::<IComponent>::from_raw(instance.cast()).unwrap();
            let processor = component.cast::<IAudioProcessor>().unwrap();
            let results = [
                component.initialize(null_mut()),
                component.setState(state.as_com_ref::<IBStream>().unwrap().as_ptr()),
                processor.setupProcessing(&mut setup),
                component.setActive(1),
                processor.setProcessing(1),
            ];
            assert_eq!(results, [kResultOk; 5]);
            Self { component, processor, loop_beats: None, is_offline: false, recording: Recording::default() }
        }
    }

    /// Plays a block from this frame of a project at the tests' usual tempo.
    pub fn block(&mut self, frame: usize, frames: usize) {
        let mut sides = [vec![f32::NAN; frames], vec![f32::NAN; frames]];
        let mut channels = sides.each_mut().map(Vec::as_mut_ptr);
        let buffers = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        let mut bus = AudioBusBuffers { numChannels: 2, silenceFlags: 0, __field0: buffers };
        let notes = ComWrapper::new(Notes::default());
        // SAFETY: zeros are valid for these C structures.
        let (mut context, mut data): (ProcessContext, ProcessData) = unsafe { std::mem::zeroed() };
        let looping = self.loop_beats.map_or(0, |_| Flags::kCycleActive | Flags::kCycleValid);
        context.state = (Flags::kPlaying | Flags::kTempoValid | Flags::kProjectTimeMusicValid | looping) as _;
        (context.sampleRate, context.tempo, context.projectTimeSamples) = (RATE.into(), BPM, frame as i64);
        context.projectTimeMusic = frame as f64 / f64::from(RATE) * BPM / 60.0;
        [context.cycleStartMusic, context.cycleEndMusic] = self.loop_beats.unwrap_or_default();
        data.processMode = if self.is_offline { ProcessModes_::kOffline } else { ProcessModes_::kRealtime } as _;
        (data.numSamples, data.numOutputs, data.outputs, data.processContext) =
            (frames as i32, 1, &mut bus, &mut context);
        data.outputEvents = notes.as_com_ref::<IEventList>().unwrap().as_ptr();
        // SAFETY: all that `data` points to is alive, and the buffers hold `frames`.
        assert_eq!(unsafe { self.processor.process(&mut data) }, kResultOk);

        let start = self.recording.frames;
        self.recording.midi.extend(notes.0.take().into_iter().map(|(frame, message)| (start + frame, message)));
        self.recording.append([Some(sides.each_ref().map(Vec::as_slice))].into_iter());
    }
}

impl Drop for Vst3Session {
    fn drop(&mut self) {
        // SAFETY: the reverse of the calls in `open`.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
            self.component.terminate();
        }
    }
}

/// The note-ons that the plugin sends, each with its frame.
#[derive(Default)]
struct Notes(RefCell<Vec<(usize, [u8; 3])>>);

impl Class for Notes {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Notes {
    unsafe fn getEventCount(&self) -> int32 {
        0
    }

    unsafe fn getEvent(&self, _: int32, _: *mut Event) -> tresult {
        kResultFalse
    }

    unsafe fn addEvent(&self, event: *mut Event) -> tresult {
        // SAFETY: the plugin passes a valid event, whose type says what its union holds.
        unsafe {
            if (*event).r#type == Event_::EventTypes_::kNoteOnEvent as u16 {
                let NoteOnEvent { channel, pitch, velocity, .. } = (*event).__field0.noteOn;
                let message = [0x90 | channel as u8, pitch as u8, (velocity * 127.0).round() as u8];
                self.0.borrow_mut().push(((*event).sampleOffset as usize, message));
            }
        }
        kResultOk
    }
}

/// A saved state, to be read.
struct Stream(RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

impl IBStreamTrait for Stream {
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
