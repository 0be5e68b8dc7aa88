//! Simulated people and the recorded golf cart of the CITR clips.

use crowdloop::Kind;

use crate::common::{data, start};
use crate::recorded;
use crate::tracks::{Path, percentile};

const FRAME_RATE: f64 = 29.97;
/// A disc with the area of the cart's 2.2 m by 1.2 m.
const RADIUS_M: f64 = 0.92;

/// The clips in which the cart keeps above 2.3 m/s.
pub const FAST: [&str; 7] = [
    "back_interaction_01",
    "back_interaction_03",
    "bidirection_normal_driving_04",
    "bidirection_normal_driving_10",
    "front_interaction_01",
    "front_interaction_03",
    "unidirection_normal_driving_03",
];
pub const SLOW: [&str; 5] = [
    "bidirection_normal_driving_01",
    "bidirection_normal_driving_03",
    "unidirection_normal_driving_01",
    "unidirection_yeild_01",
    "unidirection_yeild_03",
];

/// The least distance of each person from the cart's centre.
#[derive(Default)]
pub struct Approaches {
    pub recorded: Vec<f64>,
    pub simulated: Vec<f64>,
    pub contacts: usize,
}

impl Approaches {
    /// Each person walks at their own mean speed, from their first to their last position.
    pub fn of(data: &std::path::Path, clips: &[&str], seed: u64) -> Self {
        let mut all = Self::default();
        for clip in clips {
            let [people_file, cart_file] =
                ["ped", "veh"].map(|who| data.join(format!("trajectories/citr/{clip}_traj_{who}_filtered.csv")));
            let people = recorded::paths(&people_file, FRAME_RATE, 1.0);
            let cart = &recorded::paths(&cart_file, FRAME_RATE, 1.0)[0];
            let nearest = |path: &Path| path.iter().zip(cart).map(|(a, b)| (a.1 - b.1).norm()).fold(99.0, f64::min);
            all.recorded.extend(people.iter().map(nearest));

            let duration = cart[cart.len() - 1].0;
            let length = |path: &Path| path.windows(2).map(|leg| (leg[1].1 - leg[0].1).norm()).sum::<f64>();
            let crowd = recorded::rebuilt(&people, |path| (length(path) / duration).to_string());
            let log = format!("{{file: {cart_file:?}, unit: m, frame_rate: {FRAME_RATE}}}");
            let yaml = format!("duration: {duration}\nrobots: [{{radius: {RADIUS_M}, recording: {log}}}]\n{crowd}");
            let mut simulation = start(&yaml, &[], seed);
            let mut least = vec![99.0_f64; people.len()];
            while !simulation.is_over() {
                simulation.step();
                let centre = simulation.robots()[0].body().position;
                for person in simulation.bodies().filter(|body| body.kind == Kind::Person) {
                    let least = &mut least[person.id as usize - 1];
                    *least = least.min((person.position - centre).norm());
                }
            }
            all.simulated.extend(least);
            all.contacts += simulation.robots()[0].contacts().len();
        }
        all
    }

    /// Simulated, and recorded.
    pub fn percentile(&self, percent: usize) -> [f64; 2] {
        [&self.simulated, &self.recorded].map(|distances| percentile(distances.iter().copied(), percent))
    }
}

#[test]
#[ignore = "needs CROWDLOOP_DATA"]
fn people_keep_as_far_from_a_fast_cart_as_recorded_and_none_is_touched() {
    let data = data();
    let approaches = Approaches::of(&data, &FAST, 1);
    for (percent, measured) in [(10, 1.75), (50, 2.53)] {
        let found = approaches.percentile(percent);
        assert!(found.iter().all(|metres| (metres / measured - 1.0).abs() <= 0.1), "percentile {percent}: {found:.2?}");
    }
    assert_eq!(approaches.contacts + Approaches::of(&data, &SLOW, 1).contacts, 0);
}
