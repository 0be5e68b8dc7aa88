//! Random buildings with errands, in which every errand can be done.

use std::path::Path;

use crowdloop::Vec2;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Far longer than the errands of the largest crowd take one after another.
const DURATION_S: f64 = 1500.0;
/// Things stand at least this far from each other, which leaves a way between two parked robots.
const APART_M: f64 = 1.5;
const MAP_CELL_M: f64 = 0.05;

/// One to three rooms in a row along x, joined by doors.
pub struct Building {
    random: Pcg64Mcg,
    /// The x of each end wall and dividing wall.
    divisions: Vec<f64>,
    depth: f64,
    pub walls: Vec<[[f64; 2]; 2]>,
    doors: Vec<String>,
    /// Where there is a doorway, a place or a robot.
    taken: Vec<Vec2>,
}

impl Building {
    pub fn new(seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let depth = if random.random_bool(0.3) { random.random_range(1.6..3.0) } else { random.random_range(3.0..9.0) };
        let mut divisions = vec![0.0];
        for room in 0..random.random_range(1..=3) {
            divisions.push(divisions[room] + random.random_range(if room == 0 { 6.0..14.0 } else { 3.0..8.0 }));
        }
        let length = divisions[divisions.len() - 1];
        let corners = [[0.0, 0.0], [length, 0.0], [length, depth], [0.0, depth]];
        let walls = (0..4).map(|side| [corners[side], corners[(side + 1) % 4]]).collect();
        let mut building = Self { random, divisions, depth, walls, doors: Vec::new(), taken: Vec::new() };
        (1..building.divisions.len() - 1).for_each(|index| building.divide(building.divisions[index]));
        building
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.random.random_range(low..high)
    }

    fn length(&self) -> f64 {
        self.divisions[self.divisions.len() - 1]
    }

    /// The two ends of an opening in the wall at `x`.
    fn opening(&mut self, x: f64) -> [[f64; 2]; 2] {
        let width = self.between(0.8, self.depth.min(2.4) - 0.2);
        let low = self.between(0.1, self.depth - width - 0.05);
        self.taken.extend([0.0, 0.5, 1.0].map(|share| Vec2::new(x, low + share * width)));
        [[x, low], [x, low + width]]
    }

    fn divide(&mut self, x: f64) {
        let ends = self.opening(x);
        self.walls.extend([[[x, 0.0], ends[0]], [ends[1], [x, self.depth]]]);
        if self.random.random_bool(0.3) {
            let start = self.between(1.0, 40.0);
            let end = start + self.between(5.0, 80.0);
            self.doors.push(format!("{{between: {ends:?}, closed: [{{start: {start}, end: {end}}}]}}"));
        }
    }

    /// A point that is `margin` from the walls, as is the one `along` from it; `None` if there is no room.
    fn free_point(&mut self, margin: f64, along: Vec2) -> Option<Vec2> {
        for _ in 0..30 {
            let room = self.random.random_range(1..self.divisions.len());
            let low = Vec2::new(self.divisions[room - 1] + margin, margin);
            let high = Vec2::new(self.divisions[room] - margin, self.depth - margin) - along;
            if low.x < high.x && low.y < high.y {
                let p = Vec2::new(self.between(low.x, high.x), self.between(low.y, high.y));
                let points = [p, p + along / 2.0, p + along];
                if points.iter().all(|p| self.taken.iter().all(|other| (other - p).norm() > APART_M)) {
                    self.taken.extend(points);
                    return Some(p);
                }
            }
        }
        None
    }

    /// Each place's name and its YAML. The exits come first.
    fn places(&mut self) -> Vec<(&'static str, String)> {
        let mut places = Vec::new();
        for (name, x) in [("east", self.length()), ("west", 0.0)] {
            let inside = x.clamp(0.1, self.length() - 0.1);
            places.push((name, format!("exit: {:?}, tags: [out]", self.opening(inside))));
        }
        for name in ["desk", "till"].into_iter().take(self.random.random_range(1..=2)) {
            if let Some(head) = self.free_point(0.35, Vec2::zeros()) {
                let (sin, cos) = self.between(0.0, 6.3).sin_cos();
                let time = self.between(1.0, 6.0);
                let [x, y] = head.into();
                places.push((
                    name,
                    format!("queue: {{head: [{x}, {y}], direction: [{cos}, {sin}], service_time: {time}}}"),
                ));
            }
        }
        let seats = self.random.random_range(2..=5);
        let along = if self.random.random_bool(0.7) { Vec2::x() } else { Vec2::y() } * 0.6 * f64::from(seats - 1);
        if let Some(from) = self.free_point(0.35, along) {
            let [from, to]: [[f64; 2]; 2] = [from, from + along].map(Into::into);
            places.push(("bench", format!("seats: [{{from: {from:?}, to: {to:?}, count: {seats}}}]")));
        }
        if let Some(at) = self.free_point(0.5, Vec2::zeros()) {
            places.push(("poster", format!("point: {{at: [{}, {}], radius: {}}}", at.x, at.y, self.between(0.2, 1.0))));
        }
        places
    }

