//! Least-time routes by A* over the subareas (Shigemura et al., section 3.2).

use std::cell::RefCell;

use super::funnel::pull_taut;
use super::{Congestion, Destination, Frontier, Route, Subareas};
use crate::geometry::{Segment, Vec2, limit_length, unit};
use crate::world::{Terrain, Walls};

// None of these values is measured or published: they were chosen by trial.
/// A straight walk is timed at points this far apart, and at no more than so many.
const SAMPLE_M: f64 = 1.0;
const MOST_SAMPLES: f64 = 24.0;
/// A straight walk that takes no more than this times as long as on empty floor needs no search.
const TOLERATED_SLOWING: f64 = 1.4;
/// A walk that is delayed by more than this needs a search, however long it is.
const TOLERATED_DELAY_S: f64 = 60.0;
/// A straighter way is taken even if it seems this much slower.
const STRAIGHTNESS_WORTH_S: f64 = 1.0;
/// Corners are rounded this much wider than the body needs, where there is room.
const CORNER_ROOM_M: [f64; 3] = [0.05, 0.1, 0.15];
/// A corner is widened only if a wall is this near to the body's edge.
const CORNER_WALL_M: f64 = 0.25;
/// A narrow way that a corner leads into begins within this distance.
const NECK_M: f64 = 1.0;
/// A corner on the edge of an avoided area is moved by this much along each axis.
const SKIRTING_M: f64 = 0.2;
/// A way that passes this near to a spot found blocked costs so much more.
const BLOCKED_REACH_M: f64 = 0.7;
const BLOCKED_COST_S: f64 = 120.0;
/// A body slides along a wall, so a walk may graze one by this much.
const GRAZE_M: f64 = 0.02;

/// What a search needs to know.
#[derive(Clone, Copy)]
pub struct Router<'a> {
    pub subareas: &'a Subareas,
    pub walls: &'a Walls,
    pub terrain: &'a Terrain,
    pub congestion: &'a Congestion,
    /// Where this person has found no way through.
    pub blocked: Option<Vec2>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Visit {
    search: u64,
    is_closed: bool,
    time: f64,
    entry: Vec2,
    parent: usize,
}

/// Memory that one search hands on to the next.
#[derive(Clone, Debug, Default)]
pub struct Search {
    visits: Vec<Visit>,
    frontier: Frontier,
    searches: u64,
    /// The number of subareas expanded so far. Callers use it to limit searches that can wait.
    pub effort: u64,
}

impl Search {
    /// Lends one, with no effort counted yet, to `work` that runs on many threads.
    pub fn of_this_thread<T>(work: impl FnOnce(&mut Self) -> T) -> T {
        thread_local! {
            static SEARCH: RefCell<Search> = RefCell::default();
        }
        SEARCH.with_borrow_mut(|search| {
            search.effort = 0;
            work(search)
        })
    }
}

