//! What coming near to a body costs, in seconds of delay: the risk of a contact, personal space, and passing too fast.

use super::crowding::Crowding;
use super::prediction::PredictedBody;
use super::tuning::comfort::CREEPING_M_S;
use super::tuning::rollout::{COLLISION_COST, COLLISION_DEPTH_SHARE};
use super::tuning::social_cost::*;
use crate::geometry::{Segment, Vec2};
use crate::planner::DpcParameters;
use crate::planner::free_space::FreeSpace;
use crate::planner::motion_model::VehicleState;
use crate::planner::tuning::rollouts::{LEAST_DISTANCE_M, PATIENCE_S};

/// Keeps the point of closest approach finite for a body that moves with the robot.
const LEAST_SQUARED_CHANGE_M2: f64 = 1e-12;

/// One time step of a rollout.
pub struct Stride<'a> {
    pub from: &'a VehicleState,
    pub to: &'a VehicleState,
    pub time: f64,
    pub duration: f64,
    /// Of the robot's fastest edge.
    pub speed: f64,
}

pub struct SocialCost {
    personal_space: f64,
    personal_space_weight: f64,
    margin: f64,
    /// The factor on personal space. In a crowd it is near 0, and the risk of a contact decides.
    space_share: f64,
    /// The factor on the cost of passing too fast. Being held up is no excuse for that.
    passing_share: f64,
    /// The gap at which the robot may only creep past somebody.
    passing_margin: f64,
    /// [`CONTACT_COST_S_M`], or less while the robot is held up.
    contact_cost: f64,
    /// From 0, among a few, towards 1.
    crowdedness: f64,
    /// It falls from 1 while the robot is held up.
    patience: f64,
}

impl SocialCost {
    /// A delay counts `haste` times over, and more for each second of `lateness`.
    pub fn new(parameters: &DpcParameters, Crowding(crowding): Crowding, haste: f64, lateness: f64) -> Self {
        let delay_factor = (1.0 + lateness / PATIENCE_S) * haste;
        Self {
            space_share: Crowding(crowding).blend((1.0, 0.0)) / delay_factor,
            passing_share: 1.0 / (libm::pow(crowding, PASSING_CROWD_EXPONENT) * haste),
            contact_cost: CONTACT_COST_S_M / delay_factor.sqrt(),
            passing_margin: parameters.safety_margin.max(PASSING_MARGIN_M),
            crowdedness: 1.0 - 1.0 / crowding,
            personal_space: parameters.personal_space.max(LEAST_DISTANCE_M),
            personal_space_weight: parameters.personal_space_weight,
            patience: 1.0 / delay_factor,
            margin: parameters.safety_margin.max(MARGIN_M),
        }
    }

    /// The distance between the centres beyond which a body costs nothing at `time`.
    #[inline]
    pub fn reach(&self, body: &PredictedBody, time: f64) -> f64 {
        self.personal_space + if body.gives_way { body.contact + self.margin_to(body, time) } else { body.touch }
    }

    #[inline]
    fn margin_to(&self, person: &PredictedBody, time: f64) -> f64 {
        self.margin + if person.is_standing { 0.0 } else { MARGIN_GROWTH_M_S * time }
    }

    /// The weight of what people cost at `time`. It falls, because they steer too.
    pub fn discount(&self, time: f64) -> f64 {
        PRESENT_WEIGHT * libm::exp2(-time / HALF_LIFE_S)
    }

    #[inline]
    pub fn of(&self, stride: &Stride, free_space: &FreeSpace, predictions: &[PredictedBody], discount: f64) -> f64 {
        let end = stride.time + stride.duration;
        let mut of_obstacles = 0.0;
        let mut of_people = 0.0;
        let mut cuts = 0.0;
        let mut risk = 0.0;
        for body in predictions.iter().filter(|body| body.from <= end) {
            let offset = free_space.offset_from(stride.from, body.at(stride.time));
            let change = free_space.offset_from(stride.to, body.at(end)) - offset;
            let closing = offset.dot(&change);
            let nearest =
                offset - change * (closing / (change.norm_squared() + LEAST_SQUARED_CHANGE_M2)).clamp(-1.0, 0.0);
            let reach = self.reach(body, stride.time);
            if nearest.norm_squared() >= reach * reach {
                continue;
            }
            if body.gives_way {
                let is_passing = closing < 0.0 && offset.dot(&stride.to.velocity()) > 0.0;
                let gap = nearest.norm() - body.contact;
                of_people += self.of_person(body, gap, stride, is_passing);
                if !body.is_standing {
                    risk +=
                        contact_risk(body, gap, stride.time) * change.norm().max(LEAST_RELATIVE_M_S * stride.duration);
                }
                cuts += body.companions.iter().flatten().filter(|&&to| is_cut(stride, body, to)).count() as f64;
            } else {
                of_obstacles += self.of_obstacle(body, nearest.norm() - body.touch, stride);
            }
        }
        // A cut is seen from each of the two.
        of_obstacles * stride.duration
            + self.contact_cost * risk * halved_at(RISK_HALF_S, stride.time)
            + discount * (of_people * stride.duration + CUTTING_COST_S * self.space_share * cuts.min(1.0))
    }

