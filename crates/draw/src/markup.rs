//! Text inside HTML, SVG and other XML.

/// `text` such that it can never become markup.
pub fn escape(text: &str) -> String {
    let is_unwritable =
        |c: char| (c < ' ' && !matches!(c, '\n' | '\t')) || matches!(c, '\u{FFFE}' | '\u{FFFF}');
    let text = text.replace(is_unwritable, "\u{FFFD}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
