//! What the benchmark and the fuzz targets need from inside the crate. None of it is a stable API.

pub mod container_fuzzing;
pub mod fuzzing;

pub use crate::playback::MAX_STEMS;
use crate::playback::NoteSpan;
#[cfg(feature = "plugin")]
pub use crate::plugin::PlayingEditor;
pub use crate::sound::MAX_FRAMES;
pub use crate::sound::Rate;
pub use crate::sound::fm::{Opl2, Opm, Timing};
pub use crate::sound::rhythm::Kit;
pub use crate::sound::script::{Script, Scripted, Step};
pub use crate::sound::simd::level as simd_level;
pub use crate::sound::ym2608::{Memory, Ym2608};

/// What `chipdeck trace` prints for the first subsong.
pub fn trace(song: &crate::Song, last_tick: u64) -> String {
    let mut text = Vec::new();
    song.format().trace(0, last_tick, &mut text).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&text).into_owned()
}

/// All that has come out of decompressors for this soundtrack so far.
pub fn unpacked_bytes(soundtrack: &crate::Soundtrack) -> u64 {
    soundtrack.folders().tally().unpacked_bytes()
}

/// Analyses a song's music again, as its load did, with its first subsong played `times` over.
pub fn analyse(song: &crate::Song, times: u32) -> impl Fn() {
    let mut timeline = song.timelines()[0].clone();
    let (ticks, once) = (timeline.ticks as u32, std::mem::take(&mut timeline.notes));
    for pass in (0..times).map(|pass| pass * ticks) {
        timeline.notes.extend(once.iter().map(|&note| NoteSpan {
            start: note.start + pass,
            end: note.end + pass,
            ..note
        }));
    }
    timeline.ticks *= u64::from(times);
    move || {
        let pieces = crate::song::pieces(song.metadata(), std::slice::from_ref(&timeline));
        std::hint::black_box(crate::music::Analysis::guess(&pieces, song.metadata()));
    }
}

/// What the plugin's worker does for one step of a dragged control on the sound page: the first instrument's first field.
#[cfg(feature = "plugin")]
pub fn edit_sound(song: &crate::Song, rate: u32) -> impl Fn() {
    let (field, mut sources) = (song.timbre(0).fields().remove(0), song.sources().clone());
    let value = [*field.range().start(), *field.range().end()].into_iter().find(|&value| value != field.value);
    sources.settings.insert(crate::song::sounds::edit_key(0), format!("{}:{}", field.key(), value.unwrap_or_default()));
    move || {
        let edited = song.reload(sources.clone(), Vec::new()).expect("the value is within the field's range");
        std::hint::black_box(crate::plugin::Rig::new(&edited, rate));
    }
}
