//! `dpc` with what its lidar sees.

use crowdloop::{Scenario, Setting};

use crate::episode::{run, setting, watch};

const ALONE: &str = "robots.0.dpc.perception=lidar";
const WITHOUT: &str = "robots.0.dpc.perception=tracks";
/// A tracker that reports nobody in time.
const NO_TRACKER: &str = "robots.0.sensors.tracker.range=0.1";

const HALL: &str = "
duration: 60
walls: [[[0, 0], [14, 0], [14, 10], [0, 10], [0, 0]]]
places: {west: {exit: [[0.3, 4], [0.3, 6]]}}
robots: [{start: [2, 5, 0], goal: [13, 5]}]";

#[test]
fn on_the_lidar_alone_it_avoids_somebody_who_does_not_look() {
    let walker = "people=[{at: [[12, 5]], do: [go: west], reactions: {unaware: 1}}]";
    assert!(run(&setting(HALL, &[walker, NO_TRACKER, ALONE]), 1).is_clean_arrival());
    assert!(run(&setting(HALL, &[walker, NO_TRACKER, WITHOUT]), 1).touched_anything);
}

#[test]
fn it_goes_round_a_pallet_that_the_map_lacks() {
    let pallet = "unmapped_walls=[[[7, 4.4], [8, 4.4], [8, 5.6], [7, 5.6], [7, 4.4]]]";
    assert!(run(&setting(HALL, &[pallet]), 1).is_clean_arrival());
    assert!(run(&setting(HALL, &[pallet, WITHOUT]), 1).touched_a_wall);
}

#[test]
fn on_the_lidar_alone_it_passes_scenarios_of_the_standard_suite() {
    for name in ["frontal_approach", "blind_corner", "perpendicular_traffic"] {
        let scenario = Scenario::load(format!("standard@2/{name}"), &[ALONE.into()]);
        let end = run(&scenario.and_then(Setting::new).unwrap(), 1);
        assert!(end.time_to_goal.is_some() && !end.drove_into_somebody && !end.touched_a_wall, "{name}: {end:?}");
    }
}

#[test]
fn it_slows_beside_an_opening_from_which_somebody_could_step_out() {
    let least_speed = |wall: &str| {
        let walls = format!("walls=[[[0, 0], [14, 0], [14, 5.8], [0, 5.8], [0, 0]], {wall}]");
        let mut least = f64::INFINITY;
        let end = watch(&setting(HALL, &[&walls]), 1, |simulation, _| {
            let motion = simulation.robots()[0].motion();
            if (5.0..10.0).contains(&motion.pose.position.x) {
                least = least.min(motion.speed);
            }
        });
        assert!(end.is_clean_arrival());
        least
    };
    let closed = least_speed("[[0, 4.2], [14, 4.2]]");
    let open = least_speed("[[0, 4.2], [7, 4.2], [7, 0]], [[8.5, 0], [8.5, 4.2], [14, 4.2]]");
    assert!(closed > 0.99 && open < 0.9, "{closed} {open}");
}
