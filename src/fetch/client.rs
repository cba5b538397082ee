//! A run's downloads: when to try again, and when to stop waiting for a server.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, mpsc};
use std::time::Duration;

use indicatif::ProgressBar;
use sha2::{Digest, Sha256};
use ureq::Agent;

use super::download::{self, Download, Failure};
use super::network;
use super::servers::{Address, Base, Server};
use crate::cache::Cache;
use crate::error::Result;

/// Unless the user says otherwise: how long a server may be silent, and how many times it is tried again.
pub(crate) const TIMEOUT_SECONDS: u32 = 180;
pub(crate) const RETRIES: u32 = 3;
/// How soon a cancellation is noticed.
const CANCEL_POLL: Duration = Duration::from_millis(50);
const FIRST_WAIT: Duration = Duration::from_millis(500);
const LONGEST_WAIT: Duration = Duration::from_secs(60);
/// Enough to pass the longest wait, and too few to overflow.
const MOST_DOUBLINGS: u32 = 10;
/// A partial file is named by this much of its address's hash.
const NAME_BYTES: usize = 8;

pub(crate) struct Settings {
    pub(crate) bases: Vec<Base>,
    /// The longest that a server may stay silent.
    pub(crate) timeout: Duration,
    pub(crate) retries: u32,
    /// Whether new data replaces earlier data that looks better.
    pub(crate) force: bool,
}

pub(crate) struct Client<'a> {
    pub(crate) cache: &'a Cache,
    pub(super) settings: Settings,
    /// Made for the first download, since files saved by hand need none.
    agent: OnceCell<Agent>,
    /// How each server's last download failed, if it used up its tries.
    ailing: RefCell<HashMap<Server, Failure>>,
    progress: ProgressBar,
    cancelled: Arc<AtomicBool>,
    /// Tells the user what is going on.
    pub(super) say: &'a dyn Fn(&str),
}

impl<'a> Client<'a> {
    pub(crate) fn new(cache: &'a Cache, settings: Settings, progress: ProgressBar, say: &'a dyn Fn(&str)) -> Self {
        Self {
            cache,
            settings,
            agent: OnceCell::new(),
            ailing: RefCell::default(),
            progress,
            cancelled: Arc::default(),
            say,
        }
    }

    /// The same client, whose downloads fail as soon as the flag is set. What they had received can be resumed.
    pub(crate) fn until(self, cancelled: Arc<AtomicBool>) -> Self {
        Self { cancelled, ..self }
    }

    /// A try is made on a thread of its own, so that a cancellation need not wait for a silent server.
    fn attempt(&self, agent: &Agent, url: &str, path: PathBuf) -> Result<Download, Failure> {
        download::go_on(&self.cancelled)?;
        let (agent, url, progress, cancelled) =
            (agent.clone(), url.to_owned(), self.progress.clone(), self.cancelled.clone());
        let (sender, outcome) = mpsc::channel();
        std::thread::spawn(move || sender.send(download::attempt(&agent, &url, &path, &progress, &cancelled)));
        loop {
            match outcome.recv_timeout(CANCEL_POLL) {
                Ok(outcome) => return outcome,
                Err(mpsc::RecvTimeoutError::Timeout) => download::go_on(&self.cancelled)?,
                Err(_) => {
                    return Err(Failure::Lasting("fmcontour failed during the download. Please report it".to_owned()));
                }
            }
        }
    }

    pub(super) fn address(&self, server: Server, path: &str) -> Address {
        server.address(&self.settings.bases, path)
    }

    /// Downloads a file, and gives what `read` makes of it.
    pub(super) fn read<T>(&self, address: &Address, read: impl FnOnce(&Path) -> Result<T>) -> Result<T, Failure> {
        read(&self.download(address)?.path).map_err(|error| Failure::rejected(&error))
    }

    /// A server that is down must not cost every tile its full wait. So after one that used up its tries, a
    /// download gets one try, or none if the server could not be reached at all.
    pub(super) fn download(&self, address: &Address) -> Result<Download, Failure> {
        let retries = match self.ailing.borrow().get(&address.server) {
            Some(failure @ Failure::Unreachable(_)) => return Err(failure.clone()),
            Some(_) => 0,
            None => self.settings.retries,
        };
        let outcome = self.with_retries(&address.url, retries);
        match &outcome {
            Ok(_) => _ = self.ailing.borrow_mut().remove(&address.server),
            Err(failure @ (Failure::Passing(_) | Failure::Unreachable(_))) => {
                self.ailing.borrow_mut().insert(address.server, failure.clone());
            }
            Err(_) => {}
        }
        outcome
    }

    fn with_retries(&self, url: &str, retries: u32) -> Result<Download, Failure> {
        let warn = |text: String| (self.say)(&format!("warning: {text}"));
        let agent = self.agent.get_or_init(|| network::agent(self.settings.timeout, warn));
        let hash: String = Sha256::digest(url).iter().take(NAME_BYTES).map(|byte| format!("{byte:02x}")).collect();
        let name = url.split('?').next().and_then(|path| path.rsplit('/').next()).unwrap_or_default();
        let mut failures = 0;
        loop {
            self.progress.reset();
            self.progress.unset_length();
            self.progress.set_message(name.to_owned());
            let outcome = self.attempt(agent, url, self.cache.partial().join(&hash));
            self.progress.finish_and_clear();
            match outcome {
                Err(Failure::Passing(why) | Failure::Unreachable(why)) if failures < retries => {
                    let wait = (FIRST_WAIT * (1 << failures.min(MOST_DOUBLINGS))).min(LONGEST_WAIT);
                    (self.say)(&format!("{name}: {why}. Trying again in {:.1} s.", wait.as_secs_f64()));
                    std::thread::sleep(wait);
                    failures += 1;
                }
                outcome => return outcome,
            }
        }
    }
}
