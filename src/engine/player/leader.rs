//! Takes in the controls, and finds whose time the player follows: the host's, or a key's.

use super::Player;
use crate::engine::controls::{Controls, SyncMode};
use crate::engine::follow::{HostTime, Reading};
use crate::engine::route::Route;
use crate::engine::slicer::HeldKey;

/// What keeps the time.
#[derive(Clone, Copy, PartialEq)]
pub enum Leader {
    Host,
    /// The press of the key whose slice plays, if any.
    Keys(Option<u64>),
}

impl Player {
    /// Returns the key whose slice is to play.
    pub(super) fn configure(&mut self, controls: &Controls) -> Option<HeldKey> {
        let mut route = Route::new(&self.song, controls);
        // A host that gives no position has no bar lines.
        route.is_aligned &= controls.slices.is_some() || self.host.now().place.is_some();
        let bpm = self.host.now().bpm.filter(|_| controls.sync == SyncMode::Grid);
        let course = route.course(&self.song, route.pace(self.host.rate, bpm));
        let slice = controls.slices.and_then(|slices| self.slicer.newest(course.slices(slices)));
        let (key, route) = slice.map_or((None, route), |(key, tick)| (Some(key), course.route_from(tick)));

        let leader = controls.slices.map_or(Leader::Host, |_| Leader::Keys(key.map(|key| key.press)));
        if std::mem::replace(&mut self.leader, leader) != leader {
            self.clock.stop();
            self.is_struck = key.is_some_and(|key| key.held.seconds == 0.0);
        }
        if controls.slices.is_none() {
            self.slicer.release_all();
        }
        if (route.subsong, controls.stems_by) != (self.route.subsong, self.stems_by) {
            self.fall_silent();
        }
        if route != self.route {
            self.clock.expect_other_course();
        }
        (self.route, self.sync, self.stems_by) = (route, controls.sync, controls.stems_by);
        let controls = &Controls { gain: controls.gain * key.map_or(1.0, |key| key.gain), ..*controls };
        self.path.configure(&self.song, controls);
        self.seeker.configure(controls);
        key
    }

    pub(super) fn time(&self) -> HostTime {
        match self.leader {
            Leader::Host => *self.host.now(),
            Leader::Keys(press) => self.slicer.time(press, self.host.now()),
        }
    }

    /// The next wrap of the host's loop, which a slice plays across.
    pub(super) fn landing(&self) -> Option<(i64, HostTime)> {
        self.host.landing().filter(|_| self.leader == Leader::Host)
    }

    pub(super) fn read_time(&mut self) -> Reading {
        self.clock.read(&self.time(), self.host.rate, self.sync, &self.route, &self.song)
    }
}
