//! Wall segments in buckets, and the questions that people, robots and sensors ask of them.

mod bodies;
mod rays;

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use super::outline;
use crate::geometry::{Rect, Segment, Vec2, unit};
use crate::scenario::OccupancyGrid;

/// A robot stops at a wall without entering it, so this near is touching.
pub const WALL_TOUCH_M: f64 = 1e-3;
const BUCKET_M: f64 = 0.5;
/// A larger world gets larger buckets.
const MOST_BUCKETS: f64 = 2e6;
/// Segments go into every bucket that they come this near, against rounding at the edges.
const SLACK_M: f64 = 1e-6;

/// Drawn walls, closed doors, and the outline of a map's open cells.
#[derive(Debug)]
pub struct Walls {
    /// The drawn ones come first.
    segments: Vec<Segment>,
    #[cfg(feature = "ros")]
    drawn: usize,
    map: Option<Arc<OccupancyGrid>>,
    /// How many of the drawn ones the published map shows; these come first.
    mapped: usize,
    /// Shared by all layouts that have the same published map.
    occupancy: Arc<OnceLock<Arc<OccupancyGrid>>>,
    world: Rect,
    area: Rect,
    bucket: f64,
    per_metre: f64,
    columns: usize,
    rows: usize,
    /// Where each bucket's part of `members` begins.
    starts: Vec<u32>,
    members: Vec<u32>,
    /// How many rings of buckets round each one it takes to meet a wall; 0 when it holds one.
    rings: Vec<u8>,
}

impl Walls {
    pub fn new(mut segments: Vec<Segment>, traced: &[Segment], map: Option<Arc<OccupancyGrid>>, world: Rect) -> Self {
        let drawn = segments.len();
        segments.extend(traced);
        let area = world.grown(BUCKET_M / 2.0);
        let size = area.size();
        let bucket = BUCKET_M.max((size.x * size.y / MOST_BUCKETS).sqrt());
        let columns = (size.x / bucket) as usize + 1;
        let rows = (size.y / bucket) as usize + 1;
        let mut walls = Self {
            segments,
            #[cfg(feature = "ros")]
            drawn,
            map,
            mapped: drawn,
            occupancy: Arc::default(),
            world,
            area,
            bucket,
            per_metre: 1.0 / bucket,
            columns,
            rows,
            starts: vec![0; columns * rows + 1],
            members: Vec::new(),
            rings: Vec::new(),
        };
        walls.fill_buckets();
        walls.count_rings();
        walls
    }

    /// Leaves all but the first `mapped` drawn walls off the published map. `twin` publishes the same map.
    pub fn showing(self, mapped: usize, twin: Option<&Self>) -> Self {
        Self { mapped, occupancy: twin.map_or_else(Arc::default, |twin| twin.occupancy.clone()), ..self }
    }

    fn fill_buckets(&mut self) {
        let mut entries: Vec<(u32, u32)> = Vec::new();
        for (index, segment) in self.segments.iter().enumerate() {
            for row in self.span(segment.bounds().grown(SLACK_M)).1 {
                let bottom = self.area.min.y + row as f64 * self.bucket;
                let strip = Rect {
                    min: Vec2::new(self.area.min.x, bottom),
                    max: Vec2::new(self.area.max.x, bottom + self.bucket),
                };
                let Some(part) = segment.clipped(&strip.grown(SLACK_M)) else { continue };
                let columns = self.span(part.bounds().grown(SLACK_M)).0;
                entries.extend(columns.map(|column| ((row * self.columns + column) as u32, index as u32)));
            }
        }
        entries.sort_unstable();
        for &(bucket, _) in &entries {
            self.starts[bucket as usize + 1] += 1;
        }
        for bucket in 1..self.starts.len() {
            self.starts[bucket] += self.starts[bucket - 1];
        }
        self.members = entries.into_iter().map(|(_, segment)| segment).collect();
    }

    /// The chessboard distance transform, in one sweep each way.
    fn count_rings(&mut self) {
        let columns = self.columns;
        let rows = self.rows;
        let mut rings: Vec<u8> =
            self.starts.windows(2).map(|ends| if ends[0] < ends[1] { 0 } else { u8::MAX }).collect();
        for _ in 0..2 {
            for row in 0..rows {
                for column in 0..columns {
                    let left = column.saturating_sub(1);
                    let right = (column + 1).min(columns - 1);
                    let here = row * columns;
                    let below = row.saturating_sub(1) * columns;
                    let swept = [here + left, below + left, below + column, below + right];
                    let least = swept.into_iter().fold(u8::MAX, |least, bucket| least.min(rings[bucket]));
                    rings[here + column] = rings[here + column].min(least.saturating_add(1));
                }
            }
            rings.reverse();
        }
        self.rings = rings;
    }

