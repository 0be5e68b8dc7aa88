//! The social force model of Helbing and Molnár (1995), with the group forces of Moussaïd et al. (2010).

mod elliptical;

use std::cell::RefCell;

use fearless_simd::dispatch;

use super::avoidance::{USUAL_RADIUS_M, grazing, keeping_right, walks_with, without_braking};
use super::model::{BATCH, OperationalModel, response};
use super::route_ahead::is_at_bottleneck;
use crate::crowd::agents::Agent;
use crate::crowd::environment::{ALONE, DesiredVelocity, Environment};
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Vec2, left_of, limit_length, unit, unit_or};
use crate::scenario::models::{Interaction, SocialForceParameters};

use elliptical::{Elliptical, RANGES, Workspace};

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

#[derive(Clone)]
pub struct SocialForce {
    parameters: SocialForceParameters,
    view_cos: f64,
    response: f64,
    /// By slot, whom each person follows; empty if nobody follows anybody.
    leaders: Vec<Option<u32>>,
}

/// The companions who walk with someone.
#[derive(Default)]
struct Company {
    count: f64,
    offset_sum: Vec2,
    /// The sum of the unit vectors away from those who are too near.
    away: Vec2,
}

impl SocialForce {
    pub fn new(parameters: SocialForceParameters, dt: f64, _seed: u64) -> Self {
        let view_cos = libm::cos(parameters.view_angle / 2.0);
        Self { parameters, view_cos, response: response(dt, parameters.relaxation_time), leaders: Vec::new() }
    }

    /// Minus the gradient of V0 exp(-b / sigma), where b is the semi-minor axis of the ellipse through
    /// oneself whose foci are the other and the end of their step. Bodies that are `extra` metres
    /// larger than usual count as that much nearer.
    fn repulsion(&self, offset: Vec2, velocity: Vec2, extra: f64) -> Vec2 {
        let SocialForceParameters { person_strength, person_range, step_time, .. } = self.parameters;
        let step = velocity * step_time;
        let near = offset.norm().max(1e-6);
        let far = (offset + step).norm().max(1e-6);
        let b = ((near + far) * (near + far) - step.norm_squared()).max(1e-9).sqrt() / 2.0;
        if b - extra > RANGES * person_range {
            return Vec2::zeros();
        }
        let gradient = -(offset / near + (offset + step) / far) * ((near + far) / (4.0 * b));
        gradient * (person_strength / person_range * libm::exp(-(b - extra).max(0.0) / person_range))
    }

    /// Braking along the direction of interaction, and turning away from it. `closing` is one's own
    /// velocity less the other's.
    fn angular_repulsion(&self, offset: Vec2, closing: Vec2, extra: f64) -> Vec2 {
        let SocialForceParameters { angular_strength, angular_range, angular_turning, angular_braking, .. } =
            self.parameters;
        let interaction = closing * self.parameters.angular_velocity_weight + unit(offset);
        let along = unit_or(interaction, unit(offset));
        let range = (angular_range * interaction.norm()).max(1e-6);
        let ranges = (offset.norm() - extra).max(0.0) / range;
        if ranges > RANGES {
            return Vec2::zeros();
        }
        let angle = libm::atan2(along.perp(&offset), along.dot(&offset));
        let part = |n: f64| angular_strength * libm::exp(-ranges - (n * range * angle) * (n * range * angle));
        // Between two who stand the angle is zero but for rounding, and there is no side to turn to.
        let side = if angle.abs() < 1e-9 { 0.0 } else { angle.signum() };
        -along * part(angular_braking) - left_of(along) * (side * part(angular_turning))
    }

    /// `force`, weakened if its source is outside the angle of sight.
    fn perceived(&self, force: Vec2, to_source: Vec2, way: Vec2) -> Vec2 {
        let is_seen = to_source.dot(&way) >= self.view_cos * to_source.norm();
        if is_seen { force } else { force * self.parameters.behind_weight }
    }

