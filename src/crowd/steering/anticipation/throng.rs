//! What the people round a walker add up to, whichever direction is taken: how long a time gap is
//! kept, how fast the stream goes, and which side is the better one.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::Local;
use super::sighting::{Others, Values, only};

/// People within this distance make up the throng.
pub const REACH_M: f32 = 1.49;
/// Someone abreast counts this much towards being crowded or pressed.
const ABREAST_SHARE: f32 = 0.3;
/// The time gap grows by this share for each weighed person ahead, between two counts of them.
const CROWDING_GAIN: f32 = 0.66;
const CROWDING_FROM: f32 = 1.05;
const CROWDING_SPAN: f32 = 0.8;
/// It shrinks where more press from behind than hold up in front, as at the mouth of a door.
const PRESSING_GAIN: f32 = 2.8;
const PRESSING_BALANCE: f32 = 0.86;
const PRESSING_FROM: f32 = 0.22;
const SHORTEST_GAP_SHARE: f32 = 0.17;
/// Whoever is nearer to a leader than this share of the two radii backs off, at this rate and up to
/// this speed. Without it, two people wedge each other in a narrow door.
const YIELDING_SHARE: f32 = 0.94;
const YIELDING_PER_S: f32 = 4.0;
const FASTEST_YIELDING_M_S: f32 = 0.3;
/// People lean away from whoever is within elbow room, and in a throng towards the fuller side.
const ELBOW_ROOM_M: f32 = 0.7;
const ELBOW_LEAN: f32 = 0.25;
const GATHERING_LEAN: f32 = 0.02;
/// They veer with those who walk their way (within the angle that has this tangent).
const ALIGNING_LEAN: f32 = 1.8;
const STREAM_TAN: f32 = 0.5;
/// They take on this share of the extra speed of those who are faster, up to a share of their own.
const KEEPING_UP: f32 = 0.75;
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
pub fn fastest(own: f32) -> f32 {
    own + MOST_KEEPING_UP * own
}

/// Sums over neighbours, each weighed by nearness. Leans are to the left.
pub struct Sums<T> {
    ahead: T,
    behind: T,
    elbow: T,
    fuller: T,
    squeeze_x: T,
    squeeze_y: T,
    stream: T,
    stream_veer: T,
    stream_haste: T,
    oncoming: T,
    shunning: T,
}

/// The sums lane by lane, while they are being made.
pub type Tally<S> = Sums<Values<S>>;
pub type Throng = Sums<f32>;

impl<S: Simd> Tally<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let zero = f32x8::splat(simd, 0.0);
        Self {
            ahead: zero,
            behind: zero,
            elbow: zero,
            fuller: zero,
            squeeze_x: zero,
            squeeze_y: zero,
            stream: zero,
            stream_veer: zero,
            stream_haste: zero,
            oncoming: zero,
            shunning: zero,
        }
    }

    /// Counts those within [`REACH_M`] of someone who means to walk at `own_speed`.
    #[inline(always)]
    pub fn count(&mut self, others: &Others<S>, own_speed: f32) {
        let &Others { vx, vy, distance, touching, is_fellow, leads, .. } = others;
        let fellow = only(is_fellow, (-(distance * distance * (1.0 / (REACH_M * REACH_M))) + 1.0).max(0.0));
        let nearness = f32x8::splat(vx.simd, 1.0) / distance;
        let (ahead, left) = (others.x * nearness, others.y * nearness);
        self.ahead += only(leads, fellow * ahead.max(ABREAST_SHARE));
        self.behind += only(!leads, fellow * (-ahead).max(ABREAST_SHARE));
        self.elbow -= left * (-(distance * (1.0 / ELBOW_ROOM_M)) + 1.0).max(0.0);
        self.fuller += left * fellow;
        let squeeze = only(leads, (touching * YIELDING_SHARE - distance).max(0.0));
        self.squeeze_x += ahead * squeeze;
        self.squeeze_y += left * squeeze;
        let stream = only((vx * STREAM_TAN).simd_gt(vy.abs()), fellow);
        self.stream += stream;
        self.stream_veer += stream * vy;
        self.stream_haste += stream * (others.wished - own_speed).max(0.0);
    }

    /// Counts those who come the other way, `left` metres to the side.
    #[inline(always)]
    pub fn count_oncoming(&mut self, left: Values<S>, weight: Values<S>) {
        let lanes = left * (1.0 / LANE_M);
        self.oncoming += weight;
        self.shunning -= weight * lanes / ((lanes * lanes) * (lanes * lanes) + 1.0);
    }

    #[inline(always)]
    pub fn total(&self) -> Throng {
        Throng {
            ahead: self.ahead.reduce_sum(),
            behind: self.behind.reduce_sum(),
            elbow: self.elbow.reduce_sum(),
            fuller: self.fuller.reduce_sum(),
            squeeze_x: self.squeeze_x.reduce_sum(),
            squeeze_y: self.squeeze_y.reduce_sum(),
            stream: self.stream.reduce_sum(),
            stream_veer: self.stream_veer.reduce_sum(),
            stream_haste: self.stream_haste.reduce_sum(),
            oncoming: self.oncoming.reduce_sum(),
            shunning: self.shunning.reduce_sum(),
        }
    }
}

impl Throng {
    /// The factor on the time gap.
    #[inline(always)]
    pub fn gap_share(&self) -> f32 {
        let crowding = (self.ahead - CROWDING_FROM).clamp(0.0, CROWDING_SPAN);
        let pressing = (self.behind - PRESSING_BALANCE * self.ahead - PRESSING_FROM).max(0.0);
        ((1.0 + CROWDING_GAIN * crowding) / (1.0 + PRESSING_GAIN * pressing)).max(SHORTEST_GAP_SHARE)
    }

    /// The speed of someone who alone would walk at `own`.
    #[inline(always)]
    pub fn speed(&self, own: f32) -> f32 {
        own + (KEEPING_UP * self.stream_haste / (OWN_WEIGHT + self.stream)).min(MOST_KEEPING_UP * own)
    }

    /// The velocity with which room is made for leaders.
    #[inline(always)]
    pub fn yielding(&self) -> Local {
        let back = Local::new(self.squeeze_x, self.squeeze_y) * -YIELDING_PER_S;
        if back.norm_squared() > FASTEST_YIELDING_M_S * FASTEST_YIELDING_M_S {
            back.normalize() * FASTEST_YIELDING_M_S
        } else {
            back
        }
    }

    /// What a direction gains for each unit of its sine.
    #[inline(always)]
    pub fn lean(&self, speed: f32, keep_right: f32) -> f32 {
        ELBOW_LEAN * self.elbow
            + GATHERING_LEAN * self.fuller * (self.ahead + self.behind - 1.0).clamp(0.0, 1.0)
            + ALIGNING_LEAN * self.stream_veer / (speed * (OWN_WEIGHT + self.stream))
            + SHUNNING_LEAN * self.shunning
            - CUSTOM_LEAN_PER_M * keep_right * (self.oncoming - CUSTOM_FROM).clamp(0.0, CUSTOM_SPAN)
    }
}
