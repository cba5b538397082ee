//! The least `.xlsx` that can be read. A crate for this would add much to a cold `cargo test`.

use crate::support::zip_of;

const SCHEMAS: &str = "http://schemas.openxmlformats.org";

/// A sheet for each table of comma-separated text, with its first cell at the given place, such as `B3`.
pub fn xlsx_of(sheets: &[(&str, &str)]) -> Vec<u8> {
    let each = |part: &dyn Fn(usize) -> String| (1..=sheets.len()).map(part).collect::<String>();
    let office = format!("{SCHEMAS}/officeDocument/2006/relationships");
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{office}/{kind}" Target="{target}"/>"#)
    };
    let links =
        |list: String| format!(r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{list}</Relationships>"#);
    let listed = each(&|n| format!(r#"<sheet name="Sheet{n}" sheetId="{n}" r:id="r{n}"/>"#));
    let mut files = vec![
        ("[Content_Types].xml".to_owned(), format!(r#"<Types xmlns="{SCHEMAS}/package/2006/content-types"/>"#)),
        ("_rels/.rels".to_owned(), links(link(1, "officeDocument", "xl/workbook.xml"))),
        ("xl/workbook.xml".to_owned(), format!(r#"<workbook xmlns:r="{office}"><sheets>{listed}</sheets></workbook>"#)),
        (
            "xl/_rels/workbook.xml.rels".to_owned(),
            links(each(&|n| link(n, "worksheet", &format!("worksheets/sheet{n}.xml")))),
        ),
    ];
    for (n, (corner, table)) in (1..).zip(sheets) {
        files.push((format!("xl/worksheets/sheet{n}.xml"), sheet(corner, table)));
    }
    zip_of(&files.iter().map(|(name, xml)| (name.as_str(), xml.as_bytes())).collect::<Vec<_>>())
}

fn sheet(corner: &str, table: &str) -> String {
    let (first_column, first_row) = (corner.as_bytes()[0], corner[1..].parse::<usize>().unwrap());
    let mut rows = String::new();
    for (row, line) in (first_row..).zip(table.lines()) {
        let cell = |(column, text): (u8, &str)| {
            let place = format!("{}{row}", char::from(column));
            match text.parse::<f64>() {
                Ok(number) => format!(r#"<c r="{place}"><v>{number}</v></c>"#),
                Err(_) => format!(r#"<c r="{place}" t="inlineStr"><is><t>{text}</t></is></c>"#),
            }
        };
        rows +=
            &format!(r#"<row r="{row}">{}</row>"#, (first_column..).zip(line.split(',')).map(cell).collect::<String>());
    }
    format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")
}
