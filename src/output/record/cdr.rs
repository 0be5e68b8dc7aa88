//! ROS 2's wire format, little-endian CDR, for the few types that a recording holds.

use crate::geometry::{Pose, Vec2};

/// Says "plain CDR, little-endian". Fields are aligned to their size, counted from its end.
const PREAMBLE: [u8; 4] = [0, 1, 0, 0];
const SECOND_NS: u64 = 1_000_000_000;

pub fn nanoseconds(seconds: f64) -> u64 {
    (seconds * 1e9).round() as u64
}

/// A message that is being written, field by field.
pub struct Cdr(Vec<u8>);

impl Cdr {
    pub fn new() -> Self {
        Self(PREAMBLE.into())
    }

    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    fn put<const N: usize>(&mut self, bytes: [u8; N]) -> &mut Self {
        self.0.resize(PREAMBLE.len() + (self.0.len() - PREAMBLE.len()).next_multiple_of(N), 0);
        self.0.extend(bytes);
        self
    }

    pub fn u8(&mut self, value: u8) -> &mut Self {
        self.put([value])
    }

    pub fn u32(&mut self, value: u32) -> &mut Self {
        self.put(value.to_le_bytes())
    }

    pub fn i64(&mut self, value: i64) -> &mut Self {
        self.put(value.to_le_bytes())
    }

    pub fn f32s(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        values.into_iter().fold(self, |cdr, value| cdr.put((value as f32).to_le_bytes()))
    }

    pub fn f64s(&mut self, values: impl IntoIterator<Item = f64>) -> &mut Self {
        values.into_iter().fold(self, |cdr, value| cdr.put(value.to_le_bytes()))
    }

    /// The length that goes before a list's items.
    pub fn count(&mut self, count: usize) -> &mut Self {
        self.u32(count as u32)
    }

    pub fn string(&mut self, text: &str) -> &mut Self {
        self.count(text.len() + 1).0.extend(text.bytes());
        self.u8(0)
    }

    pub fn time(&mut self, seconds: f64) -> &mut Self {
        self.u32((nanoseconds(seconds) / SECOND_NS) as u32).u32((nanoseconds(seconds) % SECOND_NS) as u32)
    }

    pub fn header(&mut self, seconds: f64, frame: &str) -> &mut Self {
        self.time(seconds).string(frame)
    }

    /// A `Point` or a `Vector3`.
    pub fn point(&mut self, p: Vec2, z: f64) -> &mut Self {
        self.f64s([p.x, p.y, z])
    }

    /// A `Pose` or a `Transform`.
    pub fn pose(&mut self, pose: Pose, height: f64) -> &mut Self {
        let (z, w) = libm::sincos(pose.yaw / 2.0);
        self.point(pose.position, height).f64s([0.0, 0.0, z, w])
    }

    pub fn twist(&mut self, speed: f64, sideways: f64, yaw_rate: f64) -> &mut Self {
        self.f64s([speed, sideways, 0.0, 0.0, 0.0, yaw_rate])
    }
}

/// A message that is being read, field by field. Each method gives `None` at the message's end.
pub struct Reader<'a> {
    fields: &'a [u8],
    at: usize,
}

impl<'a> Reader<'a> {
    pub fn new(message: &'a [u8]) -> Option<Self> {
        Some(Self { fields: message.strip_prefix(&PREAMBLE)?, at: 0 })
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let start = self.at.next_multiple_of(N);
        self.at = start + N;
        self.fields.get(start..)?.first_chunk().copied()
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.take().map(u8::from_le_bytes)
    }

    pub fn u32(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    pub fn i64(&mut self) -> Option<i64> {
        self.take().map(i64::from_le_bytes)
    }

    pub fn f64s<const N: usize>(&mut self) -> Option<[f64; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = f64::from_le_bytes(self.take()?);
        }
        Some(values)
    }

    pub fn string(&mut self) -> Option<&'a str> {
        let length = self.u32()? as usize;
        let (_terminator, text) = self.fields.get(self.at..self.at + length)?.split_last()?;
        self.at += length;
        str::from_utf8(text).ok()
    }
}

/// The speed and yaw rate of a `Twist`.
pub fn read_twist(message: &[u8]) -> Option<[f64; 3]> {
    let ([speed, sideways, _, _, _, yaw_rate], []) = message.strip_prefix(&PREAMBLE)?.as_chunks() else { return None };
    Some([speed, sideways, yaw_rate].map(|bytes| f64::from_le_bytes(*bytes)))
}

/// The five numbers that an `AckermannDriveStamped` ends in.
pub fn read_drive(message: &[u8]) -> Option<[f64; 5]> {
    let fields = message.strip_prefix(&PREAMBLE)?.as_chunks().0.last_chunk::<5>()?;
    Some(fields.map(|bytes| f32::from_le_bytes(bytes).into()))
}
