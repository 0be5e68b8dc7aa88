//! Which bodies a tracker can see.

use std::f64::consts::TAU;
use std::sync::LazyLock;

use super::ground_truth::GroundTruth;
use super::rays::{RayFan, is_all_round};
use crate::body::Body;
use crate::geometry::{Pose, angle_of, left_of, unit, wrap_angle};
use crate::scenario::sensors::{Occlusion, TrackerSpec};

/// Lines of sight go to a body's centre and to this part of its radius on either side.
const SHOULDER: f64 = 0.8;

/// Occlusion by bodies is tested along these rays, a quarter of a degree apart.
static OCCLUSION_RAYS: LazyLock<RayFan> = LazyLock::new(|| RayFan::new(TAU, 1440));

/// Which bodies the tracker can see at one instant.
pub struct Visibility<'a> {
    spec: TrackerSpec,
    truth: &'a GroundTruth<'a>,
    /// Along each of `OCCLUSION_RAYS`, the distance to the centre of the nearest body; empty if bodies hide nothing.
    nearest: Vec<f64>,
}

impl<'a> Visibility<'a> {
    pub fn new(spec: TrackerSpec, truth: &'a GroundTruth<'a>) -> Self {
        let mut nearest = Vec::new();
        if spec.occlusion == Occlusion::All {
            nearest.resize(OCCLUSION_RAYS.directions.len(), f64::INFINITY);
            for body in truth.others() {
                let offset = body.position - truth.pose.position;
                let distance = offset.norm();
                let hide = |ray: usize, _| nearest[ray] = nearest[ray].min(distance);
                match body.footprint {
                    _ if spec.range.is_some_and(|range| distance > range) => {}
                    None => OCCLUSION_RAYS.cast_on_disc(offset, body.radius, hide),
                    Some(footprint) => OCCLUSION_RAYS.cast_on_footprint(footprint.at(offset, body.heading), hide),
                }
            }
        }
        Self { spec, truth, nearest }
    }

    pub fn reaches(&self, body: &Body) -> bool {
        let Pose { position: eye, yaw } = self.truth.pose;
        let offset = body.position - eye;
        let field_of_view = self.spec.field_of_view;
        let is_clear = |side: f64| {
            let left = left_of(unit(offset));
            let line = offset + left * side * body.extent(left * side.signum());
            let is_foremost =
                self.nearest.is_empty() || self.nearest[OCCLUSION_RAYS.nearest(angle_of(line))] >= offset.norm();
            is_foremost && self.truth.walls.sees(eye, eye + line)
        };
        self.spec.range.is_none_or(|range| offset.norm() <= range)
            && (is_all_round(field_of_view) || wrap_angle(angle_of(offset) - yaw).abs() <= field_of_view / 2.0)
            && (self.spec.occlusion == Occlusion::None || [0.0, SHOULDER, -SHOULDER].into_iter().any(is_clear))
    }
}
