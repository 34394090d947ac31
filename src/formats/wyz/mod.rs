//! WYZ Player modules and WYZTracker projects, for the AY-3-8910 of the MSX, the ZX Spectrum and the Amstrad CPC.
//!
//! A module holds only note streams; its instruments come from a table beside it. A project holds both, and is
//! compiled to a module, so that one player plays everything.

mod bank;
mod driver;
mod instruments;
mod machine;
mod module;
mod namesake;
mod options;
mod pitch;
mod player;
mod probe;
mod project;
mod recognise;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod timbres;
mod track;
mod tune;
mod unpack;
mod voice;

use std::io;
use std::sync::Arc;

pub use probe::probe;

use crate::input::{Fault, Input, Warning};
use crate::playback::timbre::Timbre;
use crate::playback::{
    BeatSource, Channel, Clocking, Driver, Format, InstrumentId, Machine, Metadata, PanLaw, Subsong, Voice,
};
use crate::sound::dc_blocker;
use crate::sound::psg::Model;
use crate::sound::{Rate, psg};
use module::Module;
use namesake::Namesake;
use options::StoredClock;
use player::Player;
use project::Project;
use track::Version;
use tune::Tune;

const NAME: &str = "WYZ";

/// What WYZTracker calls a song until it is given a name.
const UNTITLED: [&str; 2] = ["canción nueva", "new song"];

pub fn load(input: &mut Input) -> Result<Option<Box<dyn Format>>, Fault> {
    let loaded = match Project::read(&input.song.bytes)? {
        Some(project) => Some(load_project(project, input)?),
        None => load_module(input)?,
    };
    let Some((tune, described)) = loaded else { return Ok(None) };
    let metadata = Metadata { settings: input.settings.declared(), ..describe(&tune, described) };
    Ok(Some(Box::new(Wyz { tune: Arc::new(tune), metadata })))
}

fn load_project(project: Project, input: &mut Input) -> Result<(Tune, Metadata), Fault> {
    tune::check_length(project.rows())?;
    let compiled = project.compile()?;
    let unplayable =
        || Fault::Unplayable { format: NAME, reason: "the project's patterns make no valid module".into() };
    let (module, _) = Module::parse(&compiled, Version::V3).ok_or_else(unplayable)?;
    let (names, sections) = project.sections();
    let tune = Tune::new(module.into_owned(), project.bank, StoredClock::Own(project.clock_hz), &mut input.settings)?;
    input.warnings.extend(
        tune.missing_sounds().map(|list| Warning::new(format!("the project lacks {list}, which will be silent"))),
    );
    let title = Some(project.title).filter(|title| !UNTITLED.contains(&&*title.to_lowercase())).unwrap_or_default();
    let described = Metadata { variant: "WYZTracker project".into(), title, sections: names, ..Metadata::default() };
    Ok((Tune { sections, ..tune }, described))
}

fn load_module(input: &mut Input) -> Result<Option<(Tune, Metadata)>, Fault> {
    let Some((module, packer)) = recognise::module(&input.song.bytes)? else { return Ok(None) };
    let version = match module.version {
        Version::Early => "early layout",
        Version::V1 => "v1",
        Version::V2 => "v2",
        Version::V3 => "v3",
    };
    let variant =
        format!("WYZ module, {version}{}", packer.map(|name| format!(", packed with {name}")).unwrap_or_default());
    let namesake = Namesake::find(input);
    let (bank, table) = table::find_bank(input, namesake.as_ref())?;
    let clock = namesake.as_ref().map_or(StoredClock::None, |it| StoredClock::Borrowed(it.project.clock_hz));
    let tune = Tune::new(module, bank, clock, &mut input.settings)?;
    if let Some(Namesake { file, project }) = namesake {
        input.companions.keep(&file);
        if tune.options.has_project_clock && !input.settings.is_set(options::CLOCK) {
            let text = format!("the module plays at the clock of the project {}, {} Hz", file.name, project.clock_hz);
            input.warnings.push(Warning::new(text));
        }
    }
    if let Some((table, list)) = table.zip(tune.missing_sounds()) {
        let text = format!("the instrument table {table} lacks {list}, which will be silent; it may be the wrong one");
        input.warnings.push(Warning::missing(format!("{}.asm", unpacked_name(&input.song.name)), text));
    }
    Ok(Some((tune, Metadata { variant, ..Metadata::default() })))
}

