//! The floor-field automaton of Chen et al., part 3. Each person holds one cell, and their body follows
//! it smoothly. In each round, all whose bodies have caught up draw their next cell at once.

mod dynamic_field;
mod sampling;

use std::collections::BTreeSet;

use super::model::{BATCH, OperationalModel, response, steer_each};
use super::route_ahead::{RouteAhead, is_at_bottleneck};
use crate::crowd::agents::{Agent, Gait, Renumbering};
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Neighbour;
use crate::geometry::{Segment, Vec2, limit_length, unit};
use crate::random::Stream;
use crate::scenario::models::FloorFieldParameters;
use dynamic_field::{Cell, DynamicField};
use sampling::MoveUtility;

// The values that a scenario can set are in `scenario/models/floor_field.rs`. Those below are fixed, and were chosen by trial
// unless their comment names the paper.
/// Seconds between rounds, and between updates of the trace.
const ROUND_S: f64 = 0.1;
const TRACE_S: f64 = 0.5;
/// A body takes at least this long to close on its cell. One that is this much sooner has caught up.
const CLOSING_S: f64 = 0.3;
const LEAD_S: f64 = CLOSING_S + ROUND_S;
/// Whoever is this many cells further than that from their cell has been pushed off it.
const LOST_CELLS: f64 = 2.0;
/// A body covers a cell if it would overlap someone there by more than the rest of this share.
const COVERING_SHARE: f64 = 0.85;
/// A move may graze a wall by this much.
const GRAZE_M: f64 = 0.04;
/// This near to a corner of the route, the static field looks round it.
const CORNER_M: f64 = 1.5;
/// Seconds of a vehicle's travel that are kept clear, and the static field's rise for each metre into it.
const VEHICLE_LEAD_S: f64 = 1.0;
const VEHICLE_SLOPE: f64 = 2.0;
/// Unless walls leave a move that gains this much, the cells are too coarse for the place.
const LEAST_GAIN: f64 = 0.3;

/// The cell that a person holds.
#[derive(Clone, Copy, Debug)]
struct HeldCell {
    cell: Cell,
    /// Where in it the body goes.
    spot: Vec2,
}

/// A move that someone has drawn.
struct Move {
    slot: usize,
    to: HeldCell,
    probability: f64,
}

#[derive(Clone)]
pub struct FloorField {
    parameters: FloorFieldParameters,
    seed: u64,
    response: f64,
    /// By slot, with the holder's id. Someone with none walks straight along their route.
    holds: Vec<Option<(u32, HeldCell)>>,
    trace: DynamicField,
    rounds: u64,
    trace_time: f64,
}

impl FloorField {
    pub fn new(parameters: FloorFieldParameters, dt: f64, seed: u64) -> Self {
        let response = response(dt, parameters.smoothing);
        Self {
            parameters,
            seed,
            response,
            holds: Vec::new(),
            trace: DynamicField::default(),
            rounds: 0,
            trace_time: 0.0,
        }
    }

    fn cell(&self, p: Vec2) -> Cell {
        [p.x, p.y].map(|along| (along / self.parameters.cell_size).floor() as i32)
    }

    fn hold_of(&self, me: &Agent) -> Option<HeldCell> {
        let (id, hold) = (*self.holds.get(me.slot())?)?;
        let is_near = (hold.spot - me.position).norm() < lead(me) + LOST_CELLS * self.parameters.cell_size;
        (id == me.id && is_near).then_some(hold)
    }

    /// The middle of a cell, moved off a wall so that the body fits: doors do not line up with cells.
    fn spot(&self, cell: Cell, me: &Agent, env: &Environment) -> Option<Vec2> {
        let middle = middle(cell, self.parameters.cell_size);
        let Some(wall) = env.walls.nearest(middle, me.radius) else { return Some(middle) };
        let spot = wall + unit(middle - wall) * me.radius;
        ((spot - middle).norm() < self.parameters.cell_size / 2.0).then_some(spot)
    }

    /// The static field: metres to go along the route, raised where a vehicle is or is about to be.
    fn static_field<'a>(&self, me: &'a Agent, env: &'a Environment) -> impl Fn(Vec2) -> f64 + use<'a> {
        let RouteAhead { aim, onward } = RouteAhead::of(me);
        let gap = self.parameters.machine_gap;
        let mut paths = Vec::new();
        let onward = onward.filter(|_| aim.distance(me.position) < CORNER_M);
        let reach = lead(me) + 2.0 * self.parameters.cell_size + me.radius + gap;
        env.vehicles_near(me, reach + env.vehicle_grid.fastest * VEHICLE_LEAD_S, |vehicle, _| {
            let at = me.position + vehicle.offset;
            paths.push((Segment::new(at, at + vehicle.velocity * VEHICLE_LEAD_S), me.radius + vehicle.radius + gap));
        });
        move |p| {
            let to_go = match onward {
                Some(onward) if env.walls.is_clear(p, onward, me.radius - GRAZE_M) => (onward - p).norm(),
                _ => aim.distance(p) + onward.map_or(0.0, |onward| aim.distance(onward)),
            };
            to_go + VEHICLE_SLOPE * paths.iter().map(|(path, room)| (room - path.distance(p)).max(0.0)).sum::<f64>()
        }
    }

