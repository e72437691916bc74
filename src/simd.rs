//! The vector instruction sets that kernels can run on, chosen at run time.

use std::fmt;

use fearless_simd::{Level, f32x8, prelude::*, u8x32};

/// A vector instruction set that this processor has.
///
/// ```
/// use tvbforge::SimdLevel;
///
/// let widest = SimdLevel::available().pop().map(|level| level.to_string());
/// assert_eq!(widest, Some(SimdLevel::best().to_string()));
/// ```
#[derive(Debug, Clone, Copy)]
pub struct SimdLevel {
    level: Level,
    name: &'static str,
}

impl SimdLevel {
    /// The widest level available.
    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self {
            level: Level::new(),
            name: "portable",
        })
    }

    /// Every level available, narrowest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let levels = [
            (best.as_sse2().map(Level::Sse2), "sse2"),
            (best.as_sse4_2().map(Level::Sse4_2), "sse4.2"),
            (best.as_avx2().map(Level::Avx2), "avx2"),
            (best.as_avx512().map(Level::Avx512), "avx512"),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let levels = [(
            Some(best),
            if cfg!(target_arch = "aarch64") {
                "neon"
            } else {
                "portable"
            },
        )];
        levels
            .into_iter()
            .filter_map(|(level, name)| level.map(|level| Self { level, name }))
            .collect()
    }

    pub(crate) fn level(self) -> Level {
        self.level
    }
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Runs a kernel on AVX2, or else on the instructions that every processor of its kind has.
///
/// Each level is another copy of the kernel to compile, so there are no more than pay for themselves.
macro_rules! dispatch {
    (at $level:expr, $simd:pat => $kernel:expr) => {{
        let level: fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        match (level.as_avx2(), level.as_sse2()) {
            (Some(avx2), _) => $crate::simd::run_on!(avx2, $simd => $kernel),
            (None, Some(sse2)) => $crate::simd::run_on!(sse2, $simd => $kernel),
            (None, None) => unreachable!("every x86-64 processor has SSE2"),
        }
        #[cfg(not(target_arch = "x86_64"))]
        fearless_simd::dispatch!(level, $simd => $kernel)
    }};
    ($simd:pat => $kernel:expr) => {
        $crate::simd::dispatch!(at fearless_simd::Level::new(), $simd => $kernel)
    };
}

/// As [`dispatch`], with AVX-512 too: for kernels whose vectors are that wide.
macro_rules! dispatch_wide {
    (at $level:expr, $simd:pat => $kernel:expr) => {{
        let level: fearless_simd::Level = $level;
        #[cfg(target_arch = "x86_64")]
        match level.as_avx512() {
            Some(avx512) => $crate::simd::run_on!(avx512, $simd => $kernel),
            None => $crate::simd::dispatch!(at level, $simd => $kernel),
        }
        #[cfg(not(target_arch = "x86_64"))]
        $crate::simd::dispatch!(at level, $simd => $kernel)
    }};
    ($simd:pat => $kernel:expr) => {
        $crate::simd::dispatch_wide!(at fearless_simd::Level::new(), $simd => $kernel)
    };
}

/// Compiles a kernel with the instructions of one level.
macro_rules! run_on {
    ($token:expr, $simd:pat => $kernel:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize(
            $token,
            #[inline(always)]
            || $kernel,
        )
    }};
}

pub(crate) use {dispatch, dispatch_wide, run_on};

/// The lanes of one vector in memory, aligned so that no load straddles a cache line.
#[derive(Debug, Clone, Copy, Default)]
#[repr(align(32))]
pub(crate) struct Octet(pub [f32; 8]);

impl Octet {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f32x8<S> {
        f32x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, value: f32x8<S>) {
        value.store_array(&mut self.0);
    }
}

/// Moves lane i to lane i xor `SPAN`, which is 1, 2 or 4.
#[inline(always)]
pub(crate) fn swap_lanes<S: Simd, const SPAN: usize>(values: f32x8<S>) -> f32x8<S> {
    if SPAN == 4 {
        return values.slide::<4>(values);
    }
    let sources = std::array::from_fn(|byte| (byte ^ (4 * SPAN)) as u8 % 16);
    values.swizzle_dyn_within_blocks(u8x32::load_array(values.simd, sources))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_swap_with_their_partners_at_every_level() {
        for level in SimdLevel::available() {
            let mut swapped = [[0.0; 8]; 3];
            dispatch!(at level.level(), simd => {
                let lanes = f32x8::load_array(simd, std::array::from_fn(|lane| lane as f32));
                swap_lanes::<_, 1>(lanes).store_array(&mut swapped[0]);
                swap_lanes::<_, 2>(lanes).store_array(&mut swapped[1]);
                swap_lanes::<_, 4>(lanes).store_array(&mut swapped[2]);
            });
            for (lanes, span) in swapped.into_iter().zip([1, 2, 4]) {
                assert_eq!(lanes, std::array::from_fn(|lane| (lane ^ span) as f32));
            }
        }
    }
}
