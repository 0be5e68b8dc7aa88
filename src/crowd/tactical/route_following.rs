//! Following a route, and reconsidering it on the way.

use super::density::DensityField;
use super::progress::Stall;
use super::quickest_path;
use super::tuning::LOOK_AHEAD_M;
use super::wayfinding::Wayfinding;
use crate::body::State;
use crate::crowd::agents::schedule::{ALERT_INTERVAL_S, RETRY_INTERVAL_S, WAITING_INTERVAL_S};
use crate::crowd::agents::{Agent, Gait, Intent, Status};
use crate::crowd::environment::Environment;
use crate::geometry::{Segment, Vec2, limit_length, unit};
use crate::routing::{Congestion, Destination, Route, Router, Search};
use crate::world::PlaceKind;

/// This near to an exit's line, a person has left.
pub const EXIT_REACH_M: f64 = 0.08;
/// Someone who is further than this from their spot walks to it. Someone nearer shuffles onto it.
pub const SHUFFLE_REACH_M: f64 = 0.35;
/// A corner counts as passed this near to it, and also beyond it within twice this distance of the next leg.
const CORNER_REACH_M: f64 = 0.15;
/// People look for a way to cut a corner from this far before it.
const CUTTING_REACH_M: f64 = 6.0;
/// So much of the leg ahead must be clear of walls, or the route has been lost.
const SURE_AHEAD_M: f64 = 3.0;
/// The last steps onto a spot are the same under every model.
const SETTLING_M: f64 = 0.7;
/// From this far before a sharp turn into a place with so little room, people slow to this speed.
const TURN_REACH_M: f64 = 1.5;
const SHARP_TURN_COS: f64 = 0.75;
const TIGHT_M: f64 = 0.08;
const TURN_M_S: f64 = 0.45;
/// Before the turn, they may go faster than that by the distance to it over this time.
const TURN_APPROACH_S: f64 = 2.0;
/// A person is taken to reach the next waypoint at no more than this multiple of their speed.
const SPEED_MARGIN: f64 = 1.3;
/// With this much room to every wall, decisions can be rare.
const OPEN_M: f64 = 1.0;
/// How often, and how far ahead, the crowding of a route is looked at.
const REVIEW_S: (f64, f64) = (3.0, 6.0);
const REVIEW_M: f64 = 24.0;
const ROUNDING_M: f64 = 0.01;
const ROUNDING_S: f64 = 1e-6;
/// So much of the way to a stop is walked straight, whatever the crowd.
const STOPPING_M: f64 = 3.0;

/// How a route ends.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    /// At rest on its end.
    Stop,
    /// In full stride, at about this distance from its end.
    Through(f64),
}

/// How near someone alone must get to a place that is reached in full stride; `None` for a place at which they stop.
pub fn passing_reach(kind: &PlaceKind) -> Option<f64> {
    match *kind {
        PlaceKind::Exit(_) => Some(EXIT_REACH_M),
        PlaceKind::Point { radius, .. } if radius >= SHUFFLE_REACH_M => Some(radius),
        _ => None,
    }
}

/// The router for a person's body size. It avoids any blockage that they know of.
pub fn router<'a>(
    status: &Status,
    wayfinding: &Wayfinding,
    congestion: &'a [Congestion],
    env: &Environment<'a>,
) -> Router<'a> {
    Router {
        subareas: &env.network(status.population).subareas,
        walls: env.walls,
        terrain: &env.world.terrain,
        congestion: &congestion[env.prepared.populations[status.population].size],
        blocked: wayfinding.blocked_spot(env.time()),
    }
}

/// One person on their route. It changes nobody else.
pub struct RouteFollower<'a> {
    me: &'a Agent,
    status: &'a mut Status,
    pub wayfinding: &'a mut Wayfinding,
    router: Router<'a>,
    density: &'a DensityField,
    now: f64,
}

impl<'a> RouteFollower<'a> {
    pub fn new(
        me: &'a Agent,
        status: &'a mut Status,
        wayfinding: &'a mut Wayfinding,
        congestion: &'a [Congestion],
        density: &'a DensityField,
        env: &Environment<'a>,
    ) -> Self {
        Self { router: router(status, wayfinding, congestion, env), density, me, status, wayfinding, now: env.time() }
    }

    pub fn take(&mut self, route: Route) {
        let length = route.length(self.me.position);
        match self.wayfinding.route {
            None => self.wayfinding.progress.set_out(length, self.me.position, self.now),
            Some(_) => self.wayfinding.progress.reroute(length, self.now),
        }
        self.wayfinding.route = Some(route);
        self.wayfinding.doubts_route = false;
        self.wayfinding.next_bypass = self.now;
        self.put_off_review();
    }

