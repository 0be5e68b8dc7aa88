//! A simple planner that is sound in `hall.yaml`, and rare faults to plant in what it sees.

use crowdloop::{Command, Observation, Planner, Track, Vec2};

pub const HALL: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/planted/hall.yaml");

const SPEED_M_S: f64 = 1.0;
const RADIUS_M: f64 = 0.3;
const CLEARANCE_M: f64 = 0.5;
const HORIZON_S: f64 = 2.0;

/// What becomes of a track on its way to the planner.
pub type Fault = fn(&Observation, Track) -> Option<Track>;

pub const SOUND: Fault = |_, track| Some(track);

pub const FAULTS: [(&str, Fault); 9] = [
    ("Drops tracks above 1.8 m/s", |_, track| Some(track).filter(|it| it.velocity.norm() < 1.8)),
    ("Drops bodies under 0.18 m in radius", |_, track| Some(track).filter(|it| it.radius >= 0.18)),
    ("Takes anybody below 0.9 m/s for a static obstacle that the map has", |_, track| {
        Some(track).filter(|it| it.velocity.norm() >= 0.9 || it.age < 1.0)
    }),
    ("Is blind in a sector of 4 degrees", |observation, track| {
        let offset = observation.pose.to_local(track.position);
        Some(track).filter(|_| !(0.9..0.97).contains(&offset.y.atan2(offset.x)))
    }),
    ("Sees nobody along 2 m of its way", |observation, track| {
        Some(track).filter(|_| !(13.0..15.0).contains(&observation.pose.position.x))
    }),
    ("Loses two people who are within 1.5 m of each other", |observation, track| {
        let is_near = |other: &Track| other.id != track.id && (other.position - track.position).norm() < 1.5;
        Some(track).filter(|_| !observation.tracks.iter().any(is_near))
    }),
    // The search was developed without these three.
    ("Drops bodies over 0.26 m in radius", |_, track| Some(track).filter(|it| it.radius <= 0.26)),
    ("Mirrors the velocity of somebody who comes from the right at over 1.6 m/s", |_, mut track| {
        track.velocity.y *= if track.velocity.y > 1.6 { -1.0 } else { 1.0 };
        Some(track)
    }),
    ("Sees nobody from 9 s to 11 s after the start", |observation, track| {
        Some(track).filter(|_| !(9.0..11.0).contains(&observation.time))
    }),
];

/// It drives straight on, and stands while anybody ahead would come near if it did.
pub struct GivesWay(pub Fault);

impl Planner for GivesWay {
    fn plan(&mut self, observation: &Observation) -> Command {
        let heading = observation.pose.heading();
        let is_in_the_way = |track: Track| {
            let offset = track.position - observation.pose.position;
            let velocity: Vec2 = track.velocity - heading * SPEED_M_S;
            let time = (-offset.dot(&velocity) / velocity.norm_squared().max(1e-9)).clamp(0.0, HORIZON_S);
            offset.dot(&heading) > -RADIUS_M
                && (offset + velocity * time).norm() < RADIUS_M + track.radius + CLEARANCE_M
        };
        let must_wait = observation.tracks.iter().filter_map(|&track| self.0(observation, track)).any(is_in_the_way);
        Command::Twist { speed: if must_wait { 0.0 } else { SPEED_M_S }, yaw_rate: 0.0 }
    }
}
