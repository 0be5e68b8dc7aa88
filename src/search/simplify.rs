//! The ways in which a failing scene might be made smaller. Each list has the boldest attempts first.

use super::restart::{Errand, Restart, by_involvement};
use super::scene::{Entry, Scene};
use super::trials::Trial;
use crate::random::Stream;
use crate::scenario::{Population, Quantity, RobotSpec};
use crate::starter::draft::rounded;

/// A scene that begins later gives the robot so many seconds until the failure.
const LEADS_S: [f64; 3] = [4.0, 7.0, 14.0];
/// The people are set back by the time that the robot needs to drive from rest, and then by each of these.
const EXTRA_LAGS_S: [f64; 5] = [0.0, -0.2, 0.2, -0.5, 0.5];
/// How many of the people who mattered most are kept.
const KEPT_COUNTS: [usize; 6] = [1, 2, 3, 6, 12, 25];
/// So many are few. A scene with few people is tried in so many variations, which move each by about so much.
const FEW: usize = 3;
const VARIATIONS: u64 = 72;
const VARIATION_M: f64 = 0.25;
/// A nearer goal lies where the robot was so many seconds after the failure.
const TAILS_S: [f64; 2] = [4.0, 10.0];
/// The likeliest to repeat a failure comes first.
const ERRANDS: [Errand; 3] = [Errand::Destination, Errand::Straight, Errand::Original];
const GRIDS: [f64; 3] = [1.0, 0.5, 0.1];

/// Attempts for a trial and the time of its failure.
pub type Pass = fn(&Trial, f64) -> Vec<Scene>;

/// These take people out, and the second list makes what is left easier to read.
pub const REDUCING: [Pass; 5] = [keep_nearest, begin_later_with_few, vary_the_few, begin_later, remove_parts];
pub const TIDYING: [Pass; 5] = [remove_parts, split_groups, end_sooner, drop_details, round_numbers];

fn counts_up_to(total: usize) -> impl Iterator<Item = usize> + Clone {
    KEPT_COUNTS.into_iter().filter(move |&count| count < total).chain([total])
}

fn keep_nearest(trial: &Trial, time: f64) -> Vec<Scene> {
    let mut ranked: Vec<usize> = Vec::new();
    for entry in by_involvement(trial, time).iter().filter_map(|mover| mover.entry) {
        if !ranked.contains(&entry) {
            ranked.push(entry);
        }
    }
    let keep = |count: usize| {
        let entries = trial.scene.entries.iter().enumerate().filter(|(index, _)| ranked[..count].contains(index));
        trial.scene.with_entries(entries.map(|(_, entry)| entry.clone()).collect())
    };
    [0].into_iter().chain(counts_up_to(ranked.len())).map(keep).collect()
}

fn restarts(trial: &Trial, time: f64) -> Vec<Restart<'_>> {
    let vehicle = trial.scene.stage.robots[trial.log.robot].vehicle();
    let restart = |from: f64, lag: f64, errand: Errand| Restart { trial, failure_time: time, from, lag, errand };
    let mut restarts = Vec::new();
    let beginnings = LEADS_S.into_iter().map(|lead| trial.log.sample_at(time - lead).0);
    for from in beginnings.filter(|&from| from > 1.0 && Restart::can_skip_time(&trial.scene)) {
        // It either drives as it did, or gets there unhindered once the others are gone.
        let as_before = vehicle.max_speed / (2.0 * vehicle.max_acceleration) + vehicle.motor_lag;
        let way = (trial.log.sample_at(time).1.position - trial.log.sample_at(from).1.position).norm();
        let unhindered = as_before + way / vehicle.max_speed - (time - from);
        restarts.extend(ERRANDS.map(|errand| restart(from, as_before, errand)));
        restarts.extend(EXTRA_LAGS_S.map(|extra| restart(from, unhindered + extra, ERRANDS[0])));
    }
    restarts.extend(ERRANDS.map(|errand| restart(0.0, 0.0, errand)));
    restarts
}

fn restarted(trial: &Trial, time: f64, is_kept: impl Fn(&usize) -> bool, restarts: &[Restart]) -> Vec<Scene> {
    let movers = by_involvement(trial, time);
    let with_count = |count: usize| restarts.iter().map(|restart| restart.scene(&movers[..count])).collect::<Vec<_>>();
    counts_up_to(movers.len()).filter(is_kept).flat_map(with_count).collect()
}

fn begin_later_with_few(trial: &Trial, time: f64) -> Vec<Scene> {
    restarted(trial, time, |&count| count <= FEW, &restarts(trial, time))
}

/// Among many people only an exact restart can repeat the failure.
fn begin_later(trial: &Trial, time: f64) -> Vec<Scene> {
    let mut restarts = restarts(trial, time);
    restarts.dedup_by_key(|restart| restart.from);
    restarted(trial, time, |&count| count > FEW, &restarts)
}

/// In a crowd, any change sends the robot another way, and the failure is lost. It is sought again near where it was.
fn vary_the_few(trial: &Trial, time: f64) -> Vec<Scene> {
    let movers = by_involvement(trial, time);
    let mut restarts = restarts(trial, time);
    let latest = restarts[0].from;
    restarts.retain(|restart| restart.from == latest);
    let variation = |number: u64| {
        let mut stream = Stream::new(trial.scene.stage.seed, "variation", &[number]);
        let count = 1 + number as usize * FEW / VARIATIONS as usize;
        let mut scene = restarts[number as usize % restarts.len()].scene(&movers[..count]);
        for at in scene.entries.iter_mut().filter_map(|entry| entry.people.at.as_mut()) {
            let shift = [(); 2].map(|()| stream.normal(0.0, VARIATION_M));
            at.iter_mut().for_each(|spot| *spot = [0, 1].map(|axis| rounded(spot[axis] + shift[axis], 2)));
        }
        scene
    };
    if movers.len() > FEW { (0..VARIATIONS).map(variation).collect() } else { Vec::new() }
}

