//! In a crowd, people take the quickest path and not the shortest.
//!
//! They compare the next few metres of their route with paths that run beside it, each as far to one side as the walls
//! allow. This one rule spreads a crowd across a corner or a wide door, and keeps people in the lanes of two-way flow.

use super::density::DensityField;
use super::tuning::{
    CHANGING_M, DENSITY_COST_M2, FREE_PER_M2, LANE_PER_M2, LONGEST_DETOUR_SHARE, LOOK_AHEAD_M, MEETING_COST_M2,
    ONCOMING_COST, PATH_WALL_GAP_M, STEADINESS,
};
use crate::crowd::agents::Agent;
use crate::geometry::{Segment, Vec2, left_of, limit_length, unit, unit_or};
use crate::routing::{Congestion, Route, Router};

// Chosen by trial.
/// The paths that are compared on each side of the route.
const OFFSETS_M: [f64; 7] = [0.35, 0.7, 1.2, 1.8, 2.7, 4.0, 6.0];
/// A turn by about this angle meets the full reluctance to turn.
const FULL_TURN_RAD: f64 = 0.6;
const MOST_BENDS: usize = 8;
/// The crowd is sampled at points this far apart.
const SAMPLE_M: f64 = 0.5;

/// Where to head for in place of the route's next corner, and where after that.
#[derive(Clone, Copy, Debug)]
pub struct Bypass {
    pub aim: Vec2,
    pub onward: Vec2,
}

#[derive(Clone, Copy, Default)]
struct Bend {
    at: Vec2,
    /// The unit vector to the left of the route.
    left: Vec2,
}

/// The start of a route, cut into short legs.
#[derive(Clone)]
struct RouteStart {
    bends: [Bend; MOST_BENDS],
    count: usize,
    /// The route's next point after the last bend; `None` if that bend is the route's end.
    rejoins: Option<Vec2>,
    finish: Segment,
}

impl RouteStart {
    fn new(route: &Route, from: Vec2) -> Self {
        let mut start = Self { bends: Default::default(), count: 0, rejoins: None, finish: route.finish };
        let mut length = 0.0;
        let mut legs = route.legs(from).peekable();
        while let Some(leg) = legs.next() {
            let along = unit(leg.end - leg.start);
            let seen = limit_length(leg.end - leg.start, LOOK_AHEAD_M.get() - length);
            // On a long leg, a path moves over, runs beside the route, and may move back.
            let span = seen.norm();
            let changing = CHANGING_M.get().min(span / 2.0);
            let stations = [changing, span - changing, span];
            let first = if span < CHANGING_M.get() { 2 } else { usize::from(changing == span / 2.0) };
            for station in &stations[first..] {
                let at = leg.start + along * *station;
                let is_corner = (at - leg.end).norm_squared() < 1e-12;
                start.rejoins = if is_corner { legs.peek().map(|next| next.end) } else { Some(leg.end) };
                // The route is taken to go on straight across its finish.
                let across = left_of(unit(route.finish.end - route.finish.start));
                let after = start.rejoins.map_or(across * across.dot(&along).signum(), |next| unit(next - at));
                start.bends[start.count] = Bend { at, left: left_of(unit_or(along + after, along)) };
                start.count += 1;
                if start.count == MOST_BENDS {
                    return start;
                }
            }
            length += seen.norm();
            if length > LOOK_AHEAD_M.get() - SAMPLE_M {
                break;
            }
        }
        start
    }

    /// The bends of the path that is `offset` to the left, where each may move by at most its `room`.
    fn beside(&self, offset: f64, room: &[f64; MOST_BENDS]) -> [Vec2; MOST_BENDS] {
        let mut path = [Vec2::zeros(); MOST_BENDS];
        for ((point, bend), room) in path.iter_mut().zip(&self.bends[..self.count]).zip(room) {
            *point = bend.at + bend.left * offset.clamp(-room, *room);
        }
        if self.rejoins.is_none() {
            path[self.count - 1] = self.finish.nearest(path[self.count - 1]);
        }
        path
    }

    /// Metres from a path's `last` bend back to the route.
    fn rest_from(&self, last: Vec2, route_end: Vec2) -> f64 {
        self.rejoins
            .map_or(0.0, |next| if next == route_end { self.finish.distance(last) } else { (next - last).norm() })
    }
}

