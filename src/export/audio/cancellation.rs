//! Finds the stems whose two sides cancel when they are added.

use super::Part;
use crate::engine::Block;
use crate::input::Warning;
use crate::song::{Song, StemsBy};

/// One frame in so many is enough to tell, and costs next to nothing.
const STRIDE: usize = 32;
/// A block cancels if the sum of its sides is 10 dB below their difference. A sound on one side alone is at 0 dB.
const CANCELLING: f32 = 0.1;
/// The share of a stem's energy that must lie in such blocks.
const WORTH_TELLING: f64 = 0.1;

pub struct Cancellation(Vec<Energy>);

struct Energy {
    stem: usize,
    all: f64,
    lost: f64,
}

impl Cancellation {
    /// Watches the stems that these files hold apart from the mix.
    pub fn of(parts: &[Part]) -> Self {
        Self(parts.iter().flat_map(|part| &part.stems).map(|&stem| Energy { stem, all: 0.0, lost: 0.0 }).collect())
    }

    pub fn listen(&mut self, block: &Block) {
        for energy in &mut self.0 {
            let Some([left, right]) = block.stem(energy.stem) else { continue };
            let (mut sum, mut difference) = (0.0, 0.0);
            for frame in (0..left.len()).step_by(STRIDE) {
                sum += (left[frame] + right[frame]).powi(2);
                difference += (left[frame] - right[frame]).powi(2);
            }
            energy.all += f64::from(sum + difference);
            if sum < CANCELLING * difference {
                energy.lost += f64::from(difference);
            }
        }
    }

    pub fn warning(&self, song: &Song, by: StemsBy) -> Option<Warning> {
        let cancelling = self.0.iter().filter(|energy| energy.lost > WORTH_TELLING * energy.all);
        let name = |energy: &Energy| format!("{} ({})", energy.stem + 1, song.lineup(by)[energy.stem].label);
        let names: Vec<String> = cancelling.map(name).collect();
        let stems = if names.len() == 1 { "stem" } else { "stems" };
        let setting = if song.setting_keys().contains("surround") { "surround=centre" } else { "width=0" };
        let cause = "would cancel in mono, as one side is the inverse of the other";
        (!names.is_empty())
            .then(|| Warning::new(format!("{stems} {} {cause}; the setting {setting} avoids that", names.join(", "))))
    }
}
