//! An episode's frames, compressed for the report. `decode.js` reads them.

use std::collections::HashMap;
use std::f32::consts::TAU;
use std::io::Write;

use base64::Engine;
use flate2::write::ZlibEncoder;
use serde::Serialize;
use serde_json::{Value, json};

use crate::evaluation::{Incident, Scorer};
use crate::geometry::Vec2;
use crate::output::frame_log::{Figure, Frame, FrameLog};
use crate::output::scenery::Scenery;
use crate::scenario::expect::Metric;
use crate::{Kind, OccupancyGrid, Simulation};

/// Headings are whole steps of this many to a turn, and lengths are whole centimetres.
const YAW_STEPS: f32 = 360.0;
/// Only a robot has corners that show its heading closely. Coarser steps for the rest make the file smaller.
const COARSE_YAW_STEPS: f32 = 6.0;
const CM: f64 = 100.0;
/// Browsers limit the side of a canvas, so a larger map is shown with merged cells.
const MOST_MAP_SIDE: usize = 4096;
const MOST_EVENTS: usize = 500;

#[derive(Serialize)]
pub struct Replay(Value);

impl Replay {
    pub fn new(simulation: &Simulation, scorer: &Scorer, mut frame_log: FrameLog) -> Self {
        frame_log.end(simulation);
        let scenery = frame_log.scenery(simulation);
        let mut packer = Packer::default();
        frame_log.frames.iter().for_each(|frame| packer.frame(frame));
        let robots = simulation.robots().iter().enumerate().map(|(index, robot)| {
            let series = |value: fn(&crate::output::frame_log::RobotView) -> f64| {
                frame_log.frames.iter().map(|frame| (value(&frame.robots[index]) * 1e3).round() / 1e3).collect::<Vec<_>>()
            };
            json!({
                "name": robot.name(), "tolerance": robot.goal_tolerance(), "events": events(scorer, index),
                "footprint": robot.vehicle().footprint,
                "speed": series(|view| view.speed), "body_gap": series(|view| view.gaps[0]), "wall_gap": series(|view| view.gaps[1]),
            })
        });
        Self(json!({
            // As text, because JavaScript's numbers cannot hold every seed.
            "seed": simulation.seed().to_string(),
            "view": [scenery.view.min.x, scenery.view.min.y, scenery.view.max.x, scenery.view.max.y],
            "wraps": simulation.setting().prepared.world.wrap.is_some(),
            "map": map(&scenery), "shapes": scenery.shapes, "doors": scenery.doors,
            "times": frame_log.frames.iter().map(|frame| frame.time).collect::<Vec<_>>(),
            "robots": robots.collect::<Vec<_>>(), "looks": packer.looks, "frames": compress(&packer.bytes),
        }))
    }
}

/// A robot's contacts, faults of conduct and near misses, in order of time. If there are too many, the near
/// misses are dropped first.
fn events(scorer: &Scorer, robot: usize) -> Vec<Value> {
    let incident = |Incident { time, metrics, text, .. }: Incident| {
        let is_contact = matches!(metrics[0], Metric::Contacts | Metric::WallContacts);
        // These are the worst encounters, which need not be bad ones.
        let is_extreme =
            matches!(metrics[0], Metric::MinAvoidingShare | Metric::MaxForcedDetour | Metric::MaxForcedBraking);
        let text = text[..1].to_uppercase() + &text[1..];
        (!is_extreme).then_some((time, if is_contact { "contact" } else { "conduct" }, text))
    };
    let misses =
        scorer.near_misses(robot).map(|miss| (miss.time, "near_miss", format!("Near miss, by {:.2} m", miss.gap)));
    let mut events: Vec<_> =
        scorer.incidents(robot).into_iter().filter_map(incident).chain(misses).take(MOST_EVENTS).collect();
    events.sort_by(|a, b| a.0.total_cmp(&b.0));
    events.into_iter().map(|(time, kind, text)| json!({"time": time, "kind": kind, "text": text})).collect()
}