/// The quickest of the paths beside `route`; `None` if the route itself is.
pub fn find(me: &Agent, route: &Route, crowd: &DensityField, router: &Router) -> Option<Bypass> {
    let start = RouteStart::new(route, me.position);
    let count = start.count;
    let route_end = route.end(me.position);
    let present_way = me.way();
    let legs = |path: [Vec2; MOST_BENDS]| {
        (0..count).map(move |index| Segment::new(if index == 0 { me.position } else { path[index - 1] }, path[index]))
    };
    let length = |path: [Vec2; MOST_BENDS]| {
        start.rest_from(path[count - 1], route_end) + legs(path).map(|leg| leg.length()).sum::<f64>()
    };
    let cost = |path: [Vec2; MOST_BENDS], bound: f64| {
        let turn = (unit(path[0] - me.position) - present_way).norm();
        let reluctance = 1.0 + STEADINESS.get() * (turn / FULL_TURN_RAD).min(1.0);
        let mut cost = length(path);
        for leg in legs(path) {
            if cost * reluctance < bound {
                cost += delay(leg, crowd) + router.nuisance(leg) / Congestion::FREE_PACE;
            }
        }
        cost * reluctance
    };
    let on_route = start.beside(0.0, &[0.0; MOST_BENDS]);
    let longest = length(on_route) + LONGEST_DETOUR_SHARE.get() * length(on_route).min(LOOK_AHEAD_M.get());
    let mut least = cost(on_route, f64::INFINITY);
    let mut best = None;
    let margin = me.radius + PATH_WALL_GAP_M.get();
    for side in [-1.0, 1.0] {
        let mut room = [0.0; MOST_BENDS];
        for (room, bend) in room.iter_mut().zip(&start.bends[..count]) {
            let widest = OFFSETS_M[OFFSETS_M.len() - 1];
            *room = router
                .walls
                .cast(bend.at, bend.left * side, widest + margin)
                .map_or(widest, |wall| (wall - margin).max(0.0));
        }
        let most_room = room.into_iter().fold(0.0, f64::max);
        for offset in OFFSETS_M {
            let path = start.beside(side * offset, &room);
            if length(path) > longest {
                break;
            }
            let cost = cost(path, least);
            if cost < least && legs(path).all(|leg| router.is_clear(leg)) {
                least = cost;
                best = Some(Bypass { aim: path[0], onward: path[1.min(count - 1)] });
            }
            if offset >= most_room {
                break;
            }
        }
    }
    best
}

/// The time that the crowd adds to a straight `walk`, as the metres that one would cover in it.
fn delay(walk: Segment, crowd: &DensityField) -> f64 {
    let length = walk.length();
    let way = unit(walk.end - walk.start);
    let samples = (length / SAMPLE_M).ceil().max(1.0);
    let slowing = |sample: usize| {
        let (density, theirs) = crowd.at(walk.at((sample as f64 + 0.5) / samples));
        let excess = (density - FREE_PER_M2.get()).max(0.0);
        let oncoming = (-way.dot(&theirs)).max(0.0) * (density / LANE_PER_M2.get()).min(1.0);
        excess * (DENSITY_COST_M2.get() + MEETING_COST_M2.get() * (way - theirs).norm())
            + ONCOMING_COST.get() * oncoming
    };
    (0..samples as usize).map(slowing).sum::<f64>() * length / samples
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::crowd::testing::Fixture;

    /// The aim of somebody at the origin, who is bound for (10, 0) in a corridor from y = -0.6 to 3.
    fn aim_among(others: &[[f64; 2]], their_way: Vec2) -> Option<Vec2> {
        let walls = "walls=[[[-2, -0.6], [12, -0.6]], [[-2, 3], [12, 3]]]";
        let mut fixture = Fixture::new(&[walls], &[&[[0.0, 0.0]], others].concat());
        Fixture::set_walking(&mut fixture.agents.all[0], Vec2::x());
        fixture.agents.all[1..].iter_mut().for_each(|other| Fixture::set_walking(other, their_way));
        let env = fixture.snapshot.environment(&[]);
        let mut crowd = DensityField::default();
        crowd.survey(fixture.agents.all[1..].iter(), env.walls, env.world.bounds);
        let congestion = Congestion::default();
        let subareas = &env.network(0).subareas;
        let router =
            Router { subareas, walls: env.walls, terrain: &env.world.terrain, congestion: &congestion, blocked: None };
        let goal = Vec2::new(10.0, 0.0);
        find(&fixture.agents.all[0], &Route::new(&[], Segment::new(goal, goal)), &crowd, &router).map(|path| path.aim)
    }

    #[test]
    fn an_oncoming_file_is_passed_on_the_open_side_and_empty_floor_is_crossed_straight() {
        let file: Vec<[f64; 2]> = (4..14).map(|k| [0.5 * f64::from(k), 0.0]).collect();
        assert!(aim_among(&file, -Vec2::x()).is_some_and(|aim| aim.y > 0.5));
        assert_eq!(aim_among(&[], Vec2::zeros()), None);
    }
}