    /// Makes the route end at `target`, keeping as much of it as will do. Returns false if there is no way.
    pub fn aim_at(&mut self, target: Vec2, search: &mut Search) -> bool {
        let Router { subareas, walls, .. } = self.router;
        if self.move_end(target, subareas.radius / 2.0) {
            return true;
        }
        let destination = Destination::point(target, 2.0 * subareas.radius, false, subareas, walls);
        let Some((mut route, _)) = self.router.route(self.me.position, &destination, search) else { return false };
        route.finish = Segment::new(target, target);
        self.take(route);
        true
    }

    /// Makes the present route end at `target`. Returns false if its last leg would have less than this `clearance`.
    fn move_end(&mut self, target: Vec2, clearance: f64) -> bool {
        if self.wayfinding.doubts_route || self.has_lost_route() {
            return false;
        }
        let Some(route) = &mut self.wayfinding.route else { return false };
        let position = self.me.position;
        if route.finish.start == target {
            return true;
        }
        let is_clear = self.router.walls.is_clear(route.last_corner().unwrap_or(position), target, clearance);
        if is_clear {
            let earlier = route.length(position);
            route.finish = Segment::new(target, target);
            self.wayfinding.progress.shift(route.length(position) - earlier);
        }
        is_clear
    }

    pub fn is_review_due(&self) -> bool {
        self.now >= self.wayfinding.next_review
    }

    /// Whether they have been pushed to where a wall is in the way.
    pub fn has_lost_route(&self) -> bool {
        let me = self.me;
        let walls = self.router.walls;
        let Some(route) = &self.wayfinding.route else { return true };
        if walls.sure_clearance(me.position) > SURE_AHEAD_M {
            return false;
        }
        let ahead = route.corner().map_or_else(|| route.end(me.position), |corner| corner.at) - me.position;
        !walls.is_clear(
            me.position,
            me.position + limit_length(ahead, SURE_AHEAD_M.min(ahead.norm() - me.radius).max(0.0)),
            me.radius / 2.0,
        )
    }

    pub fn is_detouring(&self) -> bool {
        self.wayfinding.route.as_ref().and_then(Route::corner).is_some_and(|corner| corner.is_detour)
    }

    pub fn put_off_review(&mut self) {
        self.wayfinding.next_review = self.now + self.status.stream.uniform(REVIEW_S.0, REVIEW_S.1);
    }

    /// Looks at the crowding of the route. The review stays due if it is worth looking for a better one.
    pub fn finds_jam_ahead(&mut self) -> bool {
        let mut time = 0.0;
        let mut length = 0.0;
        for leg in self.wayfinding.route.iter().flat_map(|route| route.legs(self.me.position)) {
            let seen = limit_length(leg.end - leg.start, REVIEW_M - length);
            time += self.router.time(Segment::new(leg.start, leg.start + seen));
            length += seen.norm();
            if length > REVIEW_M - ROUNDING_M {
                break;
            }
        }
        let is_jammed = Router::is_slow(time, length) && !self.is_detouring();
        if !is_jammed {
            self.put_off_review();
        }
        is_jammed
    }

    /// The intent that follows the route, and the metres that remain of it.
    pub fn walk_on(&mut self, ending: Ending) -> Option<(Intent, f64)> {
        self.pass_corners();
        let route = self.wayfinding.route.as_ref()?;
        let position = self.me.position;
        let corner = route.corner();
        let goal = route.end(position);
        let onward = route.points(position).nth(1).unwrap_or(goal);
        let pace = self.wayfinding.haste.unwrap_or(1.0);
        let mut intent = Intent { goal, onward, pace, ..Intent::walk(goal) };
        intent.aim = corner.map_or(route.finish, |corner| Segment::new(corner.at, corner.at));
        intent.stops = ending == Ending::Stop && corner.is_none();
        let distance = intent.aim.distance(position);
        let remaining = route.length(position);
        if corner.is_some_and(|corner| corner.is_detour) || (intent.stops && distance < SETTLING_M) {
            intent.gait = Gait::Shuffle;
        }
        intent.pace = intent.pace.min(self.pace_for_turn(&intent, corner.is_some()));
        // The next decision comes before the corner or the end can have been reached.
        let reach = match ending {
            Ending::Through(reach) => reach,
            Ending::Stop => CORNER_REACH_M,
        };
        let to_go = corner.map_or(f64::INFINITY, |_| distance - CORNER_REACH_M).min((goal - position).norm() - reach);
        let speed = self.me.speed * intent.pace;
        self.status.decide_within(to_go / (SPEED_MARGIN * speed));
        let is_in_the_open = self.router.walls.sure_clearance(position) > OPEN_M && distance > CUTTING_REACH_M;
        if !is_in_the_open {
            self.status.decide_within(ALERT_INTERVAL_S);
        } else if self.me.velocity.norm_squared() < speed * speed / 4.0 {
            self.status.decide_within(RETRY_INTERVAL_S);
        }
        if intent.gait == Gait::Walk {
            self.take_quickest_path(&mut intent);
        }
        self.status.state = State::Walking;
        Some((intent, remaining))
    }

