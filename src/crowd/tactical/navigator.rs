//! The requests that the strategic level can make of the tactical one: go there, stand here, stop.

use super::giving_way::GivingWay;
use super::intentions::Intentions;
use super::navigation::Navigation;
use super::right_of_way::Event;
use super::route_following::{self, Ending, RouteFollower, SHUFFLE_REACH_M};
use super::wayfinding::Wayfinding;
use crate::body::State;
use crate::crowd::agents::schedule::{ALERT_INTERVAL_S, RETRY_INTERVAL_S};
use crate::crowd::agents::{Agents, Gait, Intent};
use crate::crowd::environment::Environment;
use crate::crowd::setup::Network;
use crate::geometry::Vec2;
use crate::routing::{Route, Router, Search};

/// Someone who stops comes to rest as far on as they walk in this time.
pub const COASTING_S: f64 = 0.3;
/// Someone who stands, and has been pushed further than this from their spot, stays where they now are.
const DISPLACED_M: f64 = 0.5;

/// It may change anybody's intent, status and tactical state, and nothing of the strategic level.
pub struct Navigator<'a> {
    pub env: Environment<'a>,
    pub agents: &'a mut Agents,
    navigation: &'a mut Navigation,
}

/// Routes.
impl<'a> Navigator<'a> {
    pub fn new(env: Environment<'a>, agents: &'a mut Agents, navigation: &'a mut Navigation) -> Self {
        Self { env, agents, navigation }
    }

    /// Call it once before a step's decisions.
    pub fn begin_step(&mut self) {
        self.navigation.begin_step(&self.agents.all, self.agents.counts.present, &self.env);
    }

    pub(super) fn wayfinding(&mut self, slot: usize) -> &mut Wayfinding {
        &mut self.navigation.wayfinding[slot]
    }

    pub fn network(&self, slot: usize) -> &'a Network {
        self.env.network(self.agents.status[slot].population)
    }

    pub fn router(&self, slot: usize) -> Router<'_> {
        let Navigation { wayfinding, congestion, .. } = &*self.navigation;
        route_following::router(&self.agents.status[slot], &wayfinding[slot], congestion, &self.env)
    }

    /// Lends the memory of route searches to `work`, which changes nobody.
    pub fn with_search<T>(&mut self, work: impl FnOnce(&Self, &mut Search) -> T) -> T {
        let mut search = std::mem::take(&mut self.navigation.search);
        let result = work(self, &mut search);
        self.navigation.search = search;
        result
    }

    /// Whether this step's allowance for route searches that could wait is not yet spent.
    pub fn has_effort_to_spare(&self) -> bool {
        self.navigation.has_effort_to_spare()
    }

    pub fn doubts_route(&self, slot: usize) -> bool {
        self.navigation.wayfinding[slot].doubts_route
    }

    pub fn is_review_due(&self, slot: usize) -> bool {
        self.env.time() >= self.navigation.wayfinding[slot].next_review
    }

    pub fn route(&self, slot: usize) -> Option<&Route> {
        self.navigation.wayfinding[slot].route.as_ref()
    }

    pub fn take_route(&mut self, slot: usize, route: Route) {
        self.follower(slot).take(route);
    }

    pub fn drop_route(&mut self, slot: usize) {
        self.wayfinding(slot).route = None;
    }

    /// Makes them choose place and route again at their next decision.
    pub fn doubt_route(&mut self, slot: usize) {
        self.wayfinding(slot).doubts_route = true;
    }

    /// Makes the route end at `target`, keeping as much of it as will do. Returns false if there is no way.
    pub fn aim_at(&mut self, slot: usize, target: Vec2) -> bool {
        let Navigation { wayfinding, congestion, density, search, .. } = &mut *self.navigation;
        let Agents { all, status, .. } = &mut *self.agents;
        RouteFollower::new(&all[slot], &mut status[slot], &mut wayfinding[slot], congestion, density, &self.env)
            .aim_at(target, search)
    }

    /// Whether it is time to choose place and route again, because they are lost, a door has moved or a jam is ahead.
    /// Someone who `compares_exits` chooses again at every review. If the search `is_done`, the allowance does not matter.
    pub fn is_route_in_doubt(&mut self, slot: usize, compares_exits: bool, is_done: bool) -> bool {
        let has_effort_to_spare = is_done || self.has_effort_to_spare();
        let mut follower = self.follower(slot);
        if follower.wayfinding.doubts_route || follower.has_lost_route() {
            return true;
        }
        if !follower.is_review_due() || !has_effort_to_spare {
            return false;
        }
        let is_jammed = follower.finds_jam_ahead();
        if is_jammed {
            follower.put_off_review();
        }
        is_jammed || (compares_exits && !follower.is_detouring())
    }

    /// Whether they are avoiding a spot at which they found no way through.
    pub fn knows_blockage(&self, slot: usize) -> bool {
        self.navigation.wayfinding[slot].blocked_spot(self.env.time()).is_some()
    }

    fn follower(&mut self, slot: usize) -> RouteFollower<'_> {
        let Navigation { wayfinding, congestion, density, .. } = &mut *self.navigation;
        let Agents { all, status, .. } = &mut *self.agents;
        RouteFollower::new(&all[slot], &mut status[slot], &mut wayfinding[slot], congestion, density, &self.env)
    }
}

