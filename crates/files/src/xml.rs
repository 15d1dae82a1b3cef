//! XML as a tree of elements, whose faults are reported at their line.

use std::{fmt::Display, path::Path, str::FromStr, sync::Arc};

use roxmltree::{Document, Node, ParsingOptions};
use wavesmith_draw::escape;

use crate::{Files, InputError, wording};

const MAX_DEPTH: usize = 64;
const MAX_NODES: u32 = 1 << 23;

/// An element, and where it came from.
#[derive(Clone, Debug)]
pub struct Element {
    name: String,
    /// By name, in their order.
    pub attributes: Vec<(String, String)>,
    /// In their order.
    pub children: Vec<Self>,
    /// Its text, if it has no children.
    pub content: String,
    file: Arc<Path>,
    line: Option<usize>,
}

impl Element {
    /// The root element of the file at `path`.
    pub fn read(files: &Files, path: &Path) -> Result<Self, InputError> {
        Self::parse(path, &files.structured_text(path)?)
    }

    /// The same, for the `text` of a file that has been read.
    pub fn parse(path: &Path, text: &str) -> Result<Self, InputError> {
        check_depth(path, text)?;
        let options = ParsingOptions {
            allow_dtd: !text.contains("<!ENTITY"),
            nodes_limit: MAX_NODES,
            ..Default::default()
        };
        let document =
            Document::parse_with_options(text, options).map_err(|error| match error {
                roxmltree::Error::NodesLimitReached => InputError::new(
                    path,
                    format!("it has more than the limit of {MAX_NODES} XML nodes"),
                ),
                roxmltree::Error::DtdDetected => {
                    InputError::new(path, "it declares entities of its own, which are not read")
                }
                _ => InputError::new(path, format!("it is not valid XML: {error}"))
                    .at(error.pos().row as usize, error.pos().col as usize),
            })?;
        let line_starts: Vec<usize> = text.match_indices('\n').map(|(end, _)| end + 1).collect();
        Ok(Self::in_file(path, "").copy_of(document.root_element(), &line_starts))
    }

    /// An empty element whose faults are blamed on the file at `path`.
    pub fn in_file(path: &Path, name: &str) -> Self {
        Self::blank(path.into(), name)
    }

    /// An empty element of the same file.
    pub fn sibling(&self, name: &str) -> Self {
        Self::blank(self.file.clone(), name)
    }

    fn blank(file: Arc<Path>, name: &str) -> Self {
        Self {
            name: name.to_owned(),
            attributes: Vec::new(),
            children: Vec::new(),
            content: String::new(),
            file,
            line: None,
        }
    }

    fn copy_of(&self, node: Node, line_starts: &[usize]) -> Self {
        let mut copy = self.sibling(node.tag_name().name());
        copy.line = Some(1 + line_starts.partition_point(|&start| start <= node.range().start));
        copy.attributes = node
            .attributes()
            .map(|pair| (pair.name().to_owned(), pair.value().to_owned()))
            .collect();
        copy.children = node
            .children()
            .filter(Node::is_element)
            .map(|child| self.copy_of(child, line_starts))
            .collect();
        if copy.children.is_empty() {
            copy.content =
                node.children().filter(Node::is_text).filter_map(|text| text.text()).collect();
        }
        copy
    }

    /// Its tag.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file that its faults are blamed on.
    pub fn file(&self) -> &Path {
        &self.file
    }

