//! A stand-in for the publishers' servers, on loopback.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

use rustls::{ServerConfig, ServerConnection, StreamOwned};

#[derive(Clone)]
pub enum Reply {
    /// With an ETag, and honouring a Range.
    Whole(Vec<u8>),
    Status(u16),
    /// Half the body, and then the connection closes.
    Cut(Vec<u8>),
    /// Half the body, and then silence until the client goes.
    Stalled(Vec<u8>),
}

#[derive(Default)]
struct State {
    /// For each part of a path, its replies in turn. The last one repeats.
    routes: Vec<(String, Vec<Reply>)>,
    requests: Vec<String>,
}

pub struct Server {
    pub url: String,
    state: Arc<Mutex<State>>,
}

impl Server {
    /// Anything without a route is 404. It serves until the tests end.
    pub fn start() -> Self {
        Self::start_with(None)
    }

    pub fn start_with(tls: Option<ServerConfig>) -> Self {
        let (listener, tls) = (TcpListener::bind("127.0.0.1:0").unwrap(), tls.map(Arc::new));
        let scheme = if tls.is_some() { "https" } else { "http" };
        let server = Self { url: format!("{scheme}://{}", listener.local_addr().unwrap()), state: Arc::default() };
        let state = server.state.clone();
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                stream.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
                let (state, tls) = (state.clone(), tls.clone());
                std::thread::spawn(move || match tls {
                    Some(tls) => answer(StreamOwned::new(ServerConnection::new(tls).unwrap(), stream), &state),
                    None => answer(stream, &state),
                });
            }
        });
        server
    }

    pub fn route(&self, part_of_path: &str, replies: &[Reply]) -> &Self {
        self.state.lock().unwrap().routes.insert(0, (part_of_path.to_owned(), replies.to_vec()));
        self
    }

    /// The heads of the requests since the last call, in lower case.
    pub fn requests(&self) -> Vec<String> {
        std::mem::take(&mut self.state.lock().unwrap().requests)
    }
}

fn answer(mut stream: impl Read + Write, state: &Mutex<State>) -> std::io::Result<()> {
    let head: Vec<String> =
        BufReader::new(&mut stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty()).collect();
    let reply = {
        let mut state = state.lock().unwrap();
        state.requests.push(head.join("\n").to_lowercase());
        let route = state.routes.iter_mut().find(|route| head.first().is_some_and(|line| line.contains(&route.0)));
        route.map_or(Reply::Status(404), |route| if route.1.len() > 1 { route.1.remove(0) } else { route.1[0].clone() })
    };
    let (Reply::Whole(body) | Reply::Cut(body) | Reply::Stalled(body)) = &reply else {
        let Reply::Status(status) = reply else { return Ok(()) };
        return write!(stream, "HTTP/1.1 {status} No\r\nContent-Length: 0\r\nConnection: close\r\n\r\n");
    };
    let tag = format!("\"{}\"", body.len());
    let header = |name: &str| head.iter().find_map(|line| line.to_lowercase().strip_prefix(name).map(str::to_owned));
    let from = header("range: bytes=")
        .filter(|_| header("if-range: ").as_ref() == Some(&tag))
        .map_or(0, |range| range.trim_end_matches('-').parse().unwrap());
    let status = if from > 0 {
        format!("206 Part\r\nContent-Range: bytes {from}-{}/{}", body.len() - 1, body.len())
    } else {
        "200 OK".to_owned()
    };
    write!(
        stream,
        "HTTP/1.1 {status}\r\nETag: {tag}\r\nContent-Length: {}\r\nConnection: close\r\n\r\n",
        body.len() - from
    )?;
    stream.write_all(
        &body[from..if matches!(reply, Reply::Whole(_)) { body.len() } else { (body.len() / 2).max(from) }],
    )?;
    if matches!(reply, Reply::Stalled(_)) {
        _ = stream.read(&mut [0])?;
    }
    Ok(())
}
