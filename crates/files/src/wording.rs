//! Says what a parser found wrong in the user's terms, and not in those of Rust's types.

use crate::InputError;

/// The cause to give for one of serde's messages about a value, or `None` if it is not one of those.
pub(crate) fn of_value(message: &str) -> Option<String> {
    // Serde quotes the unknown name and then all the known ones in backticks.
    let mut quoted = message.split('`').skip(1).step_by(2);
    match (message.split(" `").next()?, quoted.next()) {
        ("unknown field", Some(name)) => {
            return Some(InputError::unknown_name("key", name, quoted));
        }
        ("unknown variant", Some(name)) => {
            return Some(InputError::unknown_name("value", name, quoted));
        }
        ("missing field", Some(name)) => return Some(format!("the key `{name}` is missing")),
        ("duplicate field", Some(name)) => return Some(format!("the key `{name}` is given twice")),
        _ => {}
    }
    if message.starts_with("wanted string or table") || message.starts_with("wanted exactly 1") {
        return Some("write one of its choices, in quotes".to_owned());
    }
    if let Some(wanted) = message.strip_prefix("expected a ") {
        return Some(format!("write a {wanted}"));
    }
    let (found, wanted) = message.strip_prefix("invalid ")?.rsplit_once(", expected ")?;
    let found = match found.split_once([':', ' '])? {
        ("length", items) => format!("one of {items}"),
        ("type" | "value", found) => found_in_words(found.trim()),
        _ => return None,
    };
    Some(format!("write {}, not {found}", wanted_in_words(wanted)))
}

/// What a value of the type with this name in Rust or in serde is.
pub(crate) fn wanted_in_words(wanted: &str) -> String {
    let lower = wanted.to_lowercase();
    let least = u8::from(lower.contains("nonzero"));
    let number = lower.trim_end_matches('>').rsplit([' ', '<']).next().unwrap_or_default();
    let length = ["an array of length ", "a tuple of size "].map(|list| wanted.strip_prefix(list));
    match number {
        "u8" => format!("a whole number from {least} to {}", u8::MAX),
        "u16" => format!("a whole number from {least} to {}", u16::MAX),
        "u32" => format!("a whole number from {least} to {}", u32::MAX),
        "u64" | "usize" => format!("a whole number, {least} or more"),
        "i8" | "i16" | "i32" | "i64" | "isize" => "a whole number".to_owned(),
        "f32" | "f64" => "a number".to_owned(),
        _ if let Some(length) = length.into_iter().flatten().next() => {
            format!("a list of {length}")
        }
        _ if wanted.starts_with("struct ") || wanted == "a map" => "a table of keys".to_owned(),
        "boolean" => "true or false".to_owned(),
        "string" => "text in quotes".to_owned(),
        "character" => "one character in quotes".to_owned(),
        "sequence" => "a list".to_owned(),
        _ => wanted.to_owned(),
    }
}

fn found_in_words(found: &str) -> String {
    match found {
        "sequence" => "a list".to_owned(),
        "map" => "a table".to_owned(),
        "null" | "unit value" => "null".to_owned(),
        _ => {
            let kinds = ["string ", "integer ", "floating point ", "boolean ", "character "];
            let value = kinds.iter().find_map(|kind| found.strip_prefix(kind)).unwrap_or(found);
            format!("{:.60}", value.split('`').nth(1).unwrap_or(value))
        }
    }
}

/// The cause to give for a fault in JSON.
pub fn of_json(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(message.as_str(), |(cause, _)| cause);
    let fault = match message {
        _ if error.is_data() => return of_value(message).unwrap_or_else(|| message.to_owned()),
        "recursion limit exceeded" => return "it nests deeper than the limit of 128".to_owned(),
        _ if error.is_eof() => "it ends too early",
        "expected value" | "expected ident" => "a value should be here",
        "trailing characters" => "it goes on after its end",
        "trailing comma" => "a comma has nothing after it",
        "key must be a string" => "a key needs double quotes",
        _ => &message.replace("expected ", "it needs "),
    };
    format!("it is not valid JSON: {fault}")
}

/// The cause to give for text that is not TOML.
pub(crate) fn of_toml_syntax(message: &str) -> String {
    if message.contains("recurs") {
        return "it nests deeper than the limit of 80".to_owned();
    }
    format!("it is not valid TOML: {}", message.replace(", expected ", "; it needs "))
}
