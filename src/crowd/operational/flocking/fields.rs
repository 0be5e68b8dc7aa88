//! The flow fields in use. Everyone with the same goal and size shares one, and both their memory and
//! the work of making them are bounded; whoever has none for now follows their route.

use std::collections::BTreeMap;

use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::operational::route_ahead::RouteAhead;
use crate::geometry::{Vec2, unit};
use crate::routing::{Flow, FlowField};

/// Cells from a field's goal to its edge, and to the furthest person who steers by it.
const REACH: i32 = 128;
const USEFUL_REACH: i32 = 112;
/// At a byte a cell, the fields take at most 17 MB.
const MOST_FIELDS: usize = 256;
/// A field that has not been used for so long makes room for another.
const IDLE_S: f64 = 5.0;
/// Cells of new fields for each simulated second, and the most that can be saved up.
const CELLS_PER_S: f64 = 100_000.0;
const MOST_SAVED_CELLS: f64 = 500_000.0;
/// The floor is surveyed in tiles of this side, of which so many (34 MB) are kept.
const TILE: i32 = 32;
const MOST_TILES: usize = 4096;
/// Bodies share a field if their radii round to the same multiple of this, up to the largest.
const SIZE_STEP_M: f64 = 0.05;
const LARGEST_M: f64 = 1.0;
/// A field's eight directions are within 45 degrees of a shortest way. A route that parts from it by
/// more knows better: of a jam, or of a gap that the cells are too coarse for.
const AGREEMENT_COS: f64 = 0.68;

/// A goal's cell, and a body size.
type FieldKey = ([i32; 2], u8);

#[derive(Clone)]
struct Field {
    flow: FlowField,
    corner: [i32; 2],
    last_used: f64,
}

/// A cell's distance from the nearest wall, and its cost modifier.
type Ground = [f32; 2];

#[derive(Clone)]
pub struct Fields {
    cell_size: f64,
    layout: Option<usize>,
    fields: BTreeMap<FieldKey, Field>,
    tiles: BTreeMap<[i32; 2], Vec<Ground>>,
    allowance: f64,
}

impl Fields {
    pub fn new(cell_size: f64) -> Self {
        Self { cell_size, layout: None, fields: BTreeMap::new(), tiles: BTreeMap::new(), allowance: MOST_SAVED_CELLS }
    }

    fn cell(&self, p: Vec2) -> [i32; 2] {
        [p.x, p.y].map(|along| (along / self.cell_size).floor() as i32)
    }

    /// The route's end, or its second waypoint if the end is too far. The last leg is in sight already.
    fn goal(&self, me: &Agent) -> Option<(FieldKey, Vec2)> {
        let here = self.cell(me.position);
        let size = (me.radius / SIZE_STEP_M).round() as u8;
        [me.intent.goal, RouteAhead::of(me).onward?]
            .into_iter()
            .map(|goal| ((self.cell(goal), size), goal))
            .find(|((cell, _), _)| (cell[0] - here[0]).abs().max((cell[1] - here[1]).abs()) <= USEFUL_REACH)
    }

    /// Makes the fields that `agents` need; all of them anew when a door has opened or closed.
    pub fn update<'a>(&mut self, agents: impl Iterator<Item = &'a Agent>, env: &Environment) {
        let layout = env.world.layouts.iter().position(|walls| std::ptr::eq(walls, env.walls));
        if layout != self.layout {
            *self = Self { layout, ..Self::new(self.cell_size) };
        }
        self.allowance = (self.allowance + CELLS_PER_S * env.dt).min(MOST_SAVED_CELLS);
        let now = env.time();
        let mut is_full = false;
        for me in agents {
            let Some((key, _)) = self.goal(me) else { continue };
            if let Some(field) = self.fields.get_mut(&key) {
                field.last_used = now;
            } else if self.allowance > 0.0 && !is_full {
                is_full = !self.make_room(now);
                if !is_full {
                    let field = self.build(key, env);
                    self.fields.insert(key, field);
                }
            }
        }
    }

    fn make_room(&mut self, now: f64) -> bool {
        if self.fields.len() >= MOST_FIELDS {
            let idle = self.fields.iter().filter(|(_, field)| now - field.last_used > IDLE_S);
            let Some((&key, _)) = idle.min_by(|a, b| a.1.last_used.total_cmp(&b.1.last_used)) else { return false };
            self.fields.remove(&key);
        }
        true
    }

    fn build(&mut self, (goal, size): FieldKey, env: &Environment) -> Field {
        let low = self.cell(env.world.bounds.min);
        let high = self.cell(env.world.bounds.max);
        let corner = [0, 1].map(|axis| low[axis].clamp(goal[axis] - REACH, goal[axis]));
        let end = [0, 1].map(|axis| high[axis].clamp(goal[axis], goal[axis] + REACH) + 1);
        // With half a cell's clearance, no wall can run between two open neighbours.
        let needed = (f64::from(size) * SIZE_STEP_M).max(self.cell_size / 2.0 + 1e-3).min(LARGEST_M) as f32;
        if self.tiles.len() >= MOST_TILES {
            self.tiles.clear();
        }
        let mut modifiers = Vec::new();
        for row in corner[1]..end[1] {
            let mut column = corner[0];
            while column < end[0] {
                let tile = [column, row].map(|at| at.div_euclid(TILE));
                let within = column.rem_euclid(TILE);
                let ground = self.tiles.entry(tile).or_insert_with(|| survey(tile, self.cell_size, env));
                let count = (TILE - within).min(end[0] - column);
                let run = &ground[(row.rem_euclid(TILE) * TILE + within) as usize..][..count as usize];
                modifiers.extend(run.iter().map(|&[room, cost]| if room >= needed { cost } else { f32::INFINITY }));
                column += count;
            }
        }
        self.allowance -= modifiers.len() as f64;
        let from_corner = |cell: [i32; 2]| [cell[0] - corner[0], cell[1] - corner[1]];
        Field { flow: FlowField::new(from_corner(end), &modifiers, from_corner(goal)), corner, last_used: env.time() }
    }

    /// The unit vector that the field gives `me`, if there is one and the route agrees with it.
    pub fn way(&self, me: &Agent) -> Option<Vec2> {
        let (key, goal) = self.goal(me)?;
        let here = self.cell(me.position);
        let field = self.fields.get(&key)?;
        let way = unit(match field.flow.at([here[0] - field.corner[0], here[1] - field.corner[1]])? {
            Flow::Straight => goal - me.position,
            Flow::Step([columns, rows]) => Vec2::new(columns.into(), rows.into()),
        });
        (way.dot(&me.way()) > AGREEMENT_COS).then_some(way)
    }
}

fn survey(tile: [i32; 2], cell_size: f64, env: &Environment) -> Vec<Ground> {
    let ground = |index: i32| {
        let cell = Vec2::new((tile[0] * TILE + index % TILE).into(), (tile[1] * TILE + index / TILE).into());
        let p = cell.add_scalar(0.5) * cell_size;
        let room = if env.walls.is_floor(p) { env.walls.clearance(p, LARGEST_M) } else { 0.0 };
        [room as f32, env.world.terrain.cost(p) as f32]
    };
    (0..TILE * TILE).map(ground).collect()
}
