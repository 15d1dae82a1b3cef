//! Runs hot loops compiled for one domain width and for the processor's vector instructions. Which
//! instructions those are changes the speed and never the result.

use fearless_simd::{Level, Simd};

/// Work to compile once for each width and instruction set. `run` must be `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;

    fn run<const W: usize>(self, simd: impl Simd) -> Self::Output;
}

/// Runs `kernel` for domains of `width` words, where 0 stands for any number.
pub(crate) fn dispatch<K: Kernel>(width: usize, kernel: K) -> K::Output {
    match width {
        1 => dispatch_width::<1, K>(kernel),
        2 => dispatch_width::<2, K>(kernel),
        3 => dispatch_width::<3, K>(kernel),
        4 => dispatch_width::<4, K>(kernel),
        5 => dispatch_width::<5, K>(kernel),
        6 => dispatch_width::<6, K>(kernel),
        7 => dispatch_width::<7, K>(kernel),
        8 => dispatch_width::<8, K>(kernel),
        12 => dispatch_width::<12, K>(kernel),
        16 => dispatch_width::<16, K>(kernel),
        _ => dispatch_width::<0, K>(kernel),
    }
}

#[inline(never)]
pub(crate) fn dispatch_width<const W: usize, K: Kernel>(kernel: K) -> K::Output {
    // AVX-512 is left out: it measured no faster here, and slower for one-word domains.
    #[cfg(target_arch = "x86_64")]
    {
        let level = Level::new();
        if let Some(simd) = level.as_avx2() {
            return simd.vectorize(
                #[inline(always)]
                || kernel.run::<W>(simd),
            );
        }
        kernel.run::<W>(level.as_sse2().expect("every x86-64 processor has SSE2"))
    }
    #[cfg(not(target_arch = "x86_64"))]
    fearless_simd::dispatch!(Level::new(), simd => kernel.run::<W>(simd))
}
