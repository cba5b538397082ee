//! The text inside a web page or a word processor's file.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::WINDOWS_1252;

use super::text;
use crate::error::{Error, Result};
use crate::limits;

const WORD_BODY: &str = "word/document.xml";
const OPEN_DOCUMENT_BODY: &str = "content.xml";
/// Elements whose content a reader of the page does not see.
const UNSEEN: [&str; 6] = ["head", "script", "style", "w:deltext", "w:instrtext", "text:tracked-changes"];
/// RTF groups that hold tables and properties, not text.
const UNSEEN_RTF: [&str; 6] = ["*", "fonttbl", "colortbl", "stylesheet", "info", "pict"];
/// No entity that is known here is longer, with its `&` and `;`.
const LONGEST_ENTITY: usize = 10;
/// A mail header that names the encoding comes within this many lines.
const MAIL_HEADER_LINES: usize = 40;

/// The text of a `.docx` or `.odt` file. `None` for any other zip.
pub(super) fn zipped_text(path: &Path, bytes: &[u8]) -> Result<Option<String>> {
    let body = || -> io::Result<Option<Vec<u8>>> {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
        let Some(entry) = archive.index_for_name(WORD_BODY).or(archive.index_for_name(OPEN_DOCUMENT_BODY)) else {
            return Ok(None);
        };
        let mut body = Vec::new();
        archive.by_index(entry)?.take(limits::FILE_BYTES).read_to_end(&mut body)?;
        Ok(Some(body))
    };
    let Some(body) = body().map_err(|cause| Error::read(path, cause))? else { return Ok(None) };
    let xml = text::decode(path, &body)?;
    // An OpenDocument sheet packs repeated cells into one, so its text is not its table.
    Ok((!xml.contains("<office:spreadsheet")).then(|| without_tags(&xml)))
}

/// What a browser or a word processor would show of HTML, MHTML or RTF. Other text is left as it is.
pub(super) fn shown_text(text: &str) -> Cow<'_, str> {
    if is_rich_text(text) {
        return Cow::Owned(without_control_words(text));
    }
    let is_archive = text.lines().take(MAIL_HEADER_LINES).any(|line| line.ends_with("Encoding: quoted-printable"));
    if is_archive {
        return Cow::Owned(without_tags(&unquoted_printable(text)));
    }
    if text.contains('<') && (text.trim_start().starts_with('<') || has_page_tag(text)) {
        return Cow::Owned(without_tags(text));
    }
    Cow::Borrowed(text)
}

pub(super) fn is_rich_text(text: &str) -> bool {
    text.starts_with("{\\rtf")
}

fn has_page_tag(text: &str) -> bool {
    text.split('<').skip(1).any(|tag| ["html", "pre", "br"].contains(&tag_name(tag).as_str()))
}

/// The name that starts a tag, in lower case, with the slash of a closing one.
fn tag_name(tag: &str) -> String {
    let (slash, rest) = tag.strip_prefix('/').map_or(("", tag), |rest| ("/", rest));
    let name = rest.split(|c: char| c.is_whitespace() || c == '/' || c == '>').next().unwrap_or_default();
    format!("{slash}{}", name.to_ascii_lowercase())
}

/// Paragraphs and rows become lines, and cells are parted by tabs.
fn without_tags(markup: &str) -> String {
    let mut pieces = markup.split('<');
    let mut shown = with_entities(pieces.next().unwrap_or_default()).into_owned();
    let (mut unseen, mut in_row): (Option<String>, bool) = (None, false);
    for piece in pieces {
        let starts_tag = piece.starts_with(|c: char| c.is_ascii_alphabetic() || "/!?".contains(c));
        // A bar is in no tag, so a stray bracket cannot hide a record.
        let Some((tag, after)) = piece.split_once('>').filter(|(tag, _)| starts_tag && !tag.contains('|')) else {
            if unseen.is_none() {
                shown.extend(["<", &with_entities(piece)]);
            }
            continue;
        };
        let name = tag_name(tag);
        match name.as_str() {
            _ if unseen.is_some() => {
                unseen = unseen.filter(|open| name.strip_prefix('/') != Some(open) && name != "body")
            }
            open if UNSEEN.contains(&open) && !tag.ends_with('/') => unseen = Some(name),
            "tr" | "w:tr" => in_row = true,
            "/tr" | "/w:tr" => {
                in_row = false;
                shown.push('\n');
            }
            "/td" | "/th" | "/w:tc" | "w:tab" | "text:tab" => shown.push('\t'),
            "text:s" => shown.push(' '),
            "br" | "/p" | "/div" | "/pre" | "/w:p" | "w:br" | "/text:p" | "text:line-break"
                if !in_row && !after.starts_with('\n') =>
            {
                shown.push('\n');
            }
            _ => {}
        }
        if unseen.is_none() {
            let after = with_entities(after);
            shown += &if in_row { after.replace('\n', " ").into() } else { after };
        }
    }
    shown
}

fn with_entities(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return Cow::Borrowed(text);
    }
    let mut pieces = text.split('&');
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let named = piece.split_once(';').filter(|(name, _)| name.len() < LONGEST_ENTITY);
        let (letter, rest) = named.and_then(|(name, rest)| Some((entity(name)?, rest))).unwrap_or(('&', piece));
        plain.push(letter);
        plain += rest;
    }
    Cow::Owned(plain)
}

