//! Puts JSON together from parts that are text already.

use std::fmt::{Display, Write};

use serde_json::Value;

pub(crate) fn array(items: impl IntoIterator<Item = impl Display>) -> String {
    joined('[', items, ']')
}

/// `json`, with the text of each of `parts` under its key.
pub(crate) fn object<const N: usize>(json: &Value, parts: [(&str, String); N]) -> String {
    let own = json.as_object().into_iter().flatten();
    let own = own.map(|(key, value)| (key.as_str(), value as &dyn Display));
    let new = parts.iter().map(|(key, text)| (*key, text as &dyn Display));
    let replaced = own.map(|old| new.clone().find(|new| new.0 == old.0).unwrap_or(old));
    let fields = replaced.chain(new.clone().filter(|(key, _)| json.get(key).is_none()));
    let field =
        |(key, value)| std::fmt::from_fn(move |f| write!(f, "{}:{value}", Value::from(key)));
    joined('{', fields.map(field), '}')
}

fn joined(open: char, items: impl IntoIterator<Item = impl Display>, close: char) -> String {
    let mut text = String::from(open);
    for (place, item) in items.into_iter().enumerate() {
        let comma = if place == 0 { "" } else { "," };
        write!(text, "{comma}{item}").expect("a string takes any text");
    }
    text.push(close);
    text
}
