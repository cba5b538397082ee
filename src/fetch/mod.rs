//! Downloads, and the cache that keeps them. Nothing else in the crate reaches another computer.
//!
//! Each download is read through by the program's own reader before it replaces anything, and one that
//! fails stops no other.

pub(crate) mod am;
pub(crate) mod blocks;
mod client;
mod download;
mod holdings;
mod lists;
mod network;
pub(crate) mod patterns;
pub(crate) mod places;
pub(crate) mod population;
mod servers;
pub(crate) mod stations;
pub(crate) mod status;
mod store;
mod summary;
pub(crate) mod terrain;
mod tiles;
pub(crate) mod towers;

pub(crate) use client::{Client, RETRIES, Settings, TIMEOUT_SECONDS};
pub(crate) use servers::{Base, Server};
pub(crate) use summary::Summary;
pub(crate) use tiles::Purpose;
