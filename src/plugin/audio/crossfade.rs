//! Brings in the rig of a song whose sounds have been edited, while the old one goes on playing.
//!
//! The new player needs a moment to find its place, and its oscillators may be out of phase with the old one's. So it
//! runs unheard beside that, and then fades in over it. MIDI out and the display follow the old one to the end, and
//! notice nothing.

use super::sockets::Sockets;
use crate::engine::{Block, Player};
use crate::plugin::handover::Rig;
use crate::sound::MAX_FRAMES;

/// The latest that a player's sound comes after a jump, and its declick.
const UNHEARD_SECONDS: f32 = 0.013;
const FADE_SECONDS: f32 = 0.01;

pub struct Crossfade {
    rig: Box<Rig>,
    /// Frames since the fade began; negative before.
    age: f32,
    frames: f32,
}

/// The rig's player, and the one that is taking its place.
pub fn players<'a>(rig: &'a mut Rig, crossfade: &'a mut Option<Crossfade>) -> impl Iterator<Item = &'a mut Player> {
    std::iter::once(&mut rig.player).chain(crossfade.as_mut().map(|crossfade| &mut crossfade.rig.player))
}

impl Crossfade {
    pub fn suits(old: &Rig, new: &Rig) -> bool {
        new.player.rate() == old.player.rate() && new.player.song().differs_only_in_sounds_from(old.player.song())
    }

    /// Live notes that begin from now on have the new sounds.
    pub fn begin(old: &mut Rig, mut new: Box<Rig>, rate: f32) -> Self {
        new.player.continue_from(&old.player);
        old.player.leave_time();
        new.keyboard.continue_from(&mut old.keyboard);
        std::mem::swap(&mut old.keyboard, &mut new.keyboard);
        Self { rig: new, age: -(UNHEARD_SECONDS * rate).ceil(), frames: (FADE_SECONDS * rate).ceil() }
    }

    pub fn is_over(&self) -> bool {
        self.age >= self.frames
    }

    /// Makes the new player the rig's own, and returns what is spent.
    pub fn end(mut self, rig: &mut Rig) -> Box<Rig> {
        std::mem::swap(&mut rig.player, &mut self.rig.player);
        std::mem::swap(&mut rig.parts, &mut self.rig.parts);
        self.rig
    }

    /// The outputs hold the old player's frames. `play` must have the new one make the same.
    pub fn blend(&mut self, sockets: &mut Sockets, play: impl FnOnce(&mut Player, &mut dyn FnMut(&Block))) {
        let (age, frames) = (self.age, self.frames);
        let share = |frame: usize| ((age + frame as f32) / frames).clamp(0.0, 1.0);
        self.age += sockets.main[0].len() as f32;
        if self.age <= 0.0 {
            return play(&mut self.rig.player, &mut |_| {});
        }
        sockets.scale(|frame| 1.0 - share(frame));
        let mut faded = [[0.0; MAX_FRAMES]; 2];
        play(&mut self.rig.player, &mut |block| {
            let stems = sockets.routed_stems(block).map(|(stem, sides)| (Some(stem), sides));
            for (stem, sides) in stems.chain([(None, block.mix())]) {
                for (faded, side) in faded.iter_mut().zip(sides) {
                    let frames = faded.iter_mut().zip(side).zip(block.offset()..);
                    frames.for_each(|((faded, sample), frame)| *faded = sample * share(frame));
                }
                let faded = faded.each_ref().map(|side| &side[..block.frames()]);
                match stem {
                    Some(stem) => sockets.add_stem(stem, block.offset(), faded),
                    None => sockets.add_mix(block.offset(), faded),
                }
            }
        });
    }
}
