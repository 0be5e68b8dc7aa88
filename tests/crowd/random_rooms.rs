//! In any building in which every errand can be done, everybody finishes and leaves, under every model.
//!
//! `CROWDLOOP_ROOMS=10000 cargo test --release --test crowd random_rooms` tries more buildings than CI does, and
//! `CROWDLOOP_ROOMS=500..600` other ones. Each failure leaves its scenario in a folder that it names.

use rayon::prelude::*;

use crate::building::Building;
use crate::common::{time_to_empty, try_start};

const USUAL_COUNT: u64 = 70;

/// What went wrong in the building with this seed, under the model whose turn it is.
fn failure(seed: u64) -> Option<String> {
    let models = crowdloop::crowd_models();
    let folder = tempfile::tempdir().unwrap();
    let model = &models[seed as usize % models.len()];
    let yaml = format!("seed: {seed}\nmodel: {model}\n{}", Building::new(seed).scenario(folder.path()));
    let fault = match try_start(&yaml, &[], seed) {
        Err(error) => error.to_string(),
        Ok(mut simulation) => {
            while !simulation.is_over() {
                simulation.step();
            }
            (simulation.people().present > 0).then(|| format!("{:?}", simulation.people()))?
        }
    };
    let file = folder.keep().join("room.yaml");
    std::fs::write(&file, yaml).unwrap();
    Some(format!("{seed}, {model}, {}: {fault}", file.display()))
}

#[test]
fn everybody_finishes_and_leaves() {
    let wanted = std::env::var("CROWDLOOP_ROOMS").unwrap_or(USUAL_COUNT.to_string());
    let (first, end) = wanted.split_once("..").unwrap_or(("0", &wanted));
    let seeds: std::ops::Range<u64> = first.parse().unwrap()..end.parse().unwrap();
    let failures: Vec<String> = seeds.into_par_iter().filter_map(failure).inspect(|line| println!("{line}")).collect();
    assert!(failures.is_empty(), "{} buildings never emptied", failures.len());
}

#[test]
fn somebody_who_is_pressed_against_a_parked_robot_by_a_companion_gets_free() {
    assert_eq!(failure(1_012_531), None);
}

/// The seconds that it takes the building with this seed to empty.
fn time_in(seed: u64, model: &str) -> f64 {
    let folder = tempfile::tempdir().unwrap();
    time_to_empty(&Building::new(seed).scenario(folder.path()), &[&format!("model={model}")], seed)
}

#[test]
fn somebody_who_is_shut_in_behind_seated_companions_asks_them_for_room() {
    assert!(time_in(2_038_456, "potential") < 200.0);
}

#[test]
fn somebody_who_is_wedged_between_a_wall_and_a_parked_robot_backs_out() {
    assert!(time_in(2_005_751, "potential") < 200.0);
}

#[test]
fn somebody_who_walks_into_the_gaps_behind_two_parked_robots_goes_round_one() {
    assert!(time_in(2_082_610, "anticipation") < 400.0);
}
