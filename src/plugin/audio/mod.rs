//! The audio thread: one host block from the transport and the parameters to buses and MIDI.

mod audition_player;
mod crossfade;
mod display_feed;
mod live;
mod midi_out;
mod slice_keys;
mod sockets;
mod transport_source;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use nice_plug::prelude::{Buffer, PluginApi, ProcessContext, Transport as HostTransport};

use self::audition_player::AuditionPlayer;
use self::crossfade::{Crossfade, players};
use self::display_feed::DisplayFeed;
use self::live::Live;
use self::midi_out::MidiOut;
use self::sockets::Sockets;
use self::transport_source::TransportSource;
use crate::engine::{Block, Player, Transport};
use crate::plugin::handover::{Inbox, Rig};
use crate::plugin::lifecycle::Chipdeck;
use crate::plugin::outputs::Wiring;
use crate::plugin::params::{Parameters, Routing};
use crate::plugin::patches;
use crate::plugin::shared::Shared;

/// An unloaded song's rig runs on for this long, stopped, so that it ends without a click or a hanging note.
const FAREWELL_SECONDS: f32 = 1.0;

pub struct Processor {
    params: Arc<Parameters>,
    inbox: Inbox,
    rig: Option<Box<Rig>>,
    /// To the same song with other sounds. Any further change waits for its end.
    crossfade: Option<Crossfade>,
    /// The frames that the rig has left, once its song is unloaded.
    farewell: Option<usize>,
    /// Whether the host is bouncing. It may say so on activation, and again in each block.
    is_offline: bool,
    transport_source: TransportSource,
    live: Live,
    audition: AuditionPlayer,
    midi_out: MidiOut,
    display_feed: DisplayFeed,
}

impl Processor {
    pub fn new(shared: &Shared, inbox: Inbox) -> Self {
        Self {
            params: Arc::clone(&shared.params),
            inbox,
            rig: None,
            crossfade: None,
            farewell: None,
            is_offline: false,
            transport_source: TransportSource::new(shared),
            live: Live::new(shared),
            audition: AuditionPlayer::new(shared),
            midi_out: MidiOut::default(),
            display_feed: DisplayFeed::new(shared),
        }
    }

    /// A bounce starts afresh, so that it does not depend on what was played before.
    pub fn set_offline(&mut self, is_offline: bool) {
        if !std::mem::replace(&mut self.is_offline, is_offline) && is_offline {
            self.reset();
        }
    }

    pub fn reset(&mut self) {
        self.end_crossfade();
        if let Some(rig) = &mut self.rig {
            rig.player.reset();
            rig.keyboard.reset();
            self.live.reset();
            self.midi_out.interrupt();
            self.display_feed.forget_notes();
        }
    }

    /// `stems` arrive silent.
    pub fn process(
        &mut self,
        main: [&mut [f32]; 2],
        stems: &mut [Buffer],
        context: &mut impl ProcessContext<Chipdeck>,
    ) {
        let [left, right] = main;
        // The engine is written not to panic. Should it all the same, the user's unsaved project must survive.
        let has_played = catch_unwind(AssertUnwindSafe(|| self.play([left, right], stems, context)));
        if has_played.is_err() {
            self.end_crossfade();
            self.inbox.discard(self.rig.take());
            self.inbox.report_failure();
            self.midi_out.end_all_notes();
        }
        if !has_played.unwrap_or(false) {
            left.fill(0.0);
            right.fill(0.0);
        }
        let host = context.transport();
        let is_rolling = self.is_offline || (host.playing && context.plugin_api() != PluginApi::Standalone);
        self.audition.add_to([left, right], host.sample_rate as u32, is_rolling);
    }

