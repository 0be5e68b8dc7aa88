//! Moving things that avoid nobody.

use std::f64::consts::TAU;

use crate::body::{Body, Kind};
use crate::geometry::{Polygon, Vec2, direction, unit, unit_or};
use crate::random::Stream;
use crate::scenario::{Key, Problem, Spec};
use crate::world::Walls;

/// Obstacles placed at random start at least this far from a robot's edge, so that it has a chance.
const START_GAP_M: f64 = 2.0;
const PLACING_TRIES: usize = 10_000;

#[derive(Clone, Debug)]
pub struct Obstacle {
    pub body: Body,
    bounces: bool,
}

/// The scenario's obstacles, with the ids that follow those of the `robots`.
pub fn place(spec: &Spec, walls: &Walls, seed: u64, robots: &[Body]) -> Result<Vec<Obstacle>, Problem> {
    let mut obstacles = Vec::new();
    for (entry, given) in spec.obstacles.iter().enumerate() {
        let area = Polygon::new(given.area.as_deref().unwrap_or_default());
        let has_room = |p: &Vec2| {
            walls.fits(*p, given.radius)
                && robots.iter().all(|robot| robot.gap_to_point(*p) >= given.radius + START_GAP_M)
        };
        for index in 0..given.how_many() {
            let mut stream = Stream::new(seed, "obstacle", &[entry as u64, index as u64]);
            let velocity = match given.speed {
                Some(speed) => direction(stream.uniform(0.0, TAU)) * speed.sample(&mut stream),
                None => given.velocity.unwrap_or_default().into(),
            };
            let at_random = || (0..PLACING_TRIES).find_map(|_| stream.try_point_in(&area).filter(has_room));
            let position = given.at.map(Vec2::from).or_else(at_random).ok_or_else(|| {
                Key::root().at("obstacles").at(entry).at("area").problem("has no room clear of walls and robots")
            })?;
            let id = (robots.len() + obstacles.len()) as u32;
            let heading = unit_or(velocity, Vec2::x());
            let body = Body { heading, velocity, ..Body::disc(id, Kind::Obstacle, position, given.radius) };
            obstacles.push(Obstacle { body, bounces: given.bounce });
        }
    }
    Ok(obstacles)
}

impl Obstacle {
    pub fn advance(&mut self, dt: f64, walls: &Walls) {
        let body = &mut self.body;
        if !self.bounces {
            body.position += body.velocity * dt;
            return;
        }
        // No stride is longer than half the radius, so that no wall is jumped.
        let strides = (2.0 * body.velocity.norm() * dt / body.radius).ceil().clamp(1.0, 1e4);
        for _ in 0..strides as usize {
            let next = body.position + body.velocity * dt / strides;
            let mut blocked = None;
            walls.for_each_within(next, body.radius, |_, point| {
                let normal = unit(next - point);
                blocked = blocked.or((body.velocity.dot(&normal) < 0.0).then_some(normal));
            });
            match blocked {
                Some(normal) => body.velocity -= normal * 2.0 * body.velocity.dot(&normal),
                None => body.position = next,
            }
        }
        body.heading = unit_or(body.velocity, body.heading);
    }
}
