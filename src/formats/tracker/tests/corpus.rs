//! Other people's modules load, and have the lengths that libopenmpt finds.

use rayon::prelude::*;

use super::open;
use crate::corpus;
use crate::playback::{InstrumentData, InstrumentId};
use crate::song::Song;

/// It ends with F00, which stops FastTracker. libopenmpt plays on.
const STOPPED_EARLIER: &str = "scene_roadblas.xm";

#[test]
fn every_module_loads_with_its_length_and_its_subsongs() {
    corpus::manifest("trackers").par_iter().for_each(|corpus::Entry { path, expected }| {
        let (name, loaded) = (path.file_name().unwrap().to_str().unwrap(), open(&corpus::read(path)));
        if expected["kind"] == "refused" || name.ends_with(".j2b") {
            let error = loaded.err().unwrap().to_string();
            return assert!(error.contains("Unreal package") || error.contains("J2B"), "{error}");
        }
        let subsongs = loaded.unwrap_or_else(|error| panic!("{name}: {error}")).subsongs();
        let counted = [("ticks", subsongs[0].ticks), ("subsongs", subsongs.len() as u64)];
        for (key, count) in counted.into_iter().filter(|_| name != STOPPED_EARLIER) {
            assert!(expected.get(key).is_none_or(|value| *value == count.to_string()), "{name} has {count} {key}");
        }
    });
}

fn sample_frames(song: &Song) -> Vec<Vec<i16>> {
    let frames = |instrument: usize| match song.instrument_data(instrument as InstrumentId) {
        InstrumentData::Sample(sample) => sample.frames,
        other => panic!("{other:?}"),
    };
    (0..song.metadata().instruments.len()).map(frames).collect()
}

#[test]
fn a_module_that_is_packed_in_another_way_has_the_same_samples_and_notes() {
    for entry in corpus::manifest("trackers") {
        let Some(original) = entry.expected.get("same_as") else { continue };
        let original = corpus::folder("trackers").unwrap().join(original);
        let [derived, original] = [&entry.path, &original].map(|path| open(&corpus::read(path)).unwrap());
        assert!(sample_frames(&derived) == sample_frames(&original), "{:?}", entry.path);
        let [derived, original] = [derived, original].map(|song| {
            let mut trace = Vec::new();
            song.format().trace(0, 2000, &mut trace).unwrap();
            trace
        });
        assert!(derived == original, "{:?}", entry.path);
    }
}
