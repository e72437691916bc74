//! Outer codes on their own.

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use tvbforge::Probabilities;
use tvbforge::outer::{self, OuterDecoder};

use crate::letters::{Array, copied, copy_table, rows_of};
use crate::work::{Fallible, Keys, attend, for_each, options_of, zeros};

/// The message of each block, and whether it is taken to be right.
type Decisions<'py> = Vec<(Array<'py, u8>, bool)>;

#[pyclass(frozen, module = "tvbforge._core")]
pub struct OuterCode(outer::OuterCode);

#[pymethods]
impl OuterCode {
    #[staticmethod]
    fn load(py: Python<'_>, source: &str, q: usize, keys: Keys) -> Fallible<Self> {
        attend(py, None, |watch| {
            Ok(Self(watch.noted(options_of(&keys)?.load_outer(source, q)?)))
        })
    }

    #[getter]
    fn description(&self) -> String {
        self.0.to_string()
    }

    /// The length, the dimension and the size of the field.
    #[getter]
    fn shape(&self) -> (usize, usize, usize) {
        (self.0.length(), self.0.dimension(), self.0.field().size())
    }

    /// The column and the value of each entry in each row of an LDPC code's matrix.
    fn checks(&self) -> Option<Vec<Vec<(usize, u8)>>> {
        let rows = self.0.as_ldpc()?.matrix().rows().iter();
        Some(
            rows.map(|row| row.iter().map(|entry| (entry.index, entry.value)).collect())
                .collect(),
        )
    }

    fn encode<'py>(
        &self,
        py: Python<'py>,
        messages: Vec<PyReadonlyArray1<'py, u8>>,
    ) -> Fallible<Vec<Array<'py, u8>>> {
        let codewords = for_each(
            py,
            messages.iter().map(copied).collect(),
            || (),
            |(), _, message: Vec<u8>| self.0.encode(&message),
        )?;
        Ok(codewords
            .into_iter()
            .map(|codeword| PyArray1::from_vec(py, codeword))
            .collect())
    }

    /// The decisions, and the extrinsic tables end to end.
    fn decode<'py>(
        &self,
        py: Python<'py>,
        blocks: Vec<PyReadonlyArray2<'py, f64>>,
        iterations: usize,
    ) -> Fallible<(Decisions<'py>, Array<'py, f32>)> {
        let fresh = OuterDecoder::new(&self.0)?;
        let each = self.0.length() * self.0.field().size();
        let mut entries = zeros(blocks.len(), each)?;
        let items = Vec::from_iter(
            blocks
                .iter()
                .map(rows_of)
                .zip(entries.chunks_exact_mut(each)),
        );
        let decisions = for_each(
            py,
            items,
            || fresh.clone(),
            |decoder, _, (rows, entries)| {
                let converged = decoder.decode(&Probabilities::from_rows(&rows)?, iterations)?;
                copy_table(decoder.extrinsic(), entries);
                Ok((decoder.message(), converged))
            },
        )?;
        let decisions = decisions
            .into_iter()
            .map(|(message, converged)| (PyArray1::from_vec(py, message), converged));
        Ok((decisions.collect(), PyArray1::from_vec(py, entries)))
    }
}
