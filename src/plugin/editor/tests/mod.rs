//! The editor, worked as a user works it.

mod arranging;
mod camera;
mod correcting;
mod dragging;
mod exporting;
mod faults;
mod loading;
mod mixing;
mod outputs;
mod parts;
mod rig;
mod screenshots;
mod songs;
mod sounds;
mod soundtracks;
