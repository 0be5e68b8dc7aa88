//! pedsim_ros XML.

use std::collections::{BTreeMap, BTreeSet};

use roxmltree::{Document, Node, ParsingOptions};

use super::cell_walls::{self, Marks};
use super::notes::listed;
use super::scene::{ImportedPlace, ImportedPlaceKind, ImportedPopulation, ImportedRobot, ImportedScene, Start};
use crate::Error;
use crate::geometry::{Pose, Vec2, angle_of, direction};
use crate::scenario::{Population, Quantity, Source, limits, text};
use crate::starter::draft::xy;

const SOURCE_PERIOD_S: f64 = 5.0;
const ELDER_SPEED_M_S: f64 = 0.9;
/// Rounded, this gives 53, 33, 12 and 2 % of groups of 1 to 4; pedsim's Poisson(1.1) gives 55, 30, 11 and 3 %.
const GROUP_SIZE: Quantity = Quantity::Normal { mean: 1.2, sd: 1.1 };
/// For a waypoint that has no radius.
const LEAST_RADIUS_M: f64 = 0.3;

const AGENT_ATTRIBUTES: &[&str] = &["x", "y", "n", "dx", "dy", "type"];
const ELEMENTS: [(&str, &[&str]); 10] = [
    ("scenario", &[]),
    ("welcome", &[]),
    ("obstacle", &["x1", "y1", "x2", "y2"]),
    ("waypoint", &["id", "x", "y", "r", "b"]),
    ("queue", &["id", "x", "y", "direction"]),
    ("attraction", &["id", "x", "y", "width", "height", "strength"]),
    ("agent", AGENT_ATTRIBUTES),
    ("source", AGENT_ATTRIBUTES),
    ("addwaypoint", &["id"]),
    ("addqueue", &["id"]),
];

struct PedsimReader<'a> {
    source: &'a Source,
    scene: ImportedScene,
    /// The index of each place, by its id.
    ids: BTreeMap<String, usize>,
}

pub fn read(source: &Source) -> Result<ImportedScene, Error> {
    let document = parse(source)?;
    let mut reader = PedsimReader {
        source,
        scene: ImportedScene { simulator: "pedsim_ros", ..ImportedScene::default() },
        ids: BTreeMap::new(),
    };
    let all =
        |names: &'static [&str]| document.descendants().filter(move |node| names.contains(&node.tag_name().name()));
    if all(&["obstacle", "waypoint", "agent", "source"]).next().is_none() {
        return Err(Error::new(&source.name, "is not a pedsim_ros scenario: it has no obstacle, waypoint or agent"));
    }
    all(&["obstacle"]).try_for_each(|node| reader.obstacle(node))?;
    all(&["waypoint", "queue"]).try_for_each(|node| reader.place(node))?;
    all(&["agent", "source"]).zip(1..).try_for_each(|(node, number)| reader.cluster(node, number))?;

    let mut scene = reader.scene;
    let Marks { solid, loose } = cell_walls::make_solid(&mut scene.walls);
    if solid > 0 {
        scene
            .notes
            .push(format!("{solid} diagonal strokes or points stand for the cells of a map, and become solid walls"));
    }
    if let Some(&first) = loose.first() {
        scene.notes.push(format!(
            "points or short strokes that fit no grid stay as they are, so lidar rays pass between them: {}, the first at {}",
            loose.len(),
            xy(first)
        ));
    }
    if scene.crowds.is_empty() {
        scene.notes.push("the file has no people in it".into());
    }
    let attractions: Vec<&str> = all(&["attraction"]).map(|node| node.attribute("id").unwrap_or_default()).collect();
    if !attractions.is_empty() {
        scene.notes.push(format!("attractions are left out, so people keep to their routes: {}", listed(attractions)));
    }
    let unknown = unknown_parts(&document);
    if !unknown.is_empty() {
        scene.notes.push(format!("not part of pedsim_ros's format, and left out: {}", listed(unknown)));
    }
    Ok(scene)
}

