//! HuNavSim's parameter files, in their three dialects.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Map, Value};

use super::notes::listed;
use super::scene::{ImportedPlace, ImportedPlaceKind, ImportedPopulation, ImportedScene, Start};
use crate::Error;
use crate::geometry::{Vec2, direction};
use crate::scenario::{Checked, Folder, Key, Quantity, Reaction, ReactionSpec, Source, limits, text};

/// In the order of HuNavSim's numbers, from 1.
const REACTIONS: [(&str, Reaction); 6] = [
    ("regular", Reaction::Regular),
    ("impassive", Reaction::Impassive),
    ("surprised", Reaction::Surprised),
    ("scared", Reaction::Scared),
    ("curious", Reaction::Curious),
    ("threatening", Reaction::Threatening),
];
/// The keys that are carried over, or that say nothing about how a person moves.
const AGENT_KEYS: [&str; 9] =
    ["id", "group_id", "max_vel", "radius", "init_pose", "goal_radius", "cyclic_goals", "goals", "behavior"];
const BEHAVIOR_KEYS: [&str; 5] = ["type", "configuration", "duration", "once", "dist"];
/// HuNavSim's own defaults.
const SPEED_M_S: f64 = 1.0;
const RADIUS_M: f64 = 0.35;
/// For a goal that has no radius.
const GOAL_RADIUS_M: f64 = 0.3;

#[derive(Deserialize)]
struct Agent {
    group_id: Option<i64>,
    max_vel: Option<f64>,
    radius: Option<f64>,
    init_pose: HunavPose,
    goal_radius: Option<f64>,
    cyclic_goals: Option<bool>,
    #[serde(default)]
    goals: Vec<String>,
}

#[derive(Deserialize)]
struct HunavPose {
    x: f64,
    y: f64,
    h: Option<f64>,
}

#[derive(Default, Deserialize)]
struct Behavior {
    r#type: Option<String>,
    configuration: Option<i64>,
    duration: Option<f64>,
    once: Option<bool>,
    dist: Option<f64>,
}

struct HunavReader<'a> {
    source: &'a Source,
    /// The node's parameters, and where they stand.
    parameters: &'a Value,
    key: Key,
    scene: ImportedScene,
    /// The index of the place for each goal's key and radius.
    goals: BTreeMap<(Vec<String>, u64), usize>,
    /// The index of each group's crowd.
    groups: BTreeMap<i64, usize>,
    left_out: BTreeSet<String>,
}

/// Looks for the map that the file names, unless `map` is given.
pub fn read(source: &Source, map: Option<&Path>) -> Result<ImportedScene, Error> {
    let mut scene = ImportedScene { simulator: "HuNavSim", ..ImportedScene::default() };
    let tree = source.tree().or_else(|error| {
        let tree = source.parameters().ok().filter(Value::is_object).ok_or_else(|| error.clone())?;
        scene.notes.push(format!("{}; the later value is used", error.to_string().lines().next().unwrap_or_default()));
        Ok::<_, Error>(tree)
    })?;
    let tree = nested(tree);
    let neither =
        "is neither pedsim_ros XML nor HuNavSim YAML, which lists `agents` under `hunav_loader: ros__parameters:`";
    let (key, parameters) = find_agents(&tree, &Key::root()).ok_or_else(|| Error::new(&source.name, neither))?;
    let names: Vec<String> = source.decode_at(&key.at("agents"), &parameters["agents"])?;
    let checked = key.at("agents").at_most(names.len(), limits::POPULATIONS, "agents");
    checked.map_err(|problem| source.explain(problem))?;
    if map.is_none() {
        scene.map = parameters["map"].as_str().and_then(|name| find_map(&source.folder, name));
        scene.notes.push(match &scene.map {
            Some(map) => {
                format!("the walls are those of {}, which the file names; `--map` chooses another", map.display())
            }
            None => "there are no walls, since the file holds none: give the ROS map with `--map`".into(),
        });
    }

    let mut reader = HunavReader {
        source,
        parameters,
        key,
        scene,
        goals: BTreeMap::new(),
        groups: BTreeMap::new(),
        left_out: BTreeSet::new(),
    };
    let mut seen = BTreeSet::new();
    for name in &names {
        match &parameters[name] {
            _ if !seen.insert(name) => reader.scene.notes.push(format!("`{name}` is listed twice, and comes once")),
            Value::Null => reader.scene.notes.push(format!("`{name}` is listed but not defined, and is left out")),
            value => reader.agent(name, value)?,
        }
    }
    let HunavReader { mut scene, left_out, key, .. } = reader;
    if scene.crowds.is_empty() {
        return Err(source.explain(key.at("agents").problem("names no agent that is defined")));
    }
    let entries = parameters.as_object().into_iter().flatten();
    let unlisted: Vec<_> =
        entries.filter(|(name, value)| value.get("init_pose").is_some() && !seen.contains(name)).collect();
    if !unlisted.is_empty() {
        scene.notes.push(format!(
            "defined but not in `agents`, and left out: {}",
            listed(unlisted.iter().map(|entry| entry.0))
        ));
    }
    if !left_out.is_empty() {
        scene.notes.push(format!("these settings have no counterpart, and are left out: {}", listed(left_out)));
    }
    Ok(scene)
}

