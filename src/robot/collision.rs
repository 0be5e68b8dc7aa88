//! How much of a step a robot can make before a wall or a solid body stops it.

use super::{DriveState, Kinematics};
use crate::body::{Body, Kind, State};
use crate::geometry::{Pose, Segment, Vec2, wrap_angle};
use crate::scenario::Vehicle;
use crate::world::Walls;

/// A robot presses this far into a person or another robot before it is stopped.
const DEEPEST_PRESS_M: f64 = 0.05;
/// Rounds of bisection that find where in a step the robot touches something.
const TOUCH_SEARCH_ROUNDS: usize = 12;
/// A footprint is tested each time that a corner has moved this far.
const SWEEP_STEP_M: f64 = 0.01;
const MOST_SWEEP_STEPS: f64 = 1e4;

/// One time step of one robot, and what may stop it.
pub struct Move<'a> {
    pub id: u32,
    pub vehicle: &'a Vehicle,
    pub from: Pose,
    pub dt: f64,
    pub walls: &'a Walls,
    pub others: &'a [Body],
}

impl Move<'_> {
    /// `next`, or the state at the point of touch on the way to it.
    pub fn limit(&self, next: DriveState) -> DriveState {
        if self.vehicle.footprint.is_some() { self.limit_footprint(next) } else { self.limit_disc(next) }
    }

    fn limit_disc(&self, mut next: DriveState) -> DriveState {
        let from = self.from.position;
        let to = next.motion.pose.position;
        if to == from || self.disc_reaches(to) {
            return next;
        }
        let free = last_free(0.0, 1.0, |share| self.disc_reaches(from.lerp(&to, share)));
        next.motion.pose.position = from + (to - from) * free;
        next.motion.speed *= free;
        next.sideways_speed *= free;
        if !self.vehicle.turns_on_the_spot() {
            next.motion.yaw_rate *= free;
            next.motion.pose.yaw = wrap_angle(self.from.yaw + next.motion.yaw_rate * self.dt);
        }
        next
    }

    /// Whether the way to `to` takes it no deeper into anything than is allowed or than it already is.
    fn disc_reaches(&self, to: Vec2) -> bool {
        let from = self.from.position;
        let radius = self.vehicle.radius;
        let path = Segment::new(from, to);
        let stops_it = |other: &Body| match other.outline() {
            None => {
                let least = (radius + other.radius - DEEPEST_PRESS_M).min((other.position - from).norm() - 1e-12);
                path.distance(other.position) < least
            }
            Some(outline) => {
                outline.gap_to_line(&path) < (radius - DEEPEST_PRESS_M).min(outline.nearest(from).distance - 1e-12)
            }
        };
        self.walls.is_clear(from, to, self.walls.clearance(from, radius) - 1e-12)
            && !self.solid_bodies().any(|other| self.is_stopped_by(other, stops_it))
    }

    fn limit_footprint(&self, mut next: DriveState) -> DriveState {
        let shift = next.motion.pose.position - self.from.position;
        let turn = next.motion.yaw_rate * self.dt;
        let Some((free, mut pose)) = self.sweep(self.from, shift, turn) else { return next };
        let mut turned = free;
        // Wheels that cannot push it on may still turn it.
        if self.vehicle.turns_on_the_spot() {
            let rest = turn * (1.0 - free);
            let whole = (1.0, Pose { yaw: wrap_angle(pose.yaw + rest), ..pose });
            let further = self.sweep(pose, Vec2::zeros(), rest).unwrap_or(whole);
            turned += (1.0 - free) * further.0;
            pose = further.1;
        }
        next.motion.pose = pose;
        next.motion.speed *= free;
        next.motion.yaw_rate *= turned;
        next.sideways_speed *= free;
        next
    }

    /// If something stops a move of the footprint: the share of it that is free, and the pose there.
    fn sweep(&self, from: Pose, shift: Vec2, turn: f64) -> Option<(f64, Pose)> {
        let start = self.vehicle.body_at(from);
        let reach = start.radius + shift.norm();
        let mut walls = Vec::new();
        self.walls.for_each_within(from.position, reach + SWEEP_STEP_M, |wall, _| {
            walls.push((*wall, start.gap_to_line(wall) <= 0.0));
        });
        let is_near = |other: &&Body| (other.position - from.position).norm() < reach + other.radius;
        let others: Vec<&Body> = self.solid_bodies().filter(is_near).collect();
        let pose_at =
            |share: f64| Pose { position: from.position + shift * share, yaw: wrap_angle(from.yaw + turn * share) };
        let is_free = |share: f64| {
            let body = self.vehicle.body_at(pose_at(share));
            let meets = |&(wall, is_through): &(Segment, bool)| match is_through {
                // A door that has closed on the robot lets it leave, but not go further through.
                true => wall.distance(body.position) < wall.distance(from.position) - 1e-12,
                false => body.gap_to_line(&wall) <= 0.0,
            };
            let stops_it = |other: &Body| body.gap(other) < (-DEEPEST_PRESS_M).min(start.gap(other) - 1e-12);
            !walls.iter().any(meets) && !others.iter().any(|other| self.is_stopped_by(other, stops_it))
        };
        let steps = ((shift.norm() + start.radius * turn.abs()) / SWEEP_STEP_M).ceil().min(MOST_SWEEP_STEPS);
        let blocked = (1..=steps as u32).map(f64::from).find(|step| !is_free(step / steps))?;
        let free = last_free((blocked - 1.0) / steps, blocked / steps, is_free);
        Some((free, pose_at(free)))
    }

    fn solid_bodies(&self) -> impl Iterator<Item = &Body> {
        self.others.iter().filter(|other| other.kind != Kind::Obstacle && other.id != self.id)
    }

    /// People move after robots. A person who will have walked clear by then must not stop the robot, since no contact
    /// would be recorded.
    fn is_stopped_by(&self, other: &Body, stops_it: impl Fn(&Body) -> bool) -> bool {
        stops_it(other) && (other.state != Some(State::Walking) || stops_it(&other.after(self.dt)))
    }
}

fn last_free(mut free: f64, mut blocked: f64, is_free: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..TOUCH_SEARCH_ROUNDS {
        let middle = (free + blocked) / 2.0;
        *(if is_free(middle) { &mut free } else { &mut blocked }) = middle;
    }
    free
}
