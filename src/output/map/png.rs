//! A picture of few colours, as an address that holds it.

use std::io::{self, Write};

use base64::Engine;
use flate2::write::ZlibEncoder;
use flate2::{Compression, Crc};

const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";
/// Eight bits a pixel, which index a palette; and the one compression, filtering and order that are usual.
const INDEXED: [u8; 5] = [8, 3, 0, 0, 0];
/// The byte before each row.
const UNFILTERED: u8 = 0;

/// `pixels` are places in `palette`, row by row. Each colour is red, green, blue and opacity.
pub(super) fn data_url(pixels: &[u8], columns: usize, palette: &[[u8; 4]]) -> io::Result<String> {
    let mut rows = ZlibEncoder::new(Vec::new(), Compression::default());
    for row in pixels.chunks(columns) {
        rows.write_all(&[UNFILTERED])?;
        rows.write_all(row)?;
    }
    let size = [columns, pixels.len() / columns].map(|count| (count as u32).to_be_bytes());
    let chunks: [(&[u8], Vec<u8>); 5] = [
        (b"IHDR", [size.as_flattened(), &INDEXED].concat()),
        (b"PLTE", palette.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect()),
        (b"tRNS", palette.iter().map(|&[.., opacity]| opacity).collect()),
        (b"IDAT", rows.finish()?),
        (b"IEND", Vec::new()),
    ];
    let mut file = SIGNATURE.to_vec();
    for (name, body) in chunks {
        let mut sum = Crc::new();
        sum.update(name);
        sum.update(&body);
        file.extend([&(body.len() as u32).to_be_bytes(), name, &body, &sum.sum().to_be_bytes()].concat());
    }
    Ok(format!("data:image/png;base64,{}", base64::engine::general_purpose::STANDARD.encode(file)))
}
