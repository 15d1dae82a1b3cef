//! Works out how text was encoded.

use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::InputError;

/// A code page is guessed from this many bytes at most.
const EVIDENCE: usize = 1 << 20;

/// The text of `bytes`, with lines that end in `\n`.
pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<String, InputError> {
    let encoding = stated(bytes).unwrap_or_else(|| code_page(bytes));
    let (text, encoding, is_damaged) = encoding.decode(bytes);
    let text = text.replace("\r\n", "\n").replace('\r', "\n");
    match text.find(|c| c == '\0' || (is_damaged && c == char::REPLACEMENT_CHARACTER)) {
        Some(offset) => Err(InputError::new(
            path,
            format!("it is not text, or its {} is damaged here", encoding.name()),
        )
        .at_offset(&text, offset)),
        None => Ok(text),
    }
}

/// What to say if `bytes` are text in a code page that had to be guessed, other than the Western one.
pub(crate) fn warning(path: &Path, bytes: &[u8]) -> Option<String> {
    let guess = stated(bytes).is_none().then(|| code_page(bytes));
    let guess = guess.filter(|&guess| guess != WINDOWS_1252)?;
    let cause = format!(
        "it is not UTF-8, and is read as {}; save it as UTF-8 if names look wrong",
        guess.name()
    );
    Some(InputError::new(path, cause).to_string())
}

/// The encoding, if the bytes leave no doubt of it.
fn stated(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        return Some(marked);
    }
    let units = bytes.as_chunks::<2>().0;
    let line_end =
        units.iter().find(|unit| matches!(unit, [b'\n' | b'\r', 0] | [0, b'\n' | b'\r']));
    match line_end.or(units.first()) {
        Some([1..=255, 0]) => return Some(UTF_16LE),
        Some([0, 1..=255]) => return Some(UTF_16BE),
        _ => {}
    }
    // A stray byte among good UTF-8 is damage, and no sign of a code page.
    let (good, bad) = bytes.utf8_chunks().fold((0, 0), |(good, bad), chunk| {
        (
            good + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
            bad + chunk.invalid().len(),
        )
    });
    if bad == 0 || good > 2 * bad { Some(UTF_8) } else { declared_in_xml(bytes) }
}

fn declared_in_xml(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = std::str::from_utf8(declaration)
        .ok()?
        .split_once("encoding")?
        .1
        .split(['"', '\''])
        .nth(1)?;
    // An editor that saves in a code page leaves a declaration of Unicode as it was.
    Encoding::for_label_no_replacement(label.as_bytes())
        .filter(|declared| declared.output_encoding() != UTF_8)
}

/// Western, unless the text reads as words of another script. Rows of a level are not words, and a
/// guess that joined their bytes in pairs would make them uneven.
fn code_page(bytes: &[u8]) -> &'static Encoding {
    let evidence = &bytes[..bytes.len().min(EVIDENCE)];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(evidence, evidence.len() == bytes.len());
    let guess = detector.guess(None, Utf8Detection::Deny);
    let [guessed, western] = [guess, WINDOWS_1252].map(|encoding| encoding.decode(evidence).0);
    let letters: Vec<char> = guessed.chars().collect();
    let is_word = |run: &[char]| {
        run.iter().all(|c| c.is_alphabetic() && !c.is_ascii())
            && run.windows(2).all(|pair| pair[0] != pair[1])
    };
    let is_even = |text: &str| {
        let mut lengths =
            text.lines().map(|line| line.chars().count()).filter(|&length| length > 0);
        lengths.next().is_none_or(|first| lengths.all(|length| length == first))
    };
    let has_word = letters.windows(if guess.is_single_byte() { 3 } else { 2 }).any(is_word);
    if has_word && (is_even(&guessed) || !is_even(&western)) { guess } else { WINDOWS_1252 }
}
