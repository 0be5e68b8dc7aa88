//! The one error type: bad input, with the file, the place in it and the cause.

use std::fmt;

/// Characters of a long line that are shown on each side of the fault.
const EXCERPT_REACH_CHARS: usize = 60;

/// Input that cannot be used, or output that cannot be written.
#[derive(Clone, Debug)]
pub struct Error {
    file: String,
    cause: String,
    excerpt: Option<Box<Excerpt>>,
}

#[derive(Clone, Debug)]
struct Excerpt {
    line: usize,
    column: usize,
    text: String,
    caret: usize,
}

impl Error {
    pub(crate) fn new(file: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self { file: file.to_string(), cause: cause.to_string(), excerpt: None }
    }

    /// What is wrong, without where.
    pub(crate) fn reason(&self) -> &str {
        &self.cause
    }

    /// Shows the fault's place in the file's `text`; `line` and `column` count from 1.
    pub(crate) fn at(mut self, text: &str, line: usize, column: usize) -> Self {
        let before = column.saturating_sub(1);
        let skipped = before.saturating_sub(EXCERPT_REACH_CHARS);
        let whole = text.lines().nth(line.saturating_sub(1)).unwrap_or_default();
        let printable = |c: char| if c.is_control() { ' ' } else { c };
        let text = whole.chars().skip(skipped).take(2 * EXCERPT_REACH_CHARS).map(printable).collect();
        self.excerpt = Some(Box::new(Excerpt { line, column, text, caret: before - skipped }));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { file, cause, excerpt } = self;
        let Some(Excerpt { line, column, text, caret }) = excerpt.as_deref() else {
            return write!(f, "{file}: {cause}");
        };
        let gutter = " ".repeat(line.to_string().len());
        write!(f, "{file}:{line}:{column}: {cause}\n {line} | {text}\n {gutter} | {}^", " ".repeat(*caret))
    }
}

impl std::error::Error for Error {}
