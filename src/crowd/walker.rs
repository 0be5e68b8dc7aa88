//! A person's body and present intent: all that the step reads and writes for everybody.

use super::bodies;
use super::neighbours::Entry;
use super::scene::Scene;
use super::steering::{Steering, Wish};
use crate::geometry::{Segment, Vec2, limit_length, rotate, unit_or};
use crate::scenario::Reaction;

/// Whoever is to stop somewhere slows so as to get there in this time.
const ARRIVAL_TIME_S: f64 = 0.45;
/// This near to a spot is on it.
const ON_SPOT_M: f64 = 0.04;
/// Below this speed someone who means to stand does.
const STANDSTILL_M_S: f64 = 0.12;
/// The speed of edging through a gap, moving up in a queue, or stepping aside.
const SHUFFLE_M_S: f64 = 0.7;
const SHUFFLE_RESPONSE_S: f64 = 0.18;
/// What legs can do by choice; only contact changes a velocity faster.
const MOST_ACCELERATION_M_S2: f64 = 3.0;
const MOST_TURN_RATE_RAD_S: f64 = 4.0;
/// Slower than this, people keep facing where they mean to go, whichever way they are moved.
const FACES_MOTION_M_S: f64 = 0.35;

/// How a person moves for now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gait {
    /// The slot holds nobody.
    Absent,
    /// As the crowd model steers.
    Walk,
    /// Slowly and straight at the aim, whatever the model.
    Edge,
    /// Shuffles onto the aim and stays.
    Stand,
    /// Is on the aim after the step; only the solid are stopped by anything.
    Replay { is_solid: bool },
}

/// What a person's actions ask of their legs.
#[derive(Clone, Copy, Debug)]
pub struct Intent {
    pub gait: Gait,
    /// They head for its nearest point.
    pub aim: Segment,
    /// Whether to come to rest there.
    pub stops: bool,
    /// Whether any direction will do.
    pub roams: bool,
    /// The factor on their own speed.
    pub pace: f64,
    /// A velocity added to the straight one, to keep abreast or go with a herd.
    pub drift: Vec2,
    /// The way to face when standing; zero for any.
    pub facing: Vec2,
    /// The waypoint after the aim, or the aim itself.
    pub onward: Vec2,
    /// Where the route ends.
    pub goal: Vec2,
    /// The place that it leads to, if it is one.
    pub place: Option<u32>,
}

impl Intent {
    pub fn stand(at: Vec2, facing: Vec2) -> Self {
        Self { gait: Gait::Stand, stops: true, facing, ..Self::walk(at) }
    }

    pub fn walk(to: Vec2) -> Self {
        let (aim, zero) = (Segment::new(to, to), Vec2::zeros());
        Self {
            gait: Gait::Walk,
            aim,
            stops: false,
            roams: false,
            pace: 1.0,
            drift: zero,
            facing: zero,
            onward: to,
            goal: to,
            place: None,
        }
    }

    /// Along the unit vector `way`, with no end in sight.
    pub fn along(from: Vec2, way: Vec2) -> Self {
        const FAR_M: f64 = 1000.0;
        Self::walk(from + way * FAR_M)
    }
}

#[derive(Clone, Debug)]
pub struct Walker {
    pub position: Vec2,
    pub velocity: Vec2,
    /// The unit vector that they face.
    pub heading: Vec2,
    pub radius: f64,
    /// Their own speed on open, level floor.
    pub speed: f64,
    pub intent: Intent,
    /// For the model to carry a decision from step to step. It is cleared when the gait changes.
    pub memory: Option<Vec2>,
    pub id: u32,
    pub slot: u32,
    /// The index of their model among those in use.
    pub model: u8,
    pub reaction: Reaction,
}

impl Walker {
    #[inline]
    pub fn slot(&self) -> usize {
        self.slot as usize
    }

    #[inline]
    pub fn is_present(&self) -> bool {
        self.intent.gait != Gait::Absent
    }

    /// What others see of them.
    #[inline]
    pub fn entry(&self, origin: Vec2) -> Entry {
        Entry::new(
            self.slot(),
            self.position - origin,
            self.velocity,
            if self.is_present() { self.radius } else { 0.0 },
        )
    }

    pub fn intend(&mut self, intent: Intent) {
        if intent.gait != self.intent.gait {
            self.memory = None;
        }
        self.intent = intent;
    }

