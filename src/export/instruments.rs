//! A song's instruments as files that samplers and FM synthesisers load.

mod fm;
mod sample;

use std::collections::HashMap;

use self::sample::Sample;
use super::destination::commit;
use super::{Destination, ExportError, Exported, names};
use crate::input::Warning;
use crate::playback::timbre::Timbre;
use crate::playback::{InstrumentData, InstrumentId};
use crate::song::Song;

/// Instruments that share a sample each get a copy, to load by itself, as long as the copies add up to this.
const MAX_COPIED_BYTES: usize = 1 << 20;

/// Writes each instrument into a folder: a sample as WAV and SFZ, an FM voice as OPM, TFI and MML. `progress` is
/// told how much is done, from 0 to 1, and returns whether to go on.
pub fn instruments(
    song: &Song,
    folder: &Destination,
    progress: &mut dyn FnMut(f64) -> bool,
) -> Result<Exported, ExportError> {
    let instruments = &song.metadata().instruments;
    let (mut files, mut written) = (Vec::new(), WrittenSamples::default());
    for (index, instrument) in instruments.iter().enumerate() {
        progress(index as f64 / instruments.len() as f64).then_some(()).ok_or(ExportError::Cancelled)?;
        // SFZ has no quoting, and gives these characters a meaning.
        let name = names::numbered(index, instruments.len(), &instrument.name.replace(['=', '$', '#'], "_"));
        for (extension, bytes) in contents(song, index, &name, &mut written) {
            files.push(folder.child(&format!("{name}.{extension}")).prepare(&bytes)?);
        }
    }
    if files.is_empty() {
        return Err(ExportError::Refused("the song holds no instruments to take out".into()));
    }
    Ok(Exported { warnings: Vec::from_iter(written.warning()), ..commit(files)? })
}

/// Writes one instrument for a DAW's sampler: as its sample, or else as a recording of its middle C.
pub fn instrument_wav(song: &Song, id: InstrumentId, destination: &Destination) -> Result<Exported, ExportError> {
    let sample = sample_of(song, id, song.instrument_data(id));
    destination.write(&sample.ok_or_else(|| ExportError::Refused("the instrument makes no sound".into()))?.wav())
}

fn sample_of(song: &Song, id: InstrumentId, data: InstrumentData) -> Option<Sample> {
    match data {
        InstrumentData::Sample(data) => Sample::stored(&data),
        InstrumentData::Fm(_) | InstrumentData::Rendered => Sample::recorded(song, id),
        InstrumentData::Empty => None,
    }
}

#[derive(Default)]
struct WrittenSamples {
    /// The name and rate of the first file with each content.
    firsts: HashMap<Vec<u8>, (String, u32)>,
    copied_bytes: usize,
    left_out: usize,
}

impl WrittenSamples {
    /// The name and rate of an earlier file that has to serve for this sample too.
    fn stand_in(&mut self, sample: &Sample, name: &str) -> Option<(String, u32)> {
        let Some(first) = self.firsts.get(&sample.bytes) else {
            self.firsts.insert(sample.bytes.clone(), (name.to_owned(), sample.rate));
            return None;
        };
        if self.copied_bytes + sample.bytes.len() <= MAX_COPIED_BYTES {
            self.copied_bytes += sample.bytes.len();
            return None;
        }
        self.left_out += 1;
        Some(first.clone())
    }

    fn warning(&self) -> Option<Warning> {
        let text = "instruments that repeat another's sample have only an SFZ, which names the other's WAV";
        (self.left_out > 0).then(|| Warning::new(format!("{text}: {}", self.left_out)))
    }
}

/// The extension and the content of each of an instrument's files.
fn contents(song: &Song, index: usize, name: &str, written: &mut WrittenSamples) -> Vec<(&'static str, Vec<u8>)> {
    let id = index as InstrumentId;
    let sample = match song.instrument_data(id) {
        InstrumentData::Fm(patch) => {
            let [opm, mml] = [fm::opm(&patch, name), fm::mml(&patch, name)].map(String::into_bytes);
            return vec![("opm", opm), ("tfi", fm::tfi(&patch)), ("mml", mml)];
        }
        data => sample_of(song, id, data),
    };
    let is_drum = song.metadata().instruments[index].is_drum;
    let files = |sample: Sample| match written.stand_in(&sample, name) {
        Some((first, rate)) => vec![("sfz", sample.at_rate(rate).sfz(&first, is_drum).into_bytes())],
        None => vec![("wav", sample.wav()), ("sfz", sample.sfz(name, is_drum).into_bytes())],
    };
    let mut files = sample.map(files).unwrap_or_default();
    if let Timbre::TwoOperator { patch, .. } = song.timbre(id) {
        files.push(("mml", fm::two_operator_mml(&patch, name).into_bytes()));
    }
    files
}