    /// Minus the gradient of U0 exp(-d / R).
    fn wall_force(&self, to_wall: Vec2, extra: f64) -> Vec2 {
        let SocialForceParameters { wall_strength, wall_range, .. } = self.parameters;
        -unit(to_wall) * (wall_strength / wall_range * libm::exp(-(to_wall.norm() - extra).max(0.0) / wall_range))
    }

    /// The nearest wall on each hand pushes, so that a wall counts once however many segments draw it.
    fn walls_force(&self, me: &Agent, way: Vec2, env: &Environment) -> Vec2 {
        let extra = me.radius - USUAL_RADIUS_M;
        let mut nearest = [None::<Vec2>; 2];
        env.walls.for_each_within(me.position, RANGES * self.parameters.wall_range + extra, |_, point| {
            let offset = point - me.position;
            let hand = &mut nearest[usize::from(way.perp(&offset) > 0.0)];
            *hand = hand.filter(|known| known.norm_squared() <= offset.norm_squared()).or(Some(offset));
        });
        without_braking(nearest.into_iter().flatten().map(|offset| self.wall_force(offset, extra)).sum(), way)
    }

    /// Braking to keep the others in sight, the pull to the group's centre, and the push of the nearest.
    fn group_force(&self, company: &Company, velocity: Vec2, way: Vec2) -> Vec2 {
        if company.count == 0.0 {
            return Vec2::zeros();
        }
        let SocialForceParameters { gaze_strength, gaze_angle, attraction_strength, repulsion_strength, .. } =
            self.parameters;
        let to_centre = company.offset_sum / (company.count + 1.0);
        let head_turn = (libm::atan2(way.perp(&to_centre).abs(), way.dot(&to_centre)) - gaze_angle).max(0.0);
        // The threshold is (N - 1) / 2 metres for a group of N.
        let has_strayed = to_centre.norm() > company.count / 2.0;
        -velocity * (gaze_strength * head_turn)
            + unit(to_centre) * (attraction_strength * f64::from(has_strayed))
            + company.away * repulsion_strength
    }

    /// The exact solution over one step of dv/dt = (desired - v) / tau + force, with the speed capped.
    fn relax(&self, velocity: Vec2, desired: Vec2, force: Vec2) -> Vec2 {
        let settled = desired + force * self.parameters.relaxation_time;
        limit_length(velocity.lerp(&settled, self.response), self.parameters.max_speed_factor * desired.norm())
    }

    /// The push of another body, which counts as larger by `gap`.
    fn push(&self, me: &Agent, way: Vec2, other: &Neighbour, gap: f64) -> Vec2 {
        let offset = keeping_right(other.offset, way);
        let extra = me.radius + other.radius + gap - 2.0 * USUAL_RADIUS_M;
        match self.parameters.interaction {
            Interaction::Elliptical => self.perceived(self.repulsion(offset, other.velocity, extra), offset, way),
            Interaction::Angular => self.angular_repulsion(offset, me.velocity - other.velocity, extra),
        }
    }

    /// The sum of the pushes of the people in sight, one by one.
    fn push_of_people(&self, me: &Agent, way: Vec2, env: &Environment) -> Vec2 {
        let mut sum = Vec2::zeros();
        env.people_near(me, self.parameters.view_distance, |other| {
            let push = self.push(me, way, &other, 0.0);
            // The ellipse of a follower's next step covers the leader, who would be herded off the route.
            let is_follower = self.leaders.get(other.index) == Some(&Some(me.slot));
            if push != Vec2::zeros() && !is_follower && env.sees(me, &other) {
                sum += push;
            }
        });
        sum
    }

