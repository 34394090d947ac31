//! Finds the programs, controllers and bends that are in force at any point of a score.

use std::collections::BTreeMap;

use arrayvec::ArrayVec;

use super::score::Cue;
use crate::playback::{ChannelEvent, Control, Event, Events};
use crate::sound::general_midi::controller::{
    self, BEND_CENTRE, DATA_ENTRY, DATA_ENTRY_FINE, NRPN, NRPN_FINE, RESET_CONTROLLERS, RPN, RPN_FINE,
};

/// Room on each channel for every controller and some dozens of parameters.
const MAX_LANES: usize = 192;

/// The two controller messages that select a registered or non-registered parameter, as numbers and values.
type Selection = [(u8, u8); 2];

/// A thing that a message sets, overwriting the last such message.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Target {
    Program,
    Bend,
    Pressure,
    Controller(u8),
    Parameter(Selection, u8),
}

impl Target {
    /// What undoes the song's messages, for a jump to before the first of them.
    fn initial(self) -> Option<Control> {
        match self {
            Self::Program => None,
            Self::Bend => Some(Control::Bend(BEND_CENTRE)),
            Self::Pressure => Some(Control::ChannelPressure(0)),
            Self::Controller(number) => controller::initial(number).map(|value| Control::Controller { number, value }),
            Self::Parameter([(RPN, 0), (RPN_FINE, parameter)], number) => {
                let coarse = controller::initial_parameter(parameter)?;
                Some(Control::Controller { number, value: if number == DATA_ENTRY { coarse } else { 0 } })
            }
            Self::Parameter(..) => None,
        }
    }
}

/// For each channel and target, its messages with their places among the cues.
pub struct Lanes(Vec<BTreeMap<Target, Vec<(usize, Control)>>>);

impl Lanes {
    pub fn new(cues: &[(u64, Cue)], channels: usize) -> Self {
        let mut lanes = Self(vec![BTreeMap::new(); channels]);
        let mut selections = vec![[(RPN, 127), (RPN_FINE, 127)]; channels];
        for (place, &(_, cue)) in cues.iter().enumerate() {
            let Cue::Event(Event::Channel(channel, ChannelEvent::Control(control))) = cue else { continue };
            let channel = usize::from(channel);
            let Some(target) = target(control, &mut selections[channel]) else { continue };
            if lanes.0[channel].len() < MAX_LANES || lanes.0[channel].contains_key(&target) {
                lanes.0[channel].entry(target).or_default().push((place, control));
            }
        }
        lanes
    }

    /// Reports each target's last message before the cue at `place`. They keep the song's order, which matters
    /// between a bank and its program, and around a reset.
    pub fn chase(&self, place: usize, events: &mut dyn Events) {
        for (channel, lanes) in (0..).zip(&self.0) {
            let mut in_force = ArrayVec::<_, MAX_LANES>::new();
            in_force.extend(lanes.iter().filter_map(|(&target, messages)| {
                match messages[..messages.partition_point(|message| message.0 < place)].last() {
                    Some(&(place, control)) => Some((Some(place), target, control)),
                    None => Some((None, target, target.initial()?)),
                }
            }));
            // Resetting a parameter selects it, so the initial selection has to come after that.
            in_force
                .sort_unstable_by_key(|&(place, target, _)| (place, !matches!(target, Target::Parameter(..)), target));
            let mut send = |control| events.push(Event::Channel(channel, ChannelEvent::Control(control)));
            for &(_, target, control) in &in_force {
                if let Target::Parameter(selection, _) = target {
                    selection.into_iter().for_each(|(number, value)| send(Control::Controller { number, value }));
                }
                send(control);
            }
        }
    }
}

fn target(control: Control, selection: &mut Selection) -> Option<Target> {
    match control {
        Control::Program(_) => Some(Target::Program),
        Control::Bend(_) => Some(Target::Bend),
        Control::ChannelPressure(_) => Some(Target::Pressure),
        Control::KeyPressure { .. } => None,
        Control::Controller { number: number @ (DATA_ENTRY | DATA_ENTRY_FINE), .. } => {
            Some(Target::Parameter(*selection, number))
        }
        Control::Controller { number, value } => {
            match number {
                RPN | NRPN => *selection = [(number, value), (number - 1, selection[1].1)],
                RPN_FINE | NRPN_FINE => *selection = [(number + 1, selection[0].1), (number, value)],
                _ => {}
            }
            // Increments and mode messages are acts, not states.
            (!matches!(number, 96 | 97 | 120..) || number == RESET_CONTROLLERS).then_some(Target::Controller(number))
        }
    }
}
