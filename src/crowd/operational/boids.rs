//! The boids of Chen et al. Each of five rules proposes a velocity, and a boid moves its own towards
//! their weighted mean. A rule with nothing to say proposes the velocity that the boid has.

use super::avoidance::{USUAL_RADIUS_M, keeping_right, without_braking};
use super::model::{BATCH, OperationalModel, steer_each};
use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Vec2, left_of, limit_length, unit};
use crate::scenario::models::BoidsParameters;

// The values that a scenario can set are in `scenario/models/boids.rs`. Those below are fixed, and were chosen by trial
// unless their comment names the paper.
/// The paper's step, for which `total_strength` is given.
const PAPER_STEP_S: f64 = 0.1;
/// The margin of the bounding circle of a vehicle.
const VEHICLE_MARGIN_M: f64 = 0.25;

#[derive(Clone)]
pub struct Boids {
    parameters: BoidsParameters,
    view_cos: f64,
    response: f64,
}

/// What each rule proposes.
#[derive(Clone, Default)]
struct Proposals {
    avoid: Option<Vec2>,
    approach: Option<Vec2>,
    align: Option<Vec2>,
    obstacle: Option<Vec2>,
    goal: Vec2,
}

/// The sums over the neighbourhood.
#[derive(Default)]
struct Flock {
    count: f64,
    offsets: Vec2,
    velocities: Vec2,
}

/// The vector that goes with the least of some measure.
#[derive(Default)]
struct Least(Option<(f64, Vec2)>);

impl Least {
    fn offer(&mut self, measure: f64, vector: Vec2) {
        self.0 = self.0.filter(|known| known.0 <= measure).or(Some((measure, vector)));
    }
}

/// The paper's test of a course against a bounding circle: k, the distance along the course to the
/// closest approach, if t, the distance from the centre there, is less than the radius.
fn collision(offset: Vec2, course: Vec2, radius: f64) -> Option<f64> {
    let k = offset.dot(&unit(course));
    (k > 0.0 && offset.norm_squared() - k * k < radius * radius).then_some(k)
}

/// The sum of those that there are.
fn either(a: Option<Vec2>, b: Option<Vec2>) -> Option<Vec2> {
    a.into_iter().chain(b).reduce(|a, b| a + b)
}

impl Boids {
    pub fn new(parameters: BoidsParameters, dt: f64, _seed: u64) -> Self {
        let response = 1.0 - libm::pow(1.0 - parameters.total_strength, dt / PAPER_STEP_S);
        Self { parameters, view_cos: libm::cos(parameters.view_angle / 2.0), response }
    }

    /// Away from the nearest thing, by its distance times how far it is inside the avoidance radius.
    /// `touching` is the distance at a touch between bodies of the usual size.
    fn keep_off(&self, nearest: &Least, touching: f64, wanted_gap: f64) -> Option<Vec2> {
        let (gap, offset) = nearest.0.filter(|&(gap, _)| gap < wanted_gap)?;
        Some(-unit(offset) * ((touching + gap).max(0.0) * (wanted_gap - gap) * self.parameters.avoidance_gain))
    }

    /// Offers the velocity that steers round `other`, measured by the time to collision, if one is due.
    fn steer_round(&self, me: &Agent, other: &Neighbour, margin: f64, soonest: &mut Least) {
        let course = me.velocity - other.velocity;
        let offset = keeping_right(other.offset, me.heading);
        let radius = me.radius + other.radius + margin;
        let Some(ahead) = collision(offset, course, radius) else { return };
        let time = (ahead - radius).max(0.0) / course.norm();
        if time < self.parameters.collision_time {
            let aside = left_of(unit(course)) * -course.perp(&offset).signum();
            soonest.offer(time, me.velocity + aside * (self.parameters.goal_gain * course.norm().min(me.speed)));
        }
    }

    /// Cohesion and alignment.
    fn flocking(&self, flock: &Flock) -> (Option<Vec2>, Option<Vec2>) {
        let mean = |sum: Vec2| (flock.count > 0.0).then(|| sum / flock.count);
        (mean(flock.offsets * self.parameters.approach_gain), mean(flock.velocities))
    }

    fn blend(&self, velocity: Vec2, proposals: &Proposals, limit: f64) -> Vec2 {
        let weights = &self.parameters;
        let rules = [
            (weights.avoidance_strength, proposals.avoid),
            (weights.approach_strength, proposals.approach),
            (weights.align_strength, proposals.align),
            (weights.obstacle_strength, proposals.obstacle),
            (weights.goal_strength, Some(proposals.goal)),
        ];
        let sum: Vec2 = rules.iter().map(|&(weight, proposal)| proposal.unwrap_or(velocity) * weight).sum();
        let mean = sum / rules.iter().map(|&(weight, _)| weight).sum::<f64>();
        limit_length(velocity.lerp(&mean, self.response), limit)
    }

