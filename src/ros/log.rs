//! ROS logging under the node's name.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

/// A warning that has a lasting cause is repeated this often.
const REPEAT_AFTER: Duration = Duration::from_secs(10);

pub static LOGGER: OnceLock<String> = OnceLock::new();

pub fn logger() -> &'static str {
    LOGGER.get().map_or("crowdloop", String::as_str)
}

/// r2r makes a C string of the text, and panics at a NUL in it.
macro_rules! log_as {
    ($level:ident, $($text:tt)*) => {
        r2r::$level!($crate::ros::log::logger(), "{}", format!($($text)*).replace('\0', " "))
    };
}

macro_rules! info {
    ($($text:tt)*) => { log_as!(log_info, $($text)*) };
}

macro_rules! warning {
    ($($text:tt)*) => { log_as!(log_warn, $($text)*) };
}

/// Keeps a warning from flooding the log.
#[derive(Debug, Default)]
pub struct Throttle(Option<Instant>);

impl Throttle {
    pub fn allows(&mut self) -> bool {
        let allows = self.0.is_none_or(|last| last.elapsed() >= REPEAT_AFTER);
        if allows {
            self.0 = Some(Instant::now());
        }
        allows
    }
}