fn map(scenery: &Scenery) -> Option<Value> {
    let map = scenery.map.as_ref()?;
    let merged = map.width.max(map.height).div_ceil(MOST_MAP_SIDE);
    let width = map.width.div_ceil(merged);
    let height = map.height.div_ceil(merged);
    let mut cells = vec![OccupancyGrid::UNKNOWN; width * height];
    for (row, values) in map.cells.chunks(map.width).enumerate() {
        for (cell, values) in cells[row / merged * width..].iter_mut().zip(values.chunks(merged)) {
            *cell = values.iter().copied().fold(*cell, i8::max);
        }
    }
    Some(json!({
        "width": width, "height": height, "resolution": map.resolution * merged as f64,
        "origin": [map.origin.position.x, map.origin.position.y, map.origin.yaw],
        "cells": compress(&cells.into_iter().map(|cell| cell as u8).collect::<Vec<_>>()),
    }))
}

fn compress(bytes: &[u8]) -> String {
    let mut encoder = ZlibEncoder::new(Vec::new(), flate2::Compression::new(3));
    let deflated = encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("memory can be written to");
    base64::engine::general_purpose::STANDARD.encode(deflated)
}

/// Writes frames as a stream of small whole numbers: each figure as its change since it was last seen.
#[derive(Default)]
struct Packer {
    bytes: Vec<u8>,
    /// By id: x, y, heading, radius and look.
    last: HashMap<u32, [i64; 5]>,
    /// What a look stands for: a person's state, or else the kind of body.
    looks: Vec<&'static str>,
}

impl Packer {
    /// Zigzag, then seven bits a byte.
    fn number(&mut self, value: i64) {
        let mut rest = ((value << 1) ^ (value >> 63)) as u64;
        while rest >= 0x80 {
            self.bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.bytes.push(rest as u8);
    }

    /// Rows of numbers, each as its change from the row before.
    fn rows<const N: usize>(&mut self, rows: impl ExactSizeIterator<Item = [f64; N]>) {
        self.number(rows.len() as i64);
        let mut last = [0; N];
        for row in rows.map(|row| row.map(|value| (value * CM).round() as i64)) {
            (0..N).for_each(|column| self.number(row[column].wrapping_sub(last[column])));
            last = row;
        }
    }

    fn points(&mut self, points: &[Vec2]) {
        self.rows(points.iter().map(|p| [p.x, p.y]));
    }

    fn figure(&mut self, figure: &Figure) {
        let name = figure.state.map_or(figure.kind.name(), |state| state.name());
        let look = self.looks.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.looks.push(name);
            self.looks.len() - 1
        });
        let [x, y, radius] =
            [figure.position.x, figure.position.y, figure.radius.into()].map(|value| (value * CM).round() as i64);
        let grain = if figure.kind == Kind::Robot { 1.0 } else { COARSE_YAW_STEPS };
        let now = [x, y, (figure.yaw / TAU * YAW_STEPS / grain).round() as i64 * grain as i64, radius, look as i64];
        let last = self.last.insert(figure.id, now).unwrap_or_default();
        now.into_iter().zip(last).for_each(|(now, last)| self.number(now - last));
    }

    fn frame(&mut self, frame: &Frame) {
        self.number(frame.figures.len() as i64);
        let mut last_id = 0;
        for figure in &frame.figures {
            self.number((figure.id - std::mem::replace(&mut last_id, figure.id)).into());
            self.figure(figure);
        }
        for view in &frame.robots {
            [view.goal.as_slice(), &view.plan.path, &view.plan.flock, &view.hits]
                .into_iter()
                .for_each(|points| self.points(points));
            self.rows(
                view.tracks.iter().map(|it| {
                    [it.position.x, it.position.y, it.velocity.x, it.velocity.y, it.radius, it.occluded.into()]
                }),
            );
        }
    }
}
