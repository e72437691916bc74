//! Codebooks, with their encoder and their decoder.

use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use tvbforge::codec::System;
use tvbforge::formats::{self, Export, Format, Import};
use tvbforge::inner::{Decoder, DecoderKind};
use tvbforge::{Probabilities, catalogue};

use crate::channel::Channel;
use crate::letters::{Array, arrival, copied, copy_table, reads_of, rows_of};
use crate::work::{Fallible, Keys, attend, for_each, options_of, zeros};

/// The reads of a frame, and its priors if it has any.
type GivenFrame<'py> = (
    Vec<PyReadonlyArray1<'py, u8>>,
    Option<PyReadonlyArray2<'py, f64>>,
);

/// The names of the built-in codebooks.
#[pyfunction]
pub fn names() -> Vec<&'static str> {
    catalogue::names().collect()
}

#[pyclass(frozen, module = "tvbforge._core")]
pub struct Codebook(pub formats::Codebook);

#[pymethods]
impl Codebook {
    #[staticmethod]
    fn load(py: Python<'_>, source: &str, keys: Keys) -> Fallible<Self> {
        attend(py, None, |watch| {
            Ok(Self(watch.noted(options_of(&keys)?.load_codebook(source)?)))
        })
    }

    #[staticmethod]
    fn from_json(py: Python<'_>, text: &str) -> Fallible<Self> {
        attend(py, None, |watch| {
            Ok(Self(
                watch.noted(Import::new().parse(text.as_bytes(), "codebook")?),
            ))
        })
    }

    fn to_json(&self, py: Python<'_>) -> Fallible<String> {
        attend(py, None, |_| {
            Ok(
                String::from_utf8_lossy(&Export::new(&self.0).write(Format::Json)?.value)
                    .into_owned(),
            )
        })
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> Fallible<()> {
        attend(py, None, |watch| {
            self.0
                .save(&path)
                .map(|saved| watch.noted(saved))
                .map_err(Into::into)
        })
    }

    #[getter]
    fn name(&self) -> &str {
        self.0.name()
    }

    #[getter]
    fn alphabet(&self) -> String {
        self.0.code().alphabet().to_string()
    }

    #[getter]
    fn rate(&self) -> f64 {
        self.0.code().rate()
    }

    /// The order, q and n.
    #[getter]
    fn shape(&self) -> (usize, usize, usize) {
        let code = self.0.code();
        (code.order(), code.q(), code.n())
    }

    /// The letters of all words, end to end.
    fn letters<'py>(&self, py: Python<'py>) -> Array<'py, u8> {
        let words = self
            .0
            .code()
            .constituents()
            .iter()
            .flat_map(|constituent| constituent.words());
        PyArray1::from_iter(py, words.flat_map(|word| word.letters()))
    }

    fn encode<'py>(
        &self,
        py: Python<'py>,
        messages: Vec<PyReadonlyArray1<'py, u16>>,
        position: u64,
    ) -> Fallible<Vec<Array<'py, u8>>> {
        let code = self.0.code();
        let frames = for_each(
            py,
            messages.iter().map(copied).collect(),
            || (),
            |(), _, message: Vec<u16>| {
                Ok(code.alphabet().letters(&code.encode(&message, position)?))
            },
        )?;
        Ok(frames
            .into_iter()
            .map(|letters| PyArray1::from_vec(py, letters))
            .collect())
    }

    /// The tables of all frames, end to end.
    fn posteriors<'py>(
        &self,
        py: Python<'py>,
        frames: Vec<GivenFrame<'py>>,
        channel: &Channel,
        symbols: usize,
        position: u64,
        extrinsic: bool,
    ) -> Fallible<Array<'py, f32>> {
        let code = self.0.code();
        let system = System::new(code.clone(), symbols)?;
        let mut entries = zeros(frames.len(), symbols * code.q())?;
        let inputs = frames
            .iter()
            .map(|(reads, priors)| (reads_of(reads), priors.as_ref().map(rows_of)));
        let items = Vec::from_iter(inputs.zip(entries.chunks_exact_mut(symbols * code.q())));
        for_each(
            py,
            items,
            || Decoder::new(DecoderKind::Fast),
            |decoder, _, ((reads, priors), entries)| {
                let arrival = arrival(code.alphabet(), vec![reads])?;
                let priors = priors
                    .map(|rows| Probabilities::from_rows(&rows))
                    .transpose()?;
                let mut frame = arrival.frame(&system, 0, &channel.0)?.at(position);
                if let Some(priors) = &priors {
                    frame = frame.with_priors(priors)?;
                }
                let decoded = decoder.decode(&frame)?;
                copy_table(
                    if extrinsic {
                        decoded.extrinsic()
                    } else {
                        decoded.posteriors()
                    },
                    entries,
                );
                Ok(())
            },
        )?;
        Ok(PyArray1::from_vec(py, entries))
    }
}
