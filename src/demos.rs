//! The demo songs, built in so that the plugin has something to play straight after installing.

use crate::input::File;
use crate::music::Align;
use crate::song::Sources;

pub struct Demo {
    pub title: &'static str,
    /// The format and the machine, for people.
    pub description: &'static str,
    /// Names and contents: the song, then its companions.
    files: &'static [(&'static str, &'static [u8])],
}

macro_rules! files {
    ($($name:literal),+) => { &[$(($name, include_bytes!(concat!("../demos/", $name)))),+] };
}

pub const DEMOS: &[Demo] = &[
    Demo { title: "Copper Comet", description: "PSM, 8 channels", files: files!("copper-comet.psm") },
    Demo { title: "Midnight Harbour", description: "PMD, YM2608", files: files!("midnight-harbour.m") },
    Demo { title: "Lantern Run", description: "WYZ, AY-3-8910", files: files!("lantern-run.wyz") },
    Demo { title: "Night Ferry", description: "Notator, General MIDI", files: files!("night-ferry.son") },
    Demo { title: "Glass Orchard", description: "IT, 7 channels", files: files!("glass-orchard.it") },
];

impl Demo {
    pub fn sources(&self) -> Sources {
        let mut found: Vec<File> = self.files.iter().map(|&(name, bytes)| File::new(name, bytes)).collect();
        let song = found.remove(0);
        let mut sources = Sources { found, ..Sources::alone(song) };
        let (key, value) = Align::IN_THE_EDITOR;
        sources.guesses.values.insert(key.into(), value.into());
        sources
    }
}
