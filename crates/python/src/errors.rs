//! Failures as exceptions, and Ctrl-C as one of them.

use std::time::{Duration, Instant};

use pyo3::{import_exception, prelude::*};
use wavesmith::Error;

import_exception!(wavesmith._errors, InputError);
import_exception!(wavesmith._errors, Unsatisfiable);
import_exception!(wavesmith._errors, GaveUp);

/// Each look takes the GIL, and may have to wait for it.
const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

pub(crate) fn raised(error: impl Into<Error>) -> PyErr {
    match error.into() {
        Error::Io(error) => error.into(),
        error @ Error::Input(_) => InputError::new_err(error.to_string()),
        error @ Error::Unsatisfiable(_) => Unsatisfiable::new_err(error.to_string()),
        error => GaveUp::new_err(error.to_string()),
    }
}

/// Does `work` without the GIL. It gets a function that says whether to go on, which a signal makes say no.
pub(crate) fn interruptible<T: Send>(
    py: Python,
    work: impl FnOnce(&mut dyn FnMut() -> bool) -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(|| {
        let mut looked = Instant::now();
        let mut signals = Ok(());
        let result = work(&mut || {
            if signals.is_ok() && looked.elapsed() > BETWEEN_LOOKS {
                signals = Python::attach(|py| py.check_signals());
                looked = Instant::now();
            }
            signals.is_ok()
        });
        signals.and(result.map_err(raised))
    })
}