    /// Where it begins, if it was read from XML.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Its children with this tag.
    pub fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The first of them.
    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The elements called `item` inside those called `list`.
    pub fn list<'a>(&'a self, list: &'a str, item: &'a str) -> impl Iterator<Item = &'a Self> {
        self.named(list).flat_map(move |list| list.named(item))
    }

    /// An element that has no line is told by its name or its id.
    pub fn error(&self, cause: impl Display) -> InputError {
        match (self.line, self.attribute("name").or(self.attribute("id"))) {
            (Some(line), _) => InputError::new(&self.file, cause).on_line(line),
            (None, Some(label)) => {
                InputError::new(&self.file, format!("in the {} `{label}`: {cause}", self.name))
            }
            (None, None) => InputError::new(&self.file, cause),
        }
    }

    /// The value of one, if it has it.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The value of an `attribute` that it must have.
    pub fn text(&self, attribute: &str) -> Result<&str, InputError> {
        self.attribute(attribute)
            .ok_or_else(|| self.error(format!("<{}> needs `{attribute}`", self.name)))
    }

    /// The same, parsed.
    pub fn need<T: FromStr>(&self, attribute: &str) -> Result<T, InputError> {
        let text = self.text(attribute)?;
        text.trim().parse().map_err(|_| {
            let wanted = wording::wanted_in_words(std::any::type_name::<T>());
            self.error(format!("{attribute}=\"{text:.60}\": write {wanted}"))
        })
    }

    /// The parsed value of an `attribute` that it may lack.
    pub fn get<T: FromStr>(&self, attribute: &str) -> Result<Option<T>, InputError> {
        self.attribute(attribute).map(|_| self.need(attribute)).transpose()
    }

    /// `True` or `False` in any case, or 1 or 0.
    pub fn flag(&self, attribute: &str) -> Result<Option<bool>, InputError> {
        let parse = |text: &str| match text.trim().to_lowercase().as_str() {
            "true" | "1" => Ok(true),
            "false" | "0" => Ok(false),
            _ => Err(self.error(format!("{attribute}=\"{text}\": write True or False"))),
        };
        self.attribute(attribute).map(parse).transpose()
    }

    /// Gives an `attribute` this value.
    pub fn set(&mut self, attribute: &str, value: impl Display) {
        match self.attributes.iter_mut().find(|(key, _)| key == attribute) {
            Some((_, old)) => *old = value.to_string(),
            None => self.attributes.push((attribute.to_owned(), value.to_string())),
        }
    }

    /// The same, to build one.
    pub fn with(mut self, attribute: &str, value: impl Display) -> Self {
        self.set(attribute, value);
        self
    }

    /// Itself with more `children`.
    pub fn holding(mut self, children: impl IntoIterator<Item = Self>) -> Self {
        self.children.extend(children);
        self
    }

    /// The text of a file with this as its root.
    pub fn to_xml(&self) -> String {
        let mut text = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n".to_owned();
        self.write(&mut text, "");
        text
    }

    fn write(&self, text: &mut String, indent: &str) {
        *text += &format!("{indent}<{}", self.name);
        for (key, value) in &self.attributes {
            // A parser turns plain line breaks and tabs in an attribute into blanks.
            *text += &format!(
                " {key}=\"{}\"",
                escape(value).replace('\n', "&#10;").replace('\t', "&#9;")
            );
        }
        if !self.children.is_empty() {
            *text += ">\n";
            self.children.iter().for_each(|child| child.write(text, &format!("{indent} ")));
            *text += &format!("{indent}</{}>\n", self.name);
        } else if self.content.is_empty() {
            *text += "/>\n";
        } else {
            *text += &format!(">{}</{}>\n", escape(&self.content), self.name);
        }
    }
}

/// The parser recurses, so deep nesting has to be refused before it starts.
fn check_depth(path: &Path, text: &str) -> Result<(), InputError> {
    let mut depth = 0usize;
    let mut rest = text;
    while let Some(start) = rest.find('<') {
        rest = &rest[start..];
        let skipped = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", ">")];
        if let Some((open, close)) = skipped.into_iter().find(|(open, _)| rest.starts_with(open)) {
            rest = rest[open.len()..].split_once(close).map_or("", |(_, after)| after);
            continue;
        }
        let mut quote = None;
        let ends_tag = |c: char| {
            if quote == Some(c) || (quote.is_none() && matches!(c, '"' | '\'')) {
                quote = quote.xor(Some(c));
            }
            quote.is_none() && c == '>'
        };
        let Some((tag, after)) = rest.split_once(ends_tag) else { break };
        depth = if tag.starts_with("</") {
            depth.saturating_sub(1)
        } else {
            depth + usize::from(!tag.ends_with('/'))
        };
        if depth > MAX_DEPTH {
            let error = InputError::new(
                path,
                format!("its elements nest deeper than the limit of {MAX_DEPTH}"),
            );
            return Err(error.at_offset(text, text.len() - rest.len()));
        }
        rest = after;
    }
    Ok(())
}
