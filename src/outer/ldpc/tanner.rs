//! The Tanner graph of a matrix, laid out for the sum-product decoder.

use fearless_simd::prelude::*;

use super::ParityCheck;
use super::blocks::{self, Block};

/// The edges of each variable. Edges are numbered row by row.
#[derive(Debug)]
pub(super) struct TannerGraph {
    /// The edges of each variable in turn, and where each variable's run starts.
    pub edges: Vec<usize>,
    starts: Vec<usize>,
}

impl TannerGraph {
    pub fn new(matrix: &ParityCheck) -> Self {
        let mut lists = vec![Vec::new(); matrix.length()];
        for (edge, entry) in matrix.rows().iter().flatten().enumerate() {
            lists[entry.index].push(edge);
        }
        let mut edges = Vec::new();
        let mut starts = vec![0];
        for list in lists {
            edges.extend(list);
            starts.push(edges.len());
        }
        Self { edges, starts }
    }

    /// Multiplies `product` by the messages to `variable`, but for that of edge `skip`.
    #[inline(always)]
    pub fn gather<S: Simd>(
        &self,
        simd: S,
        product: &mut [Block],
        messages: &[Block],
        variable: usize,
        skip: usize,
    ) {
        let width = product.len();
        let edges = &self.edges[self.starts[variable]..self.starts[variable + 1]];
        for (count, &edge) in edges.iter().enumerate() {
            // Three messages at their floor cannot underflow.
            if count > 0 && count % 3 == 0 {
                blocks::normalise(simd, product);
            }
            let ones = &[[1.0; 8]; 32][..width];
            let message = if edge == skip {
                ones
            } else {
                &messages[edge * width..][..width]
            };
            blocks::multiply(simd, product, message);
        }
    }
}
