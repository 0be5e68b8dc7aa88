//! A robot as URDF: its shape and its lidars, on links that have the names of its frames.

use super::ros_robot::RosRobot;
use crate::Robot;
use crate::geometry::{Footprint, Pose, Rect, Vec2, angle_of};
use crate::output::FixedFrame;

/// The body ends below the lidars.
const BODY_HEIGHT_M: f64 = 0.26;
const SIDE_THICKNESS_M: f64 = 0.02;
const LIDAR_RADIUS_M: f64 = 0.04;
const LIDAR_HEIGHT_M: f64 = 0.08;
const BODY_MATERIAL: &str = r#"<material name="body"><color rgba="0.84 0.16 0.16 1"/></material>"#;
const LIDAR_MATERIAL: &str = r#"<material name="lidar"><color rgba="0.1 0.1 0.1 1"/></material>"#;

pub fn of(robot: &Robot, ros_robot: &RosRobot) -> String {
    let vehicle = robot.vehicle();
    let parts = vehicle.footprint.map_or_else(|| vec![cylinder(Vec2::zeros(), vehicle.radius)], parts_of);
    let visual = |part: &String| format!("<visual>{part}{BODY_MATERIAL}</visual><collision>{part}</collision>");
    let body: String = parts.iter().map(visual).collect();
    let frames = ros_robot.frames_on_robot();
    let root = ros_robot.external_base.as_ref().unwrap_or(&ros_robot.frames.base_footprint);
    let mut lines = vec![r#"<?xml version="1.0"?>"#.into(), format!(r#"<robot name="{}">"#, escaped(robot.name()))];
    lines.push(format!(r#"  <link name="{}">{body}</link>"#, escaped(root)));
    // Whoever moves the robot also publishes its tf, which may not have these frames.
    for FixedFrame { parent, child, pose, height } in frames.iter().filter(|_| ros_robot.external_base.is_none()) {
        let shape = format!(r#"<geometry><cylinder radius="{LIDAR_RADIUS_M}" length="{LIDAR_HEIGHT_M}"/></geometry>"#);
        let is_lidar = *child != ros_robot.frames.base_link;
        let visual = if is_lidar { format!("<visual>{shape}{LIDAR_MATERIAL}</visual>") } else { String::new() };
        let [parent, child] = [parent, child].map(|name| escaped(name));
        lines.push(format!(r#"  <link name="{child}">{visual}</link>"#));
        lines.push(format!(
            r#"  <joint name="{child}_joint" type="fixed"><parent link="{parent}"/><child link="{child}"/>{}</joint>"#,
            origin(*pose, *height)
        ));
    }
    lines.push("</robot>\n".into());
    lines.join("\n")
}

/// URDF has no polygons. A rectangle is one box, and any other outline is a thin box for each side, filled with discs.
fn parts_of(footprint: Footprint) -> Vec<String> {
    let is_upright = footprint.edges().iter().all(|edge| edge.start.x == edge.end.x || edge.start.y == edge.end.y);
    if let Some(rect) =
        Rect::around(footprint.corners().iter().copied()).filter(|_| is_upright && footprint.corners().len() == 4)
    {
        return vec![block(Pose { position: rect.centre(), yaw: 0.0 }, rect.size())];
    }
    let sides = footprint.edges().iter().map(|edge| {
        let middle = Pose { position: edge.at(0.5), yaw: angle_of(edge.end - edge.start) };
        let position = middle.to_outer(Vec2::new(0.0, SIDE_THICKNESS_M / 2.0));
        block(Pose { position, ..middle }, Vec2::new(edge.length(), SIDE_THICKNESS_M))
    });
    sides.chain(footprint.cover().iter().map(|disc| cylinder(disc.centre, disc.radius))).collect()
}

fn block(pose: Pose, size: Vec2) -> String {
    let origin = origin(pose, BODY_HEIGHT_M / 2.0);
    format!(r#"{origin}<geometry><box size="{:.4} {:.4} {BODY_HEIGHT_M}"/></geometry>"#, size.x, size.y)
}

fn cylinder(position: Vec2, radius: f64) -> String {
    let origin = origin(Pose { position, yaw: 0.0 }, BODY_HEIGHT_M / 2.0);
    format!(r#"{origin}<geometry><cylinder radius="{radius:.4}" length="{BODY_HEIGHT_M}"/></geometry>"#)
}

fn origin(Pose { position, yaw }: Pose, height: f64) -> String {
    format!(r#"<origin xyz="{:.4} {:.4} {height}" rpy="0 0 {yaw:.6}"/>"#, position.x, position.y)
}

fn escaped(text: &str) -> String {
    let escape = |it: char| match it {
        '&' | '<' | '>' | '"' => format!("&#{};", u32::from(it)),
        _ if it.is_control() || matches!(it, '\u{fffe}' | '\u{ffff}') => " ".into(),
        _ => it.into(),
    };
    text.chars().map(escape).collect()
}
