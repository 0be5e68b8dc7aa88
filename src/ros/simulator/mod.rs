//! `crowdloop_sim`: the simulation between topics, in real time or in lockstep with a planner.

mod clock;
mod commands;
mod description;
mod duplicate_clock;
mod duplicate_publisher;
mod episode;
mod episode_runner;
mod find;
mod goal_offer;
mod navigation;
mod planner_monitor;
mod planner_process;
mod publications;
mod publish_context;
mod robot_interface;
mod ros_robot;
mod rviz;
mod scans;
mod scoring;
mod services;
mod settings;
mod simulator_node;
mod status;
mod suite;
mod urdf;

use std::process::ExitCode;

use super::node::Node;
use super::parameters::Parameters;
use super::shutdown::Shutdown;
use crate::Error;
use crate::evaluation::ReferenceValues;
use crate::output::exit_status::INTERRUPTED;
use episode_runner::EpisodeRunner;
use services::Services;
use settings::SimulatorSettings;
use simulator_node::Simulator;

pub async fn run(mut node: Node, shutdown: Shutdown) -> Result<ExitCode, Error> {
    let mut parameters = Parameters::<SimulatorSettings>::open(&mut node)?;
    if parameters.settings.find.budget.is_some() {
        return find::run(EpisodeRunner::new(node, parameters, shutdown)).await;
    }
    if !parameters.settings.test.scenarios.is_empty() {
        return suite::run(EpisodeRunner::new(node, parameters, shutdown)).await;
    }
    let mut simulator = Simulator::open(node, &episode::load(&parameters.settings)?, parameters.settings.clone())?;
    let mut services = Services::open(&mut simulator.node)?;
    while !shutdown.is_requested().await {
        simulator.spin_and_serve(|simulator| {
            parameters.serve(|settings| simulator.reconfigure(settings));
            services.serve(simulator, &mut parameters);
        });
        simulator.tick();
        if simulator.episode.needs_result() {
            match simulator.conclude() {
                verdict if simulator.settings.exit_when_done => return Ok(ExitCode::from(u8::from(!verdict?))),
                Err(error) => warning!("{error}"),
                Ok(_) => {}
            }
        }
    }
    let episode = &mut simulator.episode;
    let summary =
        episode.conclude(Some("interrupted".into()), &ReferenceValues::new(episode.simulation.setting(), false), &[]);
    episode.scoring.write(&episode.simulation, &summary)?;
    // Where the exit status is the verdict, an episode that was cut short has not passed.
    Ok(if simulator.settings.exit_when_done { ExitCode::from(INTERRUPTED) } else { ExitCode::SUCCESS })
}
