//! What each stem or instrument does in the band.

use std::fmt;
use std::str::FromStr;

use super::piece::{Note, Piece};

/// Nothing whose middle key is above this A is a bass, and anything below this A an octave down is.
const HIGHEST_BASS: f64 = 57.0;
const SURELY_BASS: f64 = 45.0;
/// Between the two, a bass lies within this many semitones of the lowest player.
const NEAR_LOWEST: f64 = 5.0;

/// With fewer notes, or a single key, it is an effect.
const FEWEST_NOTES: usize = 4;
/// A player must have this share of the busiest one's time to set the standard for bass or lead.
const BUSY: f64 = 0.2;
/// Those that come this near to the most tuneful player double it, echo it or take turns with it.
const NEARLY_AS_TUNEFUL: f64 = 0.8;

/// What a stem or an instrument does in the music.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Drums and other percussion.
    Drums,
    /// The lowest line.
    Bass,
    /// The tune, and its doublings and echoes.
    Lead,
    /// Chords, arpeggios and inner voices.
    Harmony,
    /// Effects, and whatever plays too little to tell.
    Other,
}

impl Role {
    pub(crate) const ALL: [Self; 5] = [Self::Drums, Self::Bass, Self::Lead, Self::Harmony, Self::Other];

    pub(crate) fn label(self) -> &'static str {
        ["Drums", "Bass", "Lead", "Harmony", "Other"][self as usize]
    }
}

/// In lower case.
impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.label().to_lowercase())
    }
}

impl FromStr for Role {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let role = Self::ALL.into_iter().find(|role| role.label().eq_ignore_ascii_case(text.trim()));
        role.ok_or_else(|| format!("one of {}", Self::ALL.map(|role| role.to_string()).join(", ")))
    }
}

/// A role for each of `count` players, among whom `player_of` shares out the notes. `None` for one that has none.
pub(super) fn cast(pieces: &[Piece], count: usize, player_of: impl Fn(&Note) -> usize) -> Vec<Option<Role>> {
    let mut players = vec![Player::default(); count];
    for part in pieces.iter().flat_map(|piece| &piece.parts) {
        for (index, note) in part.iter().enumerate() {
            if let Some(player) = players.get_mut(player_of(note)) {
                player.hear(note, &part[..index]);
            }
        }
    }
    let busiest = players.iter().map(|player| player.ticks).fold(0.0, f64::max);
    let busy = || players.iter().filter(|player| player.is_melodic() && player.ticks >= BUSY * busiest);
    let lowest = busy().map(Player::middle_key).fold(f64::INFINITY, f64::min);
    // A solo is a tune, however low.
    let bass_limit =
        if busy().count() > 1 { (lowest + NEAR_LOWEST).clamp(SURELY_BASS, HIGHEST_BASS) } else { SURELY_BASS };
    let best_tune =
        busy().filter(|player| player.middle_key() > bass_limit).map(Player::tunefulness).fold(0.0, f64::max);
    let role = |player: &Player| match player {
        _ if player.hits + player.notes == 0 => None,
        _ if player.hits > player.notes => Some(Role::Drums),
        _ if !player.is_melodic() => Some(Role::Other),
        _ if player.middle_key() <= bass_limit => Some(Role::Bass),
        _ if player.tunefulness() >= NEARLY_AS_TUNEFUL * best_tune => Some(Role::Lead),
        _ => Some(Role::Harmony),
    };
    players.iter().map(role).collect()
}

#[derive(Clone, Default)]
struct Player {
    hits: usize,
    /// The rest is about its pitched notes.
    notes: usize,
    ticks: f64,
    /// One bit for each key that it plays.
    keys: u128,
    key_ticks: f64,
    levels: f64,
    /// Notes that begin with the one before.
    in_chords: usize,
    /// Notes a tone or a semitone from the one before.
    steps: usize,
    /// Notes that come after another time than the one before did.
    new_rhythms: usize,
}

impl Player {
    /// `earlier` are the notes before it in its part.
    fn hear(&mut self, note: &Note, earlier: &[Note]) {
        if !note.is_pitched() {
            self.hits += 1;
            return;
        }
        self.notes += 1;
        self.ticks += f64::from(note.ticks());
        self.keys |= 1 << note.key;
        self.key_ticks += f64::from(note.key) * f64::from(note.ticks());
        self.levels += f64::from(note.level);
        if let [.., before_last, last] = earlier {
            let (gap, last_gap) = (note.start - last.start, last.start - before_last.start);
            self.in_chords += usize::from(gap == 0);
            self.steps += usize::from((1..=2).contains(&note.key.abs_diff(last.key)));
            self.new_rhythms += usize::from(gap > 0 && last_gap > 0 && 4 * gap.abs_diff(last_gap) > gap);
        }
    }

    fn is_melodic(&self) -> bool {
        self.notes >= FEWEST_NOTES && self.notes >= self.hits && self.keys.count_ones() > 1
    }

    fn middle_key(&self) -> f64 {
        self.key_ticks / self.ticks
    }

    /// A tune is one line that moves by step, in a varied rhythm, over many keys, high and loud. An arpeggio leaps in
    /// even notes, and a pad hardly moves.
    fn tunefulness(&self) -> f64 {
        let share = |count: usize| count as f64 / self.notes as f64;
        let variety = (f64::from(self.keys.count_ones()) / 12.0).min(1.0);
        let height = ((self.middle_key() - 48.0) / 24.0).clamp(0.0, 1.0);
        let loudness = (self.levels / self.notes as f64 / 255.0).sqrt();
        (share(self.steps) + 2.0 * share(self.new_rhythms) + variety + height + loudness)
            * (1.0 - share(self.in_chords))
    }
}
