//! A set of places, which can list those nearest to a point without looking at the rest.

use std::ops::Deref;
use std::sync::OnceLock;

use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};

use super::place::{Place, PlaceKind};
use crate::geometry::Vec2;

type Tree = RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>;

/// It dereferences to the indices of its places, in order.
#[derive(Debug, Default)]
pub struct PlaceSet {
    indices: Vec<usize>,
    /// Built when first needed, which a small set never is.
    tree: OnceLock<Tree>,
}

impl From<Vec<usize>> for PlaceSet {
    fn from(indices: Vec<usize>) -> Self {
        Self { indices, tree: OnceLock::new() }
    }
}

impl Deref for PlaceSet {
    type Target = [usize];

    fn deref(&self) -> &[usize] {
        &self.indices
    }
}

impl PlaceSet {
    /// Each place with its distance from `p`, the nearest first. `places` are all of the world's.
    pub fn nearest_first<'a>(&'a self, p: Vec2, places: &[Place]) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let nearest = self.tree(places).nearest_neighbor_iter_with_distance_2(p.into());
        nearest.map(|(place, squared)| (place.data, squared.sqrt()))
    }

    /// The places of which some part may be within `reach` of `p`.
    pub fn around<'a>(&'a self, p: Vec2, reach: f64, places: &[Place]) -> impl Iterator<Item = usize> + use<'a> {
        self.tree(places).locate_within_distance(p.into(), reach * reach).map(|place| place.data)
    }

    fn tree(&self, places: &[Place]) -> &Tree {
        let entry = |&index: &usize| GeomWithData::new(bounds(&places[index]), index);
        self.tree.get_or_init(|| RTree::bulk_load(self.indices.iter().map(entry).collect()))
    }
}

fn bounds(place: &Place) -> Rectangle<[f64; 2]> {
    let points = match &place.kind {
        PlaceKind::Exit(line) => &[line.start, line.end][..],
        PlaceKind::Point { at, .. } | PlaceKind::Seat { at, .. } => std::slice::from_ref(at),
        PlaceKind::Queue(line) => &line.spots,
    };
    let low = points.iter().fold(points[0], |low, p| low.inf(p));
    let high = points.iter().fold(points[0], |high, p| high.sup(p));
    Rectangle::from_corners(low.into(), high.into())
}
