//! Running a recording's commands again, and holding the result against its ground truth.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use mcap::records::Record;
use mcap::sans_io::{LinearReadEvent, LinearReader, LinearReaderOptions};

use super::cdr::{self, Cdr};
use super::names::{DRIVE, GROUND_TRUTH, METADATA, TWIST};
use super::{bundle, ground_truth, messages};
use crate::evaluation::FileVersion;
use crate::geometry::direction;
use crate::{Body, Command, Error, Kind, Setting, Simulation};

/// Well above a step of the largest crowd; a longer record is a damaged one.
const RECORD_BYTES: usize = 1 << 29;

/// A recording that is read as the episode goes, so that its size does not matter.
pub struct Playback {
    path: PathBuf,
    file: BufReader<File>,
    reader: LinearReader,
    topics: BTreeMap<u16, String>,
    pub scenario: String,
    pub version: FileVersion,
    /// The people of the last recorded state, for a recording whose crowd cannot be simulated again.
    people: Vec<Body>,
}

impl Playback {
    /// Also gives the episode at time 0.
    pub fn open(path: &Path) -> Result<(Self, Simulation), Error> {
        let file = BufReader::new(File::open(path).map_err(|fault| Error::new(path.display(), fault))?);
        let options = LinearReaderOptions::default().with_prevalidate_chunk_crcs(true);
        let reader = LinearReader::new_with_options(options.with_record_length_limit(RECORD_BYTES));
        let topics = BTreeMap::new();
        let scenario = String::new();
        let version = FileVersion::current();
        let mut playback = Self { path: path.into(), file, reader, topics, scenario, version, people: Vec::new() };
        let mut files = Vec::new();
        let mut metadata = BTreeMap::new();
        loop {
            match playback.next_record()? {
                Some(Record::Metadata(record)) if record.name == METADATA => metadata = record.metadata,
                Some(Record::Attachment { header, data, .. }) => files.push((header.name, data.into_owned())),
                None | Some(Record::Message { .. }) => break,
                _ => {}
            }
        }
        let mut entry =
            |key: &str| metadata.remove(key).ok_or_else(|| Error::new(path.display(), "was not recorded by crowdloop"));
        let format_version = entry("format_version")?.parse().unwrap_or_default();
        let crowd_version =
            entry("crowd_version").map_or(FileVersion::first_crowd(), |text| text.parse().unwrap_or_default());
        playback.version =
            FileVersion { format_version, crowdloop_version: entry("crowdloop_version")?, crowd_version };
        playback.version.check(&path.display().to_string())?;
        playback.scenario = entry("scenario")?;
        let setting = Setting::new(bundle::unpack(path, &files)?)?;
        Ok((playback, Simulation::new(&setting, setting.scenario().seed())?))
    }

    /// False if the recording is of another version of the crowd. Its people are then taken as they were recorded.
    pub fn simulates_people(&self) -> bool {
        self.version.crowd_version == FileVersion::current().crowd_version
    }

    /// Steps the robots and obstacles up to a recorded `state`, and says whether they are as in that.
    fn advance_among_recorded(&mut self, simulation: &mut Simulation, time: u64, state: &[u8]) -> Result<bool, Error> {
        let bodies = ground_truth::read(state)
            .ok_or_else(|| Error::new(self.path.display(), "has a damaged /ground_truth message"))?;
        if time > cdr::nanoseconds(simulation.time()) {
            simulation.step_vehicles_among(&self.people);
        }
        let (people, vehicles): (Vec<Body>, Vec<Body>) = bodies.into_iter().partition(|body| body.kind == Kind::Person);
        self.people = people;
        let simulated = simulation.bodies().filter(|body| body.kind != Kind::Person);
        Ok(simulated
            .map(|body| Body { heading: direction(body.yaw()), footprint: None, yaw_rate: 0.0, ..body })
            .eq(vehicles))
    }

    /// Gives the recorded commands and steps up to the next recorded state. Says whether every body's position,
    /// velocity and activity is that state's to the bit; `None` at the end of the recording.
    pub fn advance(&mut self, simulation: &mut Simulation) -> Result<Option<bool>, Error> {
        while let Some(record) = self.next_record()? {
            let Record::Message { header, data } = record else { continue };
            let topic = self.topics.get(&header.channel_id).map_or("", String::as_str);
            if topic == GROUND_TRUTH && !self.simulates_people() {
                return self.advance_among_recorded(simulation, header.log_time, &data).map(Some);
            }
            if topic == GROUND_TRUTH {
                if header.log_time > cdr::nanoseconds(simulation.time()) {
                    simulation.step();
                }
                let mut truth = Cdr::new();
                messages::ground_truth(&mut truth, simulation);
                return Ok(Some(truth.bytes() == &*data));
            }
            let Some((prefix, command)) = command(topic, &data) else { continue };
            let robot = (0..simulation.robots().len()).find(|&robot| messages::prefix(simulation, robot) == prefix);
            robot.into_iter().for_each(|robot| simulation.command(robot, command));
        }
        Ok(None)
    }

    fn next_record(&mut self) -> Result<Option<Record<'static>>, Error> {
        let damaged = |fault: &dyn std::fmt::Display| {
            Error::new(self.path.display(), format!("is not a whole MCAP file: {fault}"))
        };
        while let Some(event) = self.reader.next_event() {
            match event.map_err(|fault| damaged(&fault))? {
                LinearReadEvent::ReadRequest(wanted) => {
                    let read =
                        self.file.read(self.reader.insert(wanted.min(1 << 20))).map_err(|fault| damaged(&fault))?;
                    self.reader.notify_read(read);
                }
                LinearReadEvent::Record { opcode, data } => {
                    let record = mcap::parse_record(opcode, data).map_err(|fault| damaged(&fault))?;
                    if let Record::Channel(channel) = &record {
                        self.topics.insert(channel.id, channel.topic.clone());
                    }
                    return Ok(Some(record.into_owned()));
                }
            }
        }
        Ok(None)
    }
}

/// The robot's prefix and its command, if the message is one.
fn command<'a>(topic: &'a str, message: &[u8]) -> Option<(&'a str, Command)> {
    let topic = topic.strip_prefix('/')?;
    if let Some(prefix) = topic.strip_suffix(TWIST) {
        return cdr::read_twist(message)
            .map(|[speed, sideways, yaw_rate]| (prefix, Command::twist(speed, sideways, yaw_rate)));
    }
    let prefix = topic.strip_suffix(DRIVE)?;
    let [angle, steering_rate, speed, acceleration, _] = cdr::read_drive(message)?;
    Some((prefix, Command::Steer { speed, angle, acceleration, steering_rate }))
}
