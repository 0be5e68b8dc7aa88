//! A scene that begins shortly before a failure, with the robot and some of the people where they were then.

use super::motion_log::Mover;
use super::sampling::set_reaction;
use super::scene::{Entry, Scene};
use super::trials::Trial;
use crate::geometry::{Vec2, unit};
use crate::scenario::{Action, ObstacleSpec, Population, Quantity, Reaction, Selector, Walk, Xy};
use crate::starter::draft::rounded;

/// Somebody who was slower than this before the failure is taken to stand.
const WALKING_M_S: f64 = 0.25;
/// Who mattered is judged by their distance from the robot at these times before the failure. An earlier time counts
/// as so many metres more for each second.
const LOOK_BACK_S: [f64; 4] = [0.0, 1.0, 2.0, 4.0];
const FADING_M_S: f64 = 0.5;
/// An obstacle's velocity is taken over this time.
const OBSTACLE_SPAN_S: f64 = 0.2;

/// What the people do in the new scene.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Errand {
    /// They walk on in a straight line, or stand.
    Straight,
    /// They go to the place that they were going to.
    Destination,
    /// They begin their list of actions again.
    Original,
}

pub struct Restart<'a> {
    pub trial: &'a Trial,
    pub failure_time: f64,
    /// The time of the old episode at which the new one begins.
    pub from: f64,
    /// The people are set back by so many seconds, because the robot starts from rest and meets fewer of them.
    pub lag: f64,
    pub errand: Errand,
}

fn xy(p: Vec2) -> Xy {
    p.map(|value| rounded(value, 2)).into()
}

/// Everybody who had come by the time of the failure, those who mattered most to it first.
pub fn by_involvement(trial: &Trial, time: f64) -> Vec<&Mover> {
    let distance = |mover: &Mover| {
        let at = |back: f64| {
            let (then, pose) = trial.log.sample_at(time - back);
            let is_there = (mover.path.start()..=mover.path.end()).contains(&then);
            if is_there { (mover.path.at(then) - pose.position).norm() + FADING_M_S * back } else { f64::MAX }
        };
        LOOK_BACK_S.map(at).into_iter().fold(f64::MAX, f64::min)
    };
    let mut movers: Vec<(f64, &Mover)> = trial
        .log
        .movers
        .values()
        .filter(|mover| mover.path.start() <= time)
        .map(|mover| (distance(mover), mover))
        .collect();
    movers.sort_by(|a, b| a.0.total_cmp(&b.0));
    movers.into_iter().map(|(_, mover)| mover).collect()
}

impl Restart<'_> {
    /// Whether nothing but people and obstacles depends on the time, so that the robot can be moved along its way.
    pub fn can_skip_time(scene: &Scene) -> bool {
        let stage = &scene.stage;
        let is_simple = matches!(&stage.robots[..], [robot] if robot.goal.is_some() && robot.recording.is_none());
        is_simple && stage.doors.is_empty() && stage.alarm.is_none()
    }

    pub fn scene(&self, kept: &[&Mover]) -> Scene {
        let old = &self.trial.scene;
        let (from, pose) = self.trial.log.sample_at(self.from);
        let from_for_people = if from > 0.0 { from - self.lag } else { 0.0 };
        let mut scene = old.with_entries(Vec::new());
        scene.stage.warm_up = 0.0;
        scene.stage.obstacles.clear();
        if from > 0.0 {
            let [x, y] = xy(pose.position);
            scene.stage.robots[0].start = [x, y, rounded(pose.yaw, 2)];
        }
        let mut movers: Vec<&Mover> = kept.iter().copied().filter(|mover| mover.path.end() > from_for_people).collect();
        movers.sort_by_key(|mover| mover.body.id);
        for group in movers.chunk_by(|a, b| a.body.group.is_some() && a.body.group == b.body.group) {
            match group[0].entry {
                Some(index) => scene.entries.push(self.entry(&old.entries[index], group, from_for_people)),
                None => scene.stage.obstacles.push(self.obstacle(group[0], from_for_people)),
            }
        }
        // A name can be given only once.
        for index in (0..scene.entries.len()).rev() {
            let (earlier, rest) = scene.entries.split_at_mut(index);
            rest[0].people.name.take_if(|name| earlier.iter().any(|other| other.people.name.as_ref() == Some(name)));
        }
        scene.without_unused_places()
    }

    fn obstacle(&self, mover: &Mover, from: f64) -> ObstacleSpec {
        let stage = &self.trial.scene.stage;
        let mut specs = stage.obstacles.iter().flat_map(|spec| std::iter::repeat_n(spec, spec.how_many()));
        ObstacleSpec {
            at: Some(xy(mover.path.at(from))),
            velocity: Some(xy(mover.velocity_before(from + OBSTACLE_SPAN_S, OBSTACLE_SPAN_S))),
            radius: mover.body.radius,
            bounce: specs.nth(mover.body.id as usize - stage.robots.len()).is_some_and(|spec| spec.bounce),
            ..ObstacleSpec::default()
        }
    }

    fn entry(&self, old: &Entry, group: &[&Mover], from: f64) -> Entry {
        let first = group[0];
        let appears = first.path.start().max(from);
        let velocity = first.velocity_before(self.failure_time, self.failure_time - appears);
        let is_recorded = old.people.recording.is_some();
        let is_walking = velocity.norm() > WALKING_M_S;
        let straight = Action::Walk(Walk { direction: Some(xy(unit(velocity))), duration: None });
        let sample = first.path.0.partition_point(|&(time, _)| time < self.failure_time).max(1) - 1;
        let destination = first.destinations[sample].map(|place| self.trial.setting.prepared.world.places[place].entry);
        let destination = destination.and_then(|index| self.trial.setting.scenario().spec.places.get_index(index));
        let actions = match (self.errand, destination) {
            (Errand::Original, _) if !is_recorded => old.people.actions.clone(),
            (Errand::Destination, Some((name, _))) => vec![Action::Go(Selector(vec![name.clone()]))],
            _ => is_walking.then_some(straight).into_iter().collect(),
        };
        let speed = if is_recorded { velocity.norm().max(WALKING_M_S) } else { first.free_speed };
        let mut people = Population {
            name: old.people.name.clone(),
            at: Some(group.iter().map(|member| xy(member.path.at(appears))).collect()),
            group_size: Quantity::Fixed(group.len() as f64),
            start: rounded(appears - from, 2),
            speed: Quantity::Fixed(rounded(speed, 2)),
            radius: Quantity::Fixed(rounded(first.body.radius, 2)),
            model: old.people.model,
            reactions: old.people.reactions.clone(),
            stream: old.people.stream,
            actions,
            ..Population::default()
        };
        let ignores_robots = old.people.recording.as_ref().is_some_and(|recording| !recording.give_way);
        set_reaction(&mut people, if ignores_robots { Reaction::Unaware } else { first.reaction });
        Entry { origin: old.origin, number: Some(0), people }
    }
}
