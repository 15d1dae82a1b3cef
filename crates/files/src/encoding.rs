//! Bytes as text.

use std::path::Path;

use encoding_rs::UTF_8;

use crate::InputError;

/// The text of `bytes`, which are UTF-8 or what their byte-order mark says, with lines that end in `\n`.
pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<String, InputError> {
    let (text, encoding, is_damaged) = UTF_8.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    let Some(offset) = text.find(|c| c == '\0' || (is_damaged && c == char::REPLACEMENT_CHARACTER))
    else {
        return Ok(text);
    };
    let cause = format!("this is not {} text; save the file as UTF-8", encoding.name());
    Err(InputError::new(path, cause).at_offset(&text, offset))
}