    /// False if there is nothing to play.
    fn play(
        &mut self,
        [left, right]: [&mut [f32]; 2],
        buses: &mut [Buffer],
        context: &mut impl ProcessContext<Chipdeck>,
    ) -> bool {
        let frames = left.len();
        self.set_offline(patches::is_offline(context.transport()).unwrap_or(self.is_offline));
        // A block without frames has no place for the note-offs of the last song.
        if frames > 0 {
            self.midi_out.send_overdue(context);
            if !patches::is_continued(context.transport()) {
                self.change_song(frames, context);
            }
        }
        let (mut controls, is_loaded) = (self.params.controls(), self.farewell.is_none());
        controls.slices = controls.slices.filter(|_| is_loaded);
        if let Some(rig) = self.rig.as_mut().filter(|_| controls.slices.is_some()) {
            slice_keys::strike_all(rig, &mut self.crossfade, context);
        }
        // The standalone wrapper claims to be playing for ever, which would lock out the preview.
        let no_host = HostTransport::new(context.transport().sample_rate);
        let host = if context.plugin_api() == PluginApi::Standalone { &no_host } else { context.transport() };
        // A block without frames may come without a transport too.
        if frames > 0 {
            self.display_feed.begin(host);
        }
        let Some(rig) = &mut self.rig else { return false };

        let wiring = Wiring::new(rig.player.song(), controls.stems_by, self.params.outputs.value());
        let routing = if buses.is_empty() { Routing::Stereo } else { self.params.routing.value() };
        let mut sockets = Sockets { main: [left, right], buses, routing, wiring };
        if frames > 0 {
            let transport = self.transport_source.transport(host, rig.player.song(), &mut controls);
            for player in players(rig, &mut self.crossfade) {
                player.set_loop(self.transport_source.loop_beats(host));
                player.set_exact_rate(patches::sample_rate(host));
                player.set_offline(self.is_offline);
            }
            let transport =
                transport.map(|transport| Transport { playing: transport.playing && is_loaded, ..transport });
            self.midi_out.begin(
                &mut rig.translator,
                &controls,
                self.params.midi_out_stem(),
                rig.player.song(),
                context,
            );
            let play = |player: &mut Player, output: &mut dyn FnMut(&Block)| match &transport {
                Some(transport) => player.play(transport, &controls, frames, output),
                None => player.play_on(&controls, frames, output),
            };
            play(&mut rig.player, &mut |block| {
                sockets.write(block);
                self.midi_out.send_cues(&mut rig.translator, block.cues(), context);
                self.display_feed.observe(block);
            });
            if let Some(crossfade) = &mut self.crossfade {
                crossfade.blend(&mut sockets, play);
            }
            self.transport_source.move_playhead(rig.player.position());
            self.display_feed.finish(&rig.player.song().stems(controls.stems_by).map);
        }
        self.live.begin(rig, self.params.midi_in.value(), controls.stems_by, is_loaded);
        let mut frame = 0;
        while let Some(event) = context.next_event() {
            let end = (event.timing() as usize).clamp(frame, frames);
            Live::sound(&mut rig.keyboard, &controls, std::mem::replace(&mut frame, end)..end, &mut sockets);
            self.live.obey(event, rig);
        }
        Live::sound(&mut rig.keyboard, &controls, frame..frames, &mut sockets);
        true
    }

    fn change_song(&mut self, frames: usize, context: &mut impl ProcessContext<Chipdeck>) {
        if self.crossfade.as_ref().is_some_and(|crossfade| !crossfade.is_over()) {
            return;
        }
        self.end_crossfade();
        let (mut rearranged, mut received) = (self.inbox.receive_rearranged(), self.inbox.receive());
        if let Some(old) = self.rig.as_mut().filter(|_| rearranged.is_none() && self.farewell.is_none())
            && let Some(new) = received.take_if(|new| Crossfade::suits(old, new))
        {
            self.crossfade = Some(Crossfade::begin(old, new, context.transport().sample_rate));
            // What starts from silence, and a bounce, must not hold any of the old sound.
            if self.is_offline || !old.player.position().playing {
                self.end_crossfade();
            }
        } else if let Some(mut new) = received {
            if let Some(old) = &mut self.rig {
                new.player.continue_from(&old.player);
                new.keyboard.continue_from(&mut old.keyboard);
                self.midi_out.release(&mut old.translator, 0, context);
            }
            self.inbox.discard(self.rig.replace(new));
            self.farewell = None;
            self.midi_out.interrupt();
            self.display_feed.forget_notes();
        } else if let Some(rig) = &mut self.rig {
            match self.farewell {
                Some(0) => self.inbox.discard(self.rig.take()),
                Some(left) => self.farewell = Some(left.saturating_sub(frames)),
                None if self.inbox.is_unloaded() => {
                    rig.keyboard.all_off();
                    self.farewell = Some((FAREWELL_SECONDS * context.transport().sample_rate) as usize);
                }
                None => {}
            }
        }
        if let Some((rig, song)) = self.rig.as_mut().zip(rearranged.as_mut()) {
            rig.player.rearrange(song);
        }
        self.inbox.discard(rearranged);
    }

    fn end_crossfade(&mut self) {
        let ending = self.crossfade.take().zip(self.rig.as_mut());
        self.inbox.discard(ending.map(|(crossfade, rig)| crossfade.end(rig)));
    }
}
