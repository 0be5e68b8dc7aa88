//! A right-angled corner 3 m wide.

use crowdloop::Vec2;

use crate::common::data;
use crate::recorded;
use crate::tracks::{Path, Tracks, flow, mean, percentile, sorted};

/// One metre past the Juelich corner: people a second, and the 10th, 50th and 90th percentile of their metres from the
/// inner wall.
pub const MEASURED: [f64; 4] = [3.1, 0.47, 1.38, 2.44];
/// The inner corner is the origin. People come from +x, and turn right towards +y.
const WALLS: &str = "[[[0, 11], [0, 0], [11, 0], [11, -3], [-3, -3], [-3, 11]]]";

/// The same figures as [`MEASURED`].
fn past_the_corner(paths: &[Path]) -> [f64; 4] {
    let crossing = |path: &Path| path.iter().copied().find(|(_, p)| p.y > 1.0);
    let crossings: Vec<(f64, Vec2)> = paths.iter().filter_map(crossing).collect();
    let from_wall = |percent| percentile(crossings.iter().map(|(_, p)| -p.x), percent);
    [flow(&sorted(crossings.iter().map(|crossing| crossing.0))), from_wall(10), from_wall(50), from_wall(90)]
}

/// 60 people start in the corridor at 2.2 people/m², and make for an exit across its whole width.
pub fn released_crowd(seed: u64) -> [f64; 4] {
    let yaml = format!(
        "duration: 100\nwalls: {WALLS}\nplaces: {{out: {{exit: [[-3, 11], [0, 11]]}}}}
people: [{{count: 60, area: [[2, 0], [11, 0], [11, -3], [2, -3]], do: [go: out]}}]"
    );
    past_the_corner(&Tracks::of(&yaml, &[], seed, 0.1).paths())
}

fn recorded_run(data: &std::path::Path) -> Vec<Path> {
    recorded::paths(&data.join("trajectories/juelich/corner/traj.txt"), 16.0, 1.0)
}

/// People come as recorded. They are not told where across the width to leave.
pub fn rebuilt_run(data: &std::path::Path, seed: u64) -> [f64; 4] {
    let person = |path: &Path| {
        let (start, p) = path[0];
        format!("  - {{at: [[{}, {}]], start: {start}, do: [go: out]}}\n", p.x, p.y.clamp(-2.79, -0.21))
    };
    let people: String = recorded_run(data).iter().map(person).collect();
    let yaml =
        format!("duration: 100\nwalls: {WALLS}\nplaces: {{out: {{exit: [[-3, 5], [0, 5]]}}}}\npeople:\n{people}");
    past_the_corner(&Tracks::of(&yaml, &[], seed, 0.1).paths())
}

/// The flow, the median and the width that people take up are within 10 % of the measured ones.
fn assert_as_measured(run: impl Fn(u64) -> [f64; 4]) {
    let runs: Vec<[f64; 4]> = (1..=40).map(run).collect();
    let found = [0, 1, 2, 3].map(|figure| mean(runs.iter().map(|run| run[figure])));
    let [ours, theirs] = [found, MEASURED].map(|[flow, inner, median, outer]| [flow, median, outer - inner]);
    assert!((0..3).all(|figure| (ours[figure] / theirs[figure] - 1.0).abs() <= 0.1), "{found:.2?}");
}

#[test]
fn a_crowd_takes_a_corner_across_its_width_at_the_measured_rate() {
    assert_as_measured(released_crowd);
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn so_do_people_who_come_as_recorded() {
    let data = data();
    assert_as_measured(|_| past_the_corner(&recorded_run(&data)));
    assert_as_measured(|seed| rebuilt_run(&data, seed));
}