    #[inline]
    pub fn minds_speeding(&self, time: f64) -> bool {
        time < SPEEDING_HORIZON_S
    }

    /// The cost of a second at `excess` more than the speed that a person allows, `time` from now.
    #[inline]
    pub fn of_speeding(&self, person: &PredictedBody, excess: f64, time: f64) -> f64 {
        let stays = person.inattention + (1.0 - person.inattention) * halved_at(GIVING_WAY_S, time);
        SPEEDING_COST * excess * stays * (1.0 - time / SPEEDING_HORIZON_S)
    }

    /// The cost of a second at this gap to a wall. In a crowd the robot needs room to dodge on both sides.
    #[inline]
    pub fn of_wall(&self, gap: f64) -> f64 {
        self.patience * CORNERED_COST * self.crowdedness * (1.0 - gap / DODGING_ROOM_M).max(0.0)
    }

    #[inline]
    fn of_person(&self, person: &PredictedBody, gap: f64, stride: &Stride, is_passing: bool) -> f64 {
        let margin = self.margin_to(person, stride.time);
        let nearness = (1.0 - (gap - margin) / self.personal_space).min(1.0);
        let depth = (1.0 - gap / margin).max(0.0);
        let share = match person.is_standing {
            true => self.patience * STANDING_SHARE * stride.speed.min(1.0),
            false => self.space_share,
        };
        let passing_speed = ((gap - self.passing_margin - person.position_sd) * PASSING_PER_S).max(CREEPING_M_S);
        let excess = if is_passing { (stride.to.velocity().norm() - passing_speed).max(0.0) } else { 0.0 };
        share * (self.personal_space_weight * nearness * nearness + MARGIN_COST * depth * depth)
            + PASSING_COST * excess * self.passing_share
    }

    #[inline]
    fn of_obstacle(&self, obstacle: &PredictedBody, gap: f64, stride: &Stride) -> f64 {
        let nearness = 1.0 - gap.max(0.0) / self.personal_space;
        let share = if obstacle.is_standing { STANDING_SHARE * stride.speed } else { 1.0 };
        let collision = if gap < 0.0 { COLLISION_COST * (COLLISION_DEPTH_SHARE - gap / obstacle.touch) } else { 0.0 };
        self.patience * self.personal_space_weight * nearness * nearness * share + collision
    }
}

/// A weight that falls smoothly from 1 at time 0, and is a half at `half`.
#[inline]
fn halved_at(half: f64, time: f64) -> f64 {
    half * half / (half * half + time * time)
}

/// The chance that a walker touches the robot at `time`, if the gap is predicted to be `gap`.
#[inline]
fn contact_risk(walker: &PredictedBody, gap: f64, time: f64) -> f64 {
    let sds = (gap - CONTACT_GAP_M) / (GAP_SD_M + walker.position_sd + GAP_SD_GROWTH_M_S * time);
    // Heavier tails than a normal distribution's, since people swerve for each other.
    let tail = 0.5 * (1.0 - sds / (1.0 + sds * sds).sqrt());
    let overlap = if sds > 0.0 { 2.0 * tail * tail } else { tail };
    overlap * (walker.inattention + ATTENTIVE_WEIGHT * halved_at(GIVING_WAY_S, time))
}

/// Whether the robot's centre goes between a person and the companion at this offset from them.
#[inline]
fn is_cut(stride: &Stride, person: &PredictedBody, companion: Vec2) -> bool {
    let from = stride.from.position - person.at(stride.time);
    let to = stride.to.position - person.at(stride.time + stride.duration);
    (companion.perp(&from) > 0.0) != (companion.perp(&to) > 0.0)
        && stride.speed > 0.0
        && Segment::new(from, to).crosses(&Segment::new(Vec2::zeros(), companion))
}
