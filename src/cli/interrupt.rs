//! Ctrl-C, as a request to stop at the next step and leave the files in order.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Error;

pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// Signals that follow the first do no more than it: `timeout` and shells often send two.
    pub fn watch() -> Result<Self, Error> {
        let interrupt = Self(Arc::default());
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, interrupt.0.clone()).map_err(|fault| Error::new("signals", fault))?;
        }
        Ok(interrupt)
    }

    /// Stops the work as a signal would.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn has_come(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
