//! The publishers' servers, and the addresses that may stand in for them.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Server {
    Fcc,
    Lms,
    Usgs,
    Tiles,
    Census,
    Uls,
}

/// An address that replaces one server's, or with `None` every server's.
pub(crate) type Base = (Option<Server>, String);

impl Server {
    /// Each one's name for `--base-url`, and its address.
    pub(crate) const ALL: [(Self, &str, &str); 6] = [
        (Self::Fcc, "fcc", "https://transition.fcc.gov"),
        (Self::Lms, "lms", "https://enterpriseefiling.fcc.gov"),
        (Self::Usgs, "usgs", "https://prd-tnm.s3.amazonaws.com"),
        (Self::Tiles, "tiles", "https://s3.amazonaws.com"),
        (Self::Census, "census", "https://www2.census.gov"),
        (Self::Uls, "uls", "https://data.fcc.gov"),
    ];

    /// The last of `bases` that applies wins.
    pub(super) fn address(self, bases: &[Base], path: &str) -> Address {
        let given = bases.iter().rev().find(|base| base.0.is_none_or(|which| which == self));
        let base = given.map_or(Self::ALL[self as usize].2, |base| base.1.trim_end_matches('/'));
        Address { server: self, url: format!("{base}{path}") }
    }
}

/// A file on a server.
pub(super) struct Address {
    pub(super) server: Server,
    pub(super) url: String,
}
