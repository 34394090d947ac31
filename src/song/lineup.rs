//! The stems as the user meets them on outputs and in projects: what each is called, and the group that it is in.

use super::{Song, StemLayout, StemsBy, Timeline, labels};
use crate::input::{Fault, SettingValues, number_within};
use crate::music::corrections::{self, GROUPS, numbered};
use crate::music::{Analysis, Role};
use crate::playback::{InstrumentId, Metadata, Source};

/// One stem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    /// The user's name for it, or else a short one: "FM1".
    pub label: String,
    /// The user's name for it, or else one that also says what it carries: "FM1 Bass".
    pub title: String,
    /// Below [`GROUPS`].
    pub group: usize,
    /// Whether any subsong has a note for it, or the user has given it a role.
    pub is_used: bool,
}

/// A group that has a used stem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group<'a> {
    /// Below [`GROUPS`].
    pub index: usize,
    pub name: &'a str,
    /// Its used stems, in order.
    pub stems: Vec<usize>,
}

/// The settings that rename one stem and move it to another group.
pub struct StemKeys {
    pub name: String,
    pub group: String,
}

#[derive(Clone)]
pub(super) struct Lineup {
    group_names: Vec<String>,
    by_channel: Vec<Member>,
    by_instrument: Vec<Member>,
}

/// What a lineup is made from.
pub(super) struct Cast<'a> {
    pub metadata: &'a Metadata,
    pub analysis: &'a Analysis,
    pub timelines: &'a [Timeline],
    pub instrument_labels: &'a [String],
    pub settings: &'a SettingValues,
}

impl Lineup {
    pub fn new(cast: &Cast, by_channel: &StemLayout, by_instrument: &StemLayout) -> Result<Self, Fault> {
        let name = |group: usize| {
            let own = || Role::ALL.get(group).map_or(format!("Group {}", group + 1), |role| role.label().into());
            Ok(labels::chosen(cast.settings, &numbered(corrections::GROUP_NAME, group))?.unwrap_or_else(own))
        };
        let group_names: Vec<String> = (0..GROUPS).map(name).collect::<Result<_, Fault>>()?;
        Ok(Self { by_channel: cast.members(by_channel)?, by_instrument: cast.members(by_instrument)?, group_names })
    }
}

impl Cast<'_> {
    fn members(&self, layout: &StemLayout) -> Result<Vec<Member>, Fault> {
        let players = self.players(layout);
        let member = |(stem, role): (usize, Option<Role>)| {
            let keys = layout.keys(stem);
            let own = layout.instruments.get(stem).map_or(&layout.names[stem], |&it| &self.instrument_labels[it]);
            let says_too_little =
                if layout.is_by_channel() { !self.is_named_drum(stem) } else { *own != layout.names[stem] };
            let (label, title) = match labels::chosen(self.settings, &keys.name)? {
                Some(name) => (name.clone(), name),
                None if says_too_little => (own.clone(), self.described(&layout.names[stem], role, &players[stem])),
                None => (own.clone(), own.clone()),
            };
            let group = match self.settings.get(&keys.group) {
                Some(given) => group_called(given).map_err(|wanted| Fault::bad_setting(&keys.group, &wanted, given))?,
                None => role.unwrap_or(Role::Other) as usize,
            };
            Ok(Member { label, title, group, is_used: role.is_some() || !players[stem].is_empty() })
        };
        layout.roles(self.analysis).into_iter().enumerate().map(member).collect()
    }

    /// The instruments that play on each stem.
    fn players(&self, layout: &StemLayout) -> Vec<Vec<InstrumentId>> {
        let mut players = vec![Vec::new(); layout.names.len()];
        for note in self.timelines.iter().flat_map(|timeline| &timeline.notes) {
            let stem = layout.map.stem(Source { channel: note.channel, instrument: note.instrument });
            if let Some(players) = players.get_mut(stem).filter(|players| !players.contains(&note.instrument)) {
                players.push(note.instrument);
            }
        }
        players
    }

    /// A channel that can only play drums says so itself: "Hi-hat".
    fn is_named_drum(&self, stem: usize) -> bool {
        self.metadata.own_stems().nth(stem).is_some_and(|channel| channel.is_drums)
    }

    /// A stem's name, and what it does unless the name says so.
    fn described(&self, name: &str, role: Option<Role>, players: &[InstrumentId]) -> String {
        let sole_drum = match (role, players) {
            (Some(Role::Drums), &[drum]) => self.analysis.instruments.get(usize::from(drum)).and_then(|it| it.drum_key),
            _ => None,
        };
        match labels::kind(sole_drum, role) {
            Some(kind) if !name.to_lowercase().contains(&kind.to_lowercase()) => format!("{name} {kind}"),
            _ => name.into(),
        }
    }
}

/// By its number or its role, which stay when it is renamed. Fails with what `text` must be.
fn group_called(text: &str) -> Result<usize, String> {
    match number_within(&(1..=GROUPS), text) {
        Ok(number) => Ok(number - 1),
        Err(number) => text.parse::<Role>().map(|role| role as usize).map_err(|role| format!("{number}, or {role}")),
    }
}

impl StemLayout {
    pub fn keys(&self, stem: usize) -> StemKeys {
        let of =
            |[name, group]: [&str; 2], index| StemKeys { name: numbered(name, index), group: numbered(group, index) };
        match self.instruments.get(stem) {
            _ if self.is_by_channel() => of([corrections::STEM_NAME, corrections::STEM_GROUP], stem),
            Some(&instrument) => of([corrections::INSTRUMENT_NAME, corrections::INSTRUMENT_GROUP], instrument),
            None => StemKeys { name: corrections::OTHERS_NAME.into(), group: corrections::OTHERS_GROUP.into() },
        }
    }
}

impl Song {
    /// One for each stem.
    pub(crate) fn lineup(&self, by: StemsBy) -> &[Member] {
        match by {
            StemsBy::Channel => &self.0.lineup.by_channel,
            StemsBy::Instrument => &self.0.lineup.by_instrument,
        }
    }

    /// All [`GROUPS`] of them, empty or not.
    pub(crate) fn group_names(&self) -> &[String] {
        &self.0.lineup.group_names
    }

    /// The groups that have a used stem, in order.
    pub(crate) fn groups(&self, by: StemsBy) -> Vec<Group<'_>> {
        let lineup = self.lineup(by);
        let stems = |group| (0..lineup.len()).filter(|&n| lineup[n].is_used && lineup[n].group == group).collect();
        let groups = self.group_names().iter().enumerate();
        let groups = groups.map(|(index, name)| Group { index, name, stems: stems(index) });
        groups.filter(|group| !group.stems.is_empty()).collect()
    }
}
