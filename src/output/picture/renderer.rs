//! Single frames as pixels, for an environment's `render`.

use super::canvas::Canvas;
use super::drawing::{backdrop, draw_contacts, draw_frame};
use crate::output::frame_log::{FrameLog, Plan};
use crate::output::scenery::{Role, Scenery};
use crate::{Setting, Simulation};

const CONTACT_SHOWN_S: f64 = 2.0;

/// Draws the episodes of one scenario.
pub struct Renderer {
    scenery: Scenery,
    backdrop: Canvas,
}

impl Renderer {
    /// The scene is fitted into about `side` pixels.
    pub fn new(setting: &Setting, side: f64) -> Self {
        let scenery = Scenery::of(setting);
        Self { backdrop: backdrop(&scenery, side, 1, |role| role != Role::Arrivals), scenery }
    }

    /// The present moment: the picture's width, and its rows of red, green, blue and alpha bytes from the top.
    pub fn draw(&self, simulation: &Simulation) -> (usize, Vec<u8>) {
        let mut frame_log = FrameLog::new(simulation);
        frame_log.observe(simulation, &|_| Plan::default());
        let mut canvas = self.backdrop.clone();
        draw_frame(&mut canvas, simulation, &self.scenery, &frame_log.frames[0]);
        draw_contacts(&mut canvas, simulation, simulation.time() - CONTACT_SHOWN_S..=simulation.time());
        (canvas.pixmap.width() as usize, canvas.pixmap.take())
    }
}
