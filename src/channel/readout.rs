//! How a strand comes back: as so many reads, through a channel or from a recording.

use std::fmt;
use std::sync::Arc;

use rand::RngExt;

use super::{Channel, ChannelModel, Cluster, Coordinates, Depth, Recording, Transmission};
use crate::code::{Alphabet, Bits, BitsRef, StrandLayout, TvbCode};
use crate::error::{Result, check_range, refuse};
use crate::random::{self, Purpose};

/// The highest mean of a random number of reads.
const MOST_COVERAGE: f64 = 500.0;

/// How each strand, or each frame that is not cut into strands, comes back. Cloning one is cheap.
///
/// ```
/// use tvbforge::channel::{Channel, Depth, Readout};
/// use tvbforge::code::{Alphabet, Bits};
///
/// let readout = Readout::from(Channel::symmetric(0.05)?).with_depth(Depth::Fixed(3))?;
/// let cluster = readout.transmit(Alphabet::Binary, &Bits::repeat(true, 100), 1, 0)?;
/// assert_eq!(cluster.reads().len(), 3);
/// # Ok::<(), tvbforge::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Readout {
    model: ChannelModel,
    /// The factor by which the model has been scaled.
    noise: f64,
    depth: Depth,
    loss: f64,
    /// Its reads take the place of drawn ones. Decoders still go by the model.
    recording: Option<Arc<Recording>>,
}

impl From<ChannelModel> for Readout {
    /// One read of everything.
    fn from(model: ChannelModel) -> Self {
        Self {
            model,
            noise: 1.0,
            depth: Depth::Fixed(1),
            loss: 0.0,
            recording: None,
        }
    }
}

impl From<Channel> for Readout {
    /// One read of everything.
    fn from(channel: Channel) -> Self {
        ChannelModel::from(channel).into()
    }
}

impl Readout {
    /// Sets the number of reads, which are independent given the strand.
    pub fn with_depth(self, depth: Depth) -> Result<Self> {
        match depth {
            Depth::Fixed(reads) => check_range("reads", reads, 1..=Cluster::MAX_READS)?,
            Depth::Poisson(mean) if mean > 0.0 && mean <= MOST_COVERAGE => {}
            Depth::Poisson(mean) => {
                let fix =
                    format!("choose a mean number of reads above 0, and up to {MOST_COVERAGE}");
                return refuse(format!("coverage is {mean}, which is out of range"), fix);
            }
        }
        Ok(Self { depth, ..self })
    }

    /// Sets the probability that a strand is lost with all its reads.
    pub fn with_loss(self, loss: f64) -> Result<Self> {
        if !(0.0..1.0).contains(&loss) {
            let cause = format!("loss is {loss}, which is out of range");
            return refuse(cause, "choose a probability below 1");
        }
        Ok(Self { loss, ..self })
    }

    pub(crate) fn replaying(self, recording: Option<Arc<Recording>>) -> Self {
        Self { recording, ..self }
    }

    /// The same reads through another channel.
    pub(crate) fn through(&self, model: ChannelModel) -> Self {
        Self {
            model,
            noise: 1.0,
            ..self.clone()
        }
    }

    /// With errors `factor` times as common, or as near that as leaves a channel worth coding for.
    pub(crate) fn scaled(&self, factor: f64) -> Result<Self> {
        let factor = factor.min(self.model.most_noise().max(1.0));
        // The probabilities of the textbook channel say it all.
        let shown = self.model.memory().map_or(1.0, |_| factor);
        Ok(Self {
            noise: self.noise * shown,
            ..self.through(self.model.scaled(factor)?)
        })
    }

    /// The model of each read's errors.
    pub fn model(&self) -> &ChannelModel {
        &self.model
    }

    /// The textbook channel with as many errors of each kind.
    pub fn mean(&self) -> Channel {
        self.model.mean()
    }

    /// The number of reads.
    pub fn depth(&self) -> Depth {
        self.depth
    }

    /// The probability that a strand is lost, whatever its number of reads.
    pub fn loss(&self) -> f64 {
        self.loss
    }

    /// The factor by which the errors of a channel with memory have been scaled.
    pub(crate) fn noise(&self) -> f64 {
        self.noise
    }

    pub(crate) fn coordinates(&self) -> Coordinates {
        Coordinates {
            mean: self.mean(),
            model: self.model.memory().map(|channel| channel.name().to_owned()),
            noise: self.noise,
            depth: self.depth,
            loss: self.loss,
            replayed: self.recording.is_some(),
        }
    }

    pub(crate) fn recording(&self) -> Option<&Recording> {
        self.recording.as_deref()
    }

