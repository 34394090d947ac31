//! A project's tracks: named, coloured and in their groups.

use super::sheet::Line;
use crate::export::AudioOptions;
use crate::export::audio::Part;
use crate::song::{Song, stem_colour};

pub struct Group<'a> {
    pub name: &'a str,
    /// As `0xRRGGBB`.
    pub colour: u32,
    /// At least one.
    pub tracks: Vec<Track<'a>>,
}

pub struct Track<'a> {
    pub name: String,
    pub colour: u32,
    pub content: Content<'a>,
}

#[derive(Clone, Copy)]
pub enum Content<'a> {
    /// The name of its file.
    Audio(&'a str),
    /// Muted, or it would double the audio once it had an instrument.
    Notes(&'a Line),
}

/// Each stem's audio is followed by its notes. A stem that the mixer silences has neither, but one that lacks its
/// sounds keeps its notes.
pub fn groups<'a>(song: &'a Song, options: &AudioOptions, sounding: &[&'a Part], lines: &'a [Line]) -> Vec<Group<'a>> {
    let controls = &options.render.controls;
    let lineup = song.lineup(controls.stems_by);
    let gains = controls.gains(lineup.len());
    let group = |(index, group_name): (usize, &'a String)| {
        let mut tracks = Vec::new();
        for (stem, member) in lineup.iter().enumerate().filter(|(_, member)| member.group == index) {
            let track = |name, content| Track { name, colour: stem_colour(stem), content };
            let name = if options.groups { group_name } else { &member.title };
            let audio = sounding.iter().filter(|part| part.stems[0] == stem);
            tracks.extend(audio.map(|part| track(name.clone(), Content::Audio(&part.file))));

            let own: Vec<&Line> = lines.iter().filter(|line| line.stem == stem && gains[stem] > 0.0).collect();
            let name = |line: &Line| format!("{} MIDI", if own.len() == 1 { &member.title } else { &line.name });
            tracks.extend(own.iter().map(|line| track(name(line), Content::Notes(line))));
        }
        Some(Group { name: group_name, colour: tracks.first()?.colour, tracks })
    };
    song.group_names().iter().enumerate().filter_map(group).collect()
}
