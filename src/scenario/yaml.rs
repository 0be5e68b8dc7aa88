//! YAML text as values, within the limits, with faults in words that say what to change.

use serde_json::Value;
use serde_saphyr::budget::BudgetBreach;
use serde_saphyr::granit_parser::{ErrorKind, Event, Parser};
use serde_saphyr::{DuplicateKeyPolicy, Error as Fault, NonFiniteFloatPolicy, UserMessageFormatter};

use super::{Key, limits};
use crate::Error;

pub fn parse(name: &str, text: &str, duplicate_keys: DuplicateKeyPolicy) -> Result<Value, Error> {
    if text.len() as u64 > limits::FILE_BYTES {
        return Err(Error::new(name, format!("is larger than the limit of {} MB", limits::FILE_BYTES >> 20)));
    }
    // Parsing up to the limit takes seconds. An anchor counts as a value here, but not there.
    if text.len() > limits::YAML_NODES && rough_node_count(text) > limits::YAML_NODES + limits::YAML_ALIASES {
        return Err(Error::new(name, too_much()));
    }
    let options = serde_saphyr::options! {
            // So that a place can be called `no` or `007`; `decode` reads these as whatever the key expects.
            strict_booleans: true,
            leading_zero_numbers_as_strings: true,
            // As text, they are refused by whichever key expects a number.
            non_finite_float_policy: NonFiniteFloatPolicy::AsString,
            with_snippet: false,
            duplicate_keys: duplicate_keys,
            // A value is one event, or two if it is a list or a mapping.
    alias_limits: serde_saphyr::alias_limits! { max_total_replayed_events: 2 * limits::YAML_ALIASED_NODES },
            budget: serde_saphyr::budget! {
                max_depth: limits::YAML_DEPTH,
                max_nodes: limits::YAML_NODES,
                max_events: 3 * limits::YAML_NODES,
                max_recorded_anchor_events: 2 * limits::YAML_NODES,
                max_total_scalar_bytes: 2 * limits::FILE_BYTES as usize,
                max_aliases: limits::YAML_ALIASES,
                max_anchors: limits::YAML_ALIASES,
                max_merge_keys: limits::YAML_ALIASES,
                enforce_alias_anchor_ratio: false,
            },
        };
    serde_saphyr::from_str_with_options(text, options).map_err(|fault| {
        let place = fault.location().map(|at| (at.line() as usize, at.column() as usize));
        let (cause, place) = match meaning(&fault) {
            Some(cause) => (cause, place),
            None => syntax_fault(text).unwrap_or_else(|| (fault.render_with_formatter(&UserMessageFormatter), place)),
        };
        let error = Error::new(name, cause);
        match place {
            Some((line, column)) => error.at(text, line, column),
            None => error,
        }
    })
}

/// What is wrong with a document that is well formed as far as it was read.
fn meaning(fault: &Fault) -> Option<String> {
    Some(match fault {
        Fault::AliasError { error, .. } => return meaning(error),
        Fault::Budget { breach: BudgetBreach::Depth { .. }, .. } => too_deep(),
        Fault::Budget {
            breach: BudgetBreach::Aliases { .. } | BudgetBreach::Anchors { .. } | BudgetBreach::MergeKeys { .. },
            ..
        } => format!("has more than the limit of {} anchors or aliases", limits::YAML_ALIASES),
        Fault::Budget { .. } => too_much(),
        Fault::AliasReplayLimitExceeded { .. } => {
            format!("with its aliases expanded, they add more than the limit of {} values", limits::YAML_ALIASED_NODES)
        }
        Fault::DuplicateMappingKey { key, .. } => {
            format!("the key `{}` is given twice", key.as_deref().unwrap_or_default())
        }
        Fault::MultipleDocuments { .. } => "holds a second document after `---`; keep one in a file".into(),
        Fault::RecursiveReferencesRequireWeakTypes { .. } => "an alias stands inside the value that it names".into(),
        Fault::MergeValueNotMapOrSeqOfMaps { .. } => "`<<` takes the alias of a mapping, or a list of them".into(),
        _ => return None,
    })
}

fn too_much() -> String {
    let nodes = limits::YAML_NODES;
    let megabytes = limits::FILE_BYTES >> 19;
    format!("with its aliases expanded, it holds more than the limit of {nodes} values or {megabytes} MB of text")
}

/// The brackets and scalars of a document, counted without parsing it.
fn rough_node_count(text: &str) -> usize {
    let mut count = 0;
    let mut is_in_scalar = false;
    let mut bytes = text.bytes().peekable();
    while let Some(byte) = bytes.next() {
        let ends_word = bytes.peek().is_none_or(u8::is_ascii_whitespace);
        match byte {
            b'[' | b'{' | b']' | b'}' | b',' | b'\n' => {
                count += usize::from(matches!(byte, b'[' | b'{'));
                is_in_scalar = false;
            }
            b':' if ends_word || !is_in_scalar => is_in_scalar = false,
            b' ' if bytes.peek() == Some(&b'#') => is_in_scalar = false,
            _ if is_in_scalar || byte.is_ascii_whitespace() || (byte == b'-' && ends_word) => {}
            b'#' => drop(bytes.find(|&byte| byte == b'\n')),
            b'"' | b'\'' => count += bytes.find(|&end| end == byte).iter().count(),
            _ => {
                count += 1;
                is_in_scalar = true;
            }
        }
    }
    count
}

