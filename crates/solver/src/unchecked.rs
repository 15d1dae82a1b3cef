//! Indexing without a bounds check, for the few innermost loops. Debug builds still check.
//!
//! docs/architecture.md has the measured gain.

#![allow(unsafe_code)]

/// # Safety
/// `index` must be below `values.len()`.
#[inline(always)]
pub(crate) unsafe fn at<T: Copy>(values: &[T], index: usize) -> T {
    // SAFETY: the caller's promise.
    unsafe { row(values, index, 1)[0] }
}

/// # Safety
/// `index` must be below `values.len()`.
#[inline(always)]
pub(crate) unsafe fn at_mut<T>(values: &mut [T], index: usize) -> &mut T {
    // SAFETY: the caller's promise.
    unsafe { &mut row_mut(values, index, 1)[0] }
}

/// Row `index` of `values`, cut into rows of `length`.
///
/// # Safety
/// That whole row must be within `values`.
#[inline(always)]
pub(crate) unsafe fn row<T>(values: &[T], index: usize, length: usize) -> &[T] {
    debug_assert!((index + 1) * length <= values.len());
    // SAFETY: the caller's promise.
    unsafe { values.get_unchecked(index * length..index * length + length) }
}

/// # Safety
/// As for [`row`].
#[inline(always)]
pub(crate) unsafe fn row_mut<T>(values: &mut [T], index: usize, length: usize) -> &mut [T] {
    debug_assert!((index + 1) * length <= values.len());
    // SAFETY: the caller's promise.
    unsafe { values.get_unchecked_mut(index * length..index * length + length) }
}
