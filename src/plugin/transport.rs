//! Chooses what the player follows, the host or the editor's preview, and keeps the editor's playhead with it.

use std::sync::Arc;

use nice_plug::prelude::Transport as HostTransport;

use super::handle::Handle;
use super::monitor::Monitor;
use super::remote::Remote;
use crate::engine::{Controls, Position, Transport};
use crate::song::Song;

pub struct Follower {
    remote: Arc<Remote>,
    monitor: Arc<Monitor>,
    /// The tick at which this block of the preview began; `None` while the host is followed.
    preview_from: Option<f64>,
    /// Where the host last stood. While it stays there, the playhead is the user's to move.
    host_tick: f64,
}

impl Follower {
    pub fn new(handle: &Handle) -> Self {
        Self {
            remote: Arc::clone(&handle.remote),
            monitor: Arc::clone(&handle.monitor),
            preview_from: None,
            host_tick: 0.0,
        }
    }

    /// The transport for the next block. The preview counts from the song's own beginning, so it clears `Start` and
    /// `Offset` in `controls`.
    pub fn transport(&mut self, host: &HostTransport, song: &Song, controls: &mut Controls) -> Transport {
        if host.playing {
            self.remote.set_previewing(false);
        }
        self.preview_from = self.remote.is_previewing().then(|| self.remote.playhead());
        let Some(tick) = self.preview_from else {
            // The fields, not the methods of the same names, which make up missing values.
            let counted = host.pos_samples.map(|frame| frame as f64 / f64::from(host.sample_rate));
            let seconds = host.pos_seconds.or(counted);
            return Transport { playing: host.playing, bpm: host.tempo, beat: host.pos_beats, seconds };
        };
        (controls.start_beat, controls.offset_beats) = (0.0, 0.0);
        let timeline = &song.timelines()[controls.subsong_of(song)];
        let beat = tick / f64::from(controls.ticks_per_beat_of(timeline));
        Transport { playing: true, bpm: host.tempo, beat: Some(beat), seconds: Some(timeline.seconds_at(tick)) }
    }

    /// `position` is the player's after the block.
    pub fn move_playhead(&mut self, position: Position) {
        match self.preview_from {
            Some(from) if position.playing => self.remote.advance_playhead(from, position.tick),
            Some(from) => {
                self.remote.set_previewing(false);
                self.remote.advance_playhead(from, 0.0);
            }
            None if self.monitor.is_watched() && position.tick != self.host_tick => {
                self.host_tick = position.tick;
                self.remote.seek(position.tick);
            }
            None => return,
        }
        self.monitor.show_remote_changed();
    }
}
