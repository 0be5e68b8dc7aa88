//! `crowdloop find`: the search for a small scene that breaks a planner.
//!
//! A [`scene::Scene`] lists every person of one episode. `proposal` draws scenes by the cross-entropy method, `failure`
//! says what one missed, `fairness` whether that counts, `shrink` makes it small, and `scene_file` writes it. `run` holds
//! these together.

mod failure;
mod fairness;
mod find;
mod findings;
mod meetings;
mod motion_log;
mod objectives;
mod outputs;
mod proposal;
mod restart;
mod run;
mod sampling;
mod scene;
mod scene_file;
mod shrink;
mod simplify;
mod space;
mod trials;

pub use find::Find;
pub use findings::{FindResult, Finding};
#[cfg(feature = "ros")]
pub(crate) use motion_log::MotionLog;
pub(crate) use run::{FindArgs, search};
pub(crate) use trials::InProcess;
#[cfg(feature = "ros")]
pub(crate) use trials::{Played, Player};
