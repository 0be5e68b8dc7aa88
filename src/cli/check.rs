//! `crowdloop check`: validating a scenario or a map, and drawing it.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Value, json};

use super::load::load;
use super::outcome::Outcome;
use crate::crowd::PreparedWorld;
use crate::geometry::Vec2;
use crate::output::picture::{self, Refusal};
use crate::output::text::{counted, printable};
use crate::output::{OutputFile, Scenery, print, print_json, warn};
use crate::scenario::{Source, Spec, map, with_robot};
use crate::world::World;
use crate::{Error, OccupancyGrid, Scenario, Setting, Simulation};

/// To draw a scenario that cannot be read, these groups of keys are dropped one after another until it can.
const DROPPED_KEYS: [&[&str]; 4] = [
    &["expect={}", "alarm=null", "people=[]"],
    &["robots=[]", "obstacles=[]"],
    &["places={}"],
    &["doors=[]", "ramps=[]", "avoid=[]"],
];

#[derive(clap::Args)]
pub struct Args {
    /// A scenario file, a name from `crowdloop list`, or a ROS map's YAML file
    file: PathBuf,
    /// Use your own robot, from a file of its keys, a scenario or Nav2's parameters
    #[arg(long, value_name = "F.yaml")]
    robot: Option<PathBuf>,
    /// Change a value of the scenario; repeatable
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Print what was found as JSON
    #[arg(long)]
    json: bool,
    /// Draw it with metre axes and place names; a refused scenario is drawn too, with the fault marked
    #[arg(long, value_name = "F.png")]
    picture: Option<PathBuf>,
}

impl Args {
    pub fn run(mut self) -> Result<Outcome, Error> {
        self.set = with_robot(self.robot.as_deref(), &self.set);
        OutputFile::check_distinct(&[&self.file], &self.picture)?;
        // A pipe can be read only once, so it is taken for a scenario. A map is always a file, with its image beside
        // it.
        let source = self.file.is_file().then(|| Source::read(&self.file)).transpose()?;
        let (found, words) = match source {
            Some(source) if map::is_map(&source.tree()?) => self.check_map(&source)?,
            _ => self.check_scenario()?,
        };
        if self.json { print_json(&found) } else { print(&printable(&words)) }.map(|()| Outcome::Passed)
    }

    fn check_map(&self, source: &Source) -> Result<(Value, String), Error> {
        if !self.set.is_empty() {
            return Err(Error::new(&source.name, "is a map, and --set changes only a scenario"));
        }
        let mut warnings = Vec::new();
        let map = Arc::new(map::load(source, &mut warnings)?);
        warnings.iter().for_each(|warning| warn(format_args!("warning: {warning}")));
        self.draw(&source.name, || Scenery::of_map(map.clone()), &Spec::default(), &Refusal::default())?;
        let cells = count_cells(&map);
        let words = format!(
            "{}: a map of {} by {} cells of {} m; {} free, {} occupied, {} unknown",
            source.name, map.width, map.height, map.resolution, cells["free"], cells["occupied"], cells["unknown"]
        );
        Ok((json!({"map": cells, "warnings": warnings}), words))
    }

    fn check_scenario(&self) -> Result<(Value, String), Error> {
        let scenario = load(&self.file, &self.set).inspect_err(|error| self.draw_unreadable(error))?;
        let started = Setting::new(scenario.clone()).and_then(|setting| Simulation::new(&setting, scenario.seed()));
        let simulation = started.inspect_err(|error| self.draw_refused(&scenario, error))?;
        let name = scenario.name();
        let spec = &scenario.spec;
        let setting = simulation.setting();
        self.draw(name, || Scenery::of(setting), spec, &Refusal::default())?;
        setting.misfits().iter().for_each(|misfit| warn(format_args!("warning: {misfit}")));
        let places = setting.prepared.world.places.len();
        let people = simulation.people().present as usize;
        let words = format!(
            "{name}: a valid scenario with {}, {} at the start and {}",
            counted(places, "place", "places"),
            counted(people, "person", "people"),
            counted(spec.robots.len(), "robot", "robots")
        );
        let found = json!({
            "scenario": {"name": name, "places": places, "people_at_start": people, "robots": spec.robots.len()},
            "map": scenario.map.as_deref().map(count_cells),
            "warnings": ([scenario.warnings(), setting.misfits()].concat()),
        });
        Ok((found, words))
    }