    fn take_quickest_path(&mut self, intent: &mut Intent) {
        let position = self.me.position;
        let Wayfinding { route: Some(route), bypass, next_bypass, progress, .. } = &mut *self.wayfinding else {
            return;
        };
        if self.now >= *next_bypass || bypass.is_some_and(|path| (path.aim - position).norm() < SHUFFLE_REACH_M) {
            *next_bypass = self.now + WAITING_INTERVAL_S - ROUNDING_S;
            // Whoever is about to stop, or has long been held up, keeps to the route.
            let is_free = progress.stall(self.now) < Stall::Impatient
                && !(intent.stops && intent.aim.distance(position) < STOPPING_M);
            let is_crowded = is_free && self.router.meets_crowd(route.legs(position), LOOK_AHEAD_M.get());
            *bypass = is_crowded.then(|| quickest_path::find(self.me, route, self.density, &self.router)).flatten();
            if is_crowded {
                self.status.decide_within(WAITING_INTERVAL_S);
            }
        }
        if let Some(path) = bypass {
            intent.aim = Segment::new(path.aim, path.aim);
            intent.onward = path.onward;
            intent.stops = false;
            self.status.decide_within((path.aim - position).norm() / (SPEED_MARGIN * self.me.speed));
        }
    }

    /// The greatest pace for a sharp turn into a tight place, which people would overshoot at full speed.
    fn pace_for_turn(&self, intent: &Intent, has_corner: bool) -> f64 {
        let me = self.me;
        let aim = intent.aim.nearest(me.position);
        let is_near = has_corner && (aim - me.position).norm() < TURN_REACH_M;
        let (from, to) = if is_near { (aim, intent.onward) } else { (me.position, aim) };
        let leg = unit(to - from);
        let is_sharp = me.velocity.dot(&leg) < SHARP_TURN_COS * me.velocity.norm();
        if !is_sharp || self.router.walls.fits(from + leg * 2.0 * me.radius, me.radius + TIGHT_M) {
            return f64::INFINITY;
        }
        (TURN_M_S + (from - me.position).norm() / TURN_APPROACH_S) / me.speed
    }

    fn pass_corners(&mut self) {
        let position = self.me.position;
        let Some(route) = &mut self.wayfinding.route else { return };
        while let Some(corner) = route.corner() {
            let distance = (corner.at - position).norm();
            let next = match route.points(position).nth(2) {
                Some(_) => route.points(position).nth(1).unwrap_or(corner.at),
                None => route.finish.nearest(position),
            };
            let may_cut = !corner.is_detour && (distance < CUTTING_REACH_M || self.wayfinding.bypass.is_some());
            let leg = Segment::new(corner.at, next);
            let is_beyond =
                (position - corner.at).dot(&(next - corner.at)) > 0.0 && leg.distance(position) < 2.0 * CORNER_REACH_M;
            let ahead = position + limit_length(next - position, SURE_AHEAD_M);
            let is_passed = distance <= CORNER_REACH_M
                || (is_beyond && self.router.walls.is_clear(position, ahead, self.me.radius / 2.0))
                || (may_cut && self.router.can_cut(position, corner.at, next));
            if !is_passed {
                if is_beyond {
                    // Turning back for it would block a door.
                    let beside = leg.nearest(position);
                    route.move_corner(beside + limit_length(next - beside, CORNER_REACH_M));
                }
                break;
            }
            route.pass_corner();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::testing::Fixture;

    /// The intent of someone at `position`, whose route leads round the end of a wall at (5, 5) to (8, 1).
    fn intent_at(position: [f64; 2]) -> Option<Intent> {
        let mut fixture = Fixture::new(&["walls=[[[5, 0], [5, 5]], [[0, 9], [10, 9]]]"], &[position]);
        let goal = Vec2::new(8.0, 1.0);
        let mut wayfinding = Wayfinding::default();
        let congestion = [Congestion::default()];
        let env = fixture.snapshot.environment(&[]);
        let status = &mut fixture.agents.status[0];
        let density = DensityField::default();
        let mut follower =
            RouteFollower::new(&fixture.agents.all[0], status, &mut wayfinding, &congestion, &density, &env);
        follower.take(Route::new(&[Vec2::new(5.0, 5.4)], Segment::new(goal, goal)));
        if follower.has_lost_route() { None } else { follower.walk_on(Ending::Stop).map(|(intent, _)| intent) }
    }

    #[test]
    fn a_person_makes_for_the_corner_and_from_there_for_the_end() {
        let before = intent_at([2.0, 1.0]).unwrap();
        assert_eq!((before.aim.start, before.stops), (Vec2::new(5.0, 5.4), false));
        let after = intent_at([5.1, 5.35]).unwrap();
        assert_eq!((after.aim.start, after.stops), (Vec2::new(8.0, 1.0), true));
    }
}
