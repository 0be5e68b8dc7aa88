//! One person's state at the tactical level.

use super::progress::{Progress, Stall};
use super::quickest_path::Bypass;
use super::right_of_way::RightOfWay;
use crate::geometry::Vec2;
use crate::routing::Route;

/// Somebody who is stuck insists for this long, and then gives way for as long.
const INSISTING_S: f64 = 10.0;

#[derive(Clone, Debug, Default)]
pub struct Wayfinding {
    pub route: Option<Route>,
    /// The quickest path beside the route, and when to look for it again.
    pub bypass: Option<Bypass>,
    pub next_bypass: f64,
    /// When to look at the crowding of the route again.
    pub next_review: f64,
    /// Whether place and route are to be chosen again at the next decision.
    pub doubts_route: bool,
    pub blockage: Option<Blockage>,
    /// The factor on their speed during an evacuation.
    pub haste: Option<f64>,
    /// Metres covered on a walk without a destination, and the time at which that was so.
    pub roamed: f64,
    pub roamed_at: f64,
    pub progress: Progress,
    pub right_of_way: RightOfWay,
}

/// A spot at which no way through was found. Routes avoid it until the given time.
#[derive(Clone, Copy, Debug)]
pub struct Blockage {
    pub at: Vec2,
    pub until: f64,
}

impl Wayfinding {
    pub fn blocked_spot(&self, now: f64) -> Option<Vec2> {
        self.blockage.filter(|blockage| now < blockage.until).map(|blockage| blockage.at)
    }

    /// Whether they have stalled, or are still getting through after a stall.
    pub fn is_in_jam(&self, now: f64) -> bool {
        self.progress.stall(now) >= Stall::Pressing || self.right_of_way.is_getting_through(now)
    }

    /// Whether they refuse to step aside. Somebody who is stuck does so half of the time: if they cannot move the way
    /// that they are asked to, endless requests would keep them from ever trying a remedy of their own.
    pub fn insists(&self, now: f64) -> bool {
        let turns = self.progress.stalled_for(now) / INSISTING_S;
        self.route.is_some() && self.progress.stall(now) == Stall::Stuck && turns % 2.0 < 1.0
    }

    /// Whether they follow a route, and are not stepping aside from it.
    pub fn is_under_way(&self) -> bool {
        self.route.is_some() && self.right_of_way.aside_until().is_none()
    }
}
