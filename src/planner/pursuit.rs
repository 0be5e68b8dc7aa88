//! Following a person, and finding them again.

use std::sync::Arc;

use super::PlannerStatus;
use super::field::{Field, Ground};
use super::pilot::Task;
use super::tracks::Neighbour;
use crate::body::Kind;
use crate::geometry::{Vec2, unit};

/// How much further off than it would like the robot may have to stay, where it cannot get nearer.
const SLACK_M: f64 = 1.5;
/// Somebody out of sight is taken to walk straight on for this long.
const DEAD_RECKONING_S: f64 = 2.0;
/// For this long, a new track within the gate round where they should be is taken for them.
const REIDENTIFY_S: f64 = 3.0;
const GATE_M: f64 = 0.6;
const GATE_GROWTH_M_S: f64 = 0.3;
/// Having got this near to where they should be, or after this long, the robot looks further afield.
const THERE_M: f64 = 0.8;
const TRAIL_COLD_S: f64 = 8.0;
/// It looks at spots this far apart, up to this far from where it lost them, and trusts its tracker this far.
const SPOT_SPACING_M: f64 = 1.0;
const SEARCH_RANGE_M: f64 = 40.0;
const SIGHT_M: f64 = 4.0;
/// A spot in the direction in which they were walking counts as this much nearer.
const AHEAD_BONUS_M: f64 = 4.0;
/// A spot that it has not come to see in this time is given up.
const SPOT_PATIENCE_S: f64 = 30.0;

/// The person as last seen.
#[derive(Clone, Copy)]
struct Sighting {
    position: Vec2,
    velocity: Vec2,
    age: f64,
}

/// The spots that the robot has yet to see, each with how unlikely it is, in metres. It makes for the last.
struct Sweep {
    spots: Vec<(Vec2, f64)>,
    spent: f64,
}

pub struct Pursuit {
    asked: u32,
    /// The id under which they were last seen.
    alias: u32,
    sighting: Option<Sighting>,
    sweep: Option<Sweep>,
}

impl Sighting {
    /// Where they are if they have walked on as far as walls allow.
    fn reckoned(&self, ground: &Ground) -> Vec2 {
        let (way, length) = (unit(self.velocity), self.velocity.norm() * self.age.min(DEAD_RECKONING_S));
        self.position + way * ground.clearance.free_run(self.position, way, length, 0.1)
    }
}

impl Sweep {
    fn new(sighting: &Sighting, ground: &Arc<Ground>) -> Self {
        let (centre, mut field) = (sighting.reckoned(ground), Field::new(ground.clone(), 0.0));
        field.aim_at(centre, 0.0, SLACK_M);
        field.cover_up_to(SEARCH_RANGE_M);
        let count = (SEARCH_RANGE_M / SPOT_SPACING_M) as i32;
        let offsets = (-count..=count).flat_map(|y| (-count..=count).map(move |x| Vec2::new(x.into(), y.into())));
        let spot = |offset: Vec2| {
            let p = centre + offset * SPOT_SPACING_M;
            let ahead = unit(offset).dot(&unit(sighting.velocity));
            Some((p, field.sample(p)?.distance - AHEAD_BONUS_M * ahead))
        };
        Self { spots: offsets.filter_map(spot).collect(), spent: f64::INFINITY }
    }

    /// The spot to make for; `None` once all have been seen.
    fn next(&mut self, ground: &Ground, robot: Vec2, dt: f64) -> Option<Vec2> {
        let aim = self.spots.last()?.0;
        if (SPOT_PATIENCE_S..f64::INFINITY).contains(&self.spent) {
            self.spots.pop();
        }
        self.spots.retain(|&(p, _)| {
            (p - robot).norm_squared() > SIGHT_M * SIGHT_M || !ground.clearance.is_clear(robot, p, 0.0)
        });
        self.spent += dt;
        if self.spent == f64::INFINITY || self.spots.last()?.0 != aim {
            let cost = |&(p, unlikely): &(Vec2, f64)| unlikely + (p - robot).norm();
            self.spots.sort_by(|a, b| cost(b).total_cmp(&cost(a)));
            self.spent = 0.0;
        }
        Some(self.spots.last()?.0)
    }
}

impl Pursuit {
    pub fn new(id: u32) -> Self {
        Self { asked: id, alias: id, sighting: None, sweep: None }
    }

    pub fn is_of(&self, id: u32) -> bool {
        self.asked == id
    }

    /// The person, if they are in sight: under the id asked for, their alias, or a new one.
    fn recognise<'a>(&self, neighbours: &'a [Neighbour], ground: &Ground) -> Option<&'a Neighbour> {
        let in_sight = || neighbours.iter().filter(|body| body.missing_for == 0.0 && !body.occluded);
        let with_id = |id: u32| in_sight().find(|body| body.id == id);
        with_id(self.asked).or_else(|| with_id(self.alias)).or_else(|| {
            let last = self.sighting.filter(|last| last.age < REIDENTIFY_S)?;
            let (expected, gate) = (last.reckoned(ground), GATE_M + GATE_GROWTH_M_S * last.age);
            let miss =
                |body: &Neighbour| (body.position - expected).norm() + (body.velocity - last.velocity).norm() / 2.0;
            let newcomers = in_sight().filter(|body| body.kind == Kind::Person && body.age < last.age);
            newcomers.filter(|body| miss(body) < gate).min_by(|a, b| miss(a).total_cmp(&miss(b)))
        })
    }

    /// Where to go now, or the reason to stand. `distance` is how far behind to stay.
    pub fn update(
        &mut self,
        neighbours: &[Neighbour],
        ground: &Arc<Ground>,
        robot: Vec2,
        distance: f64,
        dt: f64,
    ) -> Result<(Task, PlannerStatus), PlannerStatus> {
        if let Some(last) = &mut self.sighting {
            last.age += dt;
        }
        if let Some(person) = self.recognise(neighbours, ground) {
            (self.alias, self.sweep) = (person.id, None);
            self.sighting = Some(Sighting { position: person.position, velocity: person.steady_velocity(), age: 0.0 });
        }
        // With no sighting at all there is no telling where to look, so it stands.
        let last = self.sighting.ok_or(PlannerStatus::Searching)?;
        let task =
            |point, near_enough, pace| Task { point, tolerance: distance + SLACK_M, near_enough, pace: Some(pace) };
        let reckoned = last.reckoned(ground);
        if last.age < DEAD_RECKONING_S / 2.0 {
            return Ok((task(reckoned, distance, last.velocity.norm()), PlannerStatus::Following));
        }
        if self.sweep.is_none() && last.age < TRAIL_COLD_S && (reckoned - robot).norm() > THERE_M {
            return Ok((task(reckoned, THERE_M / 2.0, last.velocity.norm()), PlannerStatus::Searching));
        }
        let spot = self.sweep.get_or_insert_with(|| Sweep::new(&last, ground)).next(ground, robot, dt);
        if spot.is_none() && last.age % SPOT_PATIENCE_S < dt {
            self.sweep = None;
        }
        spot.map(|spot| (task(spot, THERE_M, 0.0), PlannerStatus::Searching)).ok_or(PlannerStatus::Searching)
    }
}
