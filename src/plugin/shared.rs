//! Everything of one plugin instance that the host, the editor and the audio thread share.

use std::sync::Arc;

use nice_plug::prelude::{Param, ParamSetter};

use super::audition::Audition;
use super::deck::{Deck, Edit};
use super::from_audio::FromAudio;
use super::handover::Inbox;
use super::outputs;
use super::params::Parameters;
use super::to_audio::ToAudio;

/// Clones share the instance. It needs no host, so the editor's tests work through it too.
#[derive(Clone)]
pub struct Shared {
    /// Set by the host and the editor; read by every thread.
    pub params: Arc<Parameters>,
    /// It locks, so it is for every thread but the audio thread.
    pub deck: Arc<Deck>,
    /// Written by the audio thread, read by the editor.
    pub from_audio: Arc<FromAudio>,
    /// Written by the editor, read by the audio thread.
    pub to_audio: Arc<ToAudio>,
    /// Filled and emptied by the editor, played by the audio thread.
    pub audition: Arc<Audition>,
}

impl Default for Shared {
    fn default() -> Self {
        Self::new().0
    }
}

impl Shared {
    /// A new instance, and the end at which its audio thread receives songs.
    pub(super) fn new() -> (Self, Inbox) {
        let from_audio = Arc::new(FromAudio::default());
        let (deck, inbox) = Deck::new(from_audio.repaint_notifier());
        (
            Self {
                params: Arc::default(),
                deck: Arc::new(deck),
                from_audio,
                to_audio: Arc::default(),
                audition: Arc::default(),
            },
            inbox,
        )
    }

    /// What the host is to call the stems' outputs.
    pub(super) fn output_names(&self) -> Vec<String> {
        let song = self.deck.status().song;
        outputs::names(song.as_ref(), self.params.stems_by.value(), self.params.outputs.value())
    }

    /// Marks the project as changed if the user has changed the song since the last call, and clears what was set for
    /// the last song if it is another. The editor calls this on every frame, for only it may touch parameters.
    pub fn report_edits(&self, setter: &ParamSetter) {
        match self.deck.take_edit() {
            None => {}
            Some(Edit::SameSong) => self.report_change(setter),
            Some(Edit::OtherSong) => {
                self.to_audio.seek(0.0);
                self.to_audio.set_live_instrument(0);
                self.to_audio.parts.restore(None);
                let params = &self.params;
                params.stems.iter().flat_map(|stem| [&stem.mute, &stem.solo]).for_each(|it| clear(setter, it));
                params.shifts.iter().for_each(|shift| clear(setter, &shift.semitones));
                clear(setter, &params.offset);
                gesture(setter, &params.subsong, params.subsong.default_plain_value());
            }
        }
    }

    /// nice-plug has no call for changed state. With our patch, every gesture reports one.
    pub fn report_change(&self, setter: &ParamSetter) {
        gesture(setter, &self.params.subsong, self.params.subsong.unmodulated_plain_value());
    }
}

fn clear(setter: &ParamSetter, param: &impl Param) {
    if param.unmodulated_normalized_value() != param.default_normalized_value() {
        gesture(setter, param, param.default_plain_value());
    }
}

fn gesture<P: Param>(setter: &ParamSetter, param: &P, value: P::Plain) {
    setter.begin_set_parameter(param);
    setter.set_parameter(param, value);
    setter.end_set_parameter(param);
}
