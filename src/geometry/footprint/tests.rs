//! The geometry is checked against the `geo` crate, which shares no code with it.

use std::f64::consts::TAU;

use geo::{Area, Contains, Distance, Euclidean, Intersects, Rotate, Translate, Validation};
use proptest::prelude::*;

use super::*;
use crate::geometry::Vec2;
use crate::geometry::direction;

const CART: [[f64; 2]; 4] = [[0.65, 0.3], [-0.65, 0.3], [-0.65, -0.3], [0.65, -0.3]];

/// Star-shaped round the origin, and mostly concave.
fn outlines() -> impl Strategy<Value = Vec<[f64; 2]>> {
    (prop::collection::vec((0.15..1.5, 0.0..0.4), 4..10), any::<bool>()).prop_map(|(spokes, is_clockwise)| {
        let step = if is_clockwise { -TAU } else { TAU } / spokes.len() as f64;
        let corner =
            |(index, &(length, jitter)): (usize, &(f64, f64))| direction((index as f64 + jitter) * step) * length;
        spokes.iter().enumerate().map(corner).map(Into::into).collect()
    })
}

fn poses() -> impl Strategy<Value = [f64; 3]> {
    [-1.5..1.5, -1.5..1.5, -3.2..3.2]
}

fn both(points: &[[f64; 2]], [x, y, yaw]: [f64; 3]) -> (PlacedFootprint, geo::Polygon) {
    let theirs = geo::Polygon::new(points.to_vec().into(), vec![]);
    let theirs = theirs.rotate_around_point(yaw.to_degrees(), geo::Point::new(0.0, 0.0)).translate(x, y);
    (Footprint::new(points).unwrap().at(Vec2::new(x, y), direction(yaw)), theirs)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: prop::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn the_distance_to_a_point_is_that_of_geo(points in outlines(), pose in poses(), [x, y, _] in poses()) {
        let (ours, theirs) = both(&points, pose);
        let point = geo::Point::new(x, y);
        let sign = if theirs.contains(&point) { -1.0 } else { 1.0 };
        let nearest = ours.nearest(Vec2::new(x, y));
        prop_assert!((nearest.distance - sign * Euclidean.distance(&point, theirs.exterior())).abs() < 1e-9);
        prop_assert!((nearest.point + nearest.normal * nearest.distance - Vec2::new(x, y)).norm() < 1e-9);
    }

    #[test]
    fn the_gap_to_a_wall_is_that_of_geo(points in outlines(), pose in poses(), a in poses(), b in poses()) {
        let (ours, theirs) = both(&points, pose);
        let wall = [[a[0], a[1]], [b[0], b[1]]];
        let gap = ours.gap_to_line(&wall.into());
        let line = geo::Line::new(wall[0], wall[1]);
        prop_assert_eq!(gap <= 0.0, theirs.intersects(&line));
        prop_assert!((gap.max(0.0) - Euclidean.distance(&line, &theirs)).abs() < 1e-9);
    }

    #[test]
    fn the_gap_between_two_robots_is_that_of_geo(a in outlines(), b in outlines(), at_a in poses(), at_b in poses()) {
        let (our_a, their_a) = both(&a, at_a);
        let (our_b, their_b) = both(&b, at_b);
        let gap = our_a.nearest_to(our_b).distance;
        prop_assert_eq!(gap <= 0.0, their_a.intersects(&their_b));
        prop_assert!((gap.max(0.0) - Euclidean.distance(&their_a, &their_b)).abs() < 1e-9);
    }

    #[test]
    fn points_are_accepted_if_geo_finds_them_a_valid_polygon_round_the_origin(
        points in prop::collection::vec([-1.0..1.0, -1.0..1.0], 3..7),
    ) {
        let theirs = geo::Polygon::new(points.clone().into(), vec![]);
        let ours = Footprint::new(&points);
        prop_assume!(!ours.as_ref().is_err_and(|bad| bad.to_string().contains("no area")));
        prop_assert_eq!(ours.is_ok(), theirs.is_valid() && theirs.contains(&geo::Point::new(0.0, 0.0)));
    }

    #[test]
    fn the_triangles_have_the_area_of_geo(points in outlines()) {
        let (ours, theirs) = both(&points, [0.0; 3]);
        let area: f64 = ours.footprint.triangles().iter().map(|[a, b, c]| (b - a).perp(&(c - a)).abs() / 2.0).sum();
        prop_assert!((area - theirs.unsigned_area()).abs() < 1e-9);
    }

    #[test]
    fn the_discs_have_the_shape_of_the_outline(points in outlines(), [x, y, _] in poses()) {
        let (ours, theirs) = both(&points, [0.0; 3]);
        let exact = Euclidean.distance(&geo::Point::new(x, y), &theirs);
        let by_discs = ours.cover().map(|disc| disc.distance(Vec2::new(x, y))).fold(f64::INFINITY, f64::min);
        prop_assert!(exact == 0.0 || (by_discs - exact).abs() <= cover::TOLERANCE_M);
    }
}

#[test]
fn a_cart_has_the_radii_and_the_width_of_its_rectangle() {
    let cart = Footprint::new(&CART).unwrap();
    assert!((cart.outer_radius() - 0.5125_f64.sqrt()).abs() < 1e-12);
    assert_eq!([cart.inner_radius(), cart.width()], [0.3, 0.6]);
}

#[test]
fn two_equal_carts_that_meet_squarely_overlap_by_the_true_depth() {
    let cart = Footprint::new(&CART).unwrap();
    let nearest = cart.at(Vec2::zeros(), Vec2::x()).nearest_to(cart.at(Vec2::new(1.27, 0.0), -Vec2::x()));
    assert!((nearest.distance + 0.03).abs() < 1e-12 && nearest.normal.x > 0.99, "{nearest:?}");
}

#[test]
fn a_polygon_that_stands_for_a_circle_is_one_disc_to_the_crowd() {
    let points: Vec<[f64; 2]> = (0..16).map(|index| (direction(f64::from(index) * TAU / 16.0) * 0.3).into()).collect();
    assert_eq!(Footprint::new(&points).unwrap().cover().len(), 1);
}

#[test]
fn a_closed_outline_is_the_same_as_an_open_one() {
    assert_eq!(Footprint::new(&[&CART[..], &CART[..1]].concat()), Footprint::new(&CART));
}

#[test]
fn each_kind_of_bad_footprint_is_named() {
    let [a, b, c, d] = CART;
    for (points, cause) in [
        (vec![a, c, b, d], "has crossing edges"),
        (vec![a, c], "needs at least three different points, but has 2"),
        (vec![a, c, a], "needs at least three different points, but has 2"),
        (vec![[1.0, 1.0], [2.0, 1.0], [2.0, 2.0]], "has the origin outside it"),
        (vec![[-1.0, 0.0], [0.0, 0.0], [1.0, 0.0]], "encloses no area"),
        (vec![a, b, [f64::NAN, 0.0]], "is in metres"),
        (vec![[650.0, 300.0], [-650.0, 300.0], [0.0, -300.0]], "is in metres"),
    ] {
        let message = Footprint::new(&points).unwrap_err().to_string();
        assert!(message.starts_with(cause), "{points:?}: {message}");
    }
}
