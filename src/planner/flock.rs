//! The flock and its five rules, after section III of Espelosín, Acosta and Hamilton.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use super::DpcParameters;
use super::free_space::FreeSpace;
use super::local_planner::PlanningContext;
use super::tuning::flock::*;
use crate::geometry::{Vec2, direction, limit_length, unit};
use crate::random::Stream;

#[derive(Clone, Copy, Debug)]
pub struct Boid {
    pub position: Vec2,
    pub velocity: Vec2,
}

/// What a boid avoids.
#[derive(Clone, Copy, Debug)]
pub struct BoidObstacle {
    pub position: Vec2,
    pub velocity: Vec2,
}

/// The boids, oldest first.
pub struct ParticleFlock {
    boids: VecDeque<Boid>,
    stream: Stream,
    /// The fraction of a boid that is left over from the last spawning.
    due: f64,
}

impl Default for ParticleFlock {
    fn default() -> Self {
        Self { boids: VecDeque::new(), stream: Stream::new(0, "flock", &[]), due: 0.0 }
    }
}

/// Alignment, separation and cohesion (equations 2 and 3), weighted. All lengths are in the flock's scale.
pub fn flocking(boid: &Boid, mates: impl Iterator<Item = Boid>, target: Vec2, p: &DpcParameters) -> Vec2 {
    let squared = |radius: f64| radius * radius;
    let widest = squared(p.alignment_radius.max(p.separation_radius).max(p.cohesion_radius));
    let [mut aligned, mut apart, mut together] = [(Vec2::zeros(), 0.0); 3];
    for mate in mates {
        let offset = mate.position - boid.position;
        let distance = offset.norm_squared();
        if distance < widest {
            let add = |sum: &mut (Vec2, f64), radius: f64, term: Vec2, weight: f64| {
                let counts = f64::from(u8::from(distance < squared(radius)));
                *sum = (sum.0 + term * counts, sum.1 + weight * counts);
            };
            add(&mut aligned, p.alignment_radius, mate.velocity, 1.0);
            // As printed, equation 3 attracts.
            add(&mut apart, p.separation_radius, -offset, distance.max(LEAST_SQUARED_DISTANCE));
            add(&mut together, p.cohesion_radius, offset, 1.0);
        }
    }
    if (target - boid.position).norm_squared() < squared(p.cohesion_radius) {
        together = (target - boid.position, 1.0);
    }
    let rule = |(sum, weight): (Vec2, f64)| if weight > 0.0 { sum / weight - boid.velocity } else { Vec2::zeros() };
    rule(aligned) * p.alignment_weight + rule(apart) * p.separation_weight + rule(together) * p.cohesion_weight
}

/// The fifth rule, weighted. `way` is the unit vector towards the target.
pub fn avoidance(boid: &Boid, obstacles: impl Iterator<Item = BoidObstacle>, way: Vec2, p: &DpcParameters) -> Vec2 {
    let mut sum = Vec2::zeros();
    let mut weight = 0.0;
    for obstacle in obstacles {
        let offset = obstacle.position - boid.position;
        if offset.norm_squared() >= p.avoidance_radius * p.avoidance_radius {
            continue;
        }
        let towards = unit(offset);
        if towards.dot(&unit(boid.velocity)) < LEAST_COSINE_IN_VIEW {
            continue;
        }
        let will_cross = obstacle.velocity.dot(&towards) <= obstacle.velocity.dot(&way);
        if will_cross {
            let is_in_front = towards.dot(&way) >= libm::cos(p.avoidance_angle);
            sum += if is_in_front { -obstacle.velocity } else { obstacle.velocity };
        }
        sum -= offset;
        weight += offset.norm_squared().max(LEAST_SQUARED_DISTANCE);
    }
    if weight > 0.0 { (sum / weight - boid.velocity) * p.avoidance_weight } else { Vec2::zeros() }
}

impl ParticleFlock {
    pub fn positions(&self) -> impl Iterator<Item = Vec2> {
        self.boids.iter().map(|boid| boid.position)
    }

    /// Adds boids at the vehicle, flying in random directions. The oldest are removed when there are more than `most`.
    pub fn spawn(&mut self, context: &PlanningContext, births: f64, most: usize) {
        let speed = context.parameters.boid_speed * context.model.scale();
        self.due = (self.due + births).min(most as f64);
        while self.due >= 1.0 {
            self.due -= 1.0;
            let velocity = direction(self.stream.uniform(0.0, TAU)) * speed;
            self.boids.push_back(Boid { position: context.state.position, velocity });
        }
        self.boids.drain(..self.boids.len().saturating_sub(most));
    }

