//! What crosses the border: statuses and their messages, text, buffers and handles.

use std::{
    cell::RefCell,
    ffi::{CStr, c_char},
    mem::MaybeUninit,
    panic::{AssertUnwindSafe, catch_unwind},
};

use toolkit::{Error, InputError};

/// How a call ended. The first five are the exit codes of the `wavesmith` command. More may be added.
#[repr(i32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WavesmithStatus {
    /// It worked.
    Ok = 0,
    /// A file could not be written, a thread could not be started, or Wavesmith has a fault.
    Failed = 1,
    /// A file or a setting is at fault.
    BadInput = 2,
    /// It is proven that no level exists.
    Unsatisfiable = 3,
    /// The time or the budget ran out. A level may still exist.
    GaveUp = 4,
    /// There is more to do, so call again.
    Pending = 5,
    /// The task was cancelled.
    Cancelled = 6,
    /// A pointer is null, a number is out of range, or text is not UTF-8.
    BadArgument = 7,
    /// The buffer is too small, and was left alone.
    ShortBuffer = 8,
}

pub(crate) struct Fault(pub(crate) WavesmithStatus, pub(crate) String);

impl Fault {
    pub(crate) fn argument(message: impl Into<String>) -> Self {
        Self(WavesmithStatus::BadArgument, message.into())
    }

    pub(crate) fn pending() -> Self {
        Self(WavesmithStatus::Pending, String::new())
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Input(_) => WavesmithStatus::BadInput,
            Error::Unsatisfiable(_) => WavesmithStatus::Unsatisfiable,
            Error::GaveUp(_) => WavesmithStatus::GaveUp,
            _ => WavesmithStatus::Failed,
        };
        Self(status, error.to_string())
    }
}

impl From<InputError> for Fault {
    fn from(error: InputError) -> Self {
        Error::from(error).into()
    }
}

thread_local! {
    static LAST_ERROR: RefCell<String> = RefCell::default();
}

/// Copies the message of the latest call on this thread that failed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wavesmith_last_error(
    buffer: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> WavesmithStatus {
    // SAFETY: The caller keeps the library's contract.
    let filled = LAST_ERROR
        .try_with(|message| unsafe { fill_text(&message.borrow(), buffer, capacity, needed) });
    filled.map_or(WavesmithStatus::Failed, |filled| {
        filled.map_or_else(|fault| fault.0, |()| WavesmithStatus::Ok)
    })
}

/// Does `work`, keeps the message of any fault, and lets no panic out.
pub(crate) fn guarded(work: impl FnOnce() -> Result<(), Fault>) -> WavesmithStatus {
    let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref::<&str>().copied());
        Err(Fault(
            WavesmithStatus::Failed,
            format!("Wavesmith has a fault: {}", message.unwrap_or_default()),
        ))
    });
    let Err(Fault(status, message)) = result else { return WavesmithStatus::Ok };
    _ = LAST_ERROR.try_with(|last| last.replace(message));
    status
}

pub(crate) fn given<T>(argument: Option<T>, name: &str) -> Result<T, Fault> {
    argument.ok_or_else(|| Fault::argument(format!("`{name}` is null")))
}

/// Stores the handle that `make` gives at `out`, or null if that fails.
///
/// # Safety
/// `out` is null, or can be written to.
pub(crate) unsafe fn hand_out<T>(
    out: *mut *mut T,
    make: impl FnOnce() -> Result<T, Fault>,
) -> WavesmithStatus {
    // SAFETY: The caller says so, and it need not hold a value yet.
    let out = unsafe { out.cast::<MaybeUninit<*mut T>>().as_mut() };
    guarded(|| {
        let out = given(out, "out")?.write(std::ptr::null_mut());
        *out = Box::into_raw(Box::new(make()?));
        Ok(())
    })
}

/// # Safety
/// `text` is null, or ends in a zero.
pub(crate) unsafe fn text<'a>(text: *const c_char, name: &str) -> Result<&'a str, Fault> {
    given((!text.is_null()).then_some(()), name)?;
    // SAFETY: It is not null, and the caller says the rest.
    unsafe { CStr::from_ptr(text) }
        .to_str()
        .map_err(|_| Fault::argument(format!("`{name}` is not UTF-8")))
}

/// # Safety
/// `start` is null, or has that `length`.
pub(crate) unsafe fn list<'a, T>(
    start: *const T,
    length: usize,
    name: &str,
) -> Result<&'a [T], Fault> {
    if length == 0 {
        return Ok(&[]);
    }
    given((!start.is_null()).then_some(()), name)?;
    // SAFETY: It is not null, and the caller says the rest.
    Ok(unsafe { std::slice::from_raw_parts(start, length) })
}

/// # Safety
/// `buffer` is null or has that `capacity`, and `needed` is null or can be written to.
pub(crate) unsafe fn fill<T: Copy>(
    values: &[T],
    buffer: *mut T,
    capacity: usize,
    needed: *mut usize,
) -> Result<(), Fault> {
    if !needed.is_null() {
        // SAFETY: It is not null, and the caller says the rest.
        unsafe { needed.write(values.len()) };
    }
    if capacity < values.len() {
        return Err(Fault(
            WavesmithStatus::ShortBuffer,
            format!("the buffer holds {capacity}, and must hold {}", values.len()),
        ));
    }
    if !values.is_empty() {
        given((!buffer.is_null()).then_some(()), "buffer")?;
        // SAFETY: It is not null, it has room, and it is the caller's and so apart from `values`.
        unsafe { buffer.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    }
    Ok(())
}

/// # Safety
/// As for [`fill`].
pub(crate) unsafe fn fill_text(
    text: &str,
    buffer: *mut c_char,
    capacity: usize,
    needed: *mut usize,
) -> Result<(), Fault> {
    // SAFETY: The contract is the same.
    unsafe { fill(&[text.as_bytes(), &[0]].concat(), buffer.cast(), capacity, needed) }
}
