//! What the people round a walker add up to, whichever direction is taken: how long a time gap is
//! kept, how fast the stream goes, and which side is the better one.

use super::{Local, Other};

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

/// Sums over neighbours, each weighed by nearness. Leans are to the left.
#[derive(Default)]
pub struct Throng {
    ahead: f32,
    behind: f32,
    elbow: f32,
    fuller: f32,
    squeeze: Local,
    stream: f32,
    stream_veer: f32,
    stream_haste: f32,
    oncoming: f32,
    shunning: f32,
}

impl Throng {
    /// Counts someone within [`REACH_M`], who means to walk `faster` by so many metres a second.
    #[inline(always)]
    pub fn count(&mut self, other: &Other, faster: f32) {
        let weight = 1.0 - other.distance * other.distance * (1.0 / (REACH_M * REACH_M));
        let towards = other.at * (1.0 / other.distance);
        let fellow = if other.is_fellow { weight } else { 0.0 };
        self.ahead += if other.leads { fellow * towards.x.max(ABREAST_SHARE) } else { 0.0 };
        self.behind += if other.leads { 0.0 } else { fellow * (-towards.x).max(ABREAST_SHARE) };
        self.elbow -= towards.y * (1.0 - other.distance * (1.0 / ELBOW_ROOM_M)).max(0.0);
        self.fuller += towards.y * fellow;
        self.squeeze +=
            towards * if other.leads { (YIELDING_SHARE * other.touching - other.distance).max(0.0) } else { 0.0 };
        let stream = if other.velocity.x * STREAM_TAN > other.velocity.y.abs() { fellow } else { 0.0 };
        self.stream += stream;
        self.stream_veer += stream * other.velocity.y;
        self.stream_haste += stream * faster.max(0.0);
    }

    /// Counts someone who comes the other way, `left` metres to the side.
    #[inline(always)]
    pub fn count_oncoming(&mut self, left: f32, weight: f32) {
        let lanes = left * (1.0 / LANE_M);
        self.oncoming += weight;
        self.shunning -= weight * lanes / (1.0 + (lanes * lanes) * (lanes * lanes));
    }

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
        (self.squeeze * -YIELDING_PER_S).cap_magnitude(FASTEST_YIELDING_M_S)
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
