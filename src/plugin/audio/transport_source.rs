//! Chooses what the player follows, the host or the editor's preview, and keeps the editor's playhead with it.

use std::ops::Range;
use std::sync::Arc;

use nice_plug::prelude::Transport as HostTransport;

use crate::engine::{Controls, Excerpt, Position, Route, Transport};
use crate::plugin::from_audio::FromAudio;
use crate::plugin::patches;
use crate::plugin::shared::Shared;
use crate::plugin::to_audio::ToAudio;
use crate::song::Song;

pub struct TransportSource {
    to_audio: Arc<ToAudio>,
    from_audio: Arc<FromAudio>,
    /// What this block of the preview plays, and the tick at which it began; `None` while the host is followed.
    preview_from: Option<(Option<Excerpt>, f64)>,
    /// Where the host last stood. While it stays there, the playhead is the user's to move.
    host_tick: f64,
}

impl TransportSource {
    pub fn new(shared: &Shared) -> Self {
        Self {
            to_audio: Arc::clone(&shared.to_audio),
            from_audio: Arc::clone(&shared.from_audio),
            preview_from: None,
            host_tick: 0.0,
        }
    }

    /// The transport for the next block; `None` if that only continues the host's last. The preview counts from the
    /// song's own beginning and needs no key, so it clears `Start`, `Offset`, the alignment and slices in `controls`.
    pub fn transport(&mut self, host: &HostTransport, song: &Song, controls: &mut Controls) -> Option<Transport> {
        if host.playing {
            self.to_audio.set_previewing(false);
        }
        let preview = self.to_audio.is_previewing().then(|| self.to_audio.excerpt());
        let was_previewing = self.preview_from.is_some();
        self.preview_from = preview.map(|excerpt| (excerpt, self.to_audio.previewed_tick(excerpt)));
        let Some((excerpt, tick)) = self.preview_from else {
            // The fields, not the methods of the same names, which make up missing values.
            let counted = host.pos_samples.map(|frame| frame as f64 / patches::sample_rate(host));
            let seconds = host.pos_seconds.or(counted);
            let transport = Transport { playing: host.playing, bpm: host.tempo, beat: host.pos_beats, seconds };
            return (was_previewing || !patches::is_continued(host)).then_some(transport);
        };
        (controls.start_beat, controls.offset_beats) = (0.0, 0.0);
        (controls.ignores_alignment, controls.slices, controls.excerpt) = (true, None, excerpt);
        controls.loops = controls.loops.filter(|_| excerpt.is_none());
        let route = Route::new(song, controls);
        let (beat, seconds) =
            (tick / f64::from(route.ticks_per_beat), route.course_in_ticks(song).sequence.seconds_at(tick));
        Some(Transport { playing: true, bpm: host.tempo, beat: Some(beat), seconds: Some(seconds) })
    }

    /// The loop of what [`transport`](Self::transport) has just chosen. The preview has none.
    pub fn loop_beats(&self, host: &HostTransport) -> Option<Range<f64>> {
        host.loop_range_beats.filter(|_| self.preview_from.is_none()).map(|(start, end)| start..end)
    }

    /// `position` is the player's after the block.
    pub fn move_playhead(&mut self, position: Position) {
        self.from_audio.show_slice_key(position.key);
        match self.preview_from {
            Some((excerpt, from)) if position.playing => self.to_audio.advance_preview(excerpt, from, position.tick),
            Some((excerpt, from)) => {
                self.to_audio.set_previewing(false);
                self.to_audio.advance_preview(excerpt, from, 0.0);
            }
            None if self.from_audio.is_watched() && position.tick != self.host_tick => {
                self.host_tick = position.tick;
                self.to_audio.seek(position.tick);
            }
            None => return,
        }
        self.from_audio.show_controls_moved();
    }
}
