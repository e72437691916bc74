//! Channels.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use tvbforge::channel::{self, ChannelModel, Depth, Readout};

use crate::letters::{Array, alphabet_named, copied};
use crate::work::{Fallible, attend, for_each};

#[pyclass(frozen, module = "tvbforge._core")]
pub struct Channel(pub ChannelModel);

#[pymethods]
impl Channel {
    #[staticmethod]
    fn textbook(pi: f64, pd: f64, ps: f64) -> Fallible<Self> {
        Ok(Self(channel::Channel::new(pi, pd, ps)?.into()))
    }

    #[staticmethod]
    fn load_text(py: Python<'_>, source: &str) -> Fallible<String> {
        attend(py, None, |watch| {
            Ok(watch.noted(ChannelModel::load_text(source)?))
        })
    }

    #[staticmethod]
    fn parse(text: &str, source: &str) -> Fallible<Self> {
        Ok(Self(ChannelModel::parse(text, source)?))
    }

    /// Pi, Pd and Ps.
    #[getter]
    fn mean(&self) -> (f64, f64, f64) {
        let mean = self.0.mean();
        (mean.pi(), mean.pd(), mean.ps())
    }

    #[getter]
    fn alphabet(&self) -> Option<String> {
        self.0
            .memory()
            .map(|channel| channel.alphabet().to_string())
    }

    /// The reads of each frame, which are numbered from `first`.
    fn transmit<'py>(
        &self,
        py: Python<'py>,
        frames: Vec<PyReadonlyArray1<'py, u8>>,
        alphabet: &str,
        depth: (usize, Option<f64>, f64),
        seed: u64,
        first: u64,
    ) -> Fallible<Vec<Vec<Array<'py, u8>>>> {
        let alphabet = alphabet_named(alphabet)?;
        let (reads, coverage, loss) = depth;
        let depth = coverage.map_or(Depth::Fixed(reads), Depth::Poisson);
        let readout = Readout::from(self.0.clone())
            .with_depth(depth)?
            .with_loss(loss)?;
        let clusters = for_each(
            py,
            frames.iter().map(copied).collect(),
            || (),
            |(), index, letters: Vec<u8>| {
                readout.transmit(
                    alphabet,
                    &alphabet.pack(&letters)?,
                    seed,
                    first.wrapping_add(index as u64),
                )
            },
        )?;
        let arrays = |cluster: &channel::Cluster| {
            cluster
                .reads()
                .iter()
                .map(|read| PyArray1::from_slice(py, read))
                .collect()
        };
        Ok(clusters.iter().map(arrays).collect())
    }
}
