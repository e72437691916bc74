//! All that came back of one frame, for whichever decoder suits it.

use super::System;
use crate::channel::{ChannelModel, Cluster};
use crate::code::Bits;
use crate::error::Result;
use crate::inner::Frame;

/// One cluster of reads for each strand of a frame. A single read of a whole frame over the textbook
/// channel goes to the exact decoder, and anything else to the joint one.
///
/// ```
/// use tvbforge::channel::{Channel, Cluster};
/// use tvbforge::code::{Alphabet, TvbCode};
/// use tvbforge::codec::{Arrival, Receiver, System};
///
/// let system = System::new(TvbCode::sparse(5, 2)?, 3)?;
/// let read = Alphabet::Binary.letters(&system.code().encode(&[1, 0, 1], 0)?);
/// let arrival = Arrival::new(vec![Cluster::new(Alphabet::Binary, vec![read])?]);
/// let model = Channel::symmetric(0.001)?.into();
/// let frame = arrival.frame(&system, 0, &model)?;
/// assert_eq!(Receiver::new(&system).decode(&frame)?.message, [1, 0, 1]);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Arrival {
    clusters: Vec<Cluster>,
    /// If there is just one read: its bits, and which of its letters are unknown.
    only: Option<(Bits, Bits)>,
}

impl Arrival {
    /// The clusters are in the order of the strands.
    pub fn new(clusters: Vec<Cluster>) -> Self {
        let only = match &clusters[..] {
            [
                Cluster {
                    alphabet, reads, ..
                },
            ] if reads.len() == 1 => {
                let mut unknown = Bits::new();
                if reads[0].contains(&Cluster::UNKNOWN) {
                    unknown.extend(reads[0].iter().map(|&letter| letter == Cluster::UNKNOWN));
                }
                Some((alphabet.bits_of(&reads[0]), unknown))
            }
            _ => None,
        };
        Self { clusters, only }
    }

    /// These reads as frame `number` of `system`, to be weighed by `model`.
    pub fn frame<'a>(
        &'a self,
        system: &'a System,
        number: u64,
        model: &'a ChannelModel,
    ) -> Result<Frame<'a>> {
        match (&self.only, model) {
            (Some((bits, unknown)), ChannelModel::Independent(channel))
                if system.strand().is_none()
                    && self.clusters[0].alphabet == system.code().alphabet() =>
            {
                let frame = Frame::new(system.code(), *channel, system.symbols(), bits)?;
                frame.at(system.position(number)).with_unknown(unknown)
            }
            _ => system.frame(number, model, &self.clusters),
        }
    }
}
