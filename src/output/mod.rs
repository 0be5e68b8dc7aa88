//! Files out: trajectories, pictures, recordings, JUnit and the HTML report.

pub(crate) mod exit_status;
mod file;
mod fixed_frames;
mod frame_log;
mod junit;
pub(crate) mod picture;
mod record;
mod report;
pub(crate) mod ros_constants;
mod run;
mod scenery;
mod suite;
pub(crate) mod text;
mod trajectories;

pub(crate) use file::{OutputFile, print, print_json, warn};
pub(crate) use fixed_frames::FixedFrame;
pub(crate) use frame_log::{FrameLog, Plan};
pub(crate) use record::Playback;
pub(crate) use report::{Replay, write_episode as write_episode_report};
pub(crate) use run::{RunOutputs, RunPaths};
pub(crate) use scenery::Scenery;
pub(crate) use suite::{SuiteOutputs, SuitePaths};
