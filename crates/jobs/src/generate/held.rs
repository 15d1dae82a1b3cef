use std::{ops::Deref, sync::Arc};

use super::GenerateJob;

/// A job as its generators and worlds hold it. Another language or a server cannot lend one.
#[derive(Clone, Debug)]
pub(super) enum Held<'a> {
    Borrowed(&'a GenerateJob),
    Shared(Arc<GenerateJob>),
}

impl Deref for Held<'_> {
    type Target = GenerateJob;

    fn deref(&self) -> &GenerateJob {
        match self {
            Self::Borrowed(job) => job,
            Self::Shared(job) => job,
        }
    }
}
