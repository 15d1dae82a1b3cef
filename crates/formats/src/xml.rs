//! XML whose faults are reported at their line.

use std::{fmt::Display, path::Path, str::FromStr};

use roxmltree::{Document, Node};

use crate::InputError;

const MAX_DEPTH: usize = 64;

pub(crate) fn parse<'a>(path: &Path, text: &'a str) -> Result<Document<'a>, InputError> {
    check_depth(path, text)?;
    let options =
        roxmltree::ParsingOptions { allow_dtd: !text.contains("<!ENTITY"), ..Default::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        InputError::new(path, format!("it is not valid XML: {error}"))
            .at(error.pos().row as usize, error.pos().col as usize)
    })
}

/// The parser recurses, so deep nesting has to be refused before it starts.
fn check_depth(path: &Path, text: &str) -> Result<(), InputError> {
    let (mut depth, mut rest) = (0usize, text);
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

/// An element, and the file that it is in.
#[derive(Clone, Copy)]
pub(crate) struct Element<'a> {
    path: &'a Path,
    node: Node<'a, 'a>,
}

impl<'a> Element<'a> {
    pub(crate) fn root(path: &'a Path, document: &'a Document) -> Self {
        Self { path, node: document.root_element() }
    }

    pub(crate) fn name(self) -> &'a str {
        self.node.tag_name().name()
    }

    pub(crate) fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub(crate) fn named(self, name: &'a str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    /// The elements called `item` inside those called `list`.
    pub(crate) fn list(self, list: &'a str, item: &'a str) -> impl Iterator<Item = Self> {
        self.named(list).flat_map(move |list| list.named(item))
    }

    pub(crate) fn line(self) -> usize {
        self.node.document().text_pos_at(self.node.range().start).row as usize
    }

    pub(crate) fn error(self, cause: impl Display) -> InputError {
        InputError::new(self.path, cause).on_line(self.line())
    }

    pub(crate) fn text(self, attribute: &str) -> Result<&'a str, InputError> {
        self.node
            .attribute(attribute)
            .ok_or_else(|| self.error(format!("<{}> needs `{attribute}`", self.name())))
    }

    pub(crate) fn get<T: FromStr<Err: Display>>(
        self,
        attribute: &str,
    ) -> Result<Option<T>, InputError> {
        let parse = |text: &str| {
            text.trim()
                .parse()
                .map_err(|cause| self.error(format!("{attribute}=\"{text}\": {cause}")))
        };
        self.node.attribute(attribute).map(parse).transpose()
    }

    /// `True` or `False`, in any case.
    pub(crate) fn flag(self, attribute: &str) -> Result<Option<bool>, InputError> {
        let parse = |text: String| {
            text.to_lowercase()
                .parse()
                .map_err(|_| self.error(format!("{attribute}=\"{text}\": write True or False")))
        };
        self.get::<String>(attribute)?.map(parse).transpose()
    }
}
