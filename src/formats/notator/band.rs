//! Who plays each MIDI channel. A song rarely says, so this follows the user's settings, or else a guess.

use std::collections::BTreeMap;

use super::file::SongFile;
use super::guess::{self, Guess};
use super::performance::{Change, Performance};
use crate::input::{Fault, Settings};
use crate::playback::{Channel, Control, Instrument, InstrumentId, MAX_STEMS};
use crate::sound::general_midi::{CHANNELS, DRUM_CHANNEL, Sound};

#[derive(Clone, Copy, Default)]
struct Player {
    program: u8,
    follows_program_changes: bool,
    is_drums: bool,
    /// The user has set its program, or whether it is drums.
    is_chosen: bool,
}

pub struct Band {
    players: Vec<Player>,
    pub channels: Vec<Channel>,
    /// The sound of each instrument, in order of first use. There are at most 256.
    pub sounds: Vec<Sound>,
}

impl Band {
    /// `midi_channels` has each channel's port and MIDI channel. Declares the settings of those that have notes.
    pub fn new(
        song: &SongFile,
        performance: &Performance,
        midi_channels: &[(u8, u8)],
        settings: &mut Settings,
    ) -> Result<Self, Fault> {
        let mut band = Self { players: Vec::new(), channels: Vec::new(), sounds: Vec::new() };
        for (index, &(port, channel)) in (0..).zip(midi_channels) {
            let letter = if port == 0 { String::new() } else { char::from(b'A' + port).into() };
            let label = format!("{letter}{}", channel + 1);
            let track_names = notes_by_track_name(song, performance, index);
            let given_name = song.channel_names.get(usize::from(port) * CHANNELS + usize::from(channel));
            let given_name = given_name.map_or("", String::as_str);
            let mut player = Player::default();
            if !track_names.is_empty() {
                let guess = guess::from_name(given_name).or_else(|| guess::most_likely(track_names.clone()));
                let guess = guess.unwrap_or(if channel == DRUM_CHANNEL { Guess::Drums } else { Guess::Program(0) });
                let guess =
                    Guess::parse(&settings.guesses.keep(&format!("sound-{label}"), guess.to_string())).unwrap_or(guess);
                player = choose(index, &label, guess, has_program_change(performance, index), settings)?;
            }
            let name = channel_name(&label, given_name, &track_names, player.is_drums);
            band.channels.push(Channel { name, stem: index.min(MAX_STEMS as u8 - 1), is_drums: player.is_drums });
            band.players.push(player);
        }
        Ok(band)
    }

    pub fn has_chosen_sounds(&self) -> bool {
        self.players.iter().any(|player| player.is_chosen)
    }

    pub fn change_program(&mut self, channel: u8, program: u8) {
        let player = &mut self.players[usize::from(channel)];
        if player.follows_program_changes {
            player.program = program;
        }
    }

    /// The instrument that now plays this key. Each drum is one, so that it can have a stem of its own.
    pub fn instrument(&mut self, channel: u8, key: u8) -> InstrumentId {
        let player = self.players[usize::from(channel)];
        let sound = if player.is_drums { Sound::Drum(key) } else { Sound::Program(player.program) };
        let index = self.sounds.iter().position(|&known| known == sound).unwrap_or_else(|| {
            self.sounds.push(sound);
            self.sounds.len() - 1
        });
        index as InstrumentId
    }

    pub fn instruments(&self) -> Vec<Instrument> {
        let describe = |&sound: &Sound| match sound {
            Sound::Program(program) => Instrument { name: sound.name(), program: Some(program), ..Default::default() },
            Sound::Drum(key) => {
                Instrument { name: sound.name(), is_drum: true, drum_key: Some(key), ..Default::default() }
            }
        };
        self.sounds.iter().map(describe).collect()
    }
}

fn notes_by_track_name<'a>(song: &'a SongFile, performance: &Performance, channel: u8) -> BTreeMap<&'a str, usize> {
    let mut counts = BTreeMap::new();
    for note in performance.notes.iter().filter(|note| note.channel == channel) {
        if let Some(track) = &song.patterns[usize::from(note.pattern)].tracks[usize::from(note.track)] {
            *counts.entry(track.name.as_str()).or_default() += 1;
        }
    }
    counts
}

fn has_program_change(performance: &Performance, wanted: u8) -> bool {
    let mut changes = performance.changes.iter().map(|&(_, change)| change);
    changes.any(
        |change| matches!(change, Change::Control { channel, control: Control::Program(_), .. } if channel == wanted),
    )
}

fn choose(
    channel: u8,
    label: &str,
    guess: Guess,
    has_programs: bool,
    settings: &mut Settings,
) -> Result<Player, Fault> {
    let (guessed_program, guessed_drums) = match guess {
        Guess::Program(program) => (program, false),
        Guess::Drums => (0, true),
    };
    let number = channel + 1;

    let programs: Vec<_> =
        (0..128).map(|n| ((n + 1).to_string(), format!("{} {}", n + 1, Sound::Program(n).name()), n)).collect();
    let mut choices = vec![("song", "The song's own", None)];
    choices.extend(programs.iter().map(|(value, label, program)| (value.as_str(), label.as_str(), Some(*program))));
    let help = "The General MIDI program, from 1 to 128, or `song` to follow the song's program changes";
    let program = settings.choice(
        [&format!("program-{number}"), &format!("Channel {label} program"), help],
        &choices,
        (!has_programs).then_some(guessed_program),
    )?;
    let is_program_set = is_latest_set(settings);

    // A program that the user picks is meant to be heard, even on a channel that was taken for drums.
    let is_picked = is_program_set && program.is_some();
    let is_drums = settings.choice(
        [&format!("drums-{number}"), &format!("Channel {label} drums"), "Plays the channel on the drum kit"],
        &[("off", "Off", false), ("on", "On", true)],
        guessed_drums && !is_picked,
    )?;
    Ok(Player {
        program: program.unwrap_or(guessed_program),
        follows_program_changes: program.is_none(),
        is_drums,
        is_chosen: is_program_set || is_latest_set(settings),
    })
}

fn is_latest_set(settings: &Settings) -> bool {
    settings.declared().last().is_some_and(|setting| setting.is_set)
}

/// "Ch3" or "ChB3", followed by the channel's own name or that of its busiest track.
fn channel_name(label: &str, given: &str, track_names: &BTreeMap<&str, usize>, is_drums: bool) -> String {
    // Notator names a track "* New *" or "** OK **" until its author does.
    let named_tracks = track_names.iter().filter(|(name, _)| !name.is_empty() && !name.starts_with('*'));
    let busiest = named_tracks.max_by_key(|&(name, notes)| (guess::from_name(name).is_some(), notes));
    let name = match given {
        "" if is_drums => "Drums",
        "" => busiest.map_or("", |(name, _)| name),
        given => given,
    };
    let words = name.split(|letter: char| !letter.is_alphanumeric() && !"+-&".contains(letter));
    words.filter(|word| !word.is_empty()).fold(format!("Ch{label}"), |name, word| name + " " + word)
}