fn parse(source: &Source) -> Result<Document<'_>, Error> {
    // A few XML entities can expand to gigabytes.
    if source.text.contains("<!ENTITY") {
        return Err(Error::new(&source.name, "declares XML entities, which are not read; write their values out"));
    }
    let options =
        ParsingOptions { allow_dtd: true, nodes_limit: limits::YAML_NODES as u32, ..ParsingOptions::default() };
    let text = source.text.trim_start();
    let skipped = source.text[..source.text.len() - text.len()].matches('\n').count();
    Document::parse_with_options(text, options).map_err(|fault| match fault {
        roxmltree::Error::NodesLimitReached => {
            Error::new(&source.name, format!("holds more than the limit of {} XML nodes", limits::YAML_NODES))
        }
        roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream => {
            Error::new(&source.name, "not valid XML: it ends before its last element is closed")
        }
        fault => {
            let at = fault.pos();
            let cause = fault.to_string();
            let cause = format!("not valid XML: {}", cause.replace(&format!(" at {at}"), ""));
            Error::new(&source.name, cause).at(&source.text, at.row as usize + skipped, at.col as usize)
        }
    })
}

/// The elements and attributes that pedsim_ros ignores, most of them from its forks.
fn unknown_parts(document: &Document) -> BTreeSet<String> {
    let mut unknown = BTreeSet::new();
    for node in document.descendants().filter(Node::is_element) {
        let tag = node.tag_name().name();
        let is_stray = tag.starts_with("add") && !node.parent().is_some_and(is_cluster);
        match ELEMENTS.iter().find(|(name, _)| *name == tag && !is_stray) {
            None => drop(unknown.insert(format!("<{tag}>"))),
            Some((_, known)) => {
                let others = node.attributes().map(|attribute| attribute.name()).filter(|name| !known.contains(name));
                unknown.extend(others.map(|name| format!("<{tag} {name}>")));
            }
        }
    }
    unknown
}

fn is_cluster(node: Node) -> bool {
    matches!(node.tag_name().name(), "agent" | "source")
}

