//! What a decision asks of a person's body: a target, a pace and a way of moving.

use crate::geometry::{Segment, Vec2};

/// How a person moves for now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gait {
    /// The slot holds nobody.
    Absent,
    /// As the crowd model steers.
    Walk,
    /// Slowly and straight at the aim, whatever the model.
    Shuffle,
    /// Shuffles onto the aim and stays.
    Stand,
    /// Is on the aim after the step; only the solid are stopped by anything.
    Replay { is_solid: bool },
}

/// It holds until the next decision.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Intent {
    pub gait: Gait,
    /// Whether to come to rest at the aim.
    pub stops: bool,
    /// Whether any direction will do.
    pub roams: bool,
    /// They head for its nearest point.
    pub aim: Segment,

    /// The factor on their own speed.
    pub pace: f64,
    /// A velocity added to the straight one, to keep abreast or go with a herd.
    pub drift: Vec2,
    /// The way to face when standing; zero for any.
    pub facing: Vec2,
    /// The waypoint after the aim, or the aim itself.
    pub onward: Vec2,
    /// Where the route ends.
    pub goal: Vec2,
    /// The place that it leads to, if it is one.
    pub place: Option<u32>,
    /// The slot of the person whom they follow.
    pub leader: Option<u32>,
}

impl Intent {
    pub fn stand(at: Vec2, facing: Vec2) -> Self {
        Self { gait: Gait::Stand, stops: true, facing, ..Self::walk(at) }
    }

    pub fn walk(to: Vec2) -> Self {
        let aim = Segment::new(to, to);
        let zero = Vec2::zeros();
        Self {
            gait: Gait::Walk,
            aim,
            stops: false,
            roams: false,
            pace: 1.0,
            drift: zero,
            facing: zero,
            onward: to,
            goal: to,
            place: None,
            leader: None,
        }
    }

    /// Along the unit vector `way`, with no end in sight.
    pub fn along(from: Vec2, way: Vec2) -> Self {
        const FAR_M: f64 = 1000.0;
        Self::walk(from + way * FAR_M)
    }
}