    #[inline]
    fn bucket_at(&self, p: Vec2) -> (usize, usize) {
        let local = (p - self.area.min) * self.per_metre;
        ((local.x as u32 as usize).min(self.columns - 1), (local.y as u32 as usize).min(self.rows - 1))
    }

    fn span(&self, rect: Rect) -> (RangeInclusive<usize>, RangeInclusive<usize>) {
        let low = self.bucket_at(rect.min);
        let high = self.bucket_at(rect.max);
        (low.0..=high.0, low.1..=high.1)
    }

    #[inline]
    fn members_of(&self, row: usize, columns: RangeInclusive<usize>) -> &[u32] {
        let first = row * self.columns;
        &self.members[self.starts[first + columns.start()] as usize..self.starts[first + columns.end() + 1] as usize]
    }

    /// The drawn walls, the closed doors and the outline of the map.
    #[cfg(feature = "ros")]
    pub fn all(&self) -> &[Segment] {
        &self.segments
    }

    /// The walls and closed doors that do not come from the map.
    #[cfg(feature = "ros")]
    pub fn drawn(&self) -> &[Segment] {
        &self.segments[..self.drawn]
    }

    /// The published map: the given one with the drawn walls on it, or one made of them alone.
    pub fn occupancy(&self) -> &Arc<OccupancyGrid> {
        self.occupancy.get_or_init(|| match &self.map {
            Some(map) if self.mapped == 0 => map.clone(),
            map => {
                let mut map = map.as_deref().cloned().unwrap_or_else(|| outline::blank(self.world));
                self.segments[..self.mapped].iter().for_each(|wall| outline::draw(&mut map, wall));
                Arc::new(map)
            }
        })
    }

    /// False on a map's occupied and unknown cells, and off the map.
    pub fn is_floor(&self, p: Vec2) -> bool {
        self.map.as_ref().is_none_or(|map| {
            let (column, row) = map.cell_at(p);
            map.is_open(column, row)
        })
    }

    /// Whether `p` is on the floor, and not so near to a wall that the published map may show it inside.
    pub fn is_on_open_floor(&self, p: Vec2) -> bool {
        const ON_WALL_M: f64 = 0.05;
        self.fits(p, ON_WALL_M)
    }

    /// Whether a disc can stand at `p`.
    pub fn fits(&self, p: Vec2, radius: f64) -> bool {
        self.is_floor(p) && self.nearest(p, radius).is_none()
    }

    /// A distance within which there is surely no wall. It costs one look-up.
    #[inline]
    pub fn sure_clearance(&self, p: Vec2) -> f64 {
        let (column, row) = self.bucket_at(p);
        f64::from(self.rings[row * self.columns + column].saturating_sub(1)) * self.bucket
    }

    /// The segments that may reach into `rect`; one can come more than once.
    pub fn around(&self, rect: Rect) -> impl Iterator<Item = &Segment> {
        let (columns, rows) = self.span(rect);
        rows.flat_map(move |row| self.members_of(row, columns.clone())).map(|&index| &self.segments[index as usize])
    }

    /// Visits each wall that is nearer than `reach`, once, with its nearest point to `p`.
    #[inline(always)]
    pub fn for_each_within(&self, p: Vec2, reach: f64, mut visit: impl FnMut(&Segment, Vec2)) {
        if self.sure_clearance(p) < reach {
            self.visit_within(p, reach, &mut visit);
        }
    }

    #[inline(always)]
    fn visit_within(&self, p: Vec2, reach: f64, visit: &mut impl FnMut(&Segment, Vec2)) {
        let (columns, rows) = self.span(Rect::square(p, reach));
        for row in rows {
            for column in columns.clone() {
                for &index in self.members_of(row, column..=column) {
                    let segment = &self.segments[index as usize];
                    let point = segment.nearest(p);
                    // Only the bucket that holds the nearest point reports the segment.
                    if (point - p).norm_squared() < reach * reach && self.bucket_at(point) == (column, row) {
                        visit(segment, point);
                    }
                }
            }
        }
    }