    /// Moves the flock by equation 1, and removes the boids that are at the target.
    /// `attraction` gives the fourth rule at a position, in the flock's scale.
    pub fn advance(
        &mut self,
        context: &PlanningContext,
        free_space: &FreeSpace,
        dt: f64,
        attraction: impl Fn(Vec2) -> Vec2,
    ) {
        let p = context.parameters;
        let scale = context.model.scale();
        let target = context.task.point;
        let Some(bounds) = crate::geometry::Rect::around(self.positions()) else { return };
        let bounds = bounds.grown(p.avoidance_radius * scale);
        let near = context.neighbours.iter().filter(|body| body.is_present() && bounds.contains(body.position));
        let obstacles: Vec<BoidObstacle> = near
            .map(|body| BoidObstacle { position: body.position / scale, velocity: body.velocity / scale })
            .collect();
        let scaled: Vec<Boid> = self
            .boids
            .iter()
            .map(|boid| Boid { position: boid.position / scale, velocity: boid.velocity / scale })
            .collect();
        for (index, boid) in self.boids.iter_mut().enumerate() {
            let own = &scaled[index];
            let pull = attraction(boid.position);
            let mates = scaled[..index].iter().chain(&scaled[index + 1..]).copied();
            let force = flocking(own, mates, target / scale, p)
                + pull * p.attraction_weight
                + avoidance(own, obstacles.iter().copied(), unit(pull), p);
            boid.velocity = limit_length(own.velocity + force * dt, p.boid_speed) * scale;
            boid.move_along_walls(free_space, dt);
        }
        let arrived = context.task.near_enough.max(ARRIVAL_SCALES * scale);
        self.boids.retain(|boid| (boid.position - target).norm_squared() > arrived * arrived);
    }
}

impl Boid {
    /// Flies on for `dt`, keeping to where the robot fits and sliding along what is in the way.
    pub fn move_along_walls(&mut self, free_space: &FreeSpace, dt: f64) {
        let walls = &free_space.clearance;
        let mut left = dt;
        for _ in 0..2 {
            let speed = self.velocity.norm();
            let way = unit(self.velocity);
            let radius =
                (free_space.radius + 2.0 * free_space.margin).min(walls.at(self.position) - WALL_SLACK_M).max(0.0);
            let run = walls.free_run(self.position, way, speed * left, radius);
            self.position += way * run;
            if run >= speed * left {
                return;
            }
            left -= run / speed;
            let away = walls.away(self.position);
            self.velocity -= away * (REBOUND_FACTOR * self.velocity.dot(&away).min(0.0));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn boid(x: f64, y: f64, vx: f64, vy: f64) -> Boid {
        Boid { position: Vec2::new(x, y), velocity: Vec2::new(vx, vy) }
    }

    #[test]
    fn the_flocking_rules_match_their_equations() {
        let own = boid(0.0, 0.0, 1.0, 0.0);
        let far = Vec2::new(50.0, 0.0);
        let mates = [boid(0.5, 0.0, 0.0, 1.0), boid(0.0, 0.5, 1.0, 1.0), boid(9.0, 0.0, 5.0, 5.0)];
        let only = |[alignment_weight, separation_weight, cohesion_weight]: [f64; 3], target| {
            let p = DpcParameters { alignment_weight, separation_weight, cohesion_weight, ..DpcParameters::default() };
            flocking(&own, mates.into_iter(), target, &p)
        };
        assert_eq!(only([1.0, 0.0, 0.0], far), Vec2::new(0.5 - 1.0, 1.0));
        assert_eq!(only([0.0, 1.0, 0.0], far), Vec2::new(-0.5 / 0.5 - 1.0, -0.5 / 0.5));
        assert_eq!(only([0.0, 0.0, 1.0], far), Vec2::new(0.25 - 1.0, 0.25));
        assert_eq!(only([0.0, 0.0, 1.0], Vec2::new(0.0, -0.5)), Vec2::new(-1.0, -0.5));
    }

    #[test]
    fn a_boid_passes_behind_what_crosses_in_front_and_ignores_what_is_behind() {
        let p = DpcParameters { avoidance_weight: 1.0, ..DpcParameters::default() };
        let against = |x: f64, y: f64, vy: f64| {
            let obstacle = BoidObstacle { position: Vec2::new(x, y), velocity: Vec2::new(0.0, vy) };
            avoidance(&boid(0.0, 0.0, 1.0, 0.0), [obstacle].into_iter(), Vec2::x(), &p)
        };
        assert_eq!(against(0.5, 0.0, 1.0), Vec2::new(-0.5 / 0.25 - 1.0, -1.0 / 0.25));
        assert_eq!(against(0.0, -0.5, 1.0), Vec2::new(-1.0, (0.5 + 1.0) / 0.25));
        assert_eq!(against(0.0, -0.5, -1.0), Vec2::new(-1.0, 0.5 / 0.25));
        assert_eq!(against(-0.5, 0.1, 1.0), Vec2::zeros());
    }
}
