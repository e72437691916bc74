//! The vector instruction sets that kernels can run on, chosen at run time.

use std::fmt;

use fearless_simd::{Level, f32x8, prelude::*, u8x32};

/// A vector instruction set that this processor has.
#[derive(Debug, Clone, Copy)]
pub struct SimdLevel {
    level: Level,
    name: &'static str,
}

impl SimdLevel {
    /// The widest level available.
    pub fn best() -> Self {
        let level = Level::new();
        Self::available().pop().unwrap_or(Self { level, name: "portable" })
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
        let levels = [(Some(best), if cfg!(target_arch = "aarch64") { "neon" } else { "portable" })];
        levels.into_iter().filter_map(|(level, name)| Some(Self { level: level?, name })).collect()
    }

    pub(crate) fn level(self) -> Level {
        self.level
    }
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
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
