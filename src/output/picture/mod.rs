//! Pictures: a scenario as it is written, an episode's trails, and its animation.

mod animation;
mod canvas;
mod drawing;
pub(super) mod palette;
mod renderer;

use std::collections::BTreeMap;

pub use animation::write_animation;
use canvas::Canvas;
use drawing::{backdrop, draw_contacts, draw_figure, draw_frame, draw_goal, draw_labels};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use palette::faint;
pub use renderer::Renderer;

use super::frame_log::{Figure, FrameLog};
use super::scenery::{Role, Scenery};
use super::{OutputFile, text};
use crate::geometry::{Vec2, direction};
use crate::scenario::Spec;
use crate::{Error, Kind, Simulation};

const SIDE_PX: f64 = 1300.0;
const MOST_CAPTION_LINES: usize = 8;
/// More trails than this could not be told apart, and take long to draw.
const MOST_TRAILS: usize = 3000;

/// Why a scenario is refused, and the points of it that the fault concerns.
#[derive(Default)]
pub struct Refusal {
    pub message: String,
    pub points: Vec<Vec2>,
}

/// Draws a map or a scenario as it is written, whether or not it can run.
pub fn write_plan(
    file: &mut OutputFile,
    title: &str,
    scenery: &Scenery,
    spec: &Spec,
    refusal: &Refusal,
) -> Result<(), Error> {
    let mut lines = text::wrap(&refusal.message, Canvas::columns(scenery.view, SIDE_PX));
    lines.truncate(MOST_CAPTION_LINES);
    let mut canvas = backdrop(scenery, SIDE_PX, 1 + lines.len(), |_| true);
    canvas.caption(0, title, palette::INK);
    lines.iter().zip(1..).for_each(|(line, row)| canvas.caption(row, line, palette::RED));
    for door in &scenery.doors {
        canvas.line(door.between.map(Vec2::from), palette::BROWN, 3.0);
    }
    for people in &spec.people {
        people.at.iter().flatten().for_each(|&at| canvas.disc(at.into(), people.radius.mean(), palette::BLUE));
        for path in people.recording.iter().flat_map(|recording| recording.trajectories.iter()).take(MOST_TRAILS) {
            canvas.line(path.0.iter().map(|&(_, p)| p), faint(palette::BLUE, 70), 1.0);
        }
    }
    for obstacle in &spec.obstacles {
        obstacle.area.iter().for_each(|area| canvas.area(area.iter().map(|&p| p.into()), faint(palette::BROWN, 24)));
        if let Some(at) = obstacle.at.map(Vec2::from) {
            canvas.disc(at, obstacle.radius, palette::BROWN);
            canvas.line([at, at + Vec2::from(obstacle.velocity.unwrap_or_default())], palette::BROWN, 1.5);
        }
    }
    for robot in &spec.robots {
        let [x, y, yaw] = robot.start;
        let radius = robot.vehicle().radius as f32;
        let start =
            Figure { position: Vec2::new(x, y), id: 0, yaw: yaw as f32, radius, kind: Kind::Robot, state: None };
        draw_figure(&mut canvas, &start, robot.footprint);
        canvas.label(start.position, radius.into(), &robot.name, palette::RED);
        for (index, stop) in robot.stops().enumerate() {
            let goal = Vec2::from(stop.at);
            let what = if robot.goals.is_empty() { "goal".into() } else { format!("stop {index}") };
            draw_goal(&mut canvas, goal, robot.goal_tolerance);
            if let Some(yaw) = stop.yaw {
                canvas.line([goal, goal + direction(yaw) * robot.goal_tolerance], palette::RED, 1.5);
            }
            canvas.label(goal, robot.goal_tolerance, &format!("{}'s {what}", robot.name), palette::RED);
        }
    }
    draw_labels(&mut canvas, scenery);
    refusal.points.iter().for_each(|&point| canvas.ring(point, 26.0 / canvas.scale, palette::RED, 3.0));
    write_png(file, &canvas)
}

/// Draws an episode's last frame, with the way that everybody took and the robots' contacts.
pub fn write_trails(
    file: &mut OutputFile,
    simulation: &Simulation,
    scenery: &Scenery,
    frame_log: &FrameLog,
) -> Result<(), Error> {
    let mut canvas = backdrop(scenery, SIDE_PX, 1, |role| role != Role::Arrivals);
    let mut trails: BTreeMap<u32, (Kind, Vec<Vec2>)> = BTreeMap::new();
    let one_in = (simulation.people().spawned as usize).div_ceil(MOST_TRAILS).max(1) as u32;
    let figures = frame_log.frames.iter().flat_map(|frame| &frame.figures);
    for figure in figures.filter(|figure| figure.kind == Kind::Robot || figure.id.is_multiple_of(one_in)) {
        trails.entry(figure.id).or_insert((figure.kind, Vec::new())).1.push(figure.position);
    }
    let opacity = (700.0 / (trails.len() as f64).sqrt()).clamp(24.0, 170.0) as u8;
    let wrap = simulation.setting().prepared.world.wrap;
    let is_unbroken = |a: &Vec2, b: &Vec2| wrap.is_none_or(|wrap| (b - a).abs() < wrap.size() / 2.0);
    for (kind, points) in trails.values().rev() {
        let (opacity, width) = if *kind == Kind::Robot { (255, 2.0) } else { (opacity, 1.0) };
        for part in points.chunk_by(is_unbroken) {
            canvas.line(part.iter().copied(), faint(palette::of_body(*kind, None), opacity), width);
        }
    }
    draw_labels(&mut canvas, scenery);
    frame_log.frames.last().iter().for_each(|frame| draw_frame(&mut canvas, simulation, scenery, frame));
    draw_contacts(&mut canvas, simulation, 0.0..=simulation.time());
    write_png(file, &canvas)
}

fn write_png(file: &mut OutputFile, canvas: &Canvas) -> Result<(), Error> {
    let rgb: Vec<u8> = canvas.pixmap.data().chunks(4).flat_map(|pixel| &pixel[..3]).copied().collect();
    // The encoder writes its last chunk as it is dropped, where an error would go unseen.
    let mut png = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut png, CompressionType::Default, FilterType::NoFilter);
    let encoded = encoder.write_image(&rgb, canvas.pixmap.width(), canvas.pixmap.height(), ExtendedColorType::Rgb8);
    encoded.map_err(|fault| file.error(fault))?;
    file.put(&png)
}
