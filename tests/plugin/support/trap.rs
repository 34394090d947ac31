//! Counts the allocations and frees that happen inside the plugin's real-time calls.
//!
//! The test binary defines `malloc` and its kin, which takes precedence over glibc's in every library that it loads.
//! So the trap needs no special build of the plugin, and sees the framework's allocations too.

use std::cell::Cell;
use std::ffi::OsStr;
use std::process::Command;

pub const IS_AVAILABLE: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

thread_local! {
    static CAUGHT: Cell<usize> = const { Cell::new(0) };
}

/// The number of calls caught on this thread since this was last asked.
pub fn take_caught() -> usize {
    CAUGHT.take()
}

/// The bytes that the whole process has allocated and not freed.
pub fn heap_bytes() -> usize {
    cfg_select! {
        all(target_os = "linux", target_env = "gnu") => { glibc::heap_bytes() }
        _ => { 0 }
    }
}

/// The heap is the whole process's, so a test that measures it calls [`run_alone`] unless this is true.
pub fn is_alone() -> bool {
    std::env::var_os("CHIPDECK_ALONE").is_some()
}

/// Runs the calling test again, in a process of its own.
pub fn run_alone() {
    run_alone_with(&[]);
}

/// The same with these environment variables.
pub fn run_alone_with(variables: &[(&str, &OsStr)]) {
    let test = std::thread::current().name().unwrap().to_owned();
    let mut alone = Command::new(std::env::current_exe().unwrap());
    // Memory in glibc's caches would count as in use.
    alone.env("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0").env("CHIPDECK_ALONE", "1").envs(variables.to_vec());
    let run = alone.args(["--exact", &test, "--nocapture"]).output().unwrap();
    eprint!("{}", String::from_utf8_lossy(&run.stderr));
    assert!(String::from_utf8_lossy(&run.stdout).contains("ok. 1 passed"), "{}", run.status);
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::{c_int, c_void};

    const OUT_OF_MEMORY: c_int = 12;

    unsafe extern "C" {
        fn __libc_memalign(alignment: usize, size: usize) -> *mut c_void;
        safe fn mallinfo2() -> Statistics;
    }

    #[repr(C)]
    struct Statistics([usize; 10]);

    pub fn heap_bytes() -> usize {
        let Statistics([_, _, _, _, mapped, _, _, in_arenas, _, _]) = mallinfo2();
        mapped + in_arenas
    }

    fn count() {
        if scripted_host::is_processing() {
            super::CAUGHT.set(super::CAUGHT.get() + 1);
        }
    }

    macro_rules! counted {
        ($name:ident = $original:ident($($argument:ident: $type:ty),+) -> $result:ty) => {
            unsafe extern "C" {
                fn $original($($argument: $type),+) -> $result;
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn $name($($argument: $type),+) -> $result {
                count();
                // SAFETY: this is the function that the caller meant, with the caller's arguments.
                unsafe { $original($($argument),+) }
            }
        };
    }

    counted!(malloc = __libc_malloc(size: usize) -> *mut c_void);
    counted!(calloc = __libc_calloc(items: usize, size: usize) -> *mut c_void);
    counted!(realloc = __libc_realloc(memory: *mut c_void, size: usize) -> *mut c_void);
    counted!(free = __libc_free(memory: *mut c_void) -> ());

    #[unsafe(no_mangle)]
    unsafe extern "C" fn posix_memalign(memory: *mut *mut c_void, alignment: usize, size: usize) -> c_int {
        count();
        // SAFETY: the caller passes a place for the result and an alignment that is a power of two.
        unsafe {
            *memory = __libc_memalign(alignment, size);
            if (*memory).is_null() { OUT_OF_MEMORY } else { 0 }
        }
    }
}