/// Delta debugging: halves, then quarters and so on, of the entries and of the obstacles.
fn remove_parts(trial: &Trial, _: f64) -> Vec<Scene> {
    fn rests<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
        let sizes = std::iter::successors(Some(items.len().div_ceil(2).max(1)), |&size| (size > 1).then_some(size / 2));
        let cuts = sizes.flat_map(|size| (0..items.len()).step_by(size).map(move |first| (first, first + size)));
        cuts.map(|(first, end)| [&items[..first], &items[end.min(items.len())..]].concat())
    }
    let scene = &trial.scene;
    let with_obstacles = |obstacles| changed(scene, |scene| scene.stage.obstacles = obstacles);
    rests(&scene.entries)
        .map(|entries| scene.with_entries(entries))
        .chain(rests(&scene.stage.obstacles).map(with_obstacles))
        .collect()
}

fn changed(scene: &Scene, change: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = scene.clone();
    change(&mut scene);
    scene
}

fn split_groups(trial: &Trial, _: f64) -> Vec<Scene> {
    let scene = &trial.scene;
    let mut scenes = Vec::new();
    for (index, Entry { people, .. }) in scene.entries.iter().enumerate() {
        let size = people.at.as_ref().filter(|at| at.len() > 1 && people.rate.is_none()).map_or(0, Vec::len);
        scenes.extend((0..size).map(|member| {
            changed(scene, |scene| {
                let people = &mut scene.entries[index].people;
                people.at.iter_mut().for_each(|at| _ = at.remove(member));
                people.group_size = Quantity::Fixed(people.group_size.mean().min((size - 1) as f64));
            })
        }));
    }
    scenes
}

/// The time limit is left alone, so that a planner which has been mended can pass the scene.
fn end_sooner(trial: &Trial, time: f64) -> Vec<Scene> {
    let goal_after = |tail: f64| {
        let goal = trial.log.sample_at(time + tail).1.position.map(|value| rounded(value, 1));
        changed(&trial.scene, |scene| scene.stage.robots[0].goal = Some(goal.into()))
    };
    let is_sooner = |tail: &f64| time + tail + 1.0 < trial.summary.sim_time && Restart::can_skip_time(&trial.scene);
    TAILS_S.into_iter().filter(is_sooner).map(goal_after).collect()
}

/// A change of all entries at once, and then of each alone.
fn for_people(scene: &Scene, change: impl Fn(&Scene, &mut Entry)) -> Vec<Scene> {
    let all = changed(scene, |new| new.entries.iter_mut().for_each(|entry| change(scene, entry)));
    let each = (0..scene.entries.len()).map(|index| changed(scene, |new| change(scene, &mut new.entries[index])));
    [all].into_iter().chain(each).collect()
}

fn drop_details(trial: &Trial, _: f64) -> Vec<Scene> {
    let scene = &trial.scene;
    let details: [fn(&mut Population); 6] = [
        |people| people.stream = None,
        |people| people.name = None,
        |people| people.actions.truncate(1),
        |people| people.actions.truncate(people.actions.len().saturating_sub(1).max(1)),
        |people| people.reactions.clear(),
        |people| people.facing = None,
    ];
    let of_people = details.into_iter().flat_map(|drop| for_people(scene, |_, entry| drop(&mut entry.people)));
    let of_stage = [changed(scene, |scene| scene.stage.seed = 1), changed(scene, |scene| scene.stage.warm_up = 0.0)];
    [scene.without_unused_places()].into_iter().chain(of_stage).chain(of_people).collect()
}

fn on_grid(value: f64, grid: f64) -> f64 {
    rounded((value / grid).round() * grid, 1)
}

/// Rounds a value that was drawn, unless that takes it out of the range that it was drawn from.
fn round_within(value: &mut Quantity, drawn_from: Quantity, grid: f64) {
    let (least, most) = drawn_from.range();
    if let Quantity::Fixed(number) = value
        && (least..=most).contains(&on_grid(*number, grid))
    {
        *number = on_grid(*number, grid);
    }
}

fn round_numbers(trial: &Trial, _: f64) -> Vec<Scene> {
    let scene = &trial.scene;
    let given = &scene.base.spec.robots;
    let mut scenes = Vec::new();
    for grid in GRIDS {
        let round = |value: &mut f64| *value = on_grid(*value, grid);
        let round_start = |robot: &mut RobotSpec| {
            robot.start[..2].iter_mut().for_each(round);
            robot.start[2] = rounded(robot.start[2], 1);
        };
        if scene.stage.robots[0].start != given[0].start {
            scenes.push(changed(scene, |scene| round_start(&mut scene.stage.robots[0])));
        }
        if scene.stage.robots[0].goal != given[0].goal {
            scenes.push(changed(scene, |scene| scene.stage.robots[0].goal.iter_mut().flatten().for_each(round)));
        }
        scenes.extend(for_people(scene, |_, entry| entry.people.at.iter_mut().flatten().flatten().for_each(round)));
        scenes.extend(for_people(scene, |_, entry| round(&mut entry.people.start)));
        scenes.extend(for_people(scene, |old, Entry { origin, people, .. }| {
            round_within(&mut people.speed, old.base.spec.people[*origin].speed, grid);
            round_within(&mut people.radius, old.base.spec.people[*origin].radius, grid);
        }));
    }
    scenes
}
