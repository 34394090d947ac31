//! libopenmpt and libxmp, loaded at run time so that building needs neither.

use std::ffi::{c_char, c_int, c_long, c_void};
use std::ptr::null;
use std::time::Duration;

use libloading::{Library, library_filename};

use crate::songs::RATE;
use crate::timing::cpu_time;

const BLOCK_FRAMES: usize = 1024;

type Handle = *const c_void;

/// Calls a C function by name. The types written at the call must be those of the library's header.
macro_rules! call {
    ($library:expr, $name:ident($($argument:expr => $type:ty),*) $(-> $result:ty)?) => {
        $library.get::<unsafe extern "C" fn($($type),*) $(-> $result)?>(stringify!($name).as_bytes())
            .expect(stringify!($name))($($argument),*)
    };
}

fn open(name: &str, major_version: u32) -> Option<Library> {
    let file_names = [format!("lib{name}.so.{major_version}").into(), library_filename(name)];
    // SAFETY: neither library does anything on being loaded but set up its own tables.
    file_names.iter().find_map(|file_name| unsafe { Library::new(file_name) }.ok())
}

pub struct OpenMpt(Library);

impl OpenMpt {
    const FILTER_LENGTH_PARAMETER: c_int = 3;

    pub fn load() -> Option<Self> {
        open("openmpt", 0).map(Self)
    }

    /// The time of one stereo pass with the 8-tap sinc, of all channels or of one alone. Loading is not counted.
    pub fn time_pass(&self, song: &[u8], solo: Option<usize>) -> Duration {
        let mut block = [0f32; 2 * BLOCK_FRAMES];
        // SAFETY: the signatures are those of libopenmpt.h and libopenmpt_ext.h, the buffers are as long as is
        // stated, and the module is used only between its creation and its destruction.
        unsafe {
            let extended = call!(self.0, openmpt_module_ext_create_from_memory(
                song.as_ptr() => *const u8, song.len() => usize, null() => Handle, null() => Handle, null() => Handle,
                null() => Handle, null() => Handle, null() => Handle, null() => Handle
            ) -> Handle);
            assert!(!extended.is_null(), "libopenmpt cannot load the song");
            let module = call!(self.0, openmpt_module_ext_get_module(extended => Handle) -> Handle);
            call!(self.0, openmpt_module_set_render_param(
                module => Handle, Self::FILTER_LENGTH_PARAMETER => c_int, 8 => i32
            ) -> c_int);
            if let Some(solo) = solo {
                let channels = call!(self.0, openmpt_module_get_num_channels(module => Handle) -> i32);
                self.silence(extended, (0..channels).filter(|&channel| channel as usize != solo));
            }
            let read: unsafe extern "C" fn(Handle, i32, usize, *mut f32) -> usize =
                *self.0.get(b"openmpt_module_read_interleaved_float_stereo").expect("libopenmpt's read function");
            let time = cpu_time(|| while read(module, RATE as i32, BLOCK_FRAMES, block.as_mut_ptr()) > 0 {});
            call!(self.0, openmpt_module_ext_destroy(extended => Handle));
            time
        }
    }

    /// By volume, because a muted channel loses its speed commands.
    ///
    /// # Safety
    /// `extended` must be a live `openmpt_module_ext`.
    unsafe fn silence(&self, extended: Handle, channels: impl Iterator<Item = i32>) {
        const SET_CHANNEL_VOLUME: usize = 8;
        let mut interface = [None::<unsafe extern "C" fn(Handle, i32, f64) -> c_int>; 16];
        // SAFETY: the interactive interface is 16 function pointers, and only the one of this type is called.
        unsafe {
            call!(self.0, openmpt_module_ext_get_interface(
                extended => Handle, c"interactive".as_ptr() => *const c_char,
                interface.as_mut_ptr().cast() => *mut c_void, size_of_val(&interface) => usize
            ) -> c_int);
            let set_volume = interface[SET_CHANNEL_VOLUME].expect("libopenmpt's interactive interface");
            channels.for_each(|channel| assert_eq!(set_volume(extended, channel, 0.0), 1));
        }
    }
}

pub struct Xmp(Library);

impl Xmp {
    const INTERPOLATION_PARAMETER: c_int = 2;
    const CUBIC_SPLINE: c_int = 2;

    pub fn load() -> Option<Self> {
        open("xmp", 4).map(Self)
    }

    /// The time of this many stereo frames with the cubic spline. Loading is not counted.
    pub fn time_frames(&self, song: &[u8], frames: u64) -> Duration {
        let mut block = [0i16; 2 * BLOCK_FRAMES];
        // SAFETY: the signatures are those of xmp.h, the buffers are as long as is stated, and the context is used
        // only until it is freed, which also ends the player and releases the module.
        unsafe {
            let context = call!(self.0, xmp_create_context() -> Handle);
            let failures = [
                call!(self.0, xmp_load_module_from_memory(
                    context => Handle, song.as_ptr() => *const u8, song.len() as c_long => c_long
                ) -> c_int),
                call!(self.0, xmp_start_player(context => Handle, RATE as c_int => c_int, 0 => c_int) -> c_int),
                call!(self.0, xmp_set_player(
                    context => Handle, Self::INTERPOLATION_PARAMETER => c_int, Self::CUBIC_SPLINE => c_int
                ) -> c_int),
            ];
            assert_eq!(failures, [0; 3], "libxmp cannot play the song");
            let play: unsafe extern "C" fn(Handle, *mut i16, c_int, c_int) -> c_int =
                *self.0.get(b"xmp_play_buffer").expect("libxmp's play function");
            let time = cpu_time(|| {
                for _ in 0..frames / BLOCK_FRAMES as u64 {
                    assert_eq!(play(context, block.as_mut_ptr(), size_of_val(&block) as c_int, 0), 0);
                }
            });
            call!(self.0, xmp_free_context(context => Handle));
            time
        }
    }
}
