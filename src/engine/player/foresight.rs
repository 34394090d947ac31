//! Finds the next seam, so that the spare reel can be wound to it in time.

use super::Player;
use crate::engine::follow::Reading;
use crate::engine::route::Segment;
use crate::engine::schedule::{Pace, Schedule};
use crate::engine::seeker::Target;

impl Player {
    /// Where sound will next begin, and after how many frames: at a segment's entry, at the start of the host's loop,
    /// or, at some unknown time, where a stopped transport stands.
    pub(super) fn next_entry(&self, reading: &Reading) -> Option<(Target, Option<i64>)> {
        if !self.time().playing {
            return Some((self.target_of_locate(reading)?, None));
        }
        let own = Some((self.clock.segment, self.clock.frames_until_entry()));
        let entry = own.filter(|own| own.1 >= 0 && !self.path.is_sounding()).or_else(|| self.clock.upcoming());
        match self.landing().filter(|(until_wrap, _)| entry.is_none_or(|entry| *until_wrap <= entry.1)) {
            Some((until_wrap, time)) => {
                let landing = self.clock.foresee(&time, self.host.rate, self.sync, &self.route, &self.song);
                Some((self.target_of_locate(&landing)?, Some(until_wrap)))
            }
            None => entry.and_then(|(next, until)| Some((self.target(reading.pace, &next, next.entry)?, Some(until)))),
        }
    }

    fn target_of_locate(&self, reading: &Reading) -> Option<Target> {
        let (segment, position) = reading.locate(&self.route.course(&self.song, reading.pace));
        self.target(reading.pace, &segment, position.max(segment.entry))
    }

    /// `None` where nothing is heard.
    fn target(&self, pace: Pace, segment: &Segment, position: f64) -> Option<Target> {
        let (schedule, ending) = (Schedule::steady(pace), self.route.course(&self.song, pace).ending());
        let frame = schedule.frame_at(position);
        let is_heard = segment.exit.is_none_or(|exit| position < exit)
            && ending.is_none_or(|ending| frame < ending.fade(&schedule, segment.lead, self.rate).0.end);
        is_heard.then_some(Target { pace, effect: segment.effect, frame })
    }
}
