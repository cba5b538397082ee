//! XML as a tree. Prefixes are dropped, since GIS programs often leave them undeclared.

use quick_xml::events::{BytesRef, BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

/// Far deeper than any real file, and shallow enough for the stack.
const MOST_DEPTH: usize = 200;

#[derive(Debug, Default)]
pub(crate) struct Element {
    pub(crate) name: String,
    /// Its own text, without its children's.
    pub(crate) text: String,
    pub(crate) children: Vec<Element>,
    /// The line on which it starts.
    pub(crate) line: usize,
    attributes: Vec<(String, String)>,
}

/// Why a text is not XML.
#[derive(Debug)]
pub(crate) struct Malformed {
    pub(crate) line: usize,
    pub(crate) cause: String,
}

impl Element {
    /// A nameless element that holds the whole document.
    pub(crate) fn parse(text: &str) -> Result<Self, Malformed> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        let (mut current, mut parents, mut line) = (Self::default(), Vec::new(), 1);
        loop {
            let from = reader.buffer_position() as usize;
            let malformed = move |cause: String| Malformed { line, cause };
            match reader.read_event().map_err(|cause| malformed(cause.to_string()))? {
                Event::Start(_) if parents.len() == MOST_DEPTH => {
                    return Err(malformed(format!("its elements are nested over {MOST_DEPTH} deep")));
                }
                Event::Start(start) => {
                    parents.push(std::mem::replace(&mut current, Self::opened(&start, line).map_err(malformed)?));
                }
                Event::End(_) => {
                    let child = std::mem::replace(&mut current, parents.pop().unwrap_or_default());
                    current.children.push(child);
                }
                Event::Text(text) => current.text.push_str(&text.xml10_content()),
                Event::CData(text) => current.text.push_str(&text.xml10_content()),
                Event::GeneralRef(entity) => current.text.push_str(&resolved(&entity)),
                Event::Eof if parents.is_empty() => return Ok(current),
                Event::Eof => return Err(malformed(format!("it ends inside <{}>", current.name))),
                _ => {}
            }
            let passed = text.as_bytes().get(from..reader.buffer_position() as usize).unwrap_or_default();
            line += passed.iter().filter(|byte| **byte == b'\n').count();
        }
    }

    fn opened(start: &BytesStart<'_>, line: usize) -> Result<Self, String> {
        let mut element = Self { name: start.local_name().as_ref().to_owned(), line, ..Self::default() };
        for attribute in start.attributes() {
            let attribute = attribute.map_err(|cause| cause.to_string())?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(|cause| cause.to_string())?;
            element.attributes.push((attribute.key.local_name().as_ref().to_owned(), value.into_owned()));
        }
        Ok(element)
    }

    pub(crate) fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| attribute.1.as_str())
    }

    pub(crate) fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|child| child.name == name)
    }

    /// The outermost elements of that name below this one, in the file's order.
    pub(crate) fn find(&self, name: &str) -> Vec<&Self> {
        self.children.iter().flat_map(|child| if child.name == name { vec![child] } else { child.find(name) }).collect()
    }
}

/// An entity that XML itself does not define stays as it was written.
fn resolved(entity: &BytesRef<'_>) -> String {
    let written = format!("&{};", entity.xml10_content());
    escape::unescape(&written).map_or_else(|_| written.clone(), String::from)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_entities_prefixes_and_lines_are_read() {
        let document =
            Element::parse("<a>\n<gx:b x:k='1&lt;2'>Ca&#241;on &amp; <![CDATA[<c>]]>&nbsp;</gx:b><b/></a>").unwrap();
        let found = document.find("b");
        assert_eq!((found.len(), found[0].line, found[0].attribute("k")), (2, 2, Some("1<2")));
        assert_eq!(found[0].text, "Cañon & <c>&nbsp;");
    }

    #[test]
    fn a_cut_or_bottomless_file_is_refused() {
        let cut = Element::parse("<a>\n<b>\n").unwrap_err();
        assert_eq!((cut.line, cut.cause.as_str()), (3, "it ends inside <b>"));
        assert!(Element::parse(&"<a>".repeat(100_000)).unwrap_err().cause.contains("nested"));
    }
}