/// ROS 2 reads `init_pose.x: 1` as `init_pose: {x: 1}`.
fn nested(value: Value) -> Value {
    let Value::Object(entries) = value else { return value };
    let mut tree = Value::Object(Map::new());
    for (name, value) in entries {
        let mut node = &mut tree;
        for part in name.splitn(if value.is_object() { 1 } else { 4 }, '.') {
            if !node.is_object() {
                *node = Value::Object(Map::new());
            }
            node = &mut node[part];
        }
        *node = nested(value);
    }
    tree
}

/// The parameters that list agents, under whatever name and namespace their node has.
fn find_agents<'a>(value: &'a Value, key: &Key) -> Option<(Key, &'a Value)> {
    if value.get("agents").is_some_and(Value::is_array) {
        return Some((key.clone(), value));
    }
    let mut entries: Vec<_> = value.as_object()?.iter().filter(|(_, value)| value.is_object()).collect();
    entries.sort_by_key(|(name, _)| !name.contains("hunav_loader"));
    entries.into_iter().find_map(|(name, value)| find_agents(value, &key.at(name)))
}

fn find_map(folder: &Folder, name: &str) -> Option<PathBuf> {
    let Folder::Disk(folder) = folder else { return None };
    let file = format!("{}.yaml", name.trim_end_matches(".yaml"));
    let is_map = |path: &PathBuf| {
        path.is_file()
            && Source::read(path).and_then(|source| source.tree()).is_ok_and(|tree| crate::scenario::map::is_map(&tree))
    };
    ["maps", "../maps", ""].iter().map(|maps| folder.join(maps).join(&file)).find(is_map)
}

impl Agent {
    fn validate(&self, key: &Key) -> Checked {
        key.at("init_pose").point([self.init_pose.x, self.init_pose.y])?;
        self.max_vel.iter().try_for_each(|&speed| key.at("max_vel").within(speed, 0.0, 10.0))?;
        self.radius.iter().try_for_each(|&radius| key.at("radius").within(radius, 0.05, 1.0))?;
        self.goal_radius.iter().try_for_each(|&radius| key.at("goal_radius").within(radius, 0.0, limits::EXTENT_M))
    }
}

impl Behavior {
    fn validate(&self, key: &Key) -> Checked {
        self.duration.iter().try_for_each(|&seconds| key.at("duration").within(seconds, 0.0, limits::TIME_S))?;
        self.dist.iter().try_for_each(|&metres| key.at("dist").within(metres, 0.0, 100.0))
    }
}

