//! The channels and the numbers of reads that options stand for.

use super::Options;
use crate::catalogue::channels;
use crate::channel::{Channel, ChannelModel, Depth, Readout};
use crate::error::{Concerning, Result, refuse};
use crate::key::Key;
use crate::measure::Parameter;

/// The options that a fault in the channel may lie in.
pub(crate) const CHANNEL_KEYS: &[&str] = &[
    "p", "pi", "pd", "ps", "noise", "reads", "coverage", "loss", "channel",
];

impl Options {
    pub(crate) fn has_channel(&self) -> bool {
        self.has_probabilities() || self.channel.is_some()
    }

    fn has_probabilities(&self) -> bool {
        [&self.p, &self.pi, &self.pd, &self.ps]
            .iter()
            .any(|list| list.is_some())
    }

    /// Each option that can be `auto`.
    fn sweepable(&mut self) -> [(Parameter, &mut Option<Vec<f64>>); 5] {
        [
            (Parameter::P, &mut self.p),
            (Parameter::Pi, &mut self.pi),
            (Parameter::Pd, &mut self.pd),
            (Parameter::Ps, &mut self.ps),
            (Parameter::Noise, &mut self.noise),
        ]
    }

    /// The parameter that is left to be found, and these options with a mild value for it.
    pub(crate) fn automatic(&self) -> Option<(Parameter, Self)> {
        let mut rest = self.clone();
        if !self.has_channel() && self.noise.is_none() && self.replay.is_none() {
            rest.p = Some(Self::AUTO);
        }
        let mut options = rest.sweepable().into_iter();
        let (parameter, list) = options.find(|(_, list)| **list == Some(Self::AUTO))?;
        *list = Some(vec![if parameter == Parameter::Noise {
            1.0
        } else {
            1e-3
        }]);
        drop(options);
        Some((parameter, rest))
    }

    /// Whether strands may have other than one read.
    pub(crate) fn has_depth(&self) -> bool {
        self.reads.is_some() || self.coverage.is_some() || self.loss.is_some()
    }

    /// The one readout, with any channel file read now.
    pub(crate) fn readout(&self) -> Result<Readout> {
        let loaded = self.channel.as_deref().map(channels::load).transpose()?;
        only(self.readouts(loaded.map(|loaded| loaded.value.file.model))?)
    }

    /// Those of a sweep, where `loaded` is the model that `channel` names. Lists run side by side, and a
    /// single value goes with every entry.
    pub(crate) fn readouts(&self, loaded: Option<ChannelModel>) -> Result<Vec<Readout>> {
        let loaded = loaded.filter(|_| self.channel.is_some());
        self.check_forms().concerning(CHANNEL_KEYS)?;
        let p = self.p.as_ref();
        let probabilities = [
            p.or(self.pi.as_ref()),
            p.or(self.pd.as_ref()),
            self.ps.as_ref(),
        ];
        let others = [self.noise.as_ref(), self.coverage.as_ref()];
        let lengths = probabilities
            .iter()
            .chain(&others)
            .flatten()
            .map(|list| list.len());
        let mut lengths = lengths.chain(self.reads.as_ref().map(Vec::len));
        let points = lengths.clone().max().unwrap_or(1);
        if lengths.any(|length| length != 1 && length != points) {
            return refuse(
                "the channel's lists differ in length",
                "give each of them one value, or the same number of values",
            );
        }
        let mut readouts = Vec::new();
        for point in 0..points {
            let [pi, pd, ps] = probabilities.map(|list| entry(list, point).unwrap_or(0.0));
            let [noise, coverage] = others.map(|list| entry(list, point));
            let model = match &loaded {
                Some(model) => model.clone(),
                None => Channel::new(pi, pd, ps)?.into(),
            };
            let depth = match coverage {
                Some(mean) => Depth::Poisson(mean),
                None => Depth::Fixed(entry(self.reads.as_ref(), point).unwrap_or(1)),
            };
            let readout = Readout::from(model)
                .with_depth(depth)?
                .with_loss(self.loss.unwrap_or(0.0))?;
            readouts.push(noisier(&readout, noise.unwrap_or(1.0))?);
        }
        Ok(readouts)
    }

    /// Refuses two ways of saying one thing, or none.
    fn check_forms(&self) -> Result<()> {
        if self.p.is_some() && (self.pi.is_some() || self.pd.is_some()) {
            return refuse(
                "p sets both Pi and Pd, so it cannot stand beside pi or pd",
                "give either p, or pi and pd",
            );
        }
        if self.channel.is_some() && self.has_probabilities() {
            let fix = format!(
                "give one or the other; {} scales a channel's errors",
                Key("noise")
            );
            return refuse(
                "channel sets all the probabilities, so it cannot stand beside p, pi, pd or ps",
                fix,
            );
        }
        if self.reads.is_some() && self.coverage.is_some() {
            return refuse(
                "reads and coverage both set the number of reads",
                "give one or the other",
            );
        }
        if !self.has_channel() {
            let fix = format!(
                "give {0}, as in {0} 0.01, or {1} and {2}, or {3}",
                Key("p"),
                Key("pi"),
                Key("pd"),
                Key("channel")
            );
            return refuse("no channel is given", fix);
        }
        if let Some((parameter, _)) = self.automatic() {
            let cause = format!("{parameter} cannot be auto here");
            let fix = "give a number; simulate, compare, search, design and limit take one auto";
            return refuse(cause, fix);
        }
        Ok(())
    }
}

fn entry<T: Copy>(list: Option<&Vec<T>>, point: usize) -> Option<T> {
    list.and_then(|list| list.get(point).or(list.first()))
        .copied()
}

fn noisier(readout: &Readout, noise: f64) -> Result<Readout> {
    let most = readout.model().most_noise().max(1.0);
    if !(0.0..=most).contains(&noise) {
        let fix = format!(
            "choose a factor from 0 to {:.1}",
            (most * 10.0).floor() / 10.0
        );
        return refuse(format!("noise is {noise}, which is out of range"), fix);
    }
    readout.scaled(noise)
}

/// The readout of a command that takes no sweep.
pub(crate) fn only(readouts: Vec<Readout>) -> Result<Readout> {
    <[Readout; 1]>::try_from(readouts)
        .map(|[readout]| readout)
        .or_else(|_| {
            refuse(
                "this command takes one channel, not a sweep",
                "give one value for each probability",
            )
        })
}