    /// The probability that a strand has a read.
    pub(crate) fn survival(&self) -> f64 {
        match self.depth {
            Depth::Fixed(_) => 1.0 - self.loss,
            Depth::Poisson(mean) => (1.0 - self.loss) * -(-mean).exp_m1(),
        }
    }

    /// Whether everything comes back as one read that the model draws.
    pub(crate) fn is_single(&self) -> bool {
        self.depth == Depth::Fixed(1) && self.loss == 0.0 && self.recording.is_none()
    }

    /// Whether that is one read of the textbook channel.
    pub(crate) fn is_textbook(&self) -> bool {
        self.is_single() && self.model.memory().is_none()
    }

    /// The reads of one strand. They depend only on it, the `seed` and its `number`, and a greater depth
    /// only adds to them.
    pub fn transmit(
        &self,
        alphabet: Alphabet,
        sent: &BitsRef,
        seed: u64,
        number: u64,
    ) -> Result<Cluster> {
        let sent = &alphabet.whole_letters(sent)?;
        let seeds = self.seeds_of_reads(seed, number);
        if let Some(recording) = &self.recording {
            return Ok(recording.replay(&alphabet.letters(sent), seeds.len(), seed, number));
        }
        let mut cluster = Cluster::lost(alphabet);
        let mut read = Bits::new();
        for seed in seeds {
            let input = Transmission {
                alphabet,
                sent,
                seed,
                frame: number,
            };
            self.model.draw(input, &mut read, &mut |_, _| {})?;
            cluster.reads.push(alphabet.letters(&read));
        }
        Ok(cluster)
    }

    /// One seed for each read that strand `number` has. The first is `seed` itself.
    pub(crate) fn seeds_of_reads(&self, seed: u64, number: u64) -> Vec<u64> {
        let rng = &mut random::generator(seed, Purpose::Depth, number);
        let reads = match self.depth {
            _ if rng.random::<f64>() < self.loss => 0,
            Depth::Fixed(reads) => reads,
            Depth::Poisson(mut left) => {
                let arrives = |_: &usize| {
                    left -= random::exponential(rng);
                    left > 0.0
                };
                (0..Cluster::MAX_READS).take_while(arrives).count()
            }
        };
        let later = (1..).map(random::hasher(seed, Purpose::Read));
        [seed].into_iter().chain(later).take(reads).collect()
    }
}

impl fmt::Display for Readout {
    /// As tables name it, such as `p 0.01` or `nanopore, 4 reads`.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.coordinates().fmt(f)
    }
}

/// All that lies between an inner encoder and its decoder.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Link {
    pub readout: Readout,
    /// The length of the strands, if frames are cut into them.
    pub strand: Option<usize>,
}

impl Link {
    pub fn layout(&self, code: &TvbCode, symbols: usize) -> StrandLayout {
        StrandLayout::new(code.n(), symbols, self.strand)
    }

    /// Whether whole frames come back as one read of the textbook channel, which the fast decoder takes.
    pub fn is_textbook(&self) -> bool {
        self.readout.is_textbook() && self.strand.is_none()
    }

    pub fn scaled(&self, factor: f64) -> Result<Self> {
        Ok(Self {
            readout: self.readout.scaled(factor)?,
            strand: self.strand,
        })
    }

    /// Roughly the seconds that decoding one letter takes, unless the fast decoder does it.
    pub fn beam_seconds(&self) -> Option<f64> {
        let mean = self.readout.mean();
        let noise = mean.pi() + mean.pd() + mean.ps();
        let per_read = 1e-6 + 3e-5 * noise;
        (!self.is_textbook()).then(|| per_read * self.readout.depth.mean())
    }
}

impl From<Channel> for Link {
    fn from(channel: Channel) -> Self {
        Self {
            readout: channel.into(),
            strand: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_number_of_reads_has_the_mean_and_the_zeros_that_are_asked_for() {
        const STRANDS: u64 = 40_000;
        let readout = Readout::from(Channel::symmetric(0.01).unwrap())
            .with_depth(Depth::Poisson(2.0))
            .and_then(|readout| readout.with_loss(0.1))
            .unwrap();
        let counts = (0..STRANDS).map(|number| readout.seeds_of_reads(1, number).len());
        let mean = counts.clone().sum::<usize>() as f64 / STRANDS as f64;
        let read = counts.filter(|&reads| reads > 0).count() as f64 / STRANDS as f64;
        // One strand's count has a variance of 2.16, and its survival one of 0.17.
        assert!((mean - 1.8).abs() < 4.0 * (2.16 / STRANDS as f64).sqrt());
        assert!((read - 0.778).abs() < 4.0 * (0.17 / STRANDS as f64).sqrt());
        assert!((readout.survival() - 0.778).abs() < 1e-3);
    }
}
