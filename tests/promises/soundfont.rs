//! The promises that hold for a Notator song on a SoundFont, which only chases notes after a jump.

use std::io::Write;
use std::path::Path;

use chipdeck::{Controls, LoadOptions, Song};

use crate::heap::measure;
use crate::rig::*;

#[test]
fn a_soundfont_plays_alike_in_any_blocks_and_never_allocates() {
    const FONT: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";
    if !Path::new(FONT).is_file() {
        assert!(std::env::var_os("CI").is_none() || !cfg!(target_os = "linux"), "CI needs {FONT}");
        return writeln!(std::io::stderr(), "skipped the SoundFont's promises: no {FONT}").unwrap();
    }
    let demo = Path::new(env!("CARGO_MANIFEST_DIR")).join("demos/night-ferry.son");
    let song = Song::open(demo, &LoadOptions::default().with(FONT)).unwrap();
    assert_eq!(song.warnings(), []);

    let offline = bounce(&song, 240.0, Controls::default(), 6.0).mix;
    let mut host = Host::new(&song, RATE, 240.0, Controls::default());
    assert_identical(&host.play_with(offline.len(), &[1, 64, 333, 1500], |_| {}).mix, &offline, "SoundFont");

    for second in [14, 3, 40, 20] {
        host.frame = second * i64::from(RATE) + 3000;
        let mut loudest = 0.0f32;
        let transport = host.transport();
        let heap = measure(|| {
            host.player.play(&transport, &host.controls, 1024, |block| {
                loudest =
                    block.mix()[0][DECLICK.min(block.frames())..].iter().fold(loudest, |peak, x| peak.max(x.abs()));
            });
        });
        assert!(heap.calls == 0 && loudest > 0.005, "at {second} s: {} calls, a peak of {loudest}", heap.calls);
    }
}