/// Moving and standing.
impl Navigator<'_> {
    /// Walks on along the route, and deals with any jam on it.
    pub fn travel(&mut self, slot: usize, ending: Ending, intentions: &dyn Intentions) {
        if let Some((intent, remaining)) = self.follower(slot).walk_on(ending) {
            self.giving_way(intentions).proceed(slot, remaining, intent);
        }
    }

    pub(super) fn giving_way<'b>(&'b mut self, intentions: &'b dyn Intentions) -> GivingWay<'b> {
        GivingWay { env: &self.env, agents: self.agents, wayfinding: &mut self.navigation.wayfinding, intentions }
    }

    /// Sets the factor on their speed along routes.
    pub fn hasten(&mut self, slot: usize, haste: f64) {
        self.wayfinding(slot).haste = Some(haste);
    }

    /// Goes to `spot` and stands on it. Returns true once there.
    pub fn stand_on(&mut self, slot: usize, spot: Vec2, facing: Vec2, intentions: &dyn Intentions) -> bool {
        let is_there = (self.agents[slot].position - spot).norm() < SHUFFLE_REACH_M;
        if is_there {
            self.agents[slot].intend(Intent::stand(spot, facing));
            self.drop_route(slot);
        } else if self.aim_at(slot, spot) {
            self.travel(slot, Ending::Stop, intentions);
        } else {
            self.halt(slot, facing);
            self.decide_within(slot, RETRY_INTERVAL_S);
        }
        is_there
    }

    /// Stops, and drops the route.
    pub fn halt(&mut self, slot: usize, facing: Vec2) {
        self.pause(slot, facing);
        self.drop_route(slot);
    }

    /// Stands where they are, or where their stride carries them, and keeps the route.
    pub fn pause(&mut self, slot: usize, facing: Vec2) {
        let me = &mut self.agents[slot];
        let mut spot = me.intent.aim.start;
        if me.intent.gait != Gait::Stand || (spot - me.position).norm() > DISPLACED_M {
            spot = me.position + me.velocity * COASTING_S;
        }
        me.intend(Intent::stand(spot, facing));
        self.agents.status[slot].state = State::Waiting;
    }

    /// Notes that they are off their route by choice, which is no stall.
    pub fn rest(&mut self, slot: usize) {
        let now = self.env.time();
        self.wayfinding(slot).progress.rest(now);
    }

    /// Seconds since they last got nearer to the end of their route; zero without a route.
    pub fn stalled_for(&self, slot: usize) -> f64 {
        let wayfinding = &self.navigation.wayfinding[slot];
        if wayfinding.route.is_some() { wayfinding.progress.stalled_for(self.env.time()) } else { 0.0 }
    }

    /// Whether they are still making room for somebody. A step aside whose time is up ends here.
    pub fn is_stepping_aside(&mut self, slot: usize) -> bool {
        let now = self.env.time();
        let Some(until) = self.wayfinding(slot).right_of_way.aside_until() else { return false };
        let is_over = self.agents.status[slot].wait_for(until, now);
        if is_over {
            self.wayfinding(slot).right_of_way.apply(Event::Resumes, now);
            self.agents.status[slot].decision_interval = ALERT_INTERVAL_S;
        }
        !is_over
    }

    /// Makes their next decision come within `seconds`.
    pub fn decide_within(&mut self, slot: usize, seconds: f64) {
        self.agents.status[slot].decide_within(seconds);
    }
}
