//! From bytes as editors and spreadsheets save them, to plain text.
use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

/// Drops a byte-order mark, and turns UTF-16 into UTF-8. Other bytes pass through, for [`decode`].
pub(crate) fn transcode(mut input: impl Read) -> io::Result<impl Read> {
    let mut start = Vec::new();
    input.by_ref().take(4).read_to_end(&mut start)?;
    let unmarked = match start[..] {
        [1..0x80, 0, _, 0] => Some(UTF_16LE),
        [0, 1..0x80, 0, _] => Some(UTF_16BE),
        _ => None,
    };
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(unmarked).utf8_passthru(true).strip_bom(true);
    Ok(builder.build(io::Cursor::new(start).chain(input)))
}

/// Reads UTF-8, and any byte that is not as Windows-1252, which takes in Latin-1. Files often mix the two.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text.into()
}

/// What was typed before a word processor or a PDF restyled it.
pub(crate) fn plain_form(character: char) -> Option<&'static str> {
    Some(match character {
        '’' | '‘' | '′' | '´' => "'",
        '−' | '–' | '‐' | '‑' => "-",
        '≥' | '⩾' | '≧' => ">=",
        '≤' | '⩽' | '≦' => "<=",
        '≠' => "~=",
        '×' | '∗' | '·' | '⋅' => "*",
        'ˆ' | '∧' => "^",
        '∼' | '˜' => "~",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        '\u{a0}' | '\u{2002}'..='\u{200b}' | '\u{202f}' | '\u{feff}' => " ",
        _ => return None,
    })
}

/// The text with each character in its [`plain_form`].
pub(crate) fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    for character in text.chars() {
        plain.push_str(plain_form(character).unwrap_or(character.encode_utf8(&mut [0; 4])));
    }
    plain.into()
}
