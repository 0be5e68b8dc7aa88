//! What a Python planner can ask for, in the process or as a ROS node.

use std::path::PathBuf;
use std::sync::Arc;

use crowdloop::{OccupancyGrid, PathFinder, Pose, Scan, Vehicle, embedding};
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::action;
use crate::errors::input_error;
use crate::features::{Ego, Features, Layout};

#[pyfunction]
pub fn describe_robot(keys: &str) -> PyResult<String> {
    embedding::describe_robot(keys).map_err(input_error)
}

#[pyfunction]
pub fn read_robot(file: Option<PathBuf>) -> PyResult<String> {
    embedding::read_robot(file).map_err(input_error)
}

fn vehicle_of(json: &str) -> PyResult<Vehicle> {
    serde_json::from_str(json).map_err(input_error)
}

fn pose_of([x, y, yaw]: [f64; 3]) -> Pose {
    Pose::new(x, y, yaw)
}

#[pyclass]
pub struct Router(PathFinder);

#[pymethods]
impl Router {
    #[new]
    fn new(vehicle: &str, cells: &[u8], width: usize, resolution: f64, origin: [f64; 3]) -> PyResult<Self> {
        let is_placed = (1e-4..=1e3).contains(&resolution) && origin.iter().all(|value| value.is_finite());
        if !is_placed || cells.is_empty() || !cells.len().is_multiple_of(width) {
            return Err(input_error("the map is empty, or its size, resolution or origin make no sense"));
        }
        let cells: Vec<i8> = cells.iter().map(|cell| cell.cast_signed()).collect();
        let map = OccupancyGrid { width, height: cells.len() / width, resolution, origin: pose_of(origin), cells };
        Ok(Self(PathFinder::new(Arc::new(map), vehicle_of(vehicle)?)))
    }

    /// Without a tolerance, the goal is one that moves.
    fn waypoint(&mut self, start: [f64; 2], goal: [f64; 2], tolerance: Option<f64>) -> PyResult<[f64; 2]> {
        if !start.iter().chain(&goal).chain(&tolerance).all(|value| value.is_finite()) {
            return Err(input_error("the pose, the goal and its tolerance must be finite"));
        }
        let waypoint = match tolerance {
            Some(tolerance) => self.0.waypoint(start.into(), goal.into(), tolerance),
            None => self.0.waypoint_to_moving(start.into(), goal.into()),
        };
        Ok(waypoint.position.into())
    }
}

/// A scan's ranges as single-precision bytes; its first angle, increment and least range; and its pose.
type ScanParts = (Vec<u8>, [f64; 3], [f64; 3]);

/// Turns a planner's observations into the environment's, and a policy's actions into commands.
#[pyclass]
pub struct Encoder {
    vehicle: Vehicle,
    layout: Layout,
    features: Features,
}

#[pymethods]
impl Encoder {
    #[new]
    fn new(vehicle: &str, layout: Layout) -> PyResult<Self> {
        Ok(Self { vehicle: vehicle_of(vehicle)?, layout, features: Features::new(layout) })
    }

    /// `ego` is the pose, the velocity, the waypoint and the goal, and `tracks` has five doubles for each.
    fn encode<'py>(
        &mut self,
        py: Python<'py>,
        ego: [f64; 10],
        goal_yaw: Option<f64>,
        tracks: &[u8],
        scans: Vec<ScanParts>,
    ) -> Bound<'py, PyByteArray> {
        let [x, y, yaw, speed, sideways, yaw_rate, waypoint_x, waypoint_y, goal_x, goal_y] = ego;
        let ego = Ego {
            pose: Pose::new(x, y, yaw),
            velocity: [speed, sideways, yaw_rate],
            waypoint: [waypoint_x, waypoint_y].into(),
            goal: [goal_x, goal_y].into(),
            goal_yaw,
        };
        let rows = tracks.as_chunks::<8>().0.as_chunks::<5>().0.iter().map(|row| row.map(f64::from_ne_bytes));
        let scan_of = |(ranges, [first, step, least], pose): ScanParts| {
            let ranges = ranges.as_chunks().0.iter().map(|&bytes| f32::from_ne_bytes(bytes)).collect();
            let mut scan = Scan::new(first, step, least..=f64::INFINITY, 0.0, ranges);
            scan.pose = pose_of(pose);
            scan
        };
        let mut values = vec![0.0; self.layout.len()];
        self.features.write(&ego, rows, &scans.into_iter().map(scan_of).collect::<Vec<_>>(), &mut values);
        PyByteArray::new(py, &values.iter().flat_map(|value| value.to_ne_bytes()).collect::<Vec<u8>>())
    }

    fn command(&self, action: Vec<f64>) -> PyResult<[f64; 3]> {
        action::check(&action).map(|()| action::twist(&self.vehicle, &action))
    }
}
