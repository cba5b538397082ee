//! The widest vector instructions that this processor has, chosen when the program runs.
//!
//! Each lane does the same sums in the same order at any width, and none is fused, so the answers do not depend on it.

use std::sync::LazyLock;

use fearless_simd::Level;

/// `baseline` or `avx2` holds the choice down, so that one processor can test what the others would do.
const VARIABLE: &str = "FMCONTOUR_VECTORS";

#[inline]
pub(crate) fn level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(|| {
        let [baseline, avx2, widest] = levels();
        match std::env::var(VARIABLE).as_deref() {
            Ok("baseline") => baseline,
            Ok("avx2") => avx2,
            _ => widest,
        }
    });
    *LEVEL
}

/// The compiler's baseline, AVX2 and the widest. Where the processor lacks AVX2, its widest stands in.
fn levels() -> [Level; 3] {
    let widest = Level::new();
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = widest.as_avx2() {
        return [Level::baseline(), Level::Avx2(avx2), widest];
    }
    [Level::baseline(), widest, widest]
}

/// Runs plain code that the compiler has vectorised for each width. Only what is inlined into `work` gains.
#[inline(always)]
pub(crate) fn widest<T>(work: impl FnOnce() -> T) -> T {
    match level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx512(avx512) => fearless_simd::Simd::vectorize(avx512, work),
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(avx2) => fearless_simd::Simd::vectorize(avx2, work),
        _ => work(),
    }
}
