//! Playback against a host's transport.

mod foresight;
mod leader;
mod playing;

use std::ops::Range;

use self::leader::Leader;
use super::block::Block;
use super::checkpoints::Checkpointer;
use super::controls::{Controls, SyncMode, Transport};
use super::ending::{Ending, Fade};
use super::follow::{HostClock, SongClock};
use super::route::Route;
use super::seeker::Seeker;
use super::signal_path::{Passage, SignalPath};
use super::slicer::{Slicer, Stroke};
use super::supported_rate;
use super::units::Frame;
use crate::song::{Song, StemsBy};

/// Where a player is in its song, or in the song's arrangement.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Position {
    /// Ticks since the song's beginning, counting every loop. Negative before it.
    pub tick: f64,
    /// The song's own time for that tick.
    pub seconds: f64,
    /// False while the transport is stopped, and before and after the song.
    pub playing: bool,
    /// The key whose slice is playing.
    pub key: Option<u8>,
}

/// Plays a song against a transport. Only creating and dropping it, and [`checkpointer`](Self::checkpointer),
/// allocate or free; the rest is safe on an audio thread.
///
/// In real time a jump is spread over as many blocks as it needs, and its sound may begin up to 10 ms late.
/// See [`set_offline`](Self::set_offline) and [`set_loop`](Self::set_loop).
pub struct Player {
    song: Song,
    rate: u32,
    host: HostClock,
    clock: SongClock,
    seeker: Seeker,
    path: SignalPath,
    route: Route,
    slicer: Slicer,
    leader: Leader,
    /// Whether the next seek is for a key that has just gone down.
    is_struck: bool,
    is_rearranged: bool,
    /// After an edit of the clips, the old sound goes on like this until the new is ready.
    outgoing: Option<Passage>,
    sync: SyncMode,
    stems_by: StemsBy,
    /// The frame at which sound was due, while the seek for it goes on.
    awaited: Option<Frame>,
    /// The ending in force, and its frames. Once it has begun, a tempo change no longer moves it.
    ending: Option<(Ending, Fade)>,
    position: Position,
    /// Scales the time that a block may spend on seeking, so that tests can starve it.
    pub(super) seeking_allowance: f64,
}

impl Player {
    /// A stopped player for output at `rate` frames a second.
    pub fn new(song: &Song, rate: u32) -> Self {
        let (rate, controls) = (supported_rate(rate), Controls::default());
        let path = SignalPath::new(song, 0, rate);
        Self {
            song: song.clone(),
            rate,
            host: HostClock::new(rate.into()),
            clock: SongClock::new(rate.into()),
            seeker: Seeker::new(song, rate, path.reel.spare(song, rate)),
            path,
            route: Route::new(song, &controls),
            slicer: Slicer::default(),
            leader: Leader::Host,
            is_struck: false,
            is_rearranged: false,
            outgoing: None,
            sync: controls.sync,
            stems_by: controls.stems_by,
            awaited: None,
            ending: None,
            position: Position::default(),
            seeking_allowance: 1.0,
        }
    }

    /// The worker that makes this player's locates bit-exact in real time. Without one, oscillator and noise phase may
    /// differ from playing through. Offline it only saves time. A new one replaces the last.
    pub fn checkpointer(&mut self) -> Checkpointer {
        self.seeker.checkpoints.connect()
    }

    /// Offline, a jump takes whatever time it needs, and is always on its frame and exact. Going offline also
    /// [`reset`](Self::reset)s the player, so that a bounce does not depend on what was played before.
    pub fn set_offline(&mut self, is_offline: bool) {
        if self.seeker.is_offline() != is_offline {
            self.seeker.set_offline(is_offline);
            self.awaited = None;
            if is_offline {
                self.reset();
            }
        }
    }

    /// The beats over which the host loops, if it does. The player prepares the wrap, and makes it on its own frame
    /// even in the middle of a call to [`play`](Self::play).
    pub fn set_loop(&mut self, beats: Option<Range<f64>>) {
        self.host.set_loop(beats);
    }

    /// Keeps time by a rate that is not a whole number, such as 44,099.6. The player must have been made for the
    /// nearest whole one; any other is ignored.
    pub fn set_exact_rate(&mut self, rate: f64) {
        if (rate - f64::from(self.rate)).abs() < 1.0 {
            self.host.rate = rate;
        }
    }

    /// The song that this player was made for.
    pub fn song(&self) -> &Song {
        &self.song
    }

    pub(crate) fn rate(&self) -> u32 {
        self.rate
    }

    /// Where the last call to [`play`](Self::play) ended, or where the stopped transport stands.
    pub fn position(&self) -> Position {
        self.position
    }

    /// Takes over from the player of another song without a click.
    pub fn continue_from(&mut self, other: &Self) {
        self.seeker.set_offline(other.seeker.is_offline());
        self.clock.stop();
        self.awaited = None;
        self.outgoing = None;
        self.slicer.clone_from(&other.slicer);
        self.path.continue_from(&other.path);
    }

    /// Plays on with the clips of `song`, without a gap, and leaves the last song in its place so that nothing is freed.
    /// False, and no change, unless the two were [`arranged`](Song::arranged) from the same.
    pub fn rearrange(&mut self, song: &mut Song) -> bool {
        let is_related = song.differs_only_in_clips_from(&self.song);
        if is_related {
            std::mem::swap(&mut self.song, song);
            self.is_rearranged = true;
            self.clock.expect_other_course();
            self.seeker.checkpoints.expect_other_clips();
        }
        is_related
    }

    /// From now on it seeks in a small part of its usual time, since another player needs that to take over.
    pub(crate) fn leave_time(&mut self) {
        self.seeking_allowance = 0.15;
    }

    /// Under [`Controls::slices`], a key acts on this frame of the next call to [`play`](Self::play).
    pub fn strike(&mut self, frame: usize, stroke: Stroke) {
        self.slicer.queue(frame, stroke);
    }

    /// Forgets the last output, as when the host has flushed its own.
    pub fn reset(&mut self) {
        self.host.stop();
        self.clock.stop();
        self.slicer.release_all();
        self.fall_silent();
        self.path.skip_declick();
    }

    /// Makes the next `frames` frames, and hands them to `output` in consecutive blocks.
    pub fn play(&mut self, transport: &Transport, controls: &Controls, frames: usize, output: impl FnMut(&Block)) {
        self.host.begin_block(transport, controls.sync, frames);
        self.play_piece(controls, frames, true, output);
    }

    /// Like [`play`](Self::play), for the rest of a host's block that was cut at a change of the controls.
    pub fn play_on(&mut self, controls: &Controls, frames: usize, output: impl FnMut(&Block)) {
        self.host.extend_block(frames);
        self.play_piece(controls, frames, false, output);
    }
}
