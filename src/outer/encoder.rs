//! A systematic encoder, derived from the parity-check matrix by Gauss-Jordan elimination.

use super::{Field, ParityCheck};

#[derive(Debug, Clone)]
pub(super) struct Encoder {
    field: Field,
    /// The columns without a pivot, which carry the message.
    pub message_positions: Vec<usize>,
    /// The pivot column of each independent row.
    parity_positions: Vec<usize>,
    /// What a 1 in each message position adds to each parity symbol.
    generator: Vec<Vec<u8>>,
}

fn add(sum: &mut [u8], term: &[u8]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum ^= term);
}

fn scaled(field: Field, factor: u8, row: &[u8]) -> Vec<u8> {
    let multiples = field.multiples(factor);
    row.iter().map(|&value| multiples[usize::from(value)]).collect()
}

impl Encoder {
    pub fn new(matrix: &ParityCheck) -> Self {
        let (field, length) = (matrix.field(), matrix.length());
        let mut rows = vec![vec![0u8; length]; matrix.rows().len()];
        for (dense, sparse) in rows.iter_mut().zip(matrix.rows()) {
            sparse.iter().for_each(|entry| dense[entry.index] = entry.value);
        }
        let (mut message_positions, mut parity_positions) = (Vec::new(), Vec::new());
        // Pivots are taken from the right, so the message comes first wherever the matrix allows.
        for column in (0..length).rev() {
            let rank = parity_positions.len();
            let Some(found) = (rank..rows.len()).find(|&row| rows[row][column] != 0) else {
                message_positions.push(column);
                continue;
            };
            rows.swap(rank, found);
            // Rows still without a pivot are zero to the right of this column.
            let pivot = scaled(field, field.inverse(rows[rank][column]), &rows[rank][..=column]);
            let mut multiples: Vec<Option<Vec<u8>>> = vec![None; field.size()];
            for row in rows.iter_mut().filter(|row| row[column] != 0) {
                let factor = row[column];
                add(row, multiples[usize::from(factor)].get_or_insert_with(|| scaled(field, factor, &pivot)));
            }
            add(&mut rows[rank], &pivot);
            parity_positions.push(column);
        }
        message_positions.reverse();
        let independent = &rows[..parity_positions.len()];
        let generator =
            message_positions.iter().map(|&column| independent.iter().map(|row| row[column]).collect()).collect();
        Self { field, message_positions, parity_positions, generator }
    }

    /// Encodes a message of the right length whose symbols are in the field.
    pub fn encode(&self, message: &[u8]) -> Vec<u8> {
        let mut word = vec![0; message.len() + self.parity_positions.len()];
        self.message_positions.iter().zip(message).for_each(|(&position, &symbol)| word[position] = symbol);
        // Horner's rule over the bits of the symbols leaves almost nothing but additions.
        let mut parity = vec![0; self.parity_positions.len()];
        for place in (0..self.field.bits()).rev() {
            for (_, column) in message.iter().zip(&self.generator).filter(|(symbol, _)| *symbol >> place & 1 == 1) {
                add(&mut parity, column);
            }
            if place > 0 {
                parity = scaled(self.field, 2, &parity);
            }
        }
        self.parity_positions.iter().zip(parity).for_each(|(&position, symbol)| word[position] = symbol);
        word
    }
}
