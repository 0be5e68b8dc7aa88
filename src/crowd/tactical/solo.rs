//! The requests that can be met without a change to anybody else, and so on all threads.

use super::density::DensityField;
use super::route_following::{Ending, RouteFollower, SHUFFLE_REACH_M};
use super::wayfinding::Wayfinding;
use crate::crowd::agents::{Agent, Intent, Status};
use crate::crowd::environment::Environment;
use crate::geometry::Vec2;
use crate::routing::{Congestion, Search};

pub struct Surroundings<'a> {
    /// Its people are where they were a step ago.
    pub env: Environment<'a>,
    pub(super) congestion: &'a [Congestion],
    pub(super) density: &'a DensityField,
}

/// A [`super::Navigator`] for one person. A request that returns `None` needs the full one, and has changed only what
/// that would change too.
pub struct SoloNavigator<'a> {
    pub surroundings: &'a Surroundings<'a>,
    pub me: &'a mut Agent,
    pub status: &'a mut Status,
    pub wayfinding: &'a mut Wayfinding,
}

impl SoloNavigator<'_> {
    fn follower(&mut self) -> RouteFollower<'_> {
        let Surroundings { env, congestion, density } = self.surroundings;
        RouteFollower::new(self.me, self.status, self.wayfinding, congestion, density, env)
    }

    /// Whether nobody has asked them aside or put their route in doubt.
    pub fn is_undisturbed(&self) -> bool {
        !self.wayfinding.doubts_route && self.wayfinding.right_of_way.aside_until().is_none()
    }

    /// Metres in a straight line to the end of their route.
    pub fn distance_to_finish(&self) -> Option<f64> {
        self.wayfinding.route.as_ref().map(|route| route.finish.distance(self.me.position))
    }

    /// `None` if place and route may have to be chosen again, as at every review by someone who `compares_exits`.
    pub fn keep_route(&mut self, compares_exits: bool) -> Option<()> {
        let mut follower = self.follower();
        let is_in_doubt =
            follower.has_lost_route() || (follower.is_review_due() && (compares_exits || follower.finds_jam_ahead()));
        (!is_in_doubt).then_some(())
    }

    /// Makes the route end at `target`.
    pub fn aim_at(&mut self, target: Vec2) -> Option<()> {
        Search::of_this_thread(|search| self.follower().aim_at(target, search)).then_some(())
    }

    /// Walks on along the route, unless they are in a jam.
    pub fn travel(&mut self, ending: Ending) -> Option<()> {
        let (intent, remaining) = self.follower().walk_on(ending)?;
        let now = self.surroundings.env.time();
        self.wayfinding.progress.update(remaining, self.me.position, self.me.speed, now);
        (!self.wayfinding.is_in_jam(now)).then(|| self.me.intend(intent))
    }

    /// Goes to `spot` and stands on it. Returns true once there.
    pub fn stand_on(&mut self, spot: Vec2, facing: Vec2) -> Option<bool> {
        let is_there = (self.me.position - spot).norm() < SHUFFLE_REACH_M;
        if is_there {
            self.me.intend(Intent::stand(spot, facing));
            self.wayfinding.route = None;
        } else {
            self.aim_at(spot)?;
            self.travel(Ending::Stop)?;
        }
        Some(is_there)
    }
}
