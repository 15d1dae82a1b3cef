//! Names the settings that a job had no use for.

use serde_json::Value;

use super::Recipe;

impl Recipe {
    /// A warning of all settings that nothing has used, if there are any. One recipe serves several commands, so
    /// it is no mistake if the file itself has a key that `is_for_another`.
    pub(crate) fn unused(&self, is_for_another: impl Fn(&str) -> bool) -> Option<String> {
        let mut unused = Vec::new();
        let keys = serde_json::to_value(&self.keys).expect("they are names and numbers");
        gather("", &keys, &mut unused);
        unused.retain(|(offset, key)| self.document.is_override(*offset) || !is_for_another(key));
        unused.sort();
        let named = |(offset, key): &(usize, String)| {
            format!("`{key}` ({})", self.document.error(*offset..*offset, "").place())
        };
        let names: Vec<String> = unused.iter().map(named).collect();
        match &names[..] {
            [] => None,
            [name] => Some(format!("{name} has no effect here, and is ignored")),
            names => Some(format!("{} have no effect here, and are ignored", names.join(", "))),
        }
    }
}

/// Adds the offset and the dotted name of each unused setting under `name`.
fn gather(name: &str, value: &Value, unused: &mut Vec<(usize, String)>) {
    unused.extend(value.as_u64().map(|offset| (offset as usize, name[1..].to_owned())));
    for (key, value) in value.as_object().into_iter().flatten() {
        gather(&format!("{name}.{key}"), value, unused);
    }
}
