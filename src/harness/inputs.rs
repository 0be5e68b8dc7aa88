//! The files that a test reads, which none of its outputs may replace.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::planners::Planners;
use crate::evaluation::{Job, Sweep};

pub fn files_read_by(sweep: &Sweep, planners: &Planners) -> BTreeSet<PathBuf> {
    let named = sweep.inputs().into_iter().chain(planners.file()).map(PathBuf::from);
    let settings = (0..sweep.case_count()).map(|case| sweep.setting(Job { case, seed: 0 }));
    named.chain(settings.flat_map(|setting| setting.scenario().files())).collect()
}
