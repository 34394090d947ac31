//! A song's instruments as files that samplers and FM synthesisers load.

mod fm;
mod sample;

use self::sample::Sample;
use super::destination::commit;
use super::{Destination, ExportError, Exported, names};
use crate::playback::{InstrumentData, InstrumentId};
use crate::song::Song;

/// Writes each instrument into a folder: a sample as WAV and SFZ, an FM voice as OPM, TFI and MML. `progress` is
/// told how much is done, from 0 to 1, and returns whether to go on.
pub fn instruments(
    song: &Song,
    folder: &Destination,
    progress: &mut dyn FnMut(f64) -> bool,
) -> Result<Exported, ExportError> {
    let instruments = &song.metadata().instruments;
    let mut files = Vec::new();
    for (index, instrument) in instruments.iter().enumerate() {
        progress(index as f64 / instruments.len() as f64).then_some(()).ok_or(ExportError::Cancelled)?;
        // SFZ has no quoting, and gives these characters a meaning.
        let name = names::numbered(index, instruments.len(), &instrument.name.replace(['=', '$', '#'], "_"));
        for (extension, bytes) in contents(song, index, &name) {
            files.push(folder.child(&format!("{name}.{extension}")).prepare(&bytes)?);
        }
    }
    if files.is_empty() {
        return Err(ExportError::Refused("the song holds no instruments to take out".into()));
    }
    commit(files)
}

/// The extension and the content of each of an instrument's files.
fn contents(song: &Song, index: usize, name: &str) -> Vec<(&'static str, Vec<u8>)> {
    let sample = match song.format().instrument_data(index as InstrumentId) {
        InstrumentData::Fm(patch) => {
            let [opm, mml] = [fm::opm(&patch, name), fm::mml(&patch, name)].map(String::into_bytes);
            return vec![("opm", opm), ("tfi", fm::tfi(&patch)), ("mml", mml)];
        }
        InstrumentData::Sample(data) => Sample::stored(&data),
        InstrumentData::Rendered => Sample::recorded(song, index as InstrumentId),
        InstrumentData::Empty => None,
    };
    let is_drum = song.metadata().instruments[index].is_drum;
    let files = |sample: Sample| vec![("wav", sample.wav()), ("sfz", sample.sfz(name, is_drum).into_bytes())];
    sample.map(files).unwrap_or_default()
}
