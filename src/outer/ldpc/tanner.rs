//! The Tanner graph of a matrix, laid out for the sum-product decoder.
//!
//! Each variable stands for its symbol times the first entry of its column. That makes the entry 1,
//! and messages on its edge need no permutation.

use std::ops::Range;

use super::ParityCheck;

/// One entry of the matrix. Edges are numbered row by row.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edge {
    pub variable: u32,
    /// Its place among the edges of that variable.
    pub turn: u16,
    /// What the check multiplies the variable by, and the inverse of that.
    pub factor: u8,
    pub inverse: u8,
}

/// One column of the matrix.
#[derive(Debug, Clone)]
pub(super) struct Variable {
    /// Where its edges are listed.
    listed: Range<u32>,
    /// The variable is its symbol times `scale`, and the symbol is the variable times `inverse`.
    pub scale: u8,
    pub inverse: u8,
}

#[derive(Debug)]
pub(super) struct TannerGraph {
    pub edges: Vec<Edge>,
    pub variables: Vec<Variable>,
    /// The edges of each check.
    pub checks: Vec<Range<usize>>,
    /// The edges of each variable in turn.
    lists: Vec<u32>,
}

impl TannerGraph {
    pub fn new(matrix: &ParityCheck) -> Self {
        let field = matrix.field();
        let inverses: Vec<u8> = (0..field.size()).map(|a| field.inverse(a as u8)).collect();
        let inverse = |element: u8| inverses[usize::from(element)];
        let mut scales = vec![1; matrix.length()];
        let mut columns = vec![Vec::new(); matrix.length()];
        let mut edges = Vec::new();
        let mut checks = Vec::new();
        for row in matrix.rows() {
            checks.push(edges.len()..edges.len() + row.len());
            for entry in row {
                let column = &mut columns[entry.index];
                if column.is_empty() {
                    scales[entry.index] = entry.value;
                }
                let factor =
                    field.multiples(entry.value)[usize::from(inverse(scales[entry.index]))];
                let turn = column.len() as u16;
                column.push(edges.len() as u32);
                edges.push(Edge {
                    variable: entry.index as u32,
                    turn,
                    factor,
                    inverse: inverse(factor),
                });
            }
        }
        let mut lists = Vec::new();
        let mut variables = Vec::new();
        for (column, scale) in columns.into_iter().zip(scales) {
            let start = lists.len() as u32;
            lists.extend(column);
            variables.push(Variable {
                listed: start..lists.len() as u32,
                scale,
                inverse: inverse(scale),
            });
        }
        Self {
            edges,
            variables,
            checks,
            lists,
        }
    }

    #[inline(always)]
    pub fn edges_of(&self, variable: usize) -> &[u32] {
        let listed = &self.variables[variable].listed;
        &self.lists[listed.start as usize..listed.end as usize]
    }
}
