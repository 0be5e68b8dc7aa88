//! Constant-velocity prediction of the bodies round the robot.

use super::attention::Inattention;
use super::crowding::Crowding;
use super::tuning::prediction::*;
use super::tuning::social_cost::{TOGETHER_M, TOGETHER_M_S};
use crate::body::Kind;
use crate::geometry::{Vec2, unit};
use crate::planner::local_planner::PlanningContext;
use crate::planner::safety_filter::Bystander;
use crate::planner::tracks::TrackedBody;

/// A body that keeps its velocity.
#[derive(Clone, Copy, Debug)]
pub struct PredictedBody {
    /// At time 0, which is now.
    position: Vec2,
    pub velocity: Vec2,
    /// The distance between its centre and the robot's that counts as touching.
    pub touch: f64,
    /// The same without the safety margin.
    pub contact: f64,
    /// The times at which this prediction begins to hold, and at which the body comes to rest.
    pub from: f64,
    until: f64,
    /// Whether it avoids the robot, so that a robot which stands is safe from it.
    pub gives_way: bool,
    pub is_standing: bool,
    /// An upper bound on [`Self::approach`].
    pub fastest_approach: f64,
    /// How much faster than predicted it may approach, in metres a second.
    surprise: f64,
    /// The chance that it will not give way after all.
    pub inattention: f64,
    /// The standard deviation of its position, in metres.
    pub position_sd: f64,
    /// The offsets to the nearest people whom it is together with.
    pub companions: [Option<Vec2>; 2],
}

impl PredictedBody {
    fn new(body: &TrackedBody, context: &PlanningContext, crowding: Crowding) -> Self {
        let least = match body.kind {
            Kind::Person if body.is_standing() => STANDING_MARGIN_M,
            Kind::Person => crowding.blend(WALKER_MARGIN_M),
            _ => 0.0,
        };
        let margin = context.parameters.safety_margin.max(least) + MARGIN_SDS * body.position_sd;
        let usual = if body.is_standing() { STANDING_SURPRISE_M_S } else { crowding.blend(WALKER_SURPRISE_M_S) };
        let surprise = usual + body.position_sd * SURPRISE_PER_S;
        Self {
            position: body.position,
            velocity: body.velocity,
            touch: context.free_space.radius + body.radius + margin,
            contact: context.free_space.radius + body.radius,
            from: 0.0,
            until: if body.is_standing() { STANDING_DRIFT_S } else { f64::INFINITY },
            gives_way: body.kind != Kind::Obstacle,
            is_standing: body.is_standing(),
            fastest_approach: body.velocity.norm() + surprise,
            surprise,
            inattention: 1.0,
            position_sd: body.position_sd,
            companions: [None; 2],
        }
    }

    #[inline]
    pub fn at(&self, time: f64) -> Vec2 {
        self.position + self.velocity * time.min(self.until)
    }

    /// The highest speed at which it may approach the robot at `time`. `towards` is the unit vector from the robot to
    /// it.
    #[inline]
    pub fn approach(&self, time: f64, towards: Vec2) -> f64 {
        let expected = if time < self.until { (-self.velocity.dot(&towards)).max(0.0) } else { 0.0 };
        expected + self.surprise
    }

    #[inline]
    pub fn bystander(&self, time: f64) -> Bystander {
        let velocity = if time < self.until { self.velocity } else { Vec2::zeros() };
        Bystander { position: self.at(time), touch: self.touch, contact: self.contact, velocity }
    }

    #[cfg(test)]
    pub fn walker(position: Vec2, velocity: Vec2) -> Self {
        Self {
            position,
            velocity,
            touch: 0.56,
            contact: 0.5,
            from: 0.0,
            until: f64::INFINITY,
            gives_way: true,
            is_standing: false,
            fastest_approach: velocity.norm(),
            surprise: 0.0,
            inattention: 0.0,
            position_sd: 0.0,
            companions: [None; 2],
        }
    }
}

/// The people and the other robots who are in view, for the checks of one control period.
pub fn people_now(context: &PlanningContext, crowding: Crowding) -> Vec<PredictedBody> {
    let present = context.neighbours.iter().filter(|body| body.is_present() && body.kind != Kind::Obstacle);
    present.map(|body| PredictedBody::new(body, context, crowding)).collect()
}

/// Predicts the bodies that can come within `range` of the robot's position in `horizon` seconds.
///
/// People stop at walls. An obstacle may pass through a wall or bounce off it, so both are predicted.
pub fn predict(
    context: &PlanningContext,
    crowding: Crowding,
    inattention: &Inattention,
    range: f64,
    horizon: f64,
) -> Vec<PredictedBody> {
    let walls = &context.free_space.clearance;
    let mut predictions = Vec::new();
    for body in context.neighbours.iter().filter(|body| body.is_present()) {
        let mut predicted = PredictedBody::new(body, context, crowding);
        let speed = body.velocity.norm();
        if (body.position - context.state.position).norm()
            > range + context.free_space.overhang + predicted.touch + speed * horizon
        {
            continue;
        }
        if body.kind == Kind::Person && !body.is_standing() {
            predicted.inattention = inattention.of(body);
        }
        predicted.companions = companions(body, context.neighbours);
        let time_to_wall = |predicted: &PredictedBody, radius: f64| {
            let start = predicted.at(predicted.from);
            let length = speed * (horizon - predicted.from);
            let radius = radius.min(walls.at(start) - WALL_SLACK_M);
            let run =
                if radius > 0.0 { walls.free_run(start, unit(predicted.velocity), length, radius) } else { length };
            (run < length).then(|| predicted.from + run / speed)
        };
        if predicted.gives_way {
            predicted.until = predicted.until.min(time_to_wall(&predicted, body.radius / 2.0).unwrap_or(f64::INFINITY));
        }
        predictions.push(predicted);
        for _ in 0..if predicted.gives_way || predicted.is_standing { 0 } else { MOST_BOUNCES } {
            let Some(from) = time_to_wall(&predicted, body.radius) else { break };
            let point = predicted.at(from);
            let away = walls.away(predicted.at(from));
            let velocity = predicted.velocity - away * 2.0 * predicted.velocity.dot(&away).min(0.0);
            predicted = PredictedBody {
                position: point - velocity * from,
                velocity,
                from,
                touch: predicted.touch + BOUNCE_MARGIN_M,
                ..predicted
            };
            predictions.push(predicted);
        }
    }
    predictions
}

fn companions(person: &TrackedBody, all: &[TrackedBody]) -> [Option<Vec2>; 2] {
    let is_together = |other: &&TrackedBody| {
        (other.position - person.position).norm_squared() < TOGETHER_M * TOGETHER_M
            && [person, other].iter().all(|body| body.kind == Kind::Person && body.is_present())
            && other.serial != person.serial
            && (other.smoothed_velocity() - person.smoothed_velocity()).norm() < TOGETHER_M_S
    };
    let mut nearest = [None::<Vec2>; 2];
    for mut offset in all.iter().filter(is_together).map(|other| Some(other.position - person.position)) {
        for kept in &mut nearest {
            if kept.is_none_or(|kept| offset.is_some_and(|offset| offset.norm_squared() < kept.norm_squared())) {
                std::mem::swap(kept, &mut offset);
            }
        }
    }
    nearest
}
