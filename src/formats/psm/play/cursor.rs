//! The song's flow from row to row: the playlist, breaks, jumps and pattern loops.

use super::super::score::{Effect, Playlist, Step, Variant};
use crate::playback::Flow;

#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    pub pattern: u16,
    pub row: u16,
    end_row: u16,
    next_step: usize,

    /// What the present row has asked for.
    jump_to_step: Option<u8>,
    break_to_row: Option<u8>,
    loops_back: bool,

    /// There is one pattern loop for the whole song, not one per channel.
    loop_row: u16,
    loops_left: u8,

    /// A bit for each PSM16 order of this pass: a jump to one of them is the song's loop.
    visited: [u64; 4],
}

/// How the cursor came to a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arrival {
    pub flow: Flow,
    pub begins_pattern: bool,
}

impl Cursor {
    /// Takes note of an effect that steers the song. It acts when the row ends.
    pub fn steer(&mut self, effect: Effect) {
        match effect {
            Effect::Jump { step } => self.jump_to_step = Some(step),
            Effect::Break { row } => self.break_to_row = Some(row),
            Effect::MarkLoop => self.loop_row = self.row,
            Effect::Loop { times } => {
                self.loops_left = self.loops_left.checked_sub(1).unwrap_or(times);
                self.loops_back = self.loops_left > 0;
            }
            _ => {}
        }
    }

    /// Moves to the next row, handing the playlist's other steps on the way to `set_up`.
    pub fn next_row(&mut self, playlist: &Playlist, variant: Variant, set_up: impl FnMut(&Step)) -> Arrival {
        let (jump, first_row) = (self.jump_to_step.take(), self.break_to_row.take());
        self.row = if std::mem::take(&mut self.loops_back) { self.loop_row } else { self.row + 1 };
        if self.row < self.end_row && jump.is_none() && first_row.is_none() {
            return Arrival { flow: Flow::Playing, begins_pattern: false };
        }
        if let Some(step) = jump {
            self.next_step = usize::from(step).min(playlist.steps.len().saturating_sub(1));
        }
        let mut flow = self.next_pattern(playlist, set_up);
        self.row = first_row.map(u16::from).filter(|row| (self.row..self.end_row).contains(row)).unwrap_or(self.row);
        if variant == Variant::Psm16 && flow != Flow::Ended {
            flow = self.visit(self.next_step - 1, flow);
        }
        Arrival { flow, begins_pattern: flow != Flow::Ended }
    }

    fn next_pattern(&mut self, playlist: &Playlist, mut set_up: impl FnMut(&Step)) -> Flow {
        let mut flow = Flow::Playing;
        // Any longer, and the playlist is going round a loop with no rows in it.
        for _ in 0..=playlist.steps.len() {
            let Some(step) = playlist.steps.get(self.next_step) else { break };
            self.next_step += 1;
            match step {
                Step::Play { pattern, rows } if !rows.is_empty() => {
                    (self.pattern, self.row, self.end_row) = (*pattern, rows.start, rows.end);
                    return flow;
                }
                &Step::Restart { step } => (self.next_step, flow) = (step.into(), Flow::Looped),
                _ => set_up(step),
            }
        }
        Flow::Ended
    }

    fn visit(&mut self, order: usize, flow: Flow) -> Flow {
        let (word, bit) = (order / 64 % self.visited.len(), 1 << (order % 64));
        let has_looped = flow == Flow::Looped || self.visited[word] & bit != 0;
        if has_looped {
            self.visited.fill(0);
        }
        self.visited[word] |= bit;
        if has_looped { Flow::Looped } else { Flow::Playing }
    }
}
