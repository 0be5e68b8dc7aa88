//! How often a boid must expect to meet somebody: those who are predicted there, and those who will follow their lanes.

use super::prediction::PredictedBody;
use super::tuning::flight::*;
use crate::geometry::{Vec2, rotate, unit};
use crate::planner::flock::Boid;

/// People are this many standard deviations away when they no longer matter.
const KERNEL_SDS: f64 = 2.5;

/// The side that the crowd keeps to: 1 for the left and -1 for the right, which is assumed until they show otherwise.
pub fn kept_side(predictions: &[PredictedBody]) -> f64 {
    let walkers = || predictions.iter().filter(|body| body.gives_way && !body.is_standing);
    let mut pairs = 0.0;
    let mut leftward = 0.0;
    for walker in walkers() {
        let way = unit(walker.velocity);
        for oncoming in walkers().filter(|other| unit(other.velocity).dot(&way) < OPPOSITE_COSINE) {
            pairs += 1.0;
            leftward -= way.perp(&(oncoming.at(0.0) - walker.at(0.0))).signum();
        }
    }
    if leftward > LEFTWARD_SHARE * pairs + LEFTWARD_PAIRS { 1.0 } else { -1.0 }
}

/// Where a person may be at one time.
struct Presence {
    centre: Vec2,
    velocity: Vec2,
    /// The unit vector along their way, and the reciprocals of the standard deviations along and across it.
    axis: Vec2,
    per_metre: Vec2,
    /// Meetings for each metre of relative travel through its centre.
    weight: f64,
}

/// How often a boid must expect to meet somebody.
pub struct Meetings(Vec<Presence>);

impl Meetings {
    pub fn at(time: f64, predictions: &[PredictedBody], side: f64) -> Self {
        let mut all = Vec::new();
        for body in predictions.iter().filter(|body| body.gives_way) {
            let mut add = |centre: Vec2, along: f64, across: f64, share: f64| {
                let axis = if body.is_standing { Vec2::x() } else { unit(body.velocity) };
                let weight = share * 2.0 * body.contact / (std::f64::consts::TAU * along * across);
                all.push(Presence {
                    centre,
                    velocity: body.velocity,
                    axis,
                    per_metre: Vec2::new(1.0 / along, 1.0 / across),
                    weight,
                });
            };
            let spread = SPREAD_M + if body.is_standing { 0.0 } else { SPREAD_GROWTH_M_S * time };
            add(body.at(time), spread, spread, 1.0);
            if !body.is_standing {
                let aside = rotate(unit(body.velocity), Vec2::y()) * side * LANE_SHIFT_M;
                add(body.at(0.0) + aside, LANE_M, LANE_WIDTH_M, LANE_WEIGHT);
            }
        }
        Self(all)
    }

    /// Meetings a second. They grow with the relative speed, so going with a stream is cheap.
    pub fn rate(&self, boid: &Boid) -> f64 {
        let mut rate = 0.0;
        for presence in &self.0 {
            let offset = boid.position - presence.centre;
            let squared = Vec2::new(offset.dot(&presence.axis), presence.axis.perp(&offset))
                .component_mul(&presence.per_metre)
                .norm_squared();
            if squared < KERNEL_SDS * KERNEL_SDS {
                // A polynomial that is close to the normal density, and much quicker.
                let density = (1.0 - squared / (KERNEL_SDS * KERNEL_SDS)).powi(2);
                rate += presence.weight * density * (boid.velocity - presence.velocity).norm();
            }
        }
        rate
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Ten people walk east at `east_y`, and ten walk west at the opposite y.
    fn counterflow(east_y: f64) -> Vec<PredictedBody> {
        let lane = |sign: f64| (0..10).map(move |x| (Vec2::new(f64::from(x), sign * east_y), Vec2::new(sign, 0.0)));
        lane(1.0).chain(lane(-1.0)).map(|(position, velocity)| PredictedBody::walker(position, velocity)).collect()
    }

    #[test]
    fn the_side_is_the_one_that_the_crowd_keeps_to_and_else_the_right() {
        assert_eq!([counterflow(1.0), counterflow(-1.0), vec![]].map(|crowd| kept_side(&crowd)), [1.0, -1.0, -1.0]);
    }

    #[test]
    fn going_with_a_stream_brings_fewer_meetings_than_going_against_it() {
        let meetings = Meetings::at(1.0, &counterflow(-2.0), -1.0);
        let rate = |y: f64| meetings.rate(&Boid { position: Vec2::new(5.0, y), velocity: Vec2::new(0.8, 0.0) });
        // The relative speeds are 0.2 and 1.8 m/s.
        assert!((rate(2.0) / rate(-2.0) - 9.0).abs() < 1.0 && rate(9.0) == 0.0);
    }
}
