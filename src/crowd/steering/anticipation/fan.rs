//! The directions that a person weighs, as one vector of lanes in a frame whose x axis is their course.
//!
//! No arithmetic is fused or reordered, so every instruction set gives the same bits.

use fearless_simd::f32x16;
use fearless_simd::prelude::*;

use super::Local;
use super::sighting::{Flags, Values, lanes};

pub const LANES: usize = 16;
/// The standing distance to a leader, and the offset to the side at which one leaves a metre more
/// of headway, as shares of the two radii.
const STANDING_SHARE: f32 = 0.94;
const LANE_SHARE: f32 = 1.17;
/// Only this share of a turn counts as getting out from behind a leader, or a zigzag would pay.
const TURN_CREDIT: f32 = 0.65;
/// Whoever is not followed is brushed past: the same two shares, the time gap and the least speed.
const BRUSHING_SHARE: f32 = 0.8;
const BRUSHING_GAP_S: f32 = 0.17;
const BRUSHING_M_S: f32 = 0.2;
/// Added to a squared relative speed, so that someone who keeps pace is no threat.
const KEEPING_PACE_M2_S2: f32 = 0.05;
const WALL_GAP_S: f32 = 0.3;
/// Nearer than this to a wall, people lean away from it, with this weight at a touch.
const WALL_SPACE_M: f32 = 0.25;
const WALL_AVERSION: f32 = 0.28;
/// Walking along a wall is as unpleasant as heading for it at an angle with this sine.
const ALONG_WALL: f32 = 0.3;
const UNLIMITED: f32 = 1e6;

/// False for those who are too far to slow a walk at `speed` by being brushed past.
#[inline(always)]
pub fn may_brush<S: Simd>(distance: Values<S>, touching: Values<S>, speed: f32) -> Flags<S> {
    distance.simd_lt(touching * (1.25 * BRUSHING_SHARE) + speed * BRUSHING_GAP_S)
}

pub struct Fan<S: Simd> {
    pub cos: f32x16<S>,
    pub sin: f32x16<S>,
    /// Metres that are free behind the nearest leader.
    pub headway: f32x16<S>,
    /// The fastest that everything else allows.
    pub speed: f32x16<S>,
    /// The foreseen collisions, each weighed by how deep and how soon it is.
    pub danger: f32x16<S>,
    pub discomfort: f32x16<S>,
    zero: f32x16<S>,
    /// The speed at which collisions are foreseen.
    pace: f32,
    horizon: f32,
    per_horizon: f32,
}

impl<S: Simd> Fan<S> {
    #[inline(always)]
    pub fn new(simd: S, cos: &[f32; LANES], sin: &[f32; LANES], pace: f32, horizon: f32) -> Self {
        let (zero, unlimited) = (f32x16::splat(simd, 0.0), f32x16::splat(simd, UNLIMITED));
        Self {
            cos: f32x16::from_slice(simd, cos),
            sin: f32x16::from_slice(simd, sin),
            headway: unlimited,
            speed: unlimited,
            danger: zero,
            discomfort: zero,
            zero,
            pace,
            horizon,
            per_horizon: 1.0 / horizon,
        }
    }

    /// How far ahead and how far to the left a point lies, for each direction.
    #[inline(always)]
    fn bearing(&self, at: Local) -> (f32x16<S>, f32x16<S>) {
        (self.cos * at.x + self.sin * at.y, self.cos * at.y - self.sin * at.x)
    }

    /// Stays behind a leader who is `distance` away; `touching` is the sum of the two radii.
    #[inline(always)]
    pub fn follow(&mut self, at: Local, distance: f32, touching: f32) {
        let per_lane = 1.0 / (LANE_SHARE * touching);
        let aside = self.cos * (at.y * per_lane) - self.sin * (at.x * per_lane * TURN_CREDIT);
        let squared = aside * aside;
        self.headway = self.headway.min(squared * squared + (distance - STANDING_SHARE * touching));
    }

    /// Slows only as much as it takes not to walk into someone.
    #[inline(always)]
    pub fn brush_past(&mut self, at: Local, touching: f32) {
        let (ahead, aside) = self.bearing(at);
        let reach = BRUSHING_SHARE * touching;
        let squared = aside * aside * (1.0 / (reach * reach));
        let speed = ((ahead - reach + squared * squared) * (1.0 / BRUSHING_GAP_S)).max(self.zero + BRUSHING_M_S);
        self.speed = ahead.simd_gt(self.zero).select(self.speed.min(speed), self.speed);
    }

