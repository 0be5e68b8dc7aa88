//! Refusing points that are not the outline of a robot.

use crate::geometry::{Polygon, Segment, Vec2};

const MOST_CORNERS: usize = 100;
const FURTHEST_CORNER_M: f64 = 20.0;
/// Points that are nearer than this are one point.
const SAME_POINT_M: f64 = 1e-6;
/// The least mean thickness, which is twice the area over the perimeter.
const THINNEST_M: f64 = 0.01;

/// The corners without repeats, anticlockwise; or the cause for which they are no footprint.
pub fn anticlockwise_corners(points: &[[f64; 2]]) -> Result<Vec<Vec2>, String> {
    let mut corners: Vec<Vec2> = points.iter().map(|&point| point.into()).collect();
    if let Some(far) = corners.iter().find(|corner| !(0.0..=FURTHEST_CORNER_M).contains(&corner.norm())) {
        return Err(format!("is in metres, and {} is not within {FURTHEST_CORNER_M} m of the origin", text(*far)));
    }
    corners.dedup_by(|a, b| (*a - *b).norm() < SAME_POINT_M);
    if corners.len() > 1 && (corners[0] - corners[corners.len() - 1]).norm() < SAME_POINT_M {
        corners.pop();
    }
    match corners.len() {
        count @ ..3 => return Err(format!("needs at least three different points, but has {count}")),
        count if count > MOST_CORNERS => {
            return Err(format!("may have at most {MOST_CORNERS} points, but has {count}"));
        }
        _ => {}
    }
    let polygon = Polygon::new(&corners.iter().map(|&corner| corner.into()).collect::<Vec<_>>());
    let edges: Vec<Segment> = polygon.edges().collect();
    if let Some([a, b]) = crossing(&edges) {
        let [a, b] = [a, b].map(|edge| format!("from {} to {}", text(edge.start), text(edge.end)));
        return Err(format!(
            "has crossing edges: the one {a} meets the one {b}; list the corners in order round the robot"
        ));
    }
    let twice_area: f64 = edges.iter().map(|edge| edge.start.perp(&edge.end)).sum();
    if twice_area.abs() < THINNEST_M * edges.iter().map(Segment::length).sum::<f64>() {
        return Err("encloses no area to speak of: its points lie on a line, or too close together".into());
    }
    let origin = Vec2::zeros();
    if !polygon.contains(origin) && edges.iter().all(|edge| edge.distance(origin) > SAME_POINT_M) {
        return Err(
            "has the origin outside it: its points are in the robot's base frame, and must surround [0, 0]".into()
        );
    }
    if twice_area < 0.0 {
        corners.reverse();
    }
    Ok(corners)
}

/// Two edges that meet, though they are not neighbours.
fn crossing(edges: &[Segment]) -> Option<[&Segment; 2]> {
    edges.iter().enumerate().find_map(|(index, edge)| {
        let end = if index == 0 { edges.len() - 1 } else { edges.len() };
        let later = edges.get(index + 2..end)?;
        later.iter().find(|other| edge.gap(other) < SAME_POINT_M).map(|other| [edge, other])
    })
}

fn text(point: Vec2) -> String {
    format!("[{}, {}]", point.x, point.y)
}
