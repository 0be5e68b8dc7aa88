//! What the people round a walker add up to, whichever direction is taken: how long a time gap is
//! kept, how fast the stream goes, and which side is the better one.

use fearless_simd::prelude::*;

use super::sighting::Others;
use crate::crowd::lanes::{Values, Vectors, fading, inverse, only};

/// People within this distance make up the throng.
pub const REACH_M: f32 = 1.49;
/// Someone abreast counts this much towards being crowded or pressed.
const ABREAST_SHARE: f32 = 0.07;
/// The time gap grows by this share for each weighed person ahead, between two counts of them.
const CROWDING_GAIN: f32 = 0.83;
const CROWDING_FROM: f32 = 1.61;
const CROWDING_SPAN: f32 = 1.07;
/// It shrinks where more press from behind than hold up in front, as at the mouth of a door.
const PRESSING_GAIN: f32 = 3.26;
const PRESSING_BALANCE: f32 = 0.84;
const PRESSING_FROM: f32 = 0.26;
/// It also shrinks where courses converge, so that whoever leaves a gap loses their place.
const CONVERGING_GAIN: f32 = 1.7;
const CONVERGING_SPAN: f32 = 0.82;
const SHORTEST_GAP_SHARE: f32 = 0.12;
/// Whoever is nearer to a leader than this share of the two radii backs off, at this rate and up to
/// this speed. Without it, two people wedge each other in a narrow door.
const YIELDING_SHARE: f32 = 0.91;
const YIELDING_PER_S: f32 = 8.0;
const FASTEST_YIELDING_M_S: f32 = 0.3;
/// At least this share of it is backwards, since beside someone abreast there may be a door post.
const LEAST_BACKWARDS: f32 = 0.7;
/// People lean away from whoever is within elbow room.
const ELBOW_ROOM_M: f32 = 0.7;
const ELBOW_LEAN: f32 = 0.12;
/// They step out of line with a leader until they are this far to the side, to see past.
const STAGGER_M: f32 = 0.3;
const STAGGER_LEAN: f32 = 0.15;
/// They veer with those who walk their way (within the angle that has this tangent).
const ALIGNING_LEAN: f32 = 1.8;
const STREAM_TAN: f32 = 0.5;
/// They take on this share of the extra speed of those who are faster, up to a share of their own.
const KEEPING_UP: f32 = 0.85;
const MOST_KEEPING_UP: f32 = 0.2;
/// One's own mind weighs as much as this many close neighbours.
const OWN_WEIGHT: f32 = 0.3;
/// They lean out of the lanes of oncoming people, and to the customary side when there are several.
const LANE_M: f32 = 0.6;
const SHUNNING_LEAN: f32 = 0.44;
const CUSTOM_LEAN_PER_M: f32 = 2.4;
const CUSTOM_FROM: f32 = 0.5;
const CUSTOM_SPAN: f32 = 2.0;

/// The most that someone who alone would walk at `own` is hurried to.
#[inline(always)]
pub fn fastest<S: Simd>(own: Values<S>) -> Values<S> {
    own * (1.0 + MOST_KEEPING_UP)
}

/// For each looker, sums over their neighbours, each weighed by nearness. Leans are to the left.
pub struct Throng<S: Simd> {
    ahead: Values<S>,
    behind: Values<S>,
    converging: Values<S>,
    elbow: Values<S>,
    stagger: Values<S>,
    squeeze: Vectors<S>,
    stream: Values<S>,
    stream_veer: Values<S>,
    stream_haste: Values<S>,
    oncoming: Values<S>,
    shunning: Values<S>,
}

impl<S: Simd> Throng<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = Values::splat(simd, 0.0);
        Self {
            ahead: zero,
            behind: zero,
            converging: zero,
            elbow: zero,
            stagger: zero,
            squeeze: Vectors { x: zero, y: zero },
            stream: zero,
            stream_veer: zero,
            stream_haste: zero,
            oncoming: zero,
            shunning: zero,
        }
    }

    /// Counts those within [`REACH_M`] of lookers who mean to walk at `own_speed`.
    #[inline(always)]
    pub fn count(&mut self, others: &Others<S>, own_speed: Values<S>) {
        let &Others { velocity, distance, touching, is_fellow, leads, .. } = others;
        let fellow = only(is_fellow, fading(distance * distance, REACH_M * REACH_M));
        let Vectors { x: ahead, y: left } = others.at.times(others.nearness);
        self.ahead += only(leads, fellow * ahead.max(ABREAST_SHARE));
        self.behind += only(!leads, fellow * (-ahead).max(ABREAST_SHARE));
        self.converging -= fellow * left * others.course.y;
        self.elbow -= left * fading(distance, ELBOW_ROOM_M);
        self.stagger -= only(leads, fellow * fading(others.at.y.abs(), STAGGER_M)).copysign(others.at.y);
        let squeeze = only(leads, (touching * YIELDING_SHARE - distance).max(0.0));
        self.squeeze.x += ahead.max(LEAST_BACKWARDS) * squeeze;
        self.squeeze.y += left * squeeze;
        let stream = only((velocity.x * STREAM_TAN).simd_gt(velocity.y.abs()), fellow);
        self.stream += stream;
        self.stream_veer += stream * velocity.y;
        self.stream_haste += stream * (others.wished - own_speed).max(0.0);
    }

    /// Counts those who come the other way, `left` metres to the side.
    #[inline(always)]
    pub fn count_oncoming(&mut self, left: Values<S>, weight: Values<S>) {
        let lanes = left * (1.0 / LANE_M);
        self.oncoming += weight;
        self.shunning -= weight * lanes / ((lanes * lanes) * (lanes * lanes) + 1.0);
    }

    /// The factor on the time gap.
    #[inline(always)]
    pub fn gap_share(&self) -> Values<S> {
        let crowding = (self.ahead - CROWDING_FROM).max(0.0).min(CROWDING_SPAN);
        let pressing = (self.behind - self.ahead * PRESSING_BALANCE - PRESSING_FROM).max(0.0);
        let haste = pressing * PRESSING_GAIN + self.converging.max(0.0).min(CONVERGING_SPAN) * CONVERGING_GAIN;
        ((crowding * CROWDING_GAIN + 1.0) / (haste + 1.0)).max(SHORTEST_GAP_SHARE)
    }

    /// The speed of someone who alone would walk at `own`.
    #[inline(always)]
    pub fn speed(&self, own: Values<S>) -> Values<S> {
        (own + self.stream_haste * KEEPING_UP / (self.stream + OWN_WEIGHT)).min(fastest(own))
    }

    /// The velocity with which room is made for leaders.
    #[inline(always)]
    pub fn yielding(&self) -> Vectors<S> {
        let depth = self.squeeze.norm().max(FASTEST_YIELDING_M_S / YIELDING_PER_S);
        self.squeeze.times(inverse(depth) * -FASTEST_YIELDING_M_S)
    }

    /// What a direction gains for each unit of its sine.
    #[inline(always)]
    pub fn lean(&self, speed: Values<S>, keep_right: f32) -> Values<S> {
        self.elbow * ELBOW_LEAN
            + self.stagger * STAGGER_LEAN
            + self.stream_veer * ALIGNING_LEAN / (speed * (self.stream + OWN_WEIGHT))
            + self.shunning * SHUNNING_LEAN
            - (self.oncoming - CUSTOM_FROM).max(0.0).min(CUSTOM_SPAN) * (CUSTOM_LEAN_PER_M * keep_right)
    }
}