    /// Writes that sum for each of `batch` who has a desired velocity.
    fn pushes_of_people(
        &self,
        batch: &[Agent],
        desired: &[Option<DesiredVelocity>],
        pushes: &mut [Vec2],
        env: &Environment,
    ) {
        let walkers = batch.iter().zip(desired).zip(pushes);
        let walkers = walkers.filter_map(|((me, desired), push)| Some((me, desired.as_ref()?.way, push)));
        if matches!(self.parameters.interaction, Interaction::Angular) {
            return walkers.for_each(|(me, way, push)| *push = self.push_of_people(me, way, env));
        }
        let model = Elliptical { parameters: &self.parameters, view_cos: self.view_cos, leaders: &self.leaders };
        WORKSPACE.with_borrow_mut(|work| {
            dispatch!(env.level, simd => for (me, way, push) in walkers {
                *push = model.push(simd, me, way, work, env);
            });
        });
    }

    fn company(&self, me: &Agent, way: Vec2, env: &Environment) -> Company {
        let mut company = Company::default();
        if env.groups[me.slot()] == ALONE {
            return company;
        }
        env.people_near(me, self.parameters.view_distance, |other| {
            if walks_with(me, &other, way, env) && env.sees(me, &other) {
                company.count += 1.0;
                company.offset_sum += other.offset;
                company.away -=
                    unit(other.offset) * f64::from(other.offset.norm() < self.parameters.repulsion_distance);
            }
        });
        company
    }

    fn velocity(&self, me: &Agent, desired: DesiredVelocity, push_of_people: Vec2, env: &Environment) -> Vec2 {
        let SocialForceParameters { view_distance, machine_gap, .. } = self.parameters;
        let company = self.company(me, desired.way, env);
        let walls = self.walls_force(me, desired.way, env);
        // The two sides of a bottleneck would turn a person away from its mouth.
        let heeds_walls = walls != Vec2::zeros() && !is_at_bottleneck(me, env);
        let mut force = if heeds_walls { walls + push_of_people } else { push_of_people };
        env.vehicles_near(me, view_distance, |vehicle, _| {
            let push = self.push(me, desired.way, &vehicle, machine_gap);
            let aside = grazing(&vehicle, me.radius, desired.way) * -push.norm();
            force += if desired.way.perp(&aside).abs() > desired.way.perp(&push).abs() { aside } else { push };
        });
        self.relax(
            me.velocity,
            desired.way * desired.speed,
            force + self.group_force(&company, me.velocity, desired.way),
        )
    }
}

impl OperationalModel for SocialForce {
    fn prepare(&mut self, _index: u8, agents: &[Agent], _env: &Environment) {
        self.leaders.clear();
        if agents.iter().any(|agent| agent.intent.leader.is_some()) {
            self.leaders.extend(agents.iter().map(|agent| agent.intent.leader));
        }
    }

