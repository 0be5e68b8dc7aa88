//! What has been read from another simulator's file, in a form that is the same for every simulator.

use std::path::PathBuf;

use crate::geometry::{Pose, Vec2};
use crate::scenario::{Quantity, Reaction, ReactionSpec};

#[derive(Default)]
pub struct ImportedScene {
    pub simulator: &'static str,
    pub map: Option<PathBuf>,
    pub walls: Vec<[Vec2; 2]>,
    pub places: Vec<ImportedPlace>,
    pub crowds: Vec<ImportedPopulation>,
    pub robots: Vec<ImportedRobot>,
    pub notes: Vec<String>,
}

#[derive(Clone, PartialEq)]
pub struct ImportedPlace {
    pub name: String,
    pub at: Vec2,
    pub kind: ImportedPlaceKind,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ImportedPlaceKind {
    Point {
        radius: f64,
    },
    /// From the head to the tail.
    Queue {
        direction: Vec2,
    },
    /// A disc where people leave; settling makes it an exit.
    Sink {
        radius: f64,
    },
    Exit {
        ends: [Vec2; 2],
    },
}

/// People who start alike and share a route.
#[derive(Clone)]
pub struct ImportedPopulation {
    pub name: String,
    pub start: Start,
    /// People a second, in place of the start's count.
    pub rate: Option<f64>,
    pub speed: Option<f64>,
    pub radius: f64,
    /// One for each starting point, or none.
    pub facings: Vec<Vec2>,
    pub group_size: Option<Quantity>,
    pub reaction: Option<(Reaction, ReactionSpec)>,
    /// Indices of places.
    pub route: Vec<usize>,
    pub loops: bool,
}

#[derive(Clone)]
pub enum Start {
    At(Vec<Vec2>),
    Within { centre: Vec2, half: Vec2, count: u32 },
}

pub struct ImportedRobot {
    pub start: Pose,
    pub goal: Option<Vec2>,
}
