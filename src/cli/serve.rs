//! `fmcontour serve`.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::net::TcpListener;
use std::process::{Command, Stdio};

use clap::Args;

use super::console::{self, say};
use super::data::Data;
use super::values;
use crate::cache::argument;
use crate::error::{Error, Result};
use crate::fetch::Base;
use crate::output::map::backdrop::TILE_SERVER;
use crate::server::{Settings, Workbench};

/// The same from run to run, so that bookmarks work. It is the top of the FM band and its bottom.
const USUAL_PORT: u16 = 10888;
/// The flags that `check` must not be given, as it lacks them or the page decides them; and whether each takes a value.
const OWN_FLAGS: [(&str, bool); 6] = [
    ("--port", true),
    ("--no-open", false),
    ("--base-url", true),
    ("--map-tiles", true),
    ("--sample", false),
    ("--strict", false),
];

#[derive(Args)]
#[command(after_help = "It listens on this computer alone, until you stop it with Ctrl+C.")]
pub(super) struct Serve {
    /// The port, or 0 for any that is free [default: 10888, or else any]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Do not open the browser
    #[arg(long)]
    no_open: bool,
    /// Another address for the servers that the page fetches from, as for fetch; may repeat
    #[arg(long, value_name = "[NAME=]URL", env = "FMCONTOUR_BASE_URL", hide_env_values = true, value_delimiter = ',', value_parser = values::base_url)]
    base_url: Vec<Base>,
    /// Another address for the server of the USGS's topographic and aerial tiles
    #[arg(long, value_name = "URL", default_value = TILE_SERVER)]
    map_tiles: String,
    #[command(flatten)]
    data: Data,
}

impl Serve {
    pub(super) fn run(self) -> Result<()> {
        let (listener, data) = (self.listen()?, self.data);
        let settings = Settings {
            sample: data.sample,
            data_flags: data_flags(std::env::args_os().skip(1)),
            nad27: data.is_nad27(),
            stations: data.stations.clone(),
            cache: data.fetched_cache()?,
            bases: self.base_url,
            tile_server: self.map_tiles.trim_end_matches('/').to_owned(),
            load: Box::new(move |sample| data.lasting_study(sample)),
        };
        let workbench = Workbench::new(listener, settings)?;
        console::print(|out| writeln!(out, "{}", workbench.url()))?;
        say("The workbench is at that address. Press Ctrl+C to stop it.");
        if !self.no_open {
            open_browser(&workbench.url());
        }
        workbench.run()
    }

    fn listen(&self) -> Result<TcpListener> {
        let port = self.port.unwrap_or(USUAL_PORT);
        let listener = match Workbench::listen(port) {
            Err(cause) if self.port.is_none() && cause.kind() == ErrorKind::AddrInUse => Workbench::listen(0),
            listener => listener,
        };
        listener.map_err(|cause| {
            Error::Invalid(format!("port {port} cannot be used: {cause}. Give another --port, or 0 for any"))
        })
    }
}

/// The program's arguments, less the command and [`OWN_FLAGS`].
fn data_flags(mut arguments: impl Iterator<Item = OsString>) -> Vec<String> {
    let (mut kept, mut is_past_command) = (Vec::new(), false);
    while let Some(word) = arguments.next() {
        let text = word.to_string_lossy();
        match OWN_FLAGS.iter().find(|(flag, _)| text.split('=').next() == Some(flag)) {
            Some((flag, true)) if text == *flag => _ = arguments.next(),
            Some(_) => {}
            None if text == "serve" && !is_past_command => is_past_command = true,
            None => kept.push(argument(word.as_ref())),
        }
    }
    kept
}

/// The address has been printed, so a machine without a browser loses nothing.
fn open_browser(url: &str) {
    let (program, before): (&str, &[&str]) = match std::env::consts::OS {
        "windows" => ("rundll32", &["url.dll,FileProtocolHandler"]),
        "macos" => ("open", &[]),
        _ => ("xdg-open", &[]),
    };
    let mut command = Command::new(program);
    command.args(before).arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    std::thread::spawn(move || {
        if !command.status().is_ok_and(|status| status.success()) {
            say("No browser could be opened. Open the address yourself.");
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_flags_of_the_data_are_passed_on() {
        let typed =
            ["serve", "--port", "0", "my stations.txt", "--base-url=http://a", "--sample", "--terrain", "serve"];
        assert_eq!(data_flags(typed.into_iter().map(OsString::from)), ["\"my stations.txt\"", "--terrain", "serve"]);
    }
}
