//! The rows of a table in an SQLite file, as https://www.sqlite.org/fileformat.html describes it.
//!
//! The usual crates compile all of SQLite from C, which would make a first build much longer for one way of reading.

pub const MAGIC: &[u8] = b"SQLite format 3\0";
const HEADER_BYTES: usize = 100;
const INTERIOR_PAGE: u8 = 5;
const LEAF_PAGE: u8 = 13;

#[derive(Clone, Debug)]
pub enum Field {
    Number(f64),
    Text(String),
    /// Null, or a blob.
    Other,
}

impl Field {
    pub fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }

    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => self.text().trim().parse().ok(),
        }
    }
}

/// Each method returns `None` for a file that is damaged.
pub struct Database<'a> {
    bytes: &'a [u8],
    page_bytes: usize,
    /// Less what extensions reserve at a page's end.
    usable_bytes: usize,
}

pub struct TableEntry {
    pub name: String,
    /// In lower case.
    pub columns: Vec<String>,
    root: usize,
}

fn big_endian(bytes: &[u8], at: usize, length: usize) -> Option<usize> {
    Some(bytes.get(at..at + length)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
}

fn take_varint(bytes: &mut &[u8]) -> Option<usize> {
    let mut number = 0;
    for _ in 0..8 {
        let byte = usize::from(*bytes.split_off_first()?);
        number = number << 7 | (byte & 0x7f);
        if byte < 0x80 {
            return Some(number);
        }
    }
    Some(number << 8 | usize::from(*bytes.split_off_first()?))
}

impl<'a> Database<'a> {
    pub fn open(bytes: &'a [u8]) -> Option<Self> {
        let page_bytes = big_endian(bytes, 16, 2).map(|size| if size == 1 { 65_536 } else { size })?;
        let usable_bytes = page_bytes.checked_sub(big_endian(bytes, 20, 1)?).filter(|&usable| usable >= 480)?;
        Some(Self { bytes, page_bytes, usable_bytes })
    }

    pub fn tables(&self) -> Option<Vec<TableEntry>> {
        let mut tables = Vec::new();
        self.visit(1, &mut |row| {
            if let [kind, name, _, root, sql] = row
                && kind.text() == "table"
            {
                let root = root.number().unwrap_or_default() as usize;
                tables.push(TableEntry { name: name.text().into(), columns: column_names(sql.text()), root });
            }
        })?;
        Some(tables)
    }

    pub fn for_each_row(&self, table: &TableEntry, visit: &mut dyn FnMut(&[Field])) -> Option<()> {
        self.visit(table.root, visit)
    }

    fn page(&self, number: usize) -> Option<&'a [u8]> {
        self.bytes.get(number.checked_sub(1)?.checked_mul(self.page_bytes)?..)?.get(..self.usable_bytes)
    }

    fn visit(&self, root: usize, visit: &mut dyn FnMut(&[Field])) -> Option<()> {
        // A sound tree reads no byte twice, so this ends one that leads in a circle.
        let mut bytes_left = 2 * self.bytes.len();
        let mut pending = vec![root];
        while let Some(number) = pending.pop() {
            bytes_left = bytes_left.checked_sub(self.page_bytes)?;
            let page = self.page(number)?;
            let header = if number == 1 { HEADER_BYTES } else { 0 };
            let count = big_endian(page, header + 3, 2)?;
            let cell = |pointers: usize, index: usize| big_endian(page, header + pointers + 2 * index, 2);
            match page[header] {
                INTERIOR_PAGE if pending.len() < self.bytes.len() / self.page_bytes => {
                    pending.push(big_endian(page, header + 8, 4)?);
                    for index in (0..count).rev() {
                        pending.push(big_endian(page, cell(12, index)?, 4)?);
                    }
                }
                LEAF_PAGE => {
                    for index in 0..count {
                        visit(&record(&self.payload(page.get(cell(8, index)?..)?, &mut bytes_left)?)?);
                    }
                }
                _ => return None,
            }
        }
        Some(())
    }

    /// A cell's record, whose end may lie on a chain of overflow pages.
    fn payload(&self, mut cell: &[u8], bytes_left: &mut usize) -> Option<Vec<u8>> {
        let length = take_varint(&mut cell)?;
        *bytes_left = bytes_left.checked_sub(length)?;
        take_varint(&mut cell)?;
        let most = self.usable_bytes - 35;
        if length <= most {
            return Some(cell.get(..length)?.to_vec());
        }
        let least = (self.usable_bytes - 12) * 32 / 255 - 23;
        let local =
            Some(least + (length - least) % (self.usable_bytes - 4)).filter(|&local| local <= most).unwrap_or(least);
        let mut payload = cell.get(..local)?.to_vec();
        let mut next = big_endian(cell, local, 4)?;
        while payload.len() < length {
            let page = self.page(next)?;
            next = big_endian(page, 0, 4)?;
            payload.extend(page[4..].iter().take(length - payload.len()));
        }
        Some(payload)
    }
}

fn record(payload: &[u8]) -> Option<Vec<Field>> {
    let (mut types, mut values) = payload.split_at_checked(take_varint(&mut &*payload)?)?;
    take_varint(&mut types)?;
    let mut fields = Vec::new();
    while !types.is_empty() {
        let serial_type = take_varint(&mut types)?;
        let length =
            *[0, 1, 2, 3, 4, 6, 8, 8, 0, 0, 0, 0].get(serial_type).unwrap_or(&(serial_type.saturating_sub(12) / 2));
        let bytes = values.split_off(..length)?;
        fields.push(match serial_type {
            1..=6 => {
                let sign = -i64::from(bytes[0] >> 7);
                Field::Number(bytes.iter().fold(sign, |number, &byte| number << 8 | i64::from(byte)) as f64)
            }
            7 => Field::Number(f64::from_be_bytes(bytes.try_into().ok()?)),
            8 | 9 => Field::Number((serial_type - 8) as f64),
            13.. if serial_type % 2 == 1 => Field::Text(String::from_utf8_lossy(bytes).into()),
            _ => Field::Other,
        });
    }
    Some(fields)
}

/// The first word of each part of a `CREATE TABLE` statement.
fn column_names(sql: &str) -> Vec<String> {
    let parts = sql.split_once('(').map_or("", |(_, parts)| parts).split(',');
    let words = parts.filter_map(|part| part.split_whitespace().next());
    words.map(|word| word.trim_matches(['"', '`', '\'', '[', ']', ')']).to_lowercase()).collect()
}