impl PedsimReader<'_> {
    fn fault(&self, node: Node, attribute: &str, cause: impl std::fmt::Display) -> Error {
        let text = &self.source.text;
        let within = node.attribute_node(attribute).map_or(node.range().start, |attribute| attribute.range().start);
        let before = &text[..text.len() - text.trim_start().len() + within];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count() + 1;
        let cause = format!("`{attribute}` of <{}> {cause}", node.tag_name().name());
        Error::new(&self.source.name, cause).at(text, before.matches('\n').count() + 1, column)
    }

    /// The attribute's number, or `default` if there is none.
    fn number(&self, node: Node, attribute: &str, default: Option<f64>) -> Result<f64, Error> {
        let Some(word) = node.attribute(attribute).filter(|word| !word.trim().is_empty()) else {
            return default.ok_or_else(|| self.fault(node, attribute, "is missing"));
        };
        let limit = limits::COORDINATE_M;
        let number = text::number_with_comma(word).filter(|number| number.abs() <= limit);
        number.ok_or_else(|| self.fault(node, attribute, format!("is `{word}`, not a number from -{limit} to {limit}")))
    }

    fn point(&self, node: Node, [x, y]: [&str; 2], default: Option<f64>) -> Result<Vec2, Error> {
        Ok(Vec2::new(self.number(node, x, default)?, self.number(node, y, default)?))
    }

    fn obstacle(&mut self, node: Node) -> Result<(), Error> {
        if node.has_attribute("type") && !node.has_attribute("x1") {
            self.scene.notes.push("obstacles that are not lines from x1, y1 to x2, y2 are left out".into());
        } else {
            self.scene.walls.push([self.point(node, ["x1", "y1"], None)?, self.point(node, ["x2", "y2"], None)?]);
        }
        Ok(())
    }

    fn place(&mut self, node: Node) -> Result<(), Error> {
        let name = node.attribute("id").ok_or_else(|| self.fault(node, "id", "is missing"))?.trim().to_owned();
        let kind = if node.has_tag_name("queue") {
            // pedsim gives the way that the line faces.
            ImportedPlaceKind::Queue { direction: -direction(self.number(node, "direction", Some(0.0))?.to_radians()) }
        } else {
            let radius = match self.number(node, "r", Some(0.0))? {
                ..0.0 => return Err(self.fault(node, "r", "cannot be negative")),
                0.0 => {
                    self.scene.notes.push(format!("waypoints with no radius get one of {LEAST_RADIUS_M} m"));
                    LEAST_RADIUS_M
                }
                radius => radius.min(limits::EXTENT_M),
            };
            if self.number(node, "b", Some(0.0))? == 2.0 {
                ImportedPlaceKind::Sink { radius }
            } else {
                ImportedPlaceKind::Point { radius }
            }
        };
        if self.ids.insert(name.clone(), self.scene.places.len()).is_some() {
            self.scene.notes.push(format!("`{name}` is defined twice; the later one is used"));
        }
        self.scene.places.push(ImportedPlace { name, at: self.point(node, ["x", "y"], None)?, kind });
        Ok(())
    }

    /// The places that a cluster names, up to the first where people leave.
    fn route(&mut self, node: Node, name: &str) -> Vec<usize> {
        let mut route: Vec<usize> = Vec::new();
        for stop in node.children().filter(|child| child.has_tag_name("addwaypoint") || child.has_tag_name("addqueue"))
        {
            let id = stop.attribute("id").unwrap_or_default().trim();
            match self.ids.get(id) {
                _ if self.ends_in_sink(&route) => {
                    self.scene.notes.push(format!("`{name}` leaves at a sink before it gets to `{id}`"))
                }
                Some(&place) => route.push(place),
                None => self.scene.notes.push(format!("`{id}` is on a route but is not defined, so it is skipped")),
            }
        }
        route
    }

    fn ends_in_sink(&self, route: &[usize]) -> bool {
        route.last().is_some_and(|&last| matches!(self.scene.places[last].kind, ImportedPlaceKind::Sink { .. }))
    }

    fn cluster(&mut self, node: Node, number: usize) -> Result<(), Error> {
        let centre = self.point(node, ["x", "y"], None)?;
        let size = self.point(node, ["dx", "dy"], Some(0.0))?.abs();
        let count = self.number(node, "n", Some(1.0))?;
        if count.fract() != 0.0 || !(0.0..=limits::PEOPLE as f64).contains(&count) {
            return Err(self.fault(
                node,
                "n",
                format!("must be a whole number from 0 to the limit of {}", limits::PEOPLE),
            ));
        }
        let word = node.attribute("type").unwrap_or_default().trim().to_lowercase();
        let kind = match text::number(&word).map_or(word, |number| number.to_string()).as_str() {
            "" | "0" | "adult" => "adults",
            "1" | "child" => "children",
            "2" | "robot" => "robot",
            "3" | "elder" => "elders",
            other => {
                self.scene.notes.push(format!("agents of the unknown type `{other}` become adults"));
                "adults"
            }
        };
        let name = format!("{kind}_{number}");
        let route = self.route(node, &name);
        if count == 0.0 {
            self.scene.notes.push(format!("`{name}` has nobody in it, and is left out"));
            return Ok(());
        }
        if kind == "robot" {
            self.robot(centre, &route, count);
            return Ok(());
        }
        let is_source = node.has_tag_name("source");
        let start = match count == 1.0 && size == Vec2::zeros() && !is_source {
            true => Start::At(vec![centre]),
            false => Start::Within { centre, half: size / 2.0, count: count as u32 },
        };
        let crowd = ImportedPopulation {
            name,
            start,
            rate: None,
            speed: (kind == "elders").then_some(ELDER_SPEED_M_S),
            radius: Population::default().radius.mean(),
            facings: Vec::new(),
            group_size: (count > 1.0).then_some(GROUP_SIZE),
            reaction: None,
            loops: !self.ends_in_sink(&route),
            route,
        };
        self.scene.crowds.push(crowd.clone());
        if is_source {
            let name = format!("{}_arriving", crowd.name);
            let rate = count / SOURCE_PERIOD_S;
            let note = format!(
                "`{name}` come at random times, {rate} a second, and not {count} at once every {SOURCE_PERIOD_S} s"
            );
            self.scene.notes.push(note);
            self.scene.crowds.push(ImportedPopulation { name, rate: Some(rate), group_size: None, ..crowd });
        }
        Ok(())
    }

    fn robot(&mut self, position: Vec2, route: &[usize], count: f64) {
        let stops = || route.iter().map(|&place| self.scene.places[place].at);
        // A looped route ends where it began, so its farthest point is the goal.
        let goal = stops().max_by(|a, b| (a - position).norm().total_cmp(&(b - position).norm()));
        let yaw = goal.map_or(0.0, |goal| angle_of(goal - position));
        self.scene.robots.push(ImportedRobot { start: Pose { position, yaw }, goal });
        if goal.is_some() {
            let note = "the robot's round is not carried over: it stands until it gets a goal, and its farthest waypoint is \
                        offered as one in a comment";
            self.scene.notes.push(note.into());
        }
        if count > 1.0 {
            self.scene.notes.push(format!("a cluster of {count} robots becomes one"));
        }
    }
}
