//! Changes to a recipe's text. They keep its layout, and never lose a comment.

use serde_json::Value as Json;
use toml::de::{DeTable, DeValue};
use toml_edit::{ArrayOfTables, DocumentMut, Item, Table, Value};
use toml_parser::{Source, lexer::TokenKind};

/// Keys, and places in lists.
pub(crate) type Path = Vec<Json>;

/// Such as `level.size` or `constraint.0`.
pub(crate) fn path(dotted: &str) -> Path {
    let step = |step: &str| step.parse::<usize>().map_or_else(|_| step.into(), Json::from);
    dotted.split('.').map(step).collect()
}

/// The keys of `text`, or null if it is not TOML.
pub(crate) fn keys(text: &str) -> Json {
    let table = text.parse::<toml::Table>().ok();
    table.and_then(|keys| serde_json::to_value(keys).ok()).unwrap_or_default()
}

/// The entries of a key that takes a list, or one value.
pub(crate) fn entries(value: &Json) -> &[Json] {
    match value {
        Json::Array(entries) => entries,
        Json::Null => &[],
        one => std::slice::from_ref(one),
    }
}

/// `text` with `new` at `path`. Null takes that away, and a table at any place of a list is added to the list.
pub(crate) fn with(text: &str, path: &[Json], new: &Json) -> Result<String, &'static str> {
    let mut document: DocumentMut =
        text.parse().map_err(|_| "Mend the text under Recipe first.")?;
    let value = (!new.is_null())
        .then(|| serde::Serialize::serialize(new, toml_edit::ser::ValueSerializer::new()))
        .transpose()
        .map_err(|_| "That cannot be written in a recipe.")?;
    set(document.as_item_mut(), path, value)
        .ok_or("The recipe has something else in that place. Change it under Recipe.")?;
    Ok(with_comments(document.to_string(), comments(text), text))
}

/// `theirs`, with the keys and comments that `ours` has changed since `base`, and whether both have changed one key. Then ours holds.
/// There is none if either is not TOML.
pub(crate) fn merged(base: &str, ours: &str, theirs: &str) -> Option<(String, bool)> {
    if base == ours || base == theirs {
        return Some((if base == ours { theirs } else { ours }.to_owned(), false));
    }
    let [old, own, other] = [base, ours, theirs].map(keys);
    if own.is_null() || other.is_null() {
        return None;
    }
    let mut merge = Merge { text: theirs.to_owned(), has_conflict: false };
    merge.take(&[], [&old, &own, &other])?;
    let added = without(comments(ours), &comments(base));
    Some((with_comments(merge.text, added, theirs), merge.has_conflict))
}

struct Merge {
    text: String,
    has_conflict: bool,
}

impl Merge {
    fn take(&mut self, path: &[Json], [base, ours, theirs]: [&Json; 3]) -> Option<()> {
        let below = |step: Json| [path, &[step]].concat();
        let all = [base, ours, theirs];
        if ours == base || ours == theirs {
            return Some(());
        }
        let is_shared = !ours.is_null() && !theirs.is_null() || path.len() < 2;
        if is_shared && all.iter().all(|value| value.is_object() || value.is_null()) {
            let [own, old] = [ours, base].map(|table| table.as_object().into_iter().flatten());
            for (key, _) in own.chain(old.filter(|(key, _)| ours.get(key).is_none())) {
                self.take(&below(key.as_str().into()), all.map(|table| &table[key]))?;
            }
        } else if path.len() == 1 && all.iter().flat_map(|list| entries(list)).all(Json::is_object)
        {
            // Tables in a list have no names, so each is known by all of its keys.
            let [base, ours, theirs] = all.map(entries);
            for (place, table) in theirs.iter().enumerate().rev() {
                if base.contains(table) && !ours.contains(table) {
                    self.text = with(&self.text, &below(place.into()), &Json::Null).ok()?;
                }
            }
            for table in
                ours.iter().filter(|table| !base.contains(table) && !theirs.contains(table))
            {
                self.text = with(&self.text, &below(0.into()), table).ok()?;
            }
        } else {
            self.has_conflict |= theirs != base;
            self.text = with(&self.text, path, ours).ok()?;
        }
        Some(())
    }
}

/// The path of the innermost value on this `line`, at or before this `column`. Both count from 1.
pub(crate) fn path_at(text: &str, line: usize, column: usize) -> Option<Path> {
    let start: usize = text.split_inclusive('\n').take(line.checked_sub(1)?).map(str::len).sum();
    let offset = start + text[start..].char_indices().nth(column.checked_sub(1)?)?.0;
    let root = DeTable::parse(text).ok()?;
    within(&DeValue::Table(root.into_inner()), offset)
}

fn within(value: &DeValue, offset: usize) -> Option<Path> {
    let children: Vec<(Json, bool, &DeValue)> = match value {
        DeValue::Table(table) => table
            .iter()
            .map(|(key, value)| {
                let is_here = key.span().contains(&offset) || value.span().contains(&offset);
                (key.get_ref().as_ref().into(), is_here, value.get_ref())
            })
            .collect(),
        DeValue::Array(list) => (0..)
            .zip(list.iter())
            .map(|(place, value)| {
                (Json::from(place), value.span().contains(&offset), value.get_ref())
            })
            .collect(),
        _ => Vec::new(),
    };
    children.into_iter().find_map(|(step, is_here, child)| {
        let rest = within(child, offset).or(is_here.then(Vec::new))?;
        Some([vec![step], rest].concat())
    })
}