    fn steer(&self, index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], env: &Environment) {
        let mut desired = [None; BATCH];
        for (desired, me) in desired.iter_mut().zip(&*batch).filter(|(_, me)| me.is_steered_by(index)) {
            *desired = Some(env.desired_velocity(me));
        }
        self.pushes_of_people(batch, &desired, velocities, env);
        for ((me, desired), velocity) in batch.iter().zip(desired).zip(velocities) {
            if let Some(desired) = desired {
                *velocity = self.velocity(me, desired, *velocity, env);
            }
        }
    }

    fn shapes_groups(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::operational::model::assert_near;
    use crate::crowd::testing::Fixture;

    fn model() -> SocialForce {
        SocialForce::new(SocialForceParameters::default(), 0.1, 0)
    }

    #[test]
    fn the_repulsion_is_minus_the_gradient_of_the_elliptical_potential() {
        // Someone who stands 0.6 m away: 2.1 / 0.3 * exp(-2).
        assert_near(model().repulsion(Vec2::new(0.6, 0.0), Vec2::zeros(), 0.0), -0.947_35, 0.0);
        let other = Vec2::new(1.5, 0.4);
        let velocity = Vec2::new(-1.0, 0.1);
        let potential = |me: Vec2| {
            let r = me - other;
            let step = velocity * 2.0;
            2.1 * (-0.5 * ((r.norm() + (r - step).norm()).powi(2) - step.norm_squared()).sqrt() / 0.3).exp()
        };
        let slope = |axis: Vec2| (potential(axis * 1e-6) - potential(axis * -1e-6)) / 2e-6;
        assert_near(model().repulsion(other, velocity, 0.0), -slope(Vec2::x()), -slope(Vec2::y()));
    }

    #[test]
    fn people_push_the_same_eight_at_a_time_as_one_by_one() {
        let mut stream = crate::random::Stream::new(1, "test", &[]);
        let mut jitter = |cell: u32| 0.7 * f64::from(cell) + stream.uniform(-0.1, 0.1);
        let positions: Vec<[f64; 2]> = (0..150).map(|index| [jitter(index % 15), jitter(index / 15)]).collect();
        let Fixture { mut agents, mut snapshot } = Fixture::new(&["walls=[[[4.55, -1], [4.55, 4]]]"], &positions);
        for agent in &mut agents.all {
            Fixture::set_walking(agent, crate::geometry::direction(stream.uniform(0.0, 6.3)));
        }
        agents[20].intent.leader = Some(21);
        agents.renew_entries();
        snapshot.index_people(&mut agents);
        let env = snapshot.environment(&[]);
        let mut model = model();
        model.prepare(0, &agents.all, &env);
        let desired: Vec<_> = agents.all.iter().map(|me| Some(env.desired_velocity(me))).collect();
        let mut pushes = vec![Vec2::zeros(); desired.len()];
        model.pushes_of_people(&agents.all, &desired, &mut pushes, &env);
        for (me, push) in agents.all.iter().zip(pushes) {
            let alone = model.push_of_people(me, env.desired_velocity(me).way, &env);
            assert!(alone.norm() > 0.01 && (push - alone).norm() < 2e-3, "{push} {alone}");
        }
    }

    #[test]
    fn the_angular_interaction_brakes_and_turns_away() {
        // 2 * (0.6, -0.3) + (0.8, 0.6) = (2, 0), so B is 0.7 and the angle 0.6435; their product is 0.45045.
        // Braking is 4.5 exp(-1 / 0.7 - 1.82615), and turning 4.5 exp(-1 / 0.7 - 0.81162).
        assert_near(model().angular_repulsion(Vec2::new(0.8, 0.6), Vec2::new(0.6, -0.3), 0.0), -0.173_66, -0.478_97);
    }

    #[test]
    fn walls_push_and_what_is_behind_counts_half() {
        // 10 / 0.2 * exp(-3).
        assert_near(model().wall_force(Vec2::new(0.0, 0.6), 0.0), 0.0, -2.489_35);
        let at = |degrees: f64| crate::geometry::direction(degrees.to_radians());
        assert_near(model().perceived(Vec2::y(), at(99.0), Vec2::x()), 0.0, 1.0);
        assert_near(model().perceived(Vec2::y(), at(101.0), Vec2::x()), 0.0, 0.5);
    }

    #[test]
    fn the_velocity_relaxes_and_is_capped() {
        // 1 - exp(-0.1 / 0.5) = 0.18127 of the way to (1, 0) + 0.5 * (0, 2).
        assert_near(model().relax(Vec2::zeros(), Vec2::x(), Vec2::y() * 2.0), 0.181_27, 0.181_27);
        assert_near(model().relax(Vec2::x(), Vec2::x(), Vec2::x() * 50.0), 1.3, 0.0);
    }

    #[test]
    fn whoever_is_ahead_of_the_group_brakes_and_is_drawn_back() {
        let force = |x: f64, y: f64, away: Vec2| {
            model().group_force(&Company { count: 1.0, offset_sum: Vec2::new(x, y), away }, Vec2::x(), Vec2::x())
        };
        // The head turns 45 degrees: -4 * pi / 4, and the centre is 0.71 m away: 3 * (-0.7071, 0.7071).
        assert_near(force(-1.0, 1.0, Vec2::zeros()), -5.262_91, 2.121_32);
        assert_near(force(0.0, 0.9, Vec2::zeros()), 0.0, 0.0);
        assert_near(force(0.0, 0.6, -Vec2::y()), 0.0, -1.0);
    }
}
