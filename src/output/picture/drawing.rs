//! The parts that pictures and animations share: the scenery, the bodies, goals and contacts.

use super::canvas::Canvas;
use super::palette::{self, faint};
use crate::geometry::{Vec2, direction};
use crate::output::frame_log::{Figure, Frame};
use crate::output::scenery::{Role, Scenery, SceneryShape};
use crate::{Footprint, Simulation, Touched};

/// More labels than this could not be read, and take long to draw.
const MOST_LABELS: usize = 1000;

pub fn backdrop(scenery: &Scenery, side: f64, caption_lines: usize, shows: impl Fn(Role) -> bool) -> Canvas {
    let mut canvas = Canvas::new(scenery.view, side, caption_lines);
    scenery.map.iter().for_each(|map| canvas.map(map));
    canvas.axes();
    scenery.shapes.iter().filter(|shape| shows(shape.role)).for_each(|shape| draw_shape(&mut canvas, shape));
    canvas
}

fn draw_shape(canvas: &mut Canvas, shape: &SceneryShape) {
    let colour = palette::of_role(shape.role);
    let points = || shape.points.iter().map(|&p| Vec2::from(p));
    match shape.role {
        Role::Wall | Role::Unmapped => canvas.line(points(), colour, 2.0),
        Role::Exit => canvas.line(points(), colour, 4.0),
        Role::Arrivals | Role::Avoid | Role::Ramp | Role::Wrap => {
            canvas.area(points(), faint(colour, if shape.role == Role::Arrivals { 14 } else { 36 }));
            canvas.line(points().chain(points().take(1)), faint(colour, 90), 1.0);
        }
        Role::Point | Role::Queue | Role::Seat => {
            for (index, point) in points().enumerate() {
                canvas.disc(point, shape.radius, faint(colour, 36));
                canvas.ring(point, shape.radius, faint(colour, if index == 0 { 200 } else { 70 }), 1.0);
            }
        }
    }
}

pub fn draw_labels(canvas: &mut Canvas, scenery: &Scenery) {
    for shape in scenery.shapes.iter().filter(|shape| !shape.label.is_empty()).take(MOST_LABELS) {
        let other = if shape.role == Role::Exit { 1 } else { 0 };
        let at = Vec2::from(shape.points[0]).lerp(&shape.points[other].into(), 0.5);
        canvas.label(at, if shape.role == Role::Point { 0.0 } else { shape.radius }, &shape.label, palette::INK);
    }
}

pub fn draw_frame(canvas: &mut Canvas, simulation: &Simulation, scenery: &Scenery, frame: &Frame) {
    let scenario = simulation.setting().scenario();
    let name = scenario.name();
    let model = scenario.spec.model.name();
    let seed = simulation.seed();
    canvas.caption(0, &format!("{name}   {model}   seed {seed}   {:.1} s", frame.time), palette::INK);
    for door in &scenery.doors {
        let (opacity, width) = if door.is_closed(frame.time) { (255, 3.0) } else { (70, 1.0) };
        canvas.line(door.between.map(Vec2::from), faint(palette::BROWN, opacity), width);
    }
    for (view, robot) in frame.robots.iter().zip(simulation.robots()) {
        view.goal.iter().for_each(|&goal| draw_goal(canvas, goal, robot.goal_tolerance()));
        view.plan.flock.iter().for_each(|&boid| canvas.disc(boid, 0.0, faint(palette::RED, 110)));
        canvas.line(view.plan.path.iter().copied(), faint(palette::RED, 150), 1.5);
    }
    for figure in frame.figures.iter().rev() {
        let robot = simulation.robots().get(figure.id as usize);
        draw_figure(canvas, figure, robot.and_then(|robot| robot.vehicle().footprint));
    }
}

pub fn draw_figure(canvas: &mut Canvas, figure: &Figure, footprint: Option<Footprint>) {
    let position = figure.position;
    let heading = direction(figure.yaw.into());
    let colour = palette::of_body(figure.kind, figure.state);
    match footprint {
        None => canvas.disc(position, figure.radius.into(), colour),
        Some(footprint) => canvas.area(footprint.at(position, heading).corners(), colour),
    }
    let nose = footprint.map_or(figure.radius.into(), |footprint| footprint.extent(Vec2::x()));
    if nose * canvas.scale > 3.5 {
        canvas.line([position, position + heading * nose * 0.85], palette::WHITE, 1.5);
    }
}

pub fn draw_goal(canvas: &mut Canvas, goal: Vec2, tolerance: f64) {
    canvas.ring(goal, tolerance, palette::RED, 1.5);
    canvas.disc(goal, 2.0 / canvas.scale, palette::RED);
}

/// A cross for each contact that began in this period.
pub fn draw_contacts(canvas: &mut Canvas, simulation: &Simulation, period: std::ops::RangeInclusive<f64>) {
    let contacts = simulation.robots().iter().flat_map(|robot| robot.contacts());
    for contact in contacts.filter(|contact| period.contains(&contact.time)) {
        let colour = if contact.touched == Touched::Wall { palette::AXIS } else { palette::INK };
        for arm in [Vec2::new(6.0, 6.0), Vec2::new(6.0, -6.0)].map(|arm| arm / canvas.scale) {
            canvas.line([contact.position - arm, contact.position + arm], colour, 2.5);
        }
    }
}