impl HunavReader<'_> {
    fn agent(&mut self, name: &str, value: &Value) -> Result<(), Error> {
        const SLOWEST_M_S: f64 = 0.05;
        let key = self.key.at(name);
        let agent: Agent = self.source.decode_at(&key, value)?;
        agent.validate(&key).map_err(|problem| self.source.explain(problem))?;
        let others = value.as_object().into_iter().flatten().filter(|(_, value)| value.get("x").is_none());
        self.left_out.extend(others.map(|(key, _)| key).filter(|key| !AGENT_KEYS.contains(&key.as_str())).cloned());

        let radius = agent.goal_radius.filter(|&radius| radius > 0.0).unwrap_or(GOAL_RADIUS_M);
        let speed = Some(agent.max_vel.unwrap_or(SPEED_M_S)).filter(|&speed| speed >= SLOWEST_M_S);
        if speed.is_none() {
            self.scene.notes.push(format!("`{name}` has no speed to speak of, so it stands where it starts"));
        }
        let mut route = Vec::new();
        for goal in agent.goals.iter().filter(|_| speed.is_some()) {
            route.extend(self.goal(name, goal, radius)?);
        }
        let crowd = ImportedPopulation {
            name: name.into(),
            start: Start::At(vec![Vec2::new(agent.init_pose.x, agent.init_pose.y)]),
            rate: None,
            speed,
            radius: agent.radius.unwrap_or(RADIUS_M),
            facings: agent.init_pose.h.map(direction).into_iter().collect(),
            group_size: None,
            reaction: self.reaction(name, &value["behavior"])?,
            route,
            loops: agent.cyclic_goals.unwrap_or(true),
        };
        let next = self.scene.crowds.len();
        match agent.group_id.filter(|&id| id >= 0).map(|id| *self.groups.entry(id).or_insert(next)) {
            Some(group) if group != next => self.join(group, crowd),
            _ => self.scene.crowds.push(crowd),
        }
        Ok(())
    }

    /// In crowdloop a group has one route and one reaction, so it takes those of its first member.
    fn join(&mut self, group: usize, mut member: ImportedPopulation) {
        let ImportedScene { crowds, places, notes, .. } = &mut self.scene;
        let group = &mut crowds[group];
        // A goal on the spot is how HuNavSim makes somebody stand. In a group, it would send the others there.
        for crowd in [&mut *group, &mut member] {
            let is_on_spot = |&place: &usize| match (&crowd.start, &places[place]) {
                (Start::At(starts), &ImportedPlace { at, kind: ImportedPlaceKind::Point { radius }, .. }) => {
                    (at - starts[0]).norm() <= radius
                }
                _ => false,
            };
            if crowd.route.iter().all(is_on_spot) {
                crowd.route.clear();
            }
        }
        let traits = |crowd: &ImportedPopulation| {
            let stops: Vec<Vec2> = crowd.route.iter().map(|&place| places[place].at).collect();
            (stops, crowd.loops, crowd.speed, crowd.radius, crowd.reaction.map(|(reaction, _)| reaction))
        };
        let how =
            if traits(group) == traits(&member) { "" } else { ", and takes its goals, speed, radius and behavior" };
        let verb = if group.route.is_empty() { "stands" } else { "walks" };
        notes.push(format!("`{}` {verb} in a group with `{}`{how}", member.name, group.name));
        if let (Start::At(points), Start::At(more)) = (&mut group.start, member.start) {
            if !(group.facings.is_empty() && member.facings.is_empty()) {
                // HuNavSim's default heading is 0.
                group.facings.resize(points.len(), Vec2::x());
                group.facings.push(member.facings.first().copied().unwrap_or(Vec2::x()));
            }
            points.extend(more);
            group.group_size = Some(Quantity::Fixed(points.len() as f64));
        }
    }

    /// The place for a goal that is defined under its agent (version 1) or in `global_goals` (version 2).
    fn goal(&mut self, agent: &str, goal: &str, radius: f64) -> Result<Option<usize>, Error> {
        let goal = text::number(goal).filter(|_| goal.ends_with(".0")).map_or(goal.into(), |number| number.to_string());
        let Some((owner, value)) =
            [agent, "global_goals"].into_iter().find_map(|owner| Some((owner, self.parameters[owner].get(&goal)?)))
        else {
            self.scene.notes.push(format!("the goal `{goal}` of `{agent}` is not defined, so it is skipped"));
            return Ok(None);
        };
        let key = self.key.at(owner).at(&goal);
        let HunavPose { x, y, .. } = self.source.decode_at(&key, value)?;
        key.point([x, y]).map_err(|problem| self.source.explain(problem))?;
        let places = &mut self.scene.places;
        Ok(Some(*self.goals.entry((key.0, radius.to_bits())).or_insert_with(|| {
            let name = format!("{}_{goal}", if owner == agent { agent } else { "goal" });
            places.push(ImportedPlace { name, at: Vec2::new(x, y), kind: ImportedPlaceKind::Point { radius } });
            places.len() - 1
        })))
    }

    /// `None` for a regular person.
    fn reaction(&mut self, name: &str, value: &Value) -> Result<Option<(Reaction, ReactionSpec)>, Error> {
        let key = self.key.at(name).at("behavior");
        let behavior = match value.as_object() {
            Some(entries) => {
                let others = entries.keys().filter(|key| !BEHAVIOR_KEYS.contains(&key.as_str()));
                self.left_out.extend(others.map(|key| format!("behavior.{key}")));
                self.source.decode_at(&key, value)?
            }
            None => Behavior { r#type: self.source.decode_at(&key, value)?, ..Behavior::default() },
        };
        behavior.validate(&key).map_err(|problem| self.source.explain(problem))?;
        let Some(word) = behavior.r#type.map(|word| word.trim().to_lowercase()) else { return Ok(None) };
        let is_named = |&((known, _), number): &((&str, Reaction), u8)| {
            word == known || text::number(&word) == Some(number.into())
        };
        let Some(((_, reaction), _)) = REACTIONS.into_iter().zip(1..).find(is_named) else {
            self.scene.notes.push(format!("`{name}` has the unknown behavior `{word}`, and is regular"));
            return Ok(None);
        };
        let mut spec = ReactionSpec { share: 1.0, ..ReactionSpec::default() };
        if reaction == Reaction::Regular || reaction == Reaction::Impassive {
            return Ok((reaction == Reaction::Impassive).then_some((reaction, spec)));
        }
        match behavior.configuration {
            // HuNavSim then takes its defaults, which are also those here, and reacts once.
            None | Some(0) => spec.once = true,
            Some(configuration) => {
                spec.once = behavior.once.unwrap_or(true);
                spec.duration = behavior.duration.filter(|&seconds| seconds > 0.0);
                let is_near = matches!(reaction, Reaction::Curious | Reaction::Threatening);
                *(if is_near { &mut spec.distance } else { &mut spec.within }) =
                    behavior.dist.filter(|&metres| metres > 0.0);
                if configuration > 1 {
                    self.scene.notes.push(format!(
                        "`{name}` reacts by the values in the file, where HuNavSim draws them at random"
                    ));
                }
            }
        }
        Ok(Some((reaction, spec)))
    }
}
