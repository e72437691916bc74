//! Letters, reads and tables between NumPy and the library.

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::prelude::*;
use tvbforge::Probabilities;
use tvbforge::channel::Cluster;
use tvbforge::code::Alphabet;
use tvbforge::codec::Arrival;

use crate::work::{Fallible, refuse};

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// The reads of one strand.
pub type Reads = Vec<Vec<u8>>;

pub fn alphabet_named(name: &str) -> Fallible<Alphabet> {
    match [Alphabet::Binary, Alphabet::Dna]
        .into_iter()
        .find(|alphabet| alphabet.to_string() == name)
    {
        Some(alphabet) => Ok(alphabet),
        None => refuse("the alphabet is unknown", "give binary or dna"),
    }
}

/// A copy, which other Python threads cannot change while it is worked on.
pub fn copied<T: numpy::Element + Clone>(array: &PyReadonlyArray1<'_, T>) -> Vec<T> {
    array.as_array().to_vec()
}

pub fn rows_of<T: numpy::Element + Clone>(table: &PyReadonlyArray2<'_, T>) -> Vec<Vec<T>> {
    table
        .as_array()
        .rows()
        .into_iter()
        .map(|row| row.to_vec())
        .collect()
}

pub fn reads_of(cluster: &[PyReadonlyArray1<'_, u8>]) -> Reads {
    cluster.iter().map(copied).collect()
}

pub fn arrival(alphabet: Alphabet, strands: Vec<Reads>) -> tvbforge::Result<Arrival> {
    let clusters = strands
        .into_iter()
        .map(|reads| Cluster::new(alphabet, reads));
    clusters.collect::<tvbforge::Result<_>>().map(Arrival::new)
}

/// Writes the rows of `table` end to end.
pub fn copy_table(table: &Probabilities, entries: &mut [f32]) {
    for (row, entries) in table.rows().zip(entries.chunks_exact_mut(table.q())) {
        entries.copy_from_slice(row);
    }
}

/// The alphabet of a string of letters, if it has any, and their numbers.
#[pyfunction]
pub fn parse_read<'py>(py: Python<'py>, text: &str) -> Fallible<(Option<String>, Array<'py, u8>)> {
    let (alphabet, letters) = Cluster::parse_read(text)?;
    Ok((
        alphabet.map(|alphabet| alphabet.to_string()),
        PyArray1::from_vec(py, letters),
    ))
}
