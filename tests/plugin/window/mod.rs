//! The editor in a real window, on X11 and under Wine, worked with the window system's own input.

mod desk;
mod drag;
mod edits;
mod keys;
mod screen;
mod size;

/// The size at which the editor opens, and the smallest that it takes.
const SIZE: [u32; 2] = [1240, 760];
const SMALLEST: [u32; 2] = [1000, 620];

// Places in the editor at that size, with a song loaded.
const BROWSE: [i32; 2] = [81, 32];
const START: [i32; 2] = [180, 104];
const BY_INSTRUMENT: [i32; 2] = [855, 104];
const FIRST_STEM: [i32; 2] = [70, 188];
const STEMS_HANDLE: [i32; 2] = [270, 138];
const NO_CONTROL: [i32; 2] = [2, 2];