fn entity(name: &str) -> Option<char> {
    if let Some(code) = name.strip_prefix('#') {
        let (digits, radix) = code.strip_prefix(['x', 'X']).map_or((code, 10), |digits| (digits, 16));
        return char::from_u32(u32::from_str_radix(digits, radix).ok()?);
    }
    Some(match name {
        "amp" => '&',
        "lt" => '<',
        "gt" => '>',
        "quot" => '"',
        "apos" => '\'',
        "nbsp" => ' ',
        "vert" => '|',
        "ndash" => '–',
        _ => return None,
    })
}

/// The byte of two hexadecimal digits at the start, and the text after them.
fn hex_byte(text: &str) -> Option<(u8, &str)> {
    let (digits, rest) = text.split_at_checked(2)?;
    Some((u8::from_str_radix(digits, 16).ok()?, rest))
}

/// The body of a page saved as a single file: `=` ends a broken line, or starts a byte's code.
fn unquoted_printable(text: &str) -> String {
    let mut pieces = text.split('=');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let (byte, rest) = match (piece.strip_prefix('\n'), hex_byte(piece)) {
            (Some(rest), _) => (None, rest),
            (None, Some((byte, rest))) => (Some(byte), rest),
            (None, None) => (Some(b'='), piece),
        };
        bytes.extend(byte.into_iter().chain(rest.bytes()));
    }
    text::mixed(&bytes)
}

fn without_control_words(rtf: &str) -> String {
    let (mut shown, mut rest) = (String::new(), rtf);
    // The depth of the braces, and that at which an unseen group began.
    let (mut depth, mut unseen_from) = (0_usize, None);
    // The letters that stand in for a Unicode one, for programs that cannot show it.
    let (mut stand_ins, mut to_skip) = (1, 0);
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        let mut letter = None;
        match first {
            '{' => depth += 1,
            '}' => {
                unseen_from = unseen_from.filter(|from| *from < depth);
                depth = depth.saturating_sub(1);
            }
            '\n' => {}
            '\\' => {
                let (word, value);
                (word, value, rest) = control_word(rest);
                match word {
                    _ if UNSEEN_RTF.contains(&word) => unseen_from = unseen_from.or(Some(depth)),
                    "uc" => stand_ins = value,
                    "u" if unseen_from.is_none() => {
                        shown.extend(char::from_u32(u32::from(value as u16)));
                        to_skip = stand_ins;
                    }
                    _ => letter = control_letter(word, value),
                }
            }
            _ => letter = Some(first),
        }
        match letter.filter(|_| unseen_from.is_none()) {
            Some(_) if to_skip > 0 => to_skip -= 1,
            letter => shown.extend(letter),
        }
    }
    shown
}

/// The word or symbol after a backslash, its number, and the text after both.
fn control_word(text: &str) -> (&str, i32, &str) {
    if let Some((byte, rest)) = text.strip_prefix('\'').and_then(hex_byte) {
        return ("'", byte.into(), rest);
    }
    let after_word = text.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    if after_word.len() == text.len() {
        let (symbol, rest) = text.split_at(text.chars().next().map_or(0, char::len_utf8));
        return (symbol, 0, rest);
    }
    let digits = after_word.strip_prefix('-').filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    let rest = digits.unwrap_or(after_word).trim_start_matches(|c: char| c.is_ascii_digit());
    let value = after_word[..after_word.len() - rest.len()].parse().unwrap_or(0);
    (&text[..text.len() - after_word.len()], value, rest.strip_prefix(' ').unwrap_or(rest))
}

fn control_letter(word: &str, value: i32) -> Option<char> {
    match word {
        "par" | "line" | "row" | "page" | "\n" => Some('\n'),
        "tab" | "cell" => Some('\t'),
        "~" => Some(' '),
        "_" | "endash" | "emdash" => Some('-'),
        "lquote" | "rquote" => Some('\''),
        "\\" | "{" | "}" => word.chars().next(),
        "'" => WINDOWS_1252.decode_without_bom_handling(&[value as u8]).0.chars().next(),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_a_reader_sees_is_kept() {
        for (saved, shown) in [
            (
                "<html><head><title>FM</title></head><pre>A &amp; B&#124;<br>C&nbsp;&lt; D & E</pre>",
                "A & B|\nC < D & E\n",
            ),
            ("<table><tr>\n<td>A</td><td><p>B</p></td></tr></table>", " A\tB\t\n"),
            ("<pre>|A <B |C> D|", "|A <B |C> D|"),
            (
                "Content-Transfer-Encoding: quoted-printable\n<b>CA=C3=\n=91ON</b>",
                "Content-Transfer-Encoding: quoted-printable\nCAÑON",
            ),
            ("{\\rtf1{\\fonttbl{\\f0 Courier;}}\\f0\\fs20 CA\\'d1ON\n |\\par\n\\u209?-1\\\n}", "CAÑON |\nÑ-1\n"),
            ("A < B", "A < B"),
        ] {
            assert_eq!(shown_text(saved), shown);
        }
    }
}
