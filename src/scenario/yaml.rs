//! YAML text as values, within the limits, with faults in words that say what to change.

use serde_json::Value;
use serde_saphyr::budget::BudgetBreach;
use serde_saphyr::granit_parser::{ErrorKind, Event, Parser};
use serde_saphyr::{DuplicateKeyPolicy, Error as Fault, NonFiniteFloatPolicy, UserMessageFormatter};

use super::{Key, limits};
use crate::Error;

/// A text of this size takes a noticeable time to parse again.
const LONG_TEXT_BYTES: usize = 1 << 20;

pub fn parse(name: &str, text: &str, duplicate_keys: DuplicateKeyPolicy) -> Result<Value, Error> {
    if text.len() as u64 > limits::FILE_BYTES {
        return Err(Error::new(name, format!("is larger than the limit of {} MB", limits::FILE_BYTES >> 20)));
    }
    // Parsing up to the limit takes seconds. An anchor counts as a value here, but not there.
    if text.len() > limits::YAML_NODES && survey(text).nodes > limits::YAML_NODES + limits::YAML_ALIASES {
        return Err(Error::new(name, too_many_values()));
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
        let (cause, place) = match meaning(&fault, text) {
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
fn meaning(fault: &Fault, text: &str) -> Option<String> {
    Some(match fault {
        Fault::AliasError { error, .. } => return meaning(error, text),
        Fault::Budget { breach: BudgetBreach::Depth { .. }, .. } => too_deep(),
        Fault::Budget {
            breach: BudgetBreach::Aliases { .. } | BudgetBreach::Anchors { .. } | BudgetBreach::MergeKeys { .. },
            ..
        } => format!("has more than the limit of {} anchors or aliases", limits::YAML_ALIASES),
        Fault::Budget { .. } if survey(text).has_aliases => {
            let megabytes = limits::FILE_BYTES >> 19;
            format!("with its aliases expanded, it {} or {megabytes} MB of text", too_many_values())
        }
        Fault::Budget { .. } => too_many_values(),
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

fn too_many_values() -> String {
    format!("holds more than the limit of {} values", limits::YAML_NODES)
}

/// What can be told of a document without parsing it.
struct Survey {
    /// Its brackets and scalars.
    nodes: usize,
    has_aliases: bool,
}

fn survey(text: &str) -> Survey {
    let mut count = 0;
    let mut has_aliases = false;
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
                has_aliases |= byte == b'*';
                is_in_scalar = true;
            }
        }
    }
    Survey { nodes: count, has_aliases }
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
pub fn locate(text: &str, key: &Key) -> Option<Place> {
    let top = key.0.first()?;
    // In a long text, skip to the line that starts with the first part. An alias of what was skipped ends that search.
    let start = (text.len() > LONG_TEXT_BYTES).then(|| text.find(&format!("\n{top}:"))).flatten();
    let from_there = start.and_then(|start| {
        let (depth, line, column) = search(&text[start..], key).ok()??;
        Some((depth, line + text[..start].matches('\n').count(), column))
    });
    from_there.or_else(|| search(text, key).unwrap_or_else(|so_far| so_far))
}

/// A depth, a line and a column.
type Place = (usize, usize, usize);

/// Parses only as far as `key`. If a fault comes first, the error is what was found before it.
fn search(text: &str, key: &Key) -> Result<Option<Place>, Option<Place>> {
    /// An open mapping or list: how many nodes it has had, and the last one's name.
    struct Open {
        is_mapping: bool,
        nodes: usize,
        name: String,
    }
    let mut path: Vec<Open> = Vec::new();
    let mut best: Option<Place> = None;
    for parsed in Parser::new_from_str(text) {
        let (event, span) = parsed.map_err(|_| best)?;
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
                if path.len() == key.0.len() {
                    break;
                }
            }
        }
        path.extend(opens_mapping.map(|is_mapping| Open { is_mapping, nodes: 0, name: String::new() }));
    }
    Ok(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rough_count_is_of_brackets_and_scalars_outside_comments_and_quotes() {
        assert_eq!(survey("a: [[1, -2], [3, 4]] # 5, 6\nb:\n  - 'c, d'\n  - it's e").nodes, 11);
        assert_eq!(survey(r#"{"a":[1,2],"b":"[,]"}"#).nodes, 7);
    }
}
