//! An inner code under its outer code.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use tvbforge::codec::{self, Framing, Receiver, Sender};

use crate::channel::Channel;
use crate::codebook::Codebook;
use crate::letters::{Array, Reads, arrival, copied, reads_of};
use crate::work::{Fallible, Keys, attend, for_each, options_of, refuse};

/// A message, whether the outer decoder takes it to be right, and the passes that it took.
type Decision<'py> = (Array<'py, u16>, Option<bool>, usize);

#[pyclass(frozen, module = "tvbforge._core")]
pub struct System(codec::System);

#[pymethods]
impl System {
    #[staticmethod]
    fn build(py: Python<'_>, book: &Codebook, keys: Keys) -> Fallible<Self> {
        let system = attend(py, None, |watch| {
            Ok(watch.noted(options_of(&keys)?.system_of(&book.0)?))
        })?;
        if system.framing() != Framing::Known {
            return refuse(
                "a System decodes frames whose ends are known",
                "use `simulate`, or the command line, for streams",
            );
        }
        Ok(Self(system))
    }

    /// The symbols of a message, and the values that each can have.
    #[getter]
    fn message_shape(&self) -> (usize, usize) {
        (self.0.message_length(), self.0.message_alphabet())
    }

    /// The strands of a frame, if it is cut into them.
    #[getter]
    fn strands(&self) -> Option<usize> {
        self.0.strand().map(|_| self.0.strands())
    }

    #[getter]
    fn length(&self) -> usize {
        self.0.frame_length()
    }

    #[getter]
    fn rate(&self) -> f64 {
        self.0.code_rate()
    }

    /// Frames that follow each other from the first.
    fn encode<'py>(
        &self,
        py: Python<'py>,
        messages: Vec<PyReadonlyArray1<'py, u16>>,
    ) -> Fallible<Vec<Array<'py, u8>>> {
        let messages = Vec::from_iter(messages.iter().map(copied));
        let frames: tvbforge::Result<Vec<Vec<u8>>> = py.detach(|| {
            let mut sender = Sender::new(&self.0);
            let alphabet = self.0.code().alphabet();
            messages
                .iter()
                .map(|message| Ok(alphabet.letters(&sender.encode(message)?)))
                .collect()
        });
        Ok(frames?
            .into_iter()
            .map(|letters| PyArray1::from_vec(py, letters))
            .collect())
    }

    /// Each frame is the reads of each of its strands.
    fn decode<'py>(
        &self,
        py: Python<'py>,
        frames: Vec<Vec<Vec<PyReadonlyArray1<'py, u8>>>>,
        channel: &Channel,
    ) -> Fallible<Vec<Decision<'py>>> {
        let frames: Vec<Vec<Reads>> = frames
            .iter()
            .map(|strands| strands.iter().map(|reads| reads_of(reads)).collect())
            .collect();
        let decisions = for_each(
            py,
            frames,
            || Receiver::new(&self.0),
            |receiver, number, strands| {
                let arrival = arrival(self.0.code().alphabet(), strands)?;
                let received =
                    receiver.decode(&arrival.frame(&self.0, number as u64, &channel.0)?)?;
                Ok((
                    received.message.to_vec(),
                    received.converged,
                    received.passes,
                ))
            },
        )?;
        Ok(decisions
            .into_iter()
            .map(|(message, converged, passes)| {
                (PyArray1::from_vec(py, message), converged, passes)
            })
            .collect())
    }
}