    /// Draws among the free cells of the nine. `None` where walls leave the automaton no way on.
    fn draw_move(&self, me: &Agent, from: HeldCell, held: &BTreeSet<Cell>, env: &Environment) -> Option<Move> {
        let reach = 2.0 * self.parameters.cell_size + me.radius + env.people.widest;
        let bodies = env.people.within(from.spot, reach, me.slot());
        let field = self.static_field(me, env);
        let here = field(from.spot);
        let drift = me.intent.drift / (me.speed * me.intent.pace).max(1e-3);
        let staying = MoveUtility { trace: self.trace.at(from.cell), ..MoveUtility::default() };
        let mut options = vec![from];
        let mut chances = vec![staying.exponent(&self.parameters)];
        let way = env.desired_velocity(me).way;
        let mut has_way_on = false;
        for [dx, dy] in [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]] {
            let cell = [from.cell[0] + dx, from.cell[1] + dy];
            let is_clear = |spot: &Vec2| env.walls.is_clear(from.spot, *spot, me.radius - GRAZE_M);
            let Some(spot) = self.spot(cell, me, env).filter(is_clear) else { continue };
            let step = Segment::new(Vec2::zeros(), spot - from.spot);
            let along = unit(step.end);
            let gain = ((here - field(spot)) / step.length().max(1e-3)).min(1.0);
            has_way_on |= gain.max(along.dot(&way)) > LEAST_GAIN;
            let covers = |body: &Neighbour| {
                body.offset.dot(&along) > 0.0 && step.distance(body.offset) < COVERING_SHARE * (me.radius + body.radius)
            };
            if !held.contains(&cell) && !bodies.iter().any(covers) {
                let gain = gain + drift.dot(&along);
                let straightness = along.dot(&me.heading);
                options.push(HeldCell { cell, spot });
                chances.push(MoveUtility { gain, trace: self.trace.at(cell), straightness }.exponent(&self.parameters));
            }
        }
        sampling::normalise(&mut chances);
        let mut stream = Stream::new(self.seed, "move", &[me.id.into(), self.rounds]);
        let drawn = sampling::draw(chances.iter().copied(), &mut stream);
        has_way_on.then(|| Move { slot: me.slot(), to: options[drawn], probability: chances[drawn] })
    }

    /// One parallel update.
    fn update_cells(&mut self, index: u8, agents: &[Agent], env: &Environment) {
        self.holds.resize(agents.len(), None);
        for me in agents {
            let takes_part = me.model == index
                && me.intent.gait == Gait::Walk
                && !self.is_arriving(me)
                && !is_at_bottleneck(me, env);
            let hold = || {
                let kept = self.hold_of(me).filter(|hold| env.walls.is_clear(me.position, hold.spot, me.radius / 2.0));
                (me.id, kept.unwrap_or(HeldCell { cell: self.cell(me.position), spot: me.position }))
            };
            self.holds[me.slot()] = takes_part.then(hold);
        }
        let held: BTreeSet<Cell> = self.holds.iter().flatten().map(|(_, hold)| hold.cell).collect();
        let mut moves = Vec::new();
        for me in agents {
            let Some(from) = self.hold_of(me).filter(|hold| (hold.spot - me.position).norm() < lead(me)) else {
                continue;
            };
            match self.draw_move(me, from, &held, env) {
                Some(drawn) if drawn.to.cell == from.cell => {}
                Some(drawn) => moves.push(drawn),
                None => self.holds[me.slot()] = None,
            }
        }
        moves.sort_by_key(|drawn| drawn.to.cell);
        let mut stream = Stream::new(self.seed, "conflicts", &[self.rounds]);
        for rivals in moves.chunk_by(|a, b| a.to.cell == b.to.cell) {
            let winner = sampling::resolve_conflict(
                rivals.iter().map(|drawn| drawn.probability),
                self.parameters.friction,
                &mut stream,
            );
            if let Some(drawn) = winner.map(|winner| &rivals[winner])
                && let Some((_, hold)) = &mut self.holds[drawn.slot]
            {
                self.trace.deposit(std::mem::replace(hold, drawn.to).cell, self.parameters.deposit);
            }
        }
    }

    /// The last steps to a seat or an exit lead to a point that no cell is on.
    fn is_arriving(&self, me: &Agent) -> bool {
        let course = RouteAhead::of(me);
        course.onward.is_none() && course.aim.distance(me.position) < lead(me) + self.parameters.cell_size
    }

    fn velocity(&self, me: &Agent, env: &Environment) -> Vec2 {
        let desired = env.desired_velocity(me);
        let to_cell = |hold: HeldCell| limit_length((hold.spot - me.position) / CLOSING_S, desired.speed);
        me.velocity.lerp(&self.hold_of(me).map_or(desired.way * desired.speed, to_cell), self.response)
    }
}

fn middle([column, row]: Cell, cell_size: f64) -> Vec2 {
    Vec2::new(column.into(), row.into()).add_scalar(0.5) * cell_size
}

/// How near a body must be to its cell to move on. It makes each person's moves keep their own speed.
fn lead(me: &Agent) -> f64 {
    (me.speed * me.intent.pace * LEAD_S).max(me.radius)
}

impl OperationalModel for FloorField {
    fn prepare(&mut self, index: u8, agents: &[Agent], env: &Environment) {
        let now = env.time() + 1e-9;
        while self.rounds as f64 * ROUND_S <= now {
            self.update_cells(index, agents, env);
            self.rounds += 1;
        }
        while self.trace_time + TRACE_S <= now {
            let FloorFieldParameters { diffusion, decay, cell_size, .. } = self.parameters;
            let joined = |a: Cell, b: Cell| env.walls.sees(middle(a, cell_size), middle(b, cell_size));
            self.trace.update(1.0 - libm::exp(-diffusion * TRACE_S), libm::exp(-decay * TRACE_S), joined);
            self.trace_time += TRACE_S;
        }
    }

    fn renumber(&mut self, renumbering: &Renumbering) {
        self.holds = renumbering.old_slots().iter().map(|&slot| *self.holds.get(slot as usize)?).collect();
    }

    fn steer(&self, index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], env: &Environment) {
        steer_each(index, batch, velocities, |me| self.velocity(me, env));
    }
}
