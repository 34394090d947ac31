//! The slowly moving offset of a sample. Many old recordings have one, and notes in a row make it lasting DC.

/// The least distance between knots is an eighth of a second, which leaves the deepest bass alone, and this many frames.
const KNOT_FRAMES: usize = 1024;

/// A note must not start with a step that its sample does not have, so the offset comes in over this many frames.
const EASE_IN_FRAMES: usize = 32;

/// Straight lines between evenly spaced knots, from a sample's start to its end.
#[derive(Clone)]
pub struct Baseline(Vec<f32>);

impl Baseline {
    /// Each knot is the mean of the frames around it, weighted by nearness, so what is left adds up to zero.
    /// A sample too short to tell offset from sound has none.
    pub fn of(frames: &[i16], rate: u32) -> Self {
        let spans = frames.len() / KNOT_FRAMES.max(rate as usize / 8);
        if spans == 0 {
            return Self(vec![0.0; 2]);
        }
        let mut sums = vec![(0.0, 0.0); spans + 1];
        for (n, frame) in frames.iter().enumerate() {
            let (knot, along) = place(n, frames.len(), spans);
            for ((sum, weights), weight) in sums[knot..].iter_mut().zip([1.0 - along, along]) {
                *sum += f64::from(to_float(frame) * weight);
                *weights += f64::from(weight);
            }
        }
        Self(sums.into_iter().map(|(sum, weights)| (sum / weights) as f32).collect())
    }

    /// Leads into a loop from which this offset is taken.
    pub fn ending_at(mut self, offset: f32) -> Self {
        self.0.pop();
        self.0.push(offset);
        self
    }

    pub fn removed_from(self, frames: &[i16]) -> impl DoubleEndedIterator<Item = f32> + Clone {
        let ease_in = EASE_IN_FRAMES.min(frames.len());
        frames.iter().enumerate().map(move |(n, frame)| {
            let (knot, along) = place(n, frames.len(), self.0.len() - 1);
            let offset = self.0[knot] + (self.0[knot + 1] - self.0[knot]) * along;
            to_float(frame) - offset * (n.min(ease_in) as f32 / ease_in as f32)
        })
    }
}

/// The knot before a frame, and how far the frame is along the way to the next.
fn place(frame: usize, frames: usize, spans: usize) -> (usize, f32) {
    let place = frame as f64 * spans as f64 / frames as f64;
    (place as usize, (place - place as usize as f64) as f32)
}

pub fn to_float(frame: &i16) -> f32 {
    f32::from(*frame) / 32768.0
}
