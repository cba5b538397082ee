//! The one-degree tiles in which terrain is published.

use std::fmt;
use std::str::FromStr;

use crate::error::quoted;
use crate::geodesy::Position;

/// A tile, by its south-west corner.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tile {
    pub(crate) south: i32,
    pub(crate) west: i32,
}

fn name(latitude: i32, longitude: i32) -> String {
    let (north, east) = (if latitude < 0 { 'S' } else { 'N' }, if longitude < 0 { 'W' } else { 'E' });
    format!("{north}{:02}{east}{:03}", latitude.abs(), longitude.abs())
}

impl Tile {
    pub(crate) fn at(position: Position) -> Self {
        Self {
            south: position.latitude.floor() as i32,
            west: (position.longitude.floor() as i32 + 180).rem_euclid(360) - 180,
        }
    }

    /// The USGS names a tile by its north-west corner.
    pub(crate) fn usgs_name(self) -> String {
        name(self.south + 1, self.west).to_lowercase()
    }
}

impl fmt::Display for Tile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&name(self.south, self.west))
    }
}

impl FromStr for Tile {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let upper = text.to_ascii_uppercase();
        let degrees = |at: usize, digits: usize, negative: &str| {
            let value: i32 = upper.get(at + 1..=at + digits)?.parse().ok()?;
            Some(if upper.get(at..=at)? == negative { -value } else { value })
        };
        let tile = degrees(0, 2, "S").zip(degrees(3, 3, "W")).map(|(south, west)| Self { south, west });
        tile.filter(|tile| {
            tile.to_string() == upper && (-90..90).contains(&tile.south) && (-180..180).contains(&tile.west)
        })
        .ok_or_else(|| format!("{} is not a tile. Name its south-west corner, like N40W077", quoted(text)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_publishers_name_different_corners() {
        let tile = Tile::at(Position::wrapped(39.5, -105.5));
        assert_eq!((tile.to_string().as_str(), tile.usgs_name().as_str()), ("N39W106", "n40w106"));
        assert_eq!("s15w171".parse(), Ok(Tile::at(Position::wrapped(-14.3, -170.7))));
        assert!("X39W106".parse::<Tile>().is_err());
    }
}
