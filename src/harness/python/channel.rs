//! The way to a Python interpreter that holds a planner.

use crate::harness::interrupt::Interrupt;

/// Carries requests to `crowdloop._host.Host`, one at a time.
pub trait Channel: Send {
    /// The reply, or a clause that says why there is none. After an error the channel is not used again.
    fn exchange(&mut self, request: &[u8], interrupt: &Interrupt) -> Result<Vec<u8>, String>;
}
