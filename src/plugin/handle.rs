//! Everything of one plugin instance that the host, the editor and the audio thread share.

use std::sync::Arc;

use nice_plug::prelude::{Param, ParamSetter};

use super::deck::{Deck, Edit};
use super::handover::Inbox;
use super::monitor::Monitor;
use super::params::Parameters;
use super::remote::Remote;

/// Clones share the instance. It needs no host, so the editor's tests work through it too.
#[derive(Clone)]
pub struct Handle {
    pub params: Arc<Parameters>,
    pub deck: Arc<Deck>,
    pub monitor: Arc<Monitor>,
    pub remote: Arc<Remote>,
}

impl Default for Handle {
    fn default() -> Self {
        Self::new().0
    }
}

impl Handle {
    /// A new instance, and the end at which its audio thread receives songs.
    pub(super) fn new() -> (Self, Inbox) {
        let monitor = Arc::new(Monitor::default());
        let (deck, inbox) = Deck::new(monitor.repaint_notifier());
        (Self { params: Arc::default(), deck: Arc::new(deck), monitor, remote: Arc::default() }, inbox)
    }

    /// Marks the project as changed if the user has changed the song since the last call, and rewinds a new song
    /// to the start of its first subsong. The editor calls this on every frame, for only it may touch parameters.
    pub fn report_edits(&self, setter: &ParamSetter) {
        let subsong = &self.params.subsong;
        let number = match self.deck.take_edit() {
            None => return,
            Some(Edit::SameSong) => subsong.unmodulated_plain_value(),
            Some(Edit::OtherSong) => {
                self.remote.seek(0.0);
                self.remote.set_live_instrument(0);
                subsong.default_plain_value()
            }
        };
        // nice-plug has no call for changed state. With our patch, every gesture reports one.
        setter.begin_set_parameter(subsong);
        setter.set_parameter(subsong, number);
        setter.end_set_parameter(subsong);
    }
}
