//! Tells what clusters are: legs, people, larger round bodies, or something flat.

use nalgebra::{Matrix2, Matrix3, Vector3};

use super::clusters::Cluster;
use super::tuning::*;
use crate::body::Kind;
use crate::geometry::{Segment, Vec2, left_of, unit};

#[derive(Clone, Copy, Debug)]
pub struct Detection {
    pub kind: Kind,
    pub centre: Vec2,
    pub radius: f64,
    /// Of each coordinate of the centre.
    pub sd: f64,
}

#[derive(Default)]
pub struct Found {
    pub bodies: Vec<Detection>,
    /// The returns from flat things.
    pub flat: Vec<Vec2>,
}

/// `clearance` is the distance from a point to the map's nearest wall.
pub fn detect(clusters: &[Cluster], eye: Vec2, clearance: impl Fn(Vec2) -> f64) -> Found {
    let mut found = Found::default();
    let mut legs = Vec::new();
    for cluster in clusters {
        let points = &cluster.points[..];
        let is_wide = cluster.width() > WIDE_M;
        if cluster.width() < LEG_WIDTH_M && cluster.shadows.iter().all(|&shadow| shadow < OTHER_LEG_M) {
            let middle = mean(points);
            legs.extend(
                (clearance(middle) > MISPLACED_WALL_M || points.len() > 1)
                    .then(|| middle + unit(middle - eye) * LEG_WIDTH_M / 4.0),
            );
        } else if let Some(body) = is_wide.then(|| round_body(points, eye)).flatten() {
            found.bodies.push(body);
        } else if is_wide && longest_straight(points) > FLAT_M {
            if points.iter().any(|&p| clearance(p) > MISPLACED_WALL_M) {
                found.flat.extend(points.iter().filter(|&&p| (p - eye).norm() < WALL_RANGE_M));
                // Until it has proved to stand still, it may be a cart.
                add_discs(cluster, eye, Kind::Robot, &mut found.bodies);
            }
        } else {
            add_discs(cluster, eye, Kind::Person, &mut found.bodies);
        }
    }
    // Rays that graze a body end far apart, so the outermost return makes a cluster of its own.
    let is_rim = |leg: &Vec2, body: &Detection| (leg - body.centre).norm() < body.radius + ON_DISC_M;
    legs.retain(|leg| !found.bodies.iter().any(|body| body.kind == Kind::Obstacle && is_rim(leg, body)));
    add_owners_of(legs, &mut found.bodies);
    found
}

fn mean(points: &[Vec2]) -> Vec2 {
    points.iter().sum::<Vec2>() / points.len() as f64
}

/// The length of the longest part that is straight, by splitting at the furthest point as Ramer's algorithm does.
fn longest_straight(points: &[Vec2]) -> f64 {
    let chord = Segment::new(points[0], points[points.len() - 1]);
    let offsets = points.iter().map(|&p| chord.distance(p)).enumerate();
    match offsets.max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((at, offset)) if offset > STRAIGHT_M => {
            longest_straight(&points[..=at]).max(longest_straight(&points[at..]))
        }
        _ => chord.length(),
    }
}

/// A body that is larger than a person, by Kåsa's least-squares fit of a circle.
fn round_body(points: &[Vec2], eye: Vec2) -> Option<Detection> {
    let middle = mean(points);
    let mut normal = Matrix3::zeros();
    let mut right = Vector3::zeros();
    for offset in points.iter().map(|p| p - middle) {
        let row = (offset * 2.0).push(1.0);
        normal += row * row.transpose();
        right += row * offset.norm_squared();
    }
    let solution = normal.try_inverse()? * right;
    let centre = middle + solution.xy();
    let radius = (solution.z + solution.xy().norm_squared()).sqrt();
    let squares: f64 = points.iter().map(|p| ((p - centre).norm() - radius).powi(2)).sum();
    let bulge = Segment::new(points[0], points[points.len() - 1]).distance(points[points.len() / 2]);
    let is_round = points.len() > WELL_SEEN_RETURNS
        && (ROUND_RADIUS_M.0..ROUND_RADIUS_M.1).contains(&radius)
        && (squares / points.len() as f64).sqrt() < ROUND_RMS_M
        && bulge > ROUND_BULGE_M
        && (centre - eye).norm() > (middle - eye).norm();
    let kind = if radius > 2.0 * PERSON_RADIUS_M { Kind::Obstacle } else { Kind::Person };
    is_round.then_some(Detection { kind, centre, radius, sd: WELL_SEEN_SD_M })
}

/// Explains a cluster by discs of a person's size, the nearest first.
fn add_discs(cluster: &Cluster, eye: Vec2, kind: Kind, bodies: &mut Vec<Detection>) {
    let hidden_width = (2.0 * PERSON_RADIUS_M - cluster.width()).max(0.0);
    let hidden_side = f64::from(cluster.shadows[1] > 0.0) - f64::from(cluster.shadows[0] > 0.0);
    let mut left = cluster.points.clone();
    while let Some(&nearest) =
        left.iter().min_by(|a, b| (*a - eye).norm_squared().total_cmp(&(*b - eye).norm_squared()))
    {
        let front = if cluster.width() < WIDE_M && left.len() == cluster.points.len() { mean(&left) } else { nearest };
        let away = unit(front - eye);
        let guess = front + away * PERSON_RADIUS_M + left_of(away) * (hidden_side * hidden_width / 2.0);
        let centre = fit_disc(&left, guess);
        let before = left.len();
        left.retain(|&p| p != nearest && (p - centre).norm() > PERSON_RADIUS_M + ON_DISC_M);
        let is_well_seen = before - left.len() >= WELL_SEEN_RETURNS && hidden_width < PERSON_RADIUS_M;
        if bodies.iter().all(|other| (other.centre - centre).norm() > DISCS_APART_M) {
            let sd = if is_well_seen { WELL_SEEN_SD_M } else { POORLY_SEEN_SD_M };
            bodies.push(Detection { kind, centre, radius: PERSON_RADIUS_M, sd });
        }
    }
}

/// Damped Gauss-Newton steps, so that what the returns do not tell stays as it was guessed.
fn fit_disc(points: &[Vec2], guess: Vec2) -> Vec2 {
    (0..FITTING_ROUNDS).fold(guess, |centre, _| {
        let mut normal = Matrix2::identity() / 2.0;
        let mut right = Vec2::zeros();
        for offset in points.iter().map(|p| p - centre).filter(|offset| offset.norm() < PERSON_RADIUS_M + ON_DISC_M) {
            normal += unit(offset) * unit(offset).transpose();
            right += unit(offset) * (offset.norm() - PERSON_RADIUS_M);
        }
        centre + normal.try_inverse().unwrap_or_default() * right
    })
}

/// Pairs each leg with the nearest other one.
fn add_owners_of(mut legs: Vec<Vec2>, bodies: &mut Vec<Detection>) {
    while let Some(leg) = legs.pop() {
        let apart = |index: &usize| (legs[*index] - leg).norm();
        let other =
            (0..legs.len()).filter(|index| apart(index) < STRIDE_M).min_by(|a, b| apart(a).total_cmp(&apart(b)));
        let (centre, sd) = match other {
            Some(other) => (leg.lerp(&legs.swap_remove(other), 0.5), WELL_SEEN_SD_M),
            None => (leg, 2.0 * POORLY_SEEN_SD_M),
        };
        if bodies.iter().all(|other| (other.centre - centre).norm() > DISCS_APART_M) {
            bodies.push(Detection { kind: Kind::Person, centre, radius: PERSON_RADIUS_M, sd });
        }
    }
}