    /// The unit vector towards the aim.
    #[inline]
    pub fn way(&self) -> Vec2 {
        unit_or(self.intent.aim.nearest(self.position) - self.position, self.heading)
    }

    /// The share of their own speed that someone on the way somewhere is losing.
    pub fn speed_loss(&self) -> f64 {
        let is_under_way = matches!(self.intent.gait, Gait::Walk | Gait::Edge) && !self.intent.stops;
        if is_under_way { (1.0 - self.velocity.norm() / (self.speed * self.intent.pace)).max(0.0) } else { 0.0 }
    }

    /// What they would do if nobody else were there.
    #[inline]
    pub fn wish(&self, scene: &Scene) -> Wish {
        let intent = &self.intent;
        let offset = intent.aim.nearest(self.position) - self.position;
        let (distance, mut speed) = (offset.norm(), self.speed * intent.pace);
        let mut way = if intent.roams || distance < 1e-9 { self.heading } else { offset * (1.0 / distance) };
        if intent.drift != Vec2::zeros() {
            way = unit_or(way * speed + intent.drift, way);
        }
        speed *= scene.world.terrain.speed_factor(self.position, way);
        if intent.stops {
            speed = speed.min(distance / ARRIVAL_TIME_S.max(scene.dt));
        }
        Wish { way, speed, distance }
    }

    /// One step: choose a velocity, then move as far as other bodies and walls allow.
    #[inline]
    pub fn advance(&mut self, scene: &Scene, models: &[Box<dyn Steering>]) {
        let wanted = match self.intent.gait {
            Gait::Absent => return,
            Gait::Replay { is_solid } => return self.move_to_aim(is_solid, scene),
            Gait::Walk => {
                let mut memory = self.memory;
                let velocity = models[usize::from(self.model)].velocity(self, &mut memory, scene);
                self.memory = memory;
                velocity
            }
            Gait::Stand if self.is_settled() => {
                self.velocity = Vec2::zeros();
                if !bodies::is_disturbed(self, scene) {
                    return self.turn(self.intent.facing, scene.dt);
                }
                self.velocity
            }
            Gait::Edge | Gait::Stand => {
                let wish = self.wish(scene);
                self.velocity.lerp(&(wish.way * wish.speed.min(SHUFFLE_M_S)), (scene.dt / SHUFFLE_RESPONSE_S).min(1.0))
            }
        };
        let wanted = self.velocity + limit_length(wanted - self.velocity, MOST_ACCELERATION_M_S2 * scene.dt);
        let stride = bodies::allowed_stride(self, wanted * scene.dt, scene);
        self.velocity = stride * (1.0 / scene.dt);
        self.position += stride;
        if let Some(wrap) = scene.world.wrap {
            let size = wrap.size();
            self.position -= (self.position - wrap.min).zip_map(&size, |along, side| (along / side).floor() * side);
        }
        let look = match self.intent.gait {
            Gait::Stand => self.intent.facing,
            _ if self.velocity.norm_squared() > FACES_MOTION_M_S * FACES_MOTION_M_S || self.intent.roams => {
                self.velocity
            }
            _ if self.intent.facing != Vec2::zeros() => self.intent.facing,
            _ => self.way(),
        };
        self.turn(look, scene.dt);
    }

    fn move_to_aim(&mut self, is_solid: bool, scene: &Scene) {
        let wanted = self.intent.aim.start - self.position;
        let stride = if is_solid { bodies::allowed_stride(self, wanted, scene) } else { wanted };
        (self.position, self.velocity) = (self.position + stride, stride / scene.dt);
        if self.velocity.norm() > FACES_MOTION_M_S {
            self.turn(self.velocity, scene.dt);
        }
    }

    fn is_settled(&self) -> bool {
        (self.intent.aim.start - self.position).norm_squared() < ON_SPOT_M * ON_SPOT_M
            && self.velocity.norm_squared() < STANDSTILL_M_S * STANDSTILL_M_S
    }

    #[inline]
    fn turn(&mut self, towards: Vec2, dt: f64) {
        let wanted = unit_or(towards, self.heading);
        let most = MOST_TURN_RATE_RAD_S * dt;
        self.heading = if (wanted - self.heading).norm_squared() <= most * most {
            wanted
        } else {
            rotate(self.heading, Vec2::new(1.0, most.copysign(self.heading.perp(&wanted)))).normalize()
        };
    }
}
