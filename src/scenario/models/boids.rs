//! The parameters of the `boids` model.
//!
//! The five `strength` weights of the rules are published. The other defaults were chosen by trial.

use std::f64::consts::{PI, TAU};

use super::declare::parameters;

parameters! {
    /// The boids of Chen et al. The weights are those of the paper's evacuation, in which 50 units are a metre.
    BoidsParameters {
        /// The radius of the neighbourhood, in metres.
        view_distance = 2.0, 0.5..=8.0;
        /// Its central angle, in radians.
        view_angle = 1.5 * PI, 0.1..=TAU;
        /// The gap to the nearest person below which a boid moves away, in metres.
        avoidance_gap = 0.35, 0.0..=3.0;
        /// The same for the nearest wall or machine.
        obstacle_gap = 0.2, 0.0..=3.0;
        /// The factor from distance times intrusion to the velocity away, in 1/(m s).
        avoidance_gain = 35.0, 0.0..=200.0;
        /// Seconds ahead that a collision is tested for, and steered round.
        collision_time = 1.5, 0.0..=5.0;
        /// The factor from the way to the flock's centre to the velocity towards it, in 1/s.
        approach_gain = 0.1, 0.0..=10.0;
        /// The velocity towards the goal, as a multiple of a person's own speed.
        goal_gain = 2.5, 1.0..=20.0;
        /// The weight of separation.
        avoidance_strength = 0.8, 0.0..=1.0;
        /// The weight of cohesion.
        approach_strength = 0.5, 0.0..=1.0;
        /// The weight of alignment.
        align_strength = 0.3, 0.0..=1.0;
        /// The weight of avoiding walls, robots and obstacles.
        obstacle_strength = 1.0, 0.0..=1.0;
        /// The weight of the goal.
        goal_strength = 1.0, 0.01..=1.0;
        /// The share of the velocity that the rules replace in a tenth of a second.
        total_strength = 0.4, 0.01..=0.99;
    }
}
