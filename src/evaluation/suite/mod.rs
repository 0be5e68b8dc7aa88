//! Many episodes: which to run, what they add up to, and how two such results compare.

mod case_verdict;
mod compare;
mod dependence;
mod episode_record;
mod fingerprint;
mod journal;
mod merge;
mod names;
mod results;
mod sweep;

pub use case_verdict::CaseVerdict;
pub use compare::{Change, Comparison, Criteria};
pub use episode_record::EpisodeRecord;
pub use journal::{Journal, LIBRARY_FILE};
pub use results::Results;
pub use sweep::{Case, Job, Sweep, SweepArgs};