    /// Keeps `time_gap` to a solid disc of radius `reach`.
    #[inline(always)]
    pub fn keep_clear(&mut self, at: Local, reach: f32, time_gap: f32) {
        let (ahead, aside) = self.bearing(at);
        let depth = -(aside * aside) + reach * reach;
        let speed = (ahead - depth.max(self.zero).sqrt()).max(self.zero) * (1.0 / time_gap);
        self.speed = (ahead.simd_gt(self.zero) & depth.simd_gt(self.zero)).select(self.speed.min(speed), self.speed);
    }

    /// Adds the danger of coming within `reach` of a body that keeps its velocity.
    #[inline(always)]
    pub fn foresee(&mut self, at: Local, velocity: Local, reach: f32, weight: f32) {
        // Within reach already, only coming nearer still counts.
        self.add_danger(at, velocity, (at.norm_squared() - reach * reach).max(0.0), weight / (reach * reach));
    }

    /// [`Self::foresee`] for each flagged lane, but for those who get away whichever way one turns.
    #[inline(always)]
    pub fn foresee_each(
        &mut self,
        flags: Flags<S>,
        [x, y]: [Values<S>; 2],
        [vx, vy]: [Values<S>; 2],
        reach: Values<S>,
        weight: Values<S>,
    ) {
        let outside = (x * x + y * y - reach * reach).max(0.0);
        // They are out of reach at time t while outside + 2 b t + a t² is positive: at its least, if that is before the horizon.
        let (a, b) = (vx * vx + vy * vy - self.pace * self.pace, x * vx + y * vy - reach * self.pace);
        let is_clear_at_horizon = (outside + (b * 2.0 + a * self.horizon) * self.horizon).simd_gt(0.0);
        let dips_before = b.simd_lt(0.0) & (a * self.horizon + b).simd_gt(0.0) & (b * b).simd_gt(a * outside);
        let gets_away = is_clear_at_horizon & outside.simd_gt(0.0) & !dips_before;
        let weight = weight / (reach * reach);
        for lane in lanes(flags & !gets_away) {
            self.add_danger(Local::new(x[lane], y[lane]), Local::new(vx[lane], vy[lane]), outside[lane], weight[lane]);
        }
    }

    /// `outside` is the squared distance less the squared reach.
    #[inline(always)]
    fn add_danger(&mut self, at: Local, velocity: Local, outside: f32, weight: f32) {
        let (wx, wy) = (self.cos * self.pace - velocity.x, self.sin * self.pace - velocity.y);
        let closing = (wx * at.x + wy * at.y).max(self.zero);
        let slowness = (self.zero + 1.0) / (wx * wx + wy * wy + KEEPING_PACE_M2_S2);
        let time_to_nearest = closing * slowness;
        let depth = (closing * time_to_nearest - outside).max(self.zero);
        let time_to_collision = time_to_nearest - (depth * slowness).sqrt();
        let urgency = (-(time_to_collision * self.per_horizon) + 1.0).max(self.zero);
        self.danger += depth * urgency * urgency * weight;
    }

    /// Minds the wall with these ends, whose nearest point is `at`.
    #[inline(always)]
    pub fn mind_wall(&mut self, at: Local, ends: [Local; 2], radius: f32) {
        let distance = at.norm().max(1e-6);
        let (normal, gap) = (at / distance, (distance - radius).max(0.0));
        let (towards, aside) = self.bearing(normal);
        let travel = (self.zero + gap) / towards.max(self.zero + 1e-6);
        let ([a, b], along) = (ends.map(|end| normal.perp(&end)), -(travel * aside));
        let meets = towards.simd_gt(self.zero + 0.02)
            & along.simd_gt(self.zero + a.min(b))
            & along.simd_lt(self.zero + a.max(b));
        self.speed = meets.select(self.speed.min(travel * (1.0 / WALL_GAP_S)), self.speed);
        self.keep_clear(at, radius, WALL_GAP_S);
        let closeness = (1.0 - gap / WALL_SPACE_M).max(0.0);
        self.discomfort = self.discomfort.max((towards + ALONG_WALL) * (WALL_AVERSION * closeness));
    }
}