    fn draw(&self, title: &str, scenery: impl Fn() -> Scenery, spec: &Spec, refusal: &Refusal) -> Result<(), Error> {
        let Some(mut file) = OutputFile::optional(&self.picture)? else { return Ok(()) };
        picture::write_plan(&mut file, title, &scenery(), spec, refusal)?;
        OutputFile::commit([file])
    }

    fn draw_unreadable(&self, error: &Error) {
        let without = |rounds: usize| {
            let dropped = DROPPED_KEYS[..rounds].concat().into_iter().map(String::from);
            Scenario::load(&self.file, &self.set.iter().cloned().chain(dropped).collect::<Vec<_>>()).ok()
        };
        let can_be_read_again = self.picture.is_some() && (self.file.is_file() || !self.file.exists());
        if can_be_read_again && let Some(rest) = (1..=DROPPED_KEYS.len()).find_map(without) {
            self.draw_refused(&rest, error);
        }
    }

    /// A failure to draw is only a warning, so that it does not hide the scenario's own error.
    fn draw_refused(&self, scenario: &Scenario, error: &Error) {
        let Some(path) = &self.picture else { return };
        let spec = &scenario.spec;
        let Ok(world) = World::new(spec, scenario.map.as_ref()) else { return };
        let scenery = Scenery::new(scenario, &world);
        let mut refusal =
            Refusal { message: error.to_string().lines().next().unwrap_or_default().into(), points: Vec::new() };
        if let (Err(problem), Ok(tree)) = (PreparedWorld::new(spec, world), serde_json::to_value(spec)) {
            let pointer: String =
                problem.key.0.iter().map(|part| format!("/{}", part.replace('~', "~0").replace('/', "~1"))).collect();
            tree.pointer(&pointer).iter().for_each(|value| collect_points(value, &mut refusal.points));
        }
        let named = spec.places.iter().filter(|(name, _)| refusal.message.contains(&format!("`{name}`")));
        named.for_each(|(_, place)| collect_points(&json!(place), &mut refusal.points));
        match self.draw(scenario.name(), || scenery.clone(), spec, &refusal) {
            Ok(()) => warn(format_args!("{} shows the scenario as far as it could be read", path.display())),
            Err(error) => warn(format_args!("warning: {error}")),
        }
    }
}

/// The positions within a part of a scenario.
fn collect_points(value: &Value, points: &mut Vec<Vec2>) {
    match value {
        Value::Array(items) => match (value[0].as_f64(), value[1].as_f64()) {
            (Some(x), Some(y)) => points.push(Vec2::new(x, y)),
            _ => items.iter().for_each(|item| collect_points(item, points)),
        },
        Value::Object(entries) => {
            let positions =
                entries.iter().filter(|(key, _)| !["direction", "facing", "velocity"].contains(&key.as_str()));
            positions.for_each(|(_, value)| collect_points(value, points));
        }
        _ => {}
    }
}

/// `partial` counts the cells of a `scale` or `raw` map that are neither free nor occupied.
fn count_cells(map: &OccupancyGrid) -> Value {
    let [free, occupied, unknown] = [OccupancyGrid::FREE, OccupancyGrid::OCCUPIED, OccupancyGrid::UNKNOWN]
        .map(|value| map.cells.iter().filter(|&&cell| cell == value).count());
    json!({
        "width": map.width, "height": map.height, "resolution": map.resolution,
        "free": free, "occupied": occupied, "unknown": unknown, "partial": map.cells.len() - free - occupied - unknown,
        "origin": [map.origin.position.x, map.origin.position.y, map.origin.yaw],
    })
}