fn comments(text: &str) -> Vec<&str> {
    let tokens = Source::new(text).lex().filter(|token| token.kind() == TokenKind::Comment);
    tokens.map(|token| &text[token.span().start()..token.span().end()]).collect()
}

fn without<'a>(mut all: Vec<&'a str>, some: &[&str]) -> Vec<&'a str> {
    for comment in some {
        all.iter().position(|own| own == comment).map(|place| all.remove(place));
    }
    all
}

/// `new`, with any of the `wanted` comments that it lacks, at the first line in which it differs from `old`.
fn with_comments(new: String, wanted: Vec<&str>, old: &str) -> String {
    let lost = without(wanted, &comments(&new)).join("\n");
    if lost.is_empty() {
        return new;
    }
    let lines = new.split_inclusive('\n').zip(old.split_inclusive('\n'));
    let same: usize =
        lines.take_while(|(a, b)| a == b && a.ends_with('\n')).map(|(a, _)| a.len()).sum();
    let there = format!("{}{lost}\n{}", &new[..same], &new[same..]);
    // That line may be inside a string.
    if keys(&there) == keys(&new) { there } else { format!("{new}\n{lost}\n") }
}

/// `None` if `path` leads through something that is no table or list.
fn set(parent: &mut Item, path: &[Json], new: Option<Value>) -> Option<()> {
    match (path, parent) {
        ([Json::String(key)], parent) => {
            let table = parent.as_table_like_mut()?;
            match (new, table.get_mut(key).and_then(Item::as_value_mut)) {
                (Some(mut new), Some(old)) => {
                    // A comment after a value is part of it.
                    *new.decor_mut() = old.decor().clone();
                    *old = new;
                }
                (Some(new), None) => _ = table.insert(key, new.into()),
                (None, _) => _ = table.remove(key),
            }
        }
        ([Json::String(key), rest @ ..], parent) => {
            let table = parent.as_table_like_mut()?;
            if new.is_none() && !table.contains_key(key) {
                return Some(());
            }
            let empty =
                if rest[0].is_number() { ArrayOfTables::new().into() } else { Table::new().into() };
            if !table.contains_key(key) {
                table.insert(key, empty);
            }
            set(table.get_mut(key)?, rest, new)?;
        }
        ([place], Item::ArrayOfTables(tables)) => match (new, place.as_u64()? as usize) {
            (Some(new), _) => tables.push(new.as_inline_table()?.clone().into_table()),
            (None, place) => _ = (place < tables.len()).then(|| tables.remove(place))?,
        },
        ([place], Item::Value(Value::Array(list))) => match (new, place.as_u64()? as usize) {
            (Some(new), _) => list.push(new),
            (None, place) => _ = (place < list.len()).then(|| list.remove(place))?,
        },
        ([place, rest @ ..], parent) if !rest.is_empty() => {
            set(parent.get_mut(place.as_u64()? as usize)?, rest, new)?
        }
        _ => return None,
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    const RECIPE: &str =
        "[level]\nsize = 20 # small\n# last of level\n\n# why\n[[edit]]\nkind = 'lock' # after\n";

    #[test]
    fn what_is_taken_away_leaves_its_comments() {
        for gone in ["edit", "edit.0", "level.size", "level"] {
            let text = with(RECIPE, &path(gone), &Json::Null).unwrap();
            assert_eq!(text.matches('#').count(), 4, "{text}");
            assert!(keys(&text).pointer(&format!("/{}", gone.replace('.', "/"))).is_none());
        }
    }

    #[test]
    fn both_sides_changes_are_merged_and_ours_wins_a_conflict() {
        let base = "a = 1\nb = 1\n[[c]]\nn = 1\n[[c]]\nn = 2\n";
        let ours = "a = 2 # ours\nb = 1\n[[c]]\nn = 2\n[[c]]\nn = 3\n[t.u]\nx = 1\n";
        let theirs =
            "# theirs\na = 1\nb = 2\n[[c]]\nn = 1\n[[c]]\nn = 2\n[[c]]\nn = 4\n[t.u]\ny = 1\n";
        let (text, has_conflict) = merged(base, ours, theirs).unwrap();
        let both = json!({ "a": 2, "b": 2, "c": [{ "n": 2 }, { "n": 4 }, { "n": 3 }], "t": { "u": { "y": 1, "x": 1 } } });
        assert_eq!((keys(&text), has_conflict), (both, false));
        assert!(text.contains("# ours") && text.contains("# theirs"));
        assert_eq!(merged("a = 1", "a = 2", "a = 3"), Some(("a = 2\n".to_owned(), true)));
        assert_eq!(merged("a = 1", "a = 2", "a = "), None);
    }

    #[test]
    fn a_place_in_the_text_gives_its_key() {
        assert_eq!(path_at(RECIPE, 2, 8), Some(path("level.size")));
        assert_eq!(path_at(RECIPE, 7, 9), Some(path("edit.0.kind")));
        assert_eq!(path_at(RECIPE, 70, 1), None);
    }
}