    fn velocity(&self, me: &Agent, env: &Environment) -> Vec2 {
        let BoidsParameters { view_distance, avoidance_gap, obstacle_gap, collision_time, goal_gain, .. } =
            self.parameters;
        let gap_to = |other: &Neighbour| other.offset.norm() - me.radius - other.radius;
        let desired = env.desired_velocity(me);
        let mut flock = Flock::default();
        let mut nearest = Least::default();
        let mut soonest = Least::default();
        env.people_near(me, view_distance, |other| {
            if other.offset.dot(&me.heading) >= self.view_cos * other.offset.norm() && env.sees(me, &other) {
                flock.count += 1.0;
                flock.offsets += other.offset;
                flock.velocities += other.velocity;
                nearest.offer(gap_to(&other), keeping_right(other.offset, desired.way));
                self.steer_round(me, &other, 0.0, &mut soonest);
            }
        });
        let avoid = either(self.keep_off(&nearest, 2.0 * USUAL_RADIUS_M, avoidance_gap), soonest.0.map(|it| it.1));

        let mut nearest = Least::default();
        let mut soonest = Least::default();
        if let Some(point) = env.walls.nearest(me.position, me.radius + obstacle_gap) {
            nearest.offer((point - me.position).norm() - me.radius, point - me.position);
        }
        env.vehicles_near(me, view_distance + env.vehicle_grid.fastest * collision_time, |vehicle, _| {
            nearest.offer(gap_to(&vehicle), vehicle.offset);
            self.steer_round(me, &vehicle, VEHICLE_MARGIN_M, &mut soonest);
        });
        let off = self.keep_off(&nearest, USUAL_RADIUS_M, obstacle_gap).map(|off| without_braking(off, desired.way));
        let obstacle = either(off, soonest.0.map(|it| it.1));

        let (approach, align) = self.flocking(&flock);
        let goal = desired.way * (desired.speed * goal_gain);
        self.blend(me.velocity, &Proposals { avoid, approach, align, obstacle, goal }, desired.speed)
    }
}

impl OperationalModel for Boids {
    fn steer(&self, index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], env: &Environment) {
        steer_each(index, batch, velocities, |me| self.velocity(me, env));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::operational::model::assert_near;

    fn model(dt: f64) -> Boids {
        Boids::new(BoidsParameters { avoidance_gain: 50.0, total_strength: 0.1, ..Default::default() }, dt, 0)
    }

    #[test]
    fn the_collision_test_gives_the_answer_of_the_papers_example() {
        // P = (1, 1), C = (3, 3), r = 0.5 and V = (1, 1): k is 2.828 and t is 0.
        assert!((collision(Vec2::new(2.0, 2.0), Vec2::new(1.0, 1.0), 0.5).unwrap() - 2.828).abs() < 1e-3);
        assert_eq!(collision(Vec2::new(2.0, 0.6), Vec2::x(), 0.5), None);
        assert_eq!(collision(Vec2::new(-2.0, 0.0), Vec2::x(), 0.5), None);
    }

    #[test]
    fn the_rules_give_the_papers_velocities() {
        // In its units, someone 30 away within a radius of 50 gives 30 * 20 = 600, which is 12 m/s.
        let nearest = Least(Some((0.2, Vec2::new(0.6, 0.0))));
        assert_near(model(0.1).keep_off(&nearest, 0.4, 0.6).unwrap(), -12.0, 0.0);
        assert_eq!(model(0.1).keep_off(&nearest, 0.4, 0.1), None);
        let flock = Flock { count: 2.0, offsets: Vec2::new(2.0, 1.0), velocities: Vec2::new(1.0, -1.0) };
        let (approach, align) = model(0.1).flocking(&flock);
        assert_near(approach.unwrap(), 0.1, 0.05);
        assert_near(align.unwrap(), 0.5, -0.5);
    }

    #[test]
    fn the_new_velocity_is_a_weighted_mean_with_a_limit_on_its_length() {
        // The weights add up to 3.6: 0.9 * (1, 0) + 0.1 * (2.3 * (1, 0) + 0.3 * (0, -1) + (0, 3)) / 3.6.
        let proposals = Proposals { align: Some(-Vec2::y()), goal: Vec2::y() * 3.0, ..Default::default() };
        assert_near(model(0.1).blend(Vec2::x(), &proposals, 2.0), 0.963_89, 0.075);
        let backwards = Proposals { goal: Vec2::x() * -9.0, ..Default::default() };
        assert_near(model(0.1).blend(-Vec2::x(), &backwards, 1.0), -1.0, 0.0);
        assert!((model(0.2).response - 0.19).abs() < 1e-12);
    }
}
