//! How series are told apart: by colour, and for grey print by marker and dashes too.

/// Okabe and Ito's colours, which readers with any colour vision can tell apart.
pub(super) const COLOURS: [[u8; 3]; 7] = [
    [0, 114, 178],
    [213, 94, 0],
    [0, 158, 115],
    [204, 121, 167],
    [230, 159, 0],
    [86, 180, 233],
    [90, 90, 90],
];

#[derive(Debug, Clone, Copy)]
pub(super) enum Marker {
    Circle,
    Square,
    Triangle,
    Diamond,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Dashes {
    None,
    Long,
    Short,
}

/// The look of one series. No two of the first 168 are alike.
#[derive(Debug, Clone, Copy)]
pub(super) struct Look {
    /// A place in [`COLOURS`].
    pub colour: usize,
    pub marker: Marker,
    pub is_hollow: bool,
    pub dashes: Dashes,
}

impl Look {
    pub fn of_series(index: usize) -> Self {
        Self {
            colour: index % COLOURS.len(),
            marker: [
                Marker::Circle,
                Marker::Square,
                Marker::Triangle,
                Marker::Diamond,
            ][index % 4],
            is_hollow: (index + index / 4) % 2 == 1,
            dashes: [Dashes::None, Dashes::Long, Dashes::Short][index % 3],
        }
    }
}

/// That of a cell with this share of 1. Lines over the darkest can still be seen.
pub(super) fn opacity(share: f64) -> f64 {
    0.6 * share.sqrt()
}
