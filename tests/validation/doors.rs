//! Bottlenecks.

use crate::common::data;
use crate::tracks::{Tracks, mean, rows};

/// With nobody through for this long, a door has clogged.
const CLOG_S: f64 = 5.0;

/// The Wuppertal bottleneck of 0.5 m, with `people` before it.
pub fn narrow(people: &str) -> String {
    format!(
        "duration: 150
walls:
  - [[-0.25, -1.1], [-0.25, -0.15], [-0.4, 0], [-2.8, 0], [-2.8, 6.7], [2.8, 6.7], [2.8, 0], [0.4, 0], [0.25, -0.15], [0.25, -1.1]]
  - [[-0.25, -1.1], [-3, -1.1], [-3, -2], [3, -2], [3, -1.1], [0.25, -1.1]]
places: {{out: {{exit: [[-3, -1.7], [3, -1.7]]}}}}
people: [{{{people}, do: [go: out]}}]"
    )
}

pub const LIKE_THE_MEASURED: &str = "count: 75, area: [[-2.6, 0.2], [2.6, 0.2], [2.6, 6], [-2.6, 6]]";

fn assert_measured_flow(yaml: &str, overrides: &[&str], seeds: u64) {
    let flow = mean((1..=seeds).map(|seed| {
        let tracks = Tracks::of(yaml, overrides, seed, 0.1);
        let pause = tracks.longest_pause();
        assert!(pause < CLOG_S, "seed {seed} {overrides:?}: nobody gets through for {pause} s");
        tracks.flow()
    }));
    assert!((flow / 1.16 - 1.0).abs() < 0.1, "{overrides:?}: {flow} people/s");
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn the_measured_crowd_passes_the_narrow_bottleneck_at_the_measured_rate() {
    let data = data();
    let recorded = rows(data.join("trajectories/juelich/bottleneck_050/040_c_56_h-.txt"));
    let starts: Vec<[f64; 2]> = recorded.iter().filter(|row| row[1] == 0.0).map(|row| [row[2], row[3]]).collect();
    assert_measured_flow(&narrow(&format!("at: {starts:?}")), &[], 20);
}

#[test]
fn the_narrow_bottleneck_flows_alike_at_any_time_step() {
    for time_step in ["time_step=0.02", "time_step=0.05", "time_step=0.1"] {
        assert_measured_flow(&narrow(LIKE_THE_MEASURED), &[time_step], 4);
    }
}

/// A crowd at 2.5 people/m², 1 m before a door in a wall that is `thickness` thick.
pub fn door(width: f64, thickness: f64) -> String {
    let jamb = width / 2.0;
    let half = width / 2.0 + 3.0;
    let count = (50.0 + 50.0 * width) as u32;
    let depth = 1.0 + f64::from(count) / 2.5 / (2.0 * half);
    format!(
        "duration: 150
walls:
  - [[-{jamb}, -{thickness}], [-{jamb}, 0], [-{half}, 0], [-{half}, {depth}], [{half}, {depth}], [{half}, 0], [{jamb}, 0], [{jamb}, -{thickness}]]
  - [[-{jamb}, -{thickness}], [-{half}, -{thickness}], [-{half}, -5], [{half}, -5], [{half}, -{thickness}], [{jamb}, -{thickness}]]
places: {{out: {{exit: [[-{half}, -4], [{half}, -4]]}}}}
people: [{{count: {count}, area: [[-{half}, 1], [{half}, 1], [{half}, {depth}], [-{half}, {depth}]], do: [go: out]}}]"
    )
}

#[test]
fn flow_grows_in_proportion_to_a_doors_width() {
    for width in [0.8, 1.2, 2.0, 4.0] {
        let flow = mean((1..=4).map(|seed| Tracks::of(&door(width, 0.5), &[], seed, 0.1).flow())) / width;
        assert!((2.0..=2.5).contains(&flow), "{width} m: {flow} people/s a metre");
    }
}

/// Where a crowd stands before a door in the middle of a long wall.
#[derive(Clone, Copy, Debug)]
pub enum Standing {
    /// Along the wall to both sides, 6 m deep.
    AllRound,
    /// In a square on one side of the door.
    OnOneSide,
}

/// People a second and a metre.
pub fn flow_from(standing: Standing, width: f64, seed: u64) -> f64 {
    let jamb = width / 2.0;
    let count = (60.0 + 60.0 * width) as u32;
    let floor = f64::from(count) / 2.8;
    let (left, right, depth) = match standing {
        Standing::AllRound => (-floor / 12.0, floor / 12.0, 7.0),
        Standing::OnOneSide => (0.0, floor.sqrt(), 1.0 + floor.sqrt()),
    };
    let yaml = format!(
        "duration: 150
walls: [[[-{jamb}, -0.5], [-{jamb}, 0], [-14, 0], [-14, 15], [14, 15], [14, 0], [{jamb}, 0], [{jamb}, -0.5], [14, -0.5], [14, -7], [-14, -7], [-14, -0.5], [-{jamb}, -0.5]]]
places: {{out: {{exit: [[-9, -6], [9, -6]]}}}}
people: [{{count: {count}, area: [[{left}, 1], [{right}, 1], [{right}, {depth}], [{left}, {depth}]], do: [go: out]}}]"
    );
    Tracks::of(&yaml, &[], seed, 0.2).flow() / width
}

#[test]
fn the_flow_a_metre_is_the_same_however_the_crowd_stands() {
    for standing in [Standing::AllRound, Standing::OnOneSide] {
        for width in [0.8, 2.0, 4.0, 6.0] {
            let flow = mean((1..=3).map(|seed| flow_from(standing, width, seed)));
            assert!((2.0..=2.5).contains(&flow), "{standing:?}, {width} m: {flow} people/s a metre");
        }
    }
}

#[test]
fn a_door_wide_enough_to_pass_for_two_corners_is_still_used_in_full() {
    let flow = Tracks::of(&door(9.0, 0.5), &[], 1, 0.1).flow() / 9.0;
    // The most that the measured corridor passes.
    assert!(flow > 2.89 / 1.8, "{flow} people/s a metre");
}

#[test]
fn two_who_reach_a_narrow_gate_abreast_do_not_clog_it() {
    for (width, seed) in [0.5, 0.55, 0.6, 0.7].into_iter().cycle().zip(1..=60) {
        let tracks = Tracks::of(&door(width, 0.2), &[], seed, 0.5);
        assert!(tracks.emptied.is_finite() && tracks.longest_pause() < CLOG_S, "{width} m, seed {seed}");
    }
}
