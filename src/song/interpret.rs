//! Gives a scanned song its musical meaning: the saved analysis or a fresh one, with the user's corrections.

use std::collections::BTreeSet;

use super::{Sources, Timeline};
use crate::input::{Fault, Rules, SettingValues};
use crate::music::{Align, Analysis, Landmarks, Piece, Sections, corrections};
use crate::playback::{Instrument, Metadata, Subsong};

/// Completes `metadata` and `timelines`, and returns the analysis as corrected. What was guessed stays in `sources`.
pub fn interpret(
    sources: &mut Sources,
    align: Align,
    metadata: &mut Metadata,
    timelines: &mut [Timeline],
) -> Result<Analysis, Fault> {
    let is_of_first_release = sources.guesses.rules == Rules::V1;
    if is_of_first_release {
        metadata.instruments.iter_mut().for_each(|instrument| instrument.pitch_offset = 0.0);
    }
    let longest = timelines.iter().map(|timeline| timeline.ticks).max().unwrap_or(0);
    let kept = sources.analysis.take().filter(|kept| kept.fits(metadata, longest));
    let mut analysis = kept.unwrap_or_else(|| Analysis::guess(&pieces(metadata, timelines), metadata));
    // A project of the first release saves back as it was, until its user relies on the analysis.
    let is_relied_on =
        align != Align::Off || corrections::keys(&analysis).any(|key| sources.settings.contains_key(&key));
    sources.analysis = (is_relied_on || !is_of_first_release).then(|| analysis.clone());

    corrections::apply(&mut analysis, &sources.settings, longest)?;
    for (instrument, voicing) in metadata.instruments.iter_mut().zip(&analysis.instruments) {
        instrument.is_drum = voicing.is_drum;
        instrument.drum_key = voicing.drum_key;
        instrument.pitch_offset = f32::from(voicing.offset_cents) / 100.0;
    }
    for (subsong, (timeline, form)) in timelines.iter_mut().zip(&analysis.subsongs).enumerate() {
        timeline.notes.iter_mut().for_each(|note| note.pitch += metadata.pitch_offset(note.instrument));
        let has_chosen_bars = corrections::of_subsong(&sources.settings, corrections::BARS, subsong).is_some();
        timeline.take_form(form, has_chosen_bars, align);
    }
    Ok(analysis)
}

pub fn pieces(metadata: &Metadata, timelines: &[Timeline]) -> Vec<Piece> {
    let piece = |(timeline, subsong): (&Timeline, _)| {
        Piece::new(&timeline.notes, metadata, landmarks(timeline, subsong, metadata))
    };
    timelines.iter().zip(&metadata.subsongs).map(piece).collect()
}

pub fn landmarks(timeline: &Timeline, subsong: &Subsong, metadata: &Metadata) -> Landmarks {
    let customary_beat = subsong.ticks_per_beat.max(1);
    let bar = |&(tick, (count, unit)): &(u64, (u8, u8))| {
        (tick as u32, 4 * customary_beat * u32::from(count) / u32::from(unit.max(1)))
    };
    let name = |&(tick, index): &(u64, u16)| Some((tick, metadata.sections.get(usize::from(index))?.as_str()));
    let named = timeline.patterns.iter().filter(|_| metadata.has_named_sections).filter_map(name);
    let mut patterns: Vec<u32> = timeline.patterns.iter().map(|&(tick, _)| tick as u32).collect();
    patterns.dedup();
    let tempo_changes = timeline.tempo_map.iter().skip(1).map(|run| run.tick).take_while(|&tick| tick < timeline.ticks);
    Landmarks {
        ticks: timeline.ticks as u32,
        loop_start: (timeline.loop_ticks > 0).then(|| timeline.loop_start() as u32),
        tick_seconds: timeline.tick_seconds,
        customary_beat,
        patterns,
        tempo_changes: tempo_changes.map(|tick| tick as u32).collect(),
        stated_bars: timeline.metres.iter().map(bar).collect(),
        named_sections: Sections::new(named),
    }
}

/// The index of each instrument of `before` among those of `after`, after a changed setting.
pub fn places(before: &Metadata, after: &Metadata) -> Vec<Option<usize>> {
    let mut claimed = BTreeSet::new();
    let place = |instrument: &Instrument| {
        (0..after.instruments.len()).find(|&new| after.instruments[new].name == instrument.name && claimed.insert(new))
    };
    before.instruments.iter().map(place).collect()
}

/// Moves the corrections of instruments to their new [`places`]. One whose instrument is gone stays under its number,
/// unless another needs that.
pub fn follow_instruments(settings: &mut SettingValues, places: &[Option<usize>]) {
    let mut moved = SettingValues::new();
    for (old, new) in places.iter().enumerate().filter_map(|(old, new)| Some((old, (*new)?))) {
        for key in corrections::OF_INSTRUMENTS {
            let value = settings.remove(&corrections::numbered(key, old));
            moved.extend(value.map(|value| (corrections::numbered(key, new), value)));
        }
    }
    for key in corrections::OF_INSTRUMENTS {
        places.iter().flatten().for_each(|&new| drop(settings.remove(&corrections::numbered(key, new))));
    }
    settings.append(&mut moved);
}
