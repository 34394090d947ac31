//! What each file of an export holds.

use super::AudioOptions;
use crate::engine::Block;
use crate::export::names;
use crate::playback::MAX_STEMS;
use crate::song::Song;

/// The mix, a stem or a group of stems.
pub struct Part {
    /// Its name in a folder of stems. The number is that of the plugin's output.
    pub file: String,
    /// Empty for the mix.
    pub stems: Vec<usize>,
}

impl Part {
    pub fn mix(options: &AudioOptions) -> Self {
        Self { file: format!("mix.{}", options.encoding.extension()), stems: Vec::new() }
    }

    /// Every stem is in one of them.
    pub fn stems(song: &Song, options: &AudioOptions) -> Vec<Self> {
        let by = options.render.controls.stems_by;
        let lineup = song.lineup(by);
        let titles = Vec::from_iter(lineup.iter().map(|member| member.title.clone()));
        let stem_names = if options.titled { &titles } else { song.stem_names(by) };
        let names = if options.groups { song.group_names() } else { stem_names };
        let part_of = |stem: usize| if options.groups { lineup[stem].group } else { stem };
        let part = |(index, name): (usize, &String)| Self {
            file: format!("{}.{}", names::numbered(index, MAX_STEMS, name), options.encoding.extension()),
            stems: (0..lineup.len()).filter(|&stem| part_of(stem) == index).collect(),
        };
        names.iter().enumerate().map(part).filter(|part| !part.is_mix()).collect()
    }

    pub(super) fn is_mix(&self) -> bool {
        self.stems.is_empty()
    }

    /// Its share of a block, or `None` while it is silent. Several stems are added up in `sum`.
    pub(super) fn sound<'a>(&self, block: &'a Block, sum: &'a mut [Vec<f32>; 2]) -> Option<[&'a [f32]; 2]> {
        if self.is_mix() {
            return Some(block.mix());
        }
        let mut sounding = self.stems.iter().filter_map(|&stem| block.stem(stem)).peekable();
        let first = sounding.next()?;
        if sounding.peek().is_none() {
            return Some(first);
        }
        sum.iter_mut().zip(first).for_each(|(sum, side)| side.clone_into(sum));
        for sides in sounding {
            for (sum, side) in sum.iter_mut().zip(sides) {
                sum.iter_mut().zip(side).for_each(|(sum, sample)| *sum += sample);
            }
        }
        Some([&sum[0], &sum[1]])
    }
}