fn too_deep() -> String {
    format!("is nested deeper than the limit of {} levels", limits::YAML_DEPTH)
}

/// The first thing that is not YAML, and its line and column.
fn syntax_fault(text: &str) -> Option<(String, Option<(usize, usize)>)> {
    use ErrorKind::*;
    let fault = Parser::new_from_str(text).find_map(Result::err)?;
    let mut place = (fault.marker().line(), fault.marker().col() + 1);
    let cause = match fault.kind() {
        RecursionLimitExceeded => too_deep(),
        TabNotAllowed | TabInBlockIndentation | TabInIndentation | TabInPlainScalar => {
            // The parser may point at the value before the tab.
            let mut lines = text.lines().zip(1..).skip(fault.marker().line().saturating_sub(1));
            let indented = lines.find(|(line, _)| line.trim_start_matches(' ').starts_with('\t'));
            place = indented.map_or(place, |(line, at)| (at, 1 + line.find('\t').unwrap_or(0)));
            "lines are indented with spaces, and this one has a tab".into()
        }
        UnclosedFlowCollection { open } => format!("this `{open}` is never closed"),
        MismatchedFlowCollectionEnd { open, close } => format!("a `{open}` is closed by a `{close}`"),
        MisplacedFlowCollectionEnd => "this bracket closes nothing".into(),
        ExpectedFlowSequenceSeparator | UnexpectedEofFlowSequence => "a `,` or a `]` is missing before here".into(),
        ExpectedFlowMappingSeparator | UnexpectedEofFlowMapping => "a `,` or a `}` is missing before here".into(),
        BlockEntryInFlowCollection | InvalidFlowScalarIndent | InvalidColonPlacement => {
            "a `,` is missing, or a `[` or `{` before here is not closed".into()
        }
        ExpectedBlockMappingKey | ExpectedBlockSequenceEntry | InvalidIndentation | BlockSequenceEntryNotAllowed => {
            "this does not line up with the keys or `-` items above it, or a bracket above is not closed".into()
        }
        MappingValueNotAllowed => {
            "no key can stand here: check this line's indentation and the `: ` on the line above, or quote text that holds `: `"
                .into()
        }
        SimpleKeyExpected => "expected `key: value`, with a space after the colon".into(),
        UnknownAnchor => "this alias has no `&anchor` above it; quote text that starts with `*`".into(),
        UnknownQuotedScalarEscape | InvalidQuotedScalarHexEscape => {
            "a backslash in double quotes starts an escape; put a Windows path in single quotes".into()
        }
        UnclosedQuotedScalar | InvalidQuotedScalarIndent => "a quote is never closed".into(),
        other => other.to_string(),
    };
    Some((format!("not valid YAML: {cause}"), Some(place)))
}

/// The depth, line and column of the longest start of `key` that is written in the text.
pub fn locate(text: &str, key: &Key) -> Option<(usize, usize, usize)> {
    /// An open mapping or list: how many nodes it has had, and the last one's name.
    struct Open {
        is_mapping: bool,
        nodes: usize,
        name: String,
    }
    let mut path: Vec<Open> = Vec::new();
    let mut best: Option<(usize, usize, usize)> = None;
    for (event, span) in Parser::new_from_str(text).map_while(Result::ok) {
        let (word, opens_mapping) = match &event {
            Event::Scalar { value, .. } => (value.as_ref(), None),
            Event::Alias { .. } => ("", None),
            Event::MappingStart { .. } => ("", Some(true)),
            Event::SequenceStart { .. } => ("", Some(false)),
            Event::MappingEnd { .. } | Event::SequenceEnd { .. } => {
                path.pop();
                continue;
            }
            _ => continue,
        };
        if let Some(parent) = path.last_mut() {
            if !parent.is_mapping {
                parent.name = parent.nodes.to_string();
            } else if parent.nodes % 2 == 0 {
                parent.name = word.into();
            }
            parent.nodes += 1;
            let leads_there = path.len() <= key.0.len() && path.iter().zip(&key.0).all(|(a, b)| a.name == *b);
            if leads_there && best.is_none_or(|(depth, ..)| depth < path.len()) {
                best = Some((path.len(), span.start.line(), span.start.col() + 1));
            }
        }
        path.extend(opens_mapping.map(|is_mapping| Open { is_mapping, nodes: 0, name: String::new() }));
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rough_count_is_of_brackets_and_scalars_outside_comments_and_quotes() {
        assert_eq!(rough_node_count("a: [[1, -2], [3, 4]] # 5, 6\nb:\n  - 'c, d'\n  - it's e"), 11);
        assert_eq!(rough_node_count(r#"{"a":[1,2],"b":"[,]"}"#), 7);
    }
}