    /// Parked robots, each with room to pass on one side at least.
    fn robots(&mut self) -> Vec<String> {
        let mut robots = Vec::new();
        for _ in 0..self.random.random_range(0..=2) {
            let radius = self.between(0.2, 0.4);
            if let Some(p) = self.free_point(radius + 0.1, Vec2::zeros())
                && p.y.max(self.depth - p.y) - radius > 0.7
            {
                robots.push(format!("{{name: r{}, start: [{}, {}, 0], radius: {radius}}}", robots.len(), p.x, p.y));
            }
        }
        robots
    }

    fn population(&mut self, errands: &[&str]) -> String {
        let mut actions = Vec::new();
        for _ in 0..self.random.random_range(1..=3).min(errands.len()) {
            actions.push(format!("go: {}", errands[self.random.random_range(0..errands.len())]));
            let seconds = self.between(1.0, 20.0);
            match self.random.random_range(0..4) {
                0 | 1 => actions.push(format!("wait: {seconds}")),
                2 => actions.push(format!("talk: {seconds}")),
                _ => {}
            }
        }
        actions.push(format!("go: {}", ["out", "east", "west"][self.random.random_range(0..3)]));
        let count = self.random.random_range(2..=8);
        let group = self.random.random_range(1..=4);
        let rate =
            if self.random.random_bool(0.5) { format!("rate: {}, ", self.between(0.2, 1.5)) } else { String::new() };
        let area = [[0.0, 0.0], [self.length(), 0.0], [self.length(), self.depth], [0.0, self.depth]];
        format!("{{count: {count}, {rate}area: {area:?}, group_size: {group}, do: [{}]}}", actions.join(", "))
    }

    /// Writes the walls as an occupancy map, and returns the path of its description.
    fn write_map(&self, folder: &Path) -> std::path::PathBuf {
        let [columns, rows] = [self.length(), self.depth].map(|metres| (metres / MAP_CELL_M).ceil() as usize + 1);
        let mut greys = vec![254_u8; columns * rows];
        for wall in &self.walls {
            let [a, b] = wall.map(|end| end.map(|metres| (metres / MAP_CELL_M).ceil() as usize));
            for row in a[1].min(b[1])..=a[1].max(b[1]) {
                greys[(rows - 1 - row) * columns..][a[0].min(b[0])..=a[0].max(b[0])].fill(0);
            }
        }
        std::fs::write(folder.join("map.pgm"), [format!("P5 {columns} {rows} 255\n").into_bytes(), greys].concat())
            .unwrap();
        let text = format!(
            "image: map.pgm\nresolution: {MAP_CELL_M}\norigin: [-{MAP_CELL_M}, -{MAP_CELL_M}, 0]\nnegate: 0\nfree_thresh: 0.25\noccupied_thresh: 0.65"
        );
        std::fs::write(folder.join("map.yaml"), text).unwrap();
        folder.join("map.yaml")
    }

    /// Without `seed` and `model`. A map that it needs is written to `folder`.
    pub fn scenario(mut self, folder: &Path) -> String {
        let places = self.places();
        let errands: Vec<&str> = places[2..].iter().map(|place| place.0).collect();
        let robots = self.robots().join(", ");
        let people: String =
            (0..self.random.random_range(1..=3)).map(|_| format!("  - {}\n", self.population(&errands))).collect();
        let places: String = places.iter().map(|(name, place)| format!("  {name}: {{{place}}}\n")).collect();
        let floor = if self.random.random_bool(0.25) {
            format!("map: {:?}", self.write_map(folder))
        } else {
            format!("walls: {:?}", self.walls)
        };
        let doors = self.doors.join(", ");
        format!(
            "duration: {DURATION_S}\n{floor}\ndoors: [{doors}]\nrobots: [{robots}]\nplaces:\n{places}people:\n{people}"
        )
    }
}