impl Router<'_> {
    /// The quickest route, and its time in seconds by eq. 12.
    pub fn route(&self, from: Vec2, to: &Destination, search: &mut Search) -> Option<(Route, f64)> {
        let finish = to.nearest_stretch(from)?;
        let straight = Segment::new(from, finish.nearest(from));
        if self.is_clear(straight) {
            let time = self.time(straight);
            if !Self::is_slow(time, straight.length()) {
                return Some((Route::new(&[], finish), time));
            }
        }
        let start = self.subareas.near(from, self.walls, |region| to.is_in(region))?;
        let (last, time) = self.search(from, start, to, search)?;
        let mut borders = Vec::new();
        let mut subarea = last;
        while subarea != start {
            let parent = search.visits[subarea].parent;
            borders.push(self.subareas.border(parent, subarea));
            subarea = parent;
        }
        borders.reverse();
        let landing = to.landing_in(last)?;
        let first = self.subareas.areas[start].rect.nearest(from);
        let mut corners = pull_taut(first, &borders, landing.part.nearest(search.visits[last].entry));
        corners.insert(0, first);
        for index in 0..corners.len() {
            let neighbours = [index.saturating_sub(1), (index + 1).min(corners.len() - 1)].map(|index| corners[index]);
            corners[index] = self.skirt(self.widen(corners[index], neighbours));
        }
        Some((Route::new(&self.straighten(from, &corners, landing.stretch), landing.stretch), time))
    }

    /// The last subarea of the quickest way, and the time; `search` holds the way back.
    fn search(&self, from: Vec2, start: usize, to: &Destination, search: &mut Search) -> Option<(usize, f64)> {
        search.searches += 1;
        search.frontier.clear();
        search.visits.resize(search.visits.len().max(self.subareas.areas.len()), Visit::default());
        search.visits[start] =
            Visit { search: search.searches, is_closed: false, time: 0.0, entry: from, parent: start };
        search.frontier.push(0.0, start);
        let mut best: Option<(usize, f64)> = None;
        while let Some((estimate, here)) = search.frontier.pop() {
            if best.is_some_and(|(_, time)| time <= estimate) {
                break;
            }
            let Visit { is_closed, time, entry, .. } = search.visits[here];
            if is_closed {
                continue;
            }
            search.visits[here].is_closed = true;
            search.effort += 1;
            let pace = self.congestion.pace(here) * self.subareas.areas[here].cost;
            let time_at = |p: Vec2| time + (p - entry).norm() * pace + self.blocked_cost(Segment::new(entry, p));
            if let Some(landing) = to.landing_in(here) {
                let total = time_at(landing.part.nearest(entry));
                best = best.filter(|&(_, time)| time <= total).or(Some((here, total)));
            }
            let goal = to.nearest_stretch(entry)?;
            for next in self.subareas.neighbours(here) {
                let visit = &mut search.visits[next];
                let is_known = visit.search == search.searches;
                if is_known && visit.is_closed {
                    continue;
                }
                let crossing = crossing(self.subareas.border(here, next), entry, goal.nearest(entry));
                let estimate = |time: f64, p: Vec2| time + goal.distance(p) * Congestion::FREE_PACE;
                let time = time_at(crossing);
                if !is_known || estimate(time, crossing) < estimate(visit.time, visit.entry) {
                    *visit = Visit { search: search.searches, is_closed: false, time, entry: crossing, parent: here };
                    search.frontier.push(estimate(time, crossing), next);
                }
            }
        }
        best
    }

    fn blocked_cost(&self, walk: Segment) -> f64 {
        let enters = |spot: Vec2| walk.distance(spot) < BLOCKED_REACH_M.min((walk.start - spot).norm() - 1e-9);
        if self.blocked.is_some_and(enters) { BLOCKED_COST_S } else { 0.0 }
    }

    /// Moves a corner away from the wall that it hugs, but not out of line with a narrow way to its `neighbours`.
    fn widen(&self, corner: Vec2, neighbours: [Vec2; 2]) -> Vec2 {
        let reach = self.subareas.radius + CORNER_WALL_M;
        let Some(wall) = self.walls.nearest(corner, reach) else { return corner };
        let wider = CORNER_ROOM_M.map(|room| corner + unit(corner - wall) * room);
        let sets_out = |from: Vec2, to: Vec2| self.is_clear(Segment::new(from, from + limit_length(to - from, NECK_M)));
        let is_in_line = |p: Vec2| neighbours.iter().all(|&to| sets_out(p, to) || !sets_out(corner, to));
        let roomier = |best: Vec2, p: Vec2| {
            if self.walls.clearance(p, reach) > self.walls.clearance(best, reach) && is_in_line(p) { p } else { best }
        };
        wider.into_iter().fold(corner, roomier)
    }

    /// Moves a corner off the edge of an avoided area.
    fn skirt(&self, corner: Vec2) -> Vec2 {
        if self.terrain.avoided.is_empty() {
            return corner;
        }
        let diagonals = [(1.0, 1.0), (-1.0, 1.0), (-1.0, -1.0), (1.0, -1.0)].map(|(x, y)| Vec2::new(x, y) * SKIRTING_M);
        let exposure = |p: Vec2| diagonals.iter().map(|step| self.terrain.cost(p + step / 2.0)).sum::<f64>();
        let options = diagonals.iter().map(|step| corner + step).filter(|&p| self.is_clear(Segment::new(corner, p)));
        options.fold(corner, |best, p| if exposure(p) < exposure(best) { p } else { best })
    }

    /// Leaves out the corners that only the shape of the subareas put there.
    fn straighten(&self, from: Vec2, corners: &[Vec2], finish: Segment) -> Vec<Vec2> {
        let mut kept: Vec<Vec2> = corners.to_vec();
        loop {
            let mut last = from;
            let mut straighter = Vec::new();
            for (index, &corner) in kept.iter().enumerate() {
                let next = kept.get(index + 1).copied().unwrap_or_else(|| finish.nearest(last));
                if !self.can_cut(last, corner, next) {
                    straighter.push(corner);
                    last = corner;
                }
            }
            if straighter.len() == kept.len() {
                return kept;
            }
            kept = straighter;
        }
    }

    /// Whether going straight to `next` is possible, and as good as going by `corner`.
    pub fn can_cut(&self, from: Vec2, corner: Vec2, next: Vec2) -> bool {
        // A crowd in the open is passed on the quickest path, and needs no corner.
        let cost = |from: Vec2, to: Vec2| {
            let walk = Segment::new(from, to);
            walk.length() * Congestion::FREE_PACE + self.nuisance(walk)
        };
        self.is_clear(Segment::new(from, next))
            && cost(from, next) <= cost(from, corner) + cost(corner, next) + STRAIGHTNESS_WORTH_S
    }

    pub fn is_clear(&self, walk: Segment) -> bool {
        self.walls.is_clear(walk.start, walk.end, self.subareas.radius - GRAZE_M)
    }

    /// Seconds that a straight walk takes, or feels like.
    pub fn time(&self, walk: Segment) -> f64 {
        let samples = (walk.length() / SAMPLE_M).ceil().clamp(1.0, MOST_SAMPLES);
        let pace = |sample: usize| {
            let subarea = self.subareas.at(walk.at((sample as f64 + 0.5) / samples));
            subarea.map_or(Congestion::FREE_PACE, |subarea| self.congestion.pace(subarea))
        };
        let walking = (0..samples as usize).map(pace).sum::<f64>() * walk.length() / samples;
        walking + self.nuisance(walk)
    }

    /// Whether the first `reach` metres of these legs lead through a crowded subarea.
    pub fn meets_crowd(&self, legs: impl Iterator<Item = Segment>, mut reach: f64) -> bool {
        for leg in legs {
            let along = unit(leg.end - leg.start);
            let samples = (leg.length().min(reach) / SAMPLE_M).ceil() as usize;
            let mut subareas =
                (0..samples).filter_map(|sample| self.subareas.at(leg.start + along * SAMPLE_M * sample as f64));
            if subareas.any(|subarea| self.congestion.is_crowded(subarea)) {
                return true;
            }
            reach -= leg.length();
            if reach <= 0.0 {
                break;
            }
        }
        false
    }

    /// The seconds that avoided areas and a blocked spot add to a walk.
    pub fn nuisance(&self, walk: Segment) -> f64 {
        self.terrain.discomfort(walk) * Congestion::FREE_PACE + self.blocked_cost(walk)
    }

    /// Whether a walk of this time and length is worth looking for a better one.
    pub fn is_slow(time: f64, length: f64) -> bool {
        time > (TOLERATED_SLOWING * length * Congestion::FREE_PACE)
            .min(length * Congestion::FREE_PACE + TOLERATED_DELAY_S)
            + STRAIGHTNESS_WORTH_S
    }
}

/// The point of `border` that makes the walk from `from` to `goal` shortest.
fn crossing(border: Segment, from: Vec2, goal: Vec2) -> Vec2 {
    let across = usize::from(border.start.x != border.end.x);
    let before = (from[across] - border.start[across]).abs();
    let after = (goal[across] - border.start[across]).abs();
    border.bounds().nearest(from.lerp(&goal, before / (before + after).max(1e-9)))
}
