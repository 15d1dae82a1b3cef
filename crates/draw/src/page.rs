//! A self-contained HTML page. All text goes in as text, so no name can become markup.

use base64::prelude::*;

use crate::escape;

const STYLE: &str = "\
body{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:76rem;margin:2rem auto;padding:0 1rem}\
p{max-width:52rem}h2{margin-top:2.2rem}.scroll,pre{overflow-x:auto}svg{max-width:100%;height:auto}\
table{border-collapse:collapse;font-variant-numeric:tabular-nums;font-size:15px;white-space:nowrap}\
th,td{padding:.25rem .7rem;text-align:left;border-bottom:1px solid #ddd}th{border-color:#222}\
.paper{color:#666;background:#f5f5f2}pre{background:#f5f5f2;padding:1rem;font-size:13px}\
.gallery{display:grid;gap:1.2rem}figure{margin:0;text-align:center;font-size:14px}img{width:100%}";

/// Builds a page from the top down.
#[derive(Clone, Debug)]
pub struct Page {
    html: String,
}

impl Page {
    /// A page that starts with `title`.
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        let html = format!(
            "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width\">\
             <title>{title}</title><style>{STYLE}</style>\n<h1>{title}</h1>\n"
        );
        Self { html }
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.element("h2", text)
    }

    /// Adds a paragraph.
    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.element("p", text)
    }

    /// Adds text that keeps its layout.
    pub fn code(&mut self, text: &str) -> &mut Self {
        self.element("pre", text)
    }

    /// Adds a drawing. This alone is not escaped.
    pub fn svg(&mut self, svg: &str) -> &mut Self {
        self.html += svg;
        self
    }

    /// Adds a table. Columns headed `paper` are shaded.
    pub fn table(&mut self, header: &[String], rows: &[Vec<String>]) -> &mut Self {
        let line = |tag: &str, cells: &[String]| {
            let cell = |(cell, title): (&String, &String)| {
                let class = if title == "paper" { " class=\"paper\"" } else { "" };
                format!("<{tag}{class}>{}</{tag}>", escape(cell))
            };
            format!("<tr>{}</tr>\n", cells.iter().zip(header).map(cell).collect::<String>())
        };
        let body: String = rows.iter().map(|row| line("td", row)).collect();
        self.html +=
            &format!("<div class=\"scroll\"><table>\n{}{body}</table></div>\n", line("th", header));
        self
    }

    /// Adds captioned PNG files in rows of `columns`. A caption without one leaves a gap.
    pub fn gallery<'a>(
        &mut self,
        columns: usize,
        pictures: impl IntoIterator<Item = (&'a str, Option<&'a [u8]>)>,
    ) -> &mut Self {
        self.html += &format!(
            "<div class=\"gallery\" style=\"grid-template-columns:repeat({},1fr)\">\n",
            columns.max(1)
        );
        for (caption, png) in pictures {
            let caption = escape(caption);
            let image = png.map(|png| {
                format!(
                    "<img alt=\"{caption}\" src=\"data:image/png;base64,{}\">",
                    BASE64_STANDARD.encode(png)
                )
            });
            self.html += &format!(
                "<figure>{}<figcaption>{caption}</figcaption></figure>\n",
                image.unwrap_or_default()
            );
        }
        self.html += "</div>\n";
        self
    }

    /// The text of the `.html` file.
    pub fn finish(self) -> String {
        self.html + "</html>\n"
    }

    fn element(&mut self, tag: &str, text: &str) -> &mut Self {
        self.html += &format!("<{tag}>{}</{tag}>\n", escape(text));
        self
    }
}
