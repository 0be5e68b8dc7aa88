//! Scenes in which `crowdloop find` made `dpc` fail.

use crowdloop::Suite;

#[test]
fn dpc_passes_the_scenes_that_once_broke_it() {
    let suite = Suite::new([concat!(env!("CARGO_MANIFEST_DIR"), "/tests/planner/found")]);
    let result = suite.seeds(1).extra_runs(false).run().unwrap();
    assert!(result.passed() && result.episodes().count() >= 3, "{result}");
}
