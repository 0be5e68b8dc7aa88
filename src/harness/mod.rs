//! The test harness: it runs episodes and suites to their verdicts, for the command and for a user's own program.

mod episode;
mod episode_result;
mod evaluator;
mod inputs;
mod interrupt;
mod planners;
mod play;
mod python;
mod suite;
mod suite_result;
mod suite_run;
mod threads;

pub use episode::Episode;
pub use episode_result::EpisodeResult;
pub use evaluator::Evaluator;
pub(crate) use inputs::files_read_by;
pub use interrupt::Interrupt;
pub(crate) use planners::Planners;
pub(crate) use play::{play, record_replay};
pub use python::{Channel, PythonPlanner, WorkerCommand, describe_robot};
pub use suite::Suite;
pub use suite_result::SuiteResult;
pub(crate) use suite_run::SuiteRun;
pub(crate) use threads::{thread_count, thread_pool};