    /// The nearest point on any wall, if it is nearer than `reach`.
    pub fn nearest(&self, p: Vec2, reach: f64) -> Option<Vec2> {
        let mut within = self.sure_clearance(p);
        while within < reach {
            within = (2.0 * within + self.bucket).min(reach);
            let mut best = (within * within, None);
            for segment in self.around(Rect::square(p, within)) {
                let point = segment.nearest(p);
                let squared = (point - p).norm_squared();
                if squared < best.0 {
                    best = (squared, Some(point));
                }
            }
            if best.1.is_some() {
                return best.1;
            }
        }
        None
    }

    /// The distance to the nearest wall, or `reach` if that is less.
    pub fn clearance(&self, p: Vec2, reach: f64) -> f64 {
        self.nearest(p, reach).map_or(reach, |point| (point - p).norm())
    }

    /// Whether no wall stands between two points.
    pub fn sees(&self, from: Vec2, to: Vec2) -> bool {
        let distance = (to - from).norm();
        distance <= self.sure_clearance(from) || self.cast(from, (to - from) / distance, distance).is_none()
    }

    /// Whether a disc can go straight from one point to the other.
    pub fn is_clear(&self, from: Vec2, to: Vec2, radius: f64) -> bool {
        let path = Segment::new(from, to);
        let length = path.length();
        let along = unit(to - from);
        // Most walls lie wholly to one side of the path, which takes no division to see.
        let is_aside = |wall: &Segment| {
            let [start, end] = [wall.start, wall.end].map(|p| along.perp(&(p - from)));
            let least = radius + SLACK_M;
            ((start > least) & (end > least)) | ((start < -least) & (end < -least))
        };
        let mut travelled = 0.0;
        loop {
            let p = from + along * travelled;
            let mut leap = self.sure_clearance(p) - radius;
            if leap < self.bucket / 2.0 {
                leap = (2.0 * self.bucket).min(length - travelled);
                let stretch = Segment::new(p, p + along * leap).bounds().grown(radius);
                if self.around(stretch).any(|wall| !is_aside(wall) && wall.gap(&path) < radius) {
                    return false;
                }
            }
            if leap >= length - travelled {
                return true;
            }
            travelled += leap;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::direction;
    use crate::random::Stream;

    #[test]
    fn the_buckets_give_the_answers_of_asking_every_wall() {
        let mut stream = Stream::new(1, "walls", &[]);
        let point = |stream: &mut Stream| Vec2::new(stream.uniform(0.0, 30.0), stream.uniform(0.0, 30.0));
        for count in [3, 40] {
            let all: Vec<Segment> = (0..count).map(|_| Segment::new(point(&mut stream), point(&mut stream))).collect();
            let walls = Walls::new(all.clone(), &[], None, Rect::square(Vec2::repeat(15.0), 15.0));
            for _ in 0..2000 {
                let p = point(&mut stream) * 1.2;
                let way = direction(stream.uniform(0.0, 7.0));
                let least = all.iter().map(|wall| wall.distance(p)).fold(4.0, f64::min);
                assert!((walls.clearance(p, 4.0) - least).abs() < 1e-9);
                let hit = all.iter().filter_map(|wall| wall.ray_hit(p, way)).filter(|&t| t <= 20.0).reduce(f64::min);
                assert_eq!(walls.cast(p, way, 20.0), hit);
                let path = Segment::new(p, p + way * 3.0);
                assert_eq!(walls.is_clear(p, path.end, 0.3), all.iter().all(|wall| wall.gap(&path) >= 0.3));
                let mut near = 0;
                walls.for_each_within(p, 1.5, |_, _| near += 1);
                assert_eq!(near, all.iter().filter(|wall| wall.distance(p) < 1.5).count());
            }
            let origin = point(&mut stream);
            let ways = (0..360).map(|ray| direction(f64::from(ray).to_radians()));
            let mut lengths = [12.0, f64::INFINITY].repeat(180);
            let nearest = |(way, &length): (Vec2, &f64)| {
                all.iter().filter_map(|wall| wall.ray_hit(origin, way)).filter(|&t| t <= 20.0).fold(length, f64::min)
            };
            let expected: Vec<f64> = ways.clone().zip(&lengths).map(nearest).collect();
            walls.cast_all(origin, ways, 20.0, &mut lengths);
            assert_eq!(lengths, expected);
        }
    }
}
