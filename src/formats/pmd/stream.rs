//! Reads a part's bytes and follows its loops. All three drivers share this.

use arrayvec::ArrayVec;

use super::command::{self, Command};
use super::module::Module;
use crate::playback::Flow;

/// A part that reads this many commands without a note is in a loop that the original driver would never leave.
pub const MAX_COMMANDS_PER_READ: usize = 2048;
/// Over all parts. The compiler lets one part nest 32.
const MAX_OPEN_LOOPS: usize = 96;
const WORK_OF_LOADING_A_VOICE: u64 = 16;
const DEFAULT_BAR_TICKS: u8 = 96;
const NOWHERE: u16 = 0xffff;

/// What a part holds next.
pub enum Item<'a> {
    /// A note, a rest or (in part K) a pattern's number.
    Note(u8),
    Command(Command<'a>),
    /// A command that the stream has dealt with itself.
    Handled,
    /// The part reached its end and went back to its repeat point.
    Repeated,
    End,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Absent,
    Playing,
    Looped,
    Ended,
}

/// A part's place in the song. The default is a part that the song does not have.
#[derive(Clone, Copy, Default)]
pub struct Stream {
    pub position: u16,
    /// 0 for none.
    repeat_point: u16,
    mark: Mark,
}

impl Stream {
    pub fn new(start: Option<u16>) -> Self {
        start.map_or_else(Self::default, |position| Self { position, repeat_point: 0, mark: Mark::Playing })
    }

    pub fn is_present(&self) -> bool {
        self.mark != Mark::Absent
    }

    pub fn peek(&self, module: &Module) -> Option<u8> {
        module.byte(self.position)
    }

    pub fn byte(&mut self, module: &Module) -> u8 {
        let byte = self.peek(module).unwrap_or(0);
        self.position = self.position.saturating_add(1);
        byte
    }

    pub fn next<'a>(&mut self, module: &'a Module, progress: &mut Progress) -> Item<'a> {
        progress.work += 1;
        if self.peek(module).is_some_and(|byte| byte < command::END) {
            return Item::Note(self.byte(module));
        }
        let Some(command) = Command::parse(module.from(self.position)) else { return self.end() };
        self.position += 1 + command.arguments.len() as u16;
        if matches!(command.code, command::VOICE | command::CONTROL) {
            progress.work += WORK_OF_LOADING_A_VOICE;
        }
        match command.code {
            command::LOOP_START => progress.forget(command.word(0)),
            command::LOOP_END => self.close_loop(command, progress),
            command::LOOP_EXIT => self.exit_loop(command.word(0), module, progress),
            command::REPEAT_POINT => self.repeat_point = self.position,
            command::BAR_LENGTH => progress.bar_ticks = command.byte(0),
            _ => return Item::Command(command),
        }
        Item::Handled
    }

    /// Ends a part that has used up [`MAX_COMMANDS_PER_READ`].
    pub fn abandon(&mut self, progress: &mut Progress) {
        *self = Self { position: NOWHERE, repeat_point: 0, mark: Mark::Ended };
        progress.abandoned_part = true;
    }

    fn end(&mut self) -> Item<'static> {
        if self.repeat_point == 0 {
            self.mark = Mark::Ended;
            return Item::End;
        }
        (self.position, self.mark) = (self.repeat_point, Mark::Looped);
        Item::Repeated
    }

    fn close_loop(&mut self, command: Command, progress: &mut Progress) {
        let (count, start) = (command.byte(0), command.word(2));
        let count_address = self.position - command.arguments.len() as u16;
        if count == 0 {
            self.mark = Mark::Looped;
        } else if progress.count_round(count_address).is_none_or(|rounds| rounds == count) {
            return self.leave_loop(start, count_address, progress);
        }
        self.position = start.saturating_add(2);
    }

    fn exit_loop(&mut self, count_address: u16, module: &Module, progress: &mut Progress) {
        let Some(&[count, _, low, high]) = module.from(count_address).first_chunk() else { return };
        if progress.rounds(count_address) == count.wrapping_sub(1) {
            self.position = count_address + 4;
            self.leave_loop(u16::from_le_bytes([low, high]), count_address, progress);
        }
    }

    /// A finished loop's counter matters only if the repeat point leads back into it, past the command that zeroes it.
    fn leave_loop(&self, start: u16, count_address: u16, progress: &mut Progress) {
        if !(start..count_address).contains(&self.repeat_point) {
            progress.forget(count_address);
        }
    }
}

/// What all streams of a song share.
#[derive(Clone)]
pub struct Progress {
    /// The original counts rounds in the song's own bytes. Only the open loops are kept here, by that address.
    loops: ArrayVec<(u16, u8), MAX_OPEN_LOOPS>,
    pub bar_ticks: u8,
    /// Items read so far, by which the loader refuses a song that would take too long to scan.
    pub work: u64,
    pub abandoned_part: bool,
}

impl Default for Progress {
    fn default() -> Self {
        Self { loops: ArrayVec::new(), bar_ticks: DEFAULT_BAR_TICKS, work: 0, abandoned_part: false }
    }
}

impl Progress {
    fn rounds(&self, address: u16) -> u8 {
        self.loops.iter().find(|open| open.0 == address).map_or(0, |open| open.1)
    }

    /// `None` when too many loops are open to count this one.
    fn count_round(&mut self, address: u16) -> Option<u8> {
        let rounds = self.rounds(address).wrapping_add(1);
        self.forget(address);
        self.loops.try_push((address, rounds)).ok().map(|()| rounds)
    }

    fn forget(&mut self, address: u16) {
        self.loops.retain(|open| open.0 != address);
    }
}

/// Ends a tick. The song has looped once every part has looped or ended; parts do so independently.
pub fn flow<P>(parts: &mut [P], stream: impl Fn(&mut P) -> &mut Stream) -> Flow {
    if parts.iter_mut().any(|part| stream(part).mark == Mark::Playing) {
        return Flow::Playing;
    }
    let mut flow = Flow::Ended;
    for stream in parts.iter_mut().map(stream).filter(|stream| stream.mark == Mark::Looped) {
        (stream.mark, flow) = (Mark::Playing, Flow::Looped);
    }
    flow
}
