//! Where in a file a value stands, and the checks that name it when they fail.

use std::fmt::{self, Display};

use super::limits;
use crate::geometry::Polygon;

/// A point as files write it: `[x, y]` in metres.
pub type Xy = [f64; 2];

/// The path of mapping keys and list indices that leads to a value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Key(pub Vec<String>);

/// What is wrong with the value at a key.
#[derive(Clone, Debug)]
pub struct Problem {
    pub key: Key,
    pub cause: String,
}

pub type Checked = Result<(), Problem>;

impl Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("."))
    }
}

impl Key {
    pub fn root() -> Self {
        Self::default()
    }

    pub fn at(&self, part: impl Display) -> Self {
        let mut key = self.clone();
        key.0.push(part.to_string());
        key
    }

    pub fn problem(&self, cause: impl Display) -> Problem {
        Problem { key: self.clone(), cause: cause.to_string() }
    }

    pub fn frame_name(&self, name: &str) -> Checked {
        let is_usable = !name.is_empty() && !name.starts_with('/') && name.chars().all(|it| it.is_ascii_graphic());
        self.require(is_usable, "is a frame's name, so it cannot be empty, begin with a slash or hold a space")
    }

    pub fn topic_name(&self, name: &str) -> Checked {
        let is_word = |word: &str| {
            word.starts_with(|first: char| !first.is_ascii_digit())
                && word.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
        };
        let is_usable = name.len() <= 200 && name.strip_prefix('/').unwrap_or(name).split('/').all(is_word);
        self.require(is_usable, "is a topic's name: words of letters, digits and `_`, with slashes between them")
    }

    pub fn require(&self, holds: bool, cause: impl Display) -> Checked {
        if holds { Ok(()) } else { Err(self.problem(cause)) }
    }

    /// From `min` to `max`, both included.
    pub fn within(&self, value: f64, min: f64, max: f64) -> Checked {
        self.require((min..=max).contains(&value), format_args!("must be from {min} to {max}, but is {value:?}"))
    }

    /// Above zero, up to `max`.
    pub fn positive(&self, value: f64, max: f64) -> Checked {
        self.require(value > 0.0 && value <= max, format_args!("must be above 0 and at most {max}, but is {value:?}"))
    }

    pub fn at_most(&self, count: usize, limit: usize, things: &str) -> Checked {
        self.require(count <= limit, format_args!("{count} {things} are more than the limit of {limit}"))
    }

    pub fn point(&self, p: Xy) -> Checked {
        p.iter().try_for_each(|&value| self.within(value, -limits::COORDINATE_M, limits::COORDINATE_M))
    }

    pub fn points(&self, points: &[Xy], fewest: usize) -> Checked {
        let count = points.len();
        self.require(count >= fewest, format_args!("needs at least {fewest} points, but has {count}"))?;
        match points.iter().position(|&p| self.point(p).is_err()) {
            Some(index) => self.at(index).point(points[index]),
            None => Ok(()),
        }
    }

    pub fn direction(&self, v: Xy) -> Checked {
        self.point(v)?;
        self.require(v[0].abs().max(v[1].abs()) > 1e-6, "a direction cannot be [0, 0]")
    }

    pub fn line(&self, ends: &[Xy; 2]) -> Checked {
        self.points(ends, 2)?;
        self.require(ends[0] != ends[1], "the two ends are the same point")
    }

    pub fn area(&self, corners: &[Xy]) -> Checked {
        self.points(corners, 3)?;
        self.require(
            Polygon::new(corners).area() > 1e-6,
            "encloses no area: list the corners in order round the outline",
        )
    }

    /// Checks each item of a list under its index.
    pub fn each<T>(&self, items: &[T], mut check: impl FnMut(&T, &Key) -> Checked) -> Checked {
        items.iter().enumerate().try_for_each(|(index, item)| check(item, &self.at(index)))
    }
}

/// "; did you mean `x`?" for the known word that is most like `word`, or nothing if there is none.
pub fn suggestion<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    let word = word.to_lowercase();
    let likeness = |other: &str| strsim::jaro_winkler(&word, &other.to_lowercase());
    let nearest = known.into_iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    nearest.map_or_else(String::new, |nearest| format!("; did you mean `{nearest}`?"))
}
