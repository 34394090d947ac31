//! The transport in CLAP's terms.

use clack_host::events::EventFlags;
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::prelude::EventHeader;
use clack_host::utils::FixedPoint;

use crate::Transport;

impl Transport {
    pub(super) fn event(&self, frame: u32, loop_beats: Option<[f64; 2]>) -> TransportEvent {
        let mut flags = TransportFlags::HAS_TIME_SIGNATURE;
        flags.set(TransportFlags::IS_PLAYING, self.playing);
        flags.set(TransportFlags::HAS_TEMPO, self.bpm.is_some());
        flags.set(TransportFlags::HAS_BEATS_TIMELINE, self.beat.is_some());
        flags.set(TransportFlags::HAS_SECONDS_TIMELINE, self.seconds.is_some());
        flags.set(TransportFlags::IS_LOOP_ACTIVE, loop_beats.is_some());
        let [loop_start_beats, loop_end_beats] = loop_beats.unwrap_or_default().map(FixedPoint::from_float);
        let zero = FixedPoint::from_int(0);
        TransportEvent {
            header: EventHeader::new_core(frame, EventFlags::empty()),
            flags,
            song_pos_beats: self.beat.map_or(zero, FixedPoint::from_float),
            song_pos_seconds: self.seconds.map_or(zero, FixedPoint::from_float),
            tempo: self.bpm.unwrap_or(0.0),
            tempo_inc: 0.0,
            loop_start_beats,
            loop_end_beats,
            loop_start_seconds: zero,
            loop_end_seconds: zero,
            bar_start: zero,
            bar_number: 0,
            time_signature_numerator: 4,
            time_signature_denominator: 4,
        }
    }
}
