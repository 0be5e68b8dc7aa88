//! Crowd models that a user's program adds.

use std::sync::{Arc, PoisonError, RwLock};

use super::model::{BATCH, OperationalModel, steer_each};
use crate::body::Kind;
use crate::crowd::agents::Agent;
use crate::crowd::environment::Environment;
use crate::crowd::neighbours::Neighbour;
use crate::error::Error;
use crate::geometry::Vec2;
use crate::scenario::models::Model;

static REGISTERED: RwLock<Vec<(Model, Arc<dyn CrowdModel>)>> = RwLock::new(Vec::new());

/// Chooses the velocity of a person who is walking.
///
/// Routes, queues, seats, groups and giving way in a jam work as under the built-in models. Whatever it returns,
/// acceleration is limited, and nobody walks into a wall or through somebody else. It is called on many threads at
/// once, and a run repeats exactly as long as the answer depends only on the [`Pedestrian`].
pub trait CrowdModel: Send + Sync {
    /// Metres a second, in the map frame. A velocity that is not finite makes the person stop.
    fn velocity(&self, person: &Pedestrian) -> Vec2;
}

/// Makes a model available under a name, for the rest of the process, wherever a built-in model can be named.
///
/// The name must be new, and consist of lower-case letters, digits and `_`.
///
/// ```
/// use crowdloop::{CrowdModel, Pedestrian, Scenario, Setting, Simulation, Vec2};
///
/// /// Walks as desired, and leans away from whoever is within a metre.
/// struct Shy;
///
/// impl CrowdModel for Shy {
///     fn velocity(&self, person: &Pedestrian) -> Vec2 {
///         let mut velocity = person.desired_velocity();
///         person.for_each_neighbour(1.0, |_kind, offset, _velocity, _radius| velocity -= offset * 0.3);
///         velocity
///     }
/// }
///
/// crowdloop::register_crowd_model("shy", Shy)?;
/// let setting = Setting::new(Scenario::load("counterflow", &["model=shy".into()])?)?;
/// let mut simulation = Simulation::new(&setting, 1)?;
/// (0..40).for_each(|_| simulation.step());
/// assert!(simulation.bodies().any(|body| body.velocity.norm() > 1.0));
/// # Ok::<(), crowdloop::Error>(())
/// ```
pub fn register_crowd_model(name: &str, model: impl CrowdModel + 'static) -> Result<(), Error> {
    // The lock is held throughout, so that no other thread can build the name before its model is there.
    let mut registered = REGISTERED.write().unwrap_or_else(PoisonError::into_inner);
    let name = Model::register(name).map_err(|cause| Error::new(format!("the crowd model `{name}`"), cause))?;
    registered.push((name, Arc::new(model)));
    Ok(())
}

/// What a [`CrowdModel`] knows of one person and their surroundings. Vectors are in the map frame.
pub struct Pedestrian<'a> {
    me: &'a Agent,
    env: &'a Environment<'a>,
}

impl Pedestrian<'_> {
    /// The id of their [`Body`](crate::Body).
    pub fn id(&self) -> u32 {
        self.me.id
    }

    /// The centre of their disc, in metres.
    pub fn position(&self) -> Vec2 {
        self.me.position
    }

    /// Metres a second.
    pub fn velocity(&self) -> Vec2 {
        self.me.velocity
    }

    /// Metres.
    pub fn radius(&self) -> f64 {
        self.me.radius
    }

    /// The velocity along their route that they would have if nobody else were there.
    pub fn desired_velocity(&self) -> Vec2 {
        let desired = self.env.desired_velocity(self.me);
        desired.way * desired.speed
    }

    /// Seconds for which the chosen velocity will hold.
    pub fn time_step(&self) -> f64 {
        self.env.dt
    }

    /// The vector from their centre to the nearest point of a wall, if one is within `reach` metres.
    pub fn nearest_wall(&self, reach: f64) -> Option<Vec2> {
        self.env.walls.nearest(self.me.position, reach).map(|point| point - self.me.position)
    }

    /// Calls `visit` with the kind, the offset, the velocity and the radius of each body in sight within `reach` metres.
    /// That distance is to a person's centre, and to the edge of a robot or an obstacle. Robots that the person has not
    /// noticed are left out.
    pub fn for_each_neighbour(&self, reach: f64, mut visit: impl FnMut(Kind, Vec2, Vec2, f64)) {
        let mut report = |kind: Kind, other: Neighbour| visit(kind, other.offset, other.velocity, other.radius);
        self.env.people_near(self.me, reach, |other| {
            if self.env.sees(self.me, &other) {
                report(Kind::Person, other);
            }
        });
        self.env.vehicles_near(self.me, reach, |vehicle, _| report(self.env.vehicles[vehicle.index].kind, vehicle));
    }
}

#[derive(Clone)]
struct Custom(Arc<dyn CrowdModel>);

impl OperationalModel for Custom {
    fn steer(&self, index: u8, batch: &mut [Agent], velocities: &mut [Vec2; BATCH], env: &Environment) {
        steer_each(index, batch, velocities, |me| {
            let velocity = self.0.velocity(&Pedestrian { me, env });
            if velocity.norm_squared().is_finite() { velocity } else { Vec2::zeros() }
        });
    }
}

pub(super) fn build(model: Model) -> Box<dyn OperationalModel> {
    let registered = REGISTERED.read().unwrap_or_else(PoisonError::into_inner);
    let (_, found) = registered.iter().find(|(name, _)| *name == model).expect("a model is built in or registered");
    Box::new(Custom(found.clone()))
}