/// Packers add `.bin` to a module's name.
fn unpacked_name(song: &str) -> &str {
    song.rsplit_once('.').filter(|(_, end)| end.eq_ignore_ascii_case("bin")).map_or(song, |(name, _)| name)
}

/// Completes what the file says of itself.
fn describe(tune: &Tune, described: Metadata) -> Metadata {
    let channel = |index: usize| {
        let is_drums = index == tune.drum_channel();
        let name = if is_drums { "Drums".into() } else { char::from(b'A' + index as u8).into() };
        Channel { name, stem: index as u8, is_drums }
    };
    let model = if tune.options.model == Model::Ay38910 { "AY-3-8910" } else { "YM2149" };
    let ticks_per_beat = tune.ticks_per_beat();
    let beat_source = if tune.options.rows_per_beat.is_some() { BeatSource::Stated } else { BeatSource::Custom };
    Metadata {
        format: "wyz",
        pan_law: PanLaw::ConstantPower,
        reports_envelopes: true,
        chip: if tune.chips() == 1 { model.into() } else { format!("{} x {model}", tune.chips()) },
        subsongs: vec![Subsong { ticks_per_beat, beat_source, ..Subsong::default() }],
        channels: (0..=tune.drum_channel()).map(channel).collect(),
        instruments: tune.sounds.describe(&tune.bank, tune.module.version),
        ..described
    }
}

struct Wyz {
    tune: Arc<Tune>,
    metadata: Metadata,
}

impl Format for Wyz {
    fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    fn driver(&self, _subsong: usize) -> Box<dyn Driver> {
        Box::new(driver::WyzDriver::new(self.tune.clone()))
    }

    fn clocking(&self, output_rate: u32) -> Clocking {
        Clocking {
            rate: Rate::whole(output_rate),
            latency: psg::LATENCY,
            warm_up: psg::WARM_UP,
            dc_window: Some(dc_blocker::FULL_WINDOW),
        }
    }

    fn machine(&self, _subsong: usize, output_rate: u32) -> Box<dyn Machine> {
        Box::new(machine::WyzMachine::new(self.tune.clone(), output_rate))
    }

    fn voice(&self, output_rate: u32) -> Box<dyn Voice> {
        Box::new(voice::WyzVoice::new(self.tune.clone(), output_rate))
    }

    fn timbre(&self, instrument: InstrumentId) -> Timbre {
        timbres::of(self.tune.sounds.all()[usize::from(instrument)], &self.tune)
    }

    fn with_timbre(&self, instrument: InstrumentId, timbre: &Timbre) -> Box<dyn Format> {
        let mut tune = Tune::clone(&self.tune);
        tune.sounds.replace(instrument, timbres::stand_in(tune.sounds.all()[usize::from(instrument)], timbre));
        Box::new(Self { tune: Arc::new(tune), metadata: self.metadata.clone() })
    }

    /// A line per frame, of `register=value` in hexadecimal. A second chip's registers begin at 100, a third's at 200.
    fn trace(&self, _subsong: usize, last_tick: u64, out: &mut dyn io::Write) -> io::Result<()> {
        let mut player = Player::new(&self.tune);
        for tick in -1..=i128::from(last_tick) {
            write!(out, "{tick}")?;
            for (index, chip) in player.chips[..self.tune.chips()].iter().enumerate() {
                for (register, value) in chip.registers.writes() {
                    write!(out, " {:02x}={value:02x}", index << 8 | usize::from(register))?;
                }
            }
            writeln!(out)?;
            player.frame(&self.tune);
        }
        Ok(())
    }
}
