//! Seeds and generators.
//!
//! Sequences, watermarks and LDPC recipes are defined by these functions, so a change here would
//! make encoded files unreadable. That is why they do not use `rand`'s distributions, whose
//! algorithms may change between its releases.

use rand::Rng;
use rand_pcg::Pcg64Mcg;

/// The generator used throughout.
pub(crate) type Generator = Pcg64Mcg;

/// What a generator is for. Each use gets its own, so that drawing more of one thing never
/// shifts another: two codes simulated with one seed meet the same channel events.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Purpose {
    Sequence = 1,
    Watermark = 2,
    Message = 3,
    Channel = 4,
    Matrix = 5,
    Whitening = 6,
    Annealing = 7,
    Probing = 8,
    SimulatedCode = 9,
    Redraw = 10,
    Tuning = 11,
    Interleaver = 12,
    Offset = 13,
    Sample = 14,
    Largest = 15,
    Design = 16,
    Filler = 17,
    Depth = 18,
    Read = 19,
    Replay = 20,
}

/// One step of SplitMix64.
fn split_mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// 64 random bits that depend only on the arguments.
#[inline]
pub(crate) fn hash(seed: u64, purpose: Purpose, index: u64) -> u64 {
    hasher(seed, purpose)(index)
}

/// [`hash`] as a function of the index alone.
#[inline]
pub(crate) fn hasher(seed: u64, purpose: Purpose) -> impl Fn(u64) -> u64 + Copy {
    let key = split_mix(split_mix(seed) ^ purpose as u64);
    move |index| split_mix(key ^ index)
}

/// The generator for item `index` (a frame, a chain) of one purpose.
pub(crate) fn generator(seed: u64, purpose: Purpose, index: u64) -> Generator {
    let high = hash(seed, purpose, index);
    Generator::new(u128::from(high) << 64 | u128::from(split_mix(high)))
}

/// Maps 64 random bits to `0..bound`.
#[inline]
pub(crate) fn scale(bits: u64, bound: usize) -> usize {
    ((u128::from(bits) * bound as u128) >> 64) as usize
}

/// A uniform draw from `0..bound`.
#[inline]
pub(crate) fn below(rng: &mut Generator, bound: usize) -> usize {
    scale(rng.next_u64(), bound)
}

/// A draw from the exponential distribution of mean 1.
#[inline]
pub(crate) fn exponential(rng: &mut Generator) -> f64 {
    let unit = ((rng.next_u64() >> 11) + 1) as f64 / (1u64 << 53) as f64;
    -unit.ln()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn split_mix_gives_its_known_first_output() {
        assert_eq!(split_mix(0), 0xe220_a839_7b1d_cdaf);
    }

    /// Encoded files depend on these values.
    #[test]
    fn seeded_values_are_pinned() {
        assert_eq!(hash(1, Purpose::Channel, 2), 0x3023_3fd9_5f12_23a6);
        let rng = &mut generator(1, Purpose::Channel, 2);
        assert_eq!(rng.clone().next_u64(), 0xa030_f867_bae9_1f42);
        assert_eq!(below(rng, 1000), 625);
    }
}
