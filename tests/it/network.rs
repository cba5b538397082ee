//! `fetch` behind an employer's proxy and certificate, both on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, SignatureScheme};

use crate::server::Reply::Whole;
use crate::server::Server;
use crate::support::*;

/// One value of DER, under 256 bytes long.
fn der(tag: u8, parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    let long_form: &[u8] = if body.len() < 0x80 { &[] } else { &[0x81] };
    [&[tag], long_form, &[u8::try_from(body.len()).unwrap()], &body].concat()
}

/// A server's settings, and in PEM the self-signed certificate for 127.0.0.1 that it shows: RFC 5280 and RFC 8410.
fn identity(seed: u8) -> (ServerConfig, String) {
    let sequence = |parts: &[&[u8]]| der(0x30, parts);
    let oid = |arcs: &[u8]| der(0x06, &[arcs]);
    let ed25519 = sequence(&[&oid(&[43, 101, 112])]);
    let key = PrivatePkcs8KeyDer::from(sequence(&[&der(2, &[&[0]]), &ed25519, &der(4, &[&der(4, &[&[seed; 32]])])]));
    #[allow(deprecated, reason = "as in the program")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let signing = provider.key_provider.load_private_key(key.clone_key().into()).unwrap();

    let name = sequence(&[&der(0x31, &[&sequence(&[&oid(&[85, 4, 3]), &der(0x0c, &[b"test"])])])]);
    let validity = sequence(&[&der(0x17, &[b"200101000000Z"]), &der(0x18, &[b"99991231235959Z"])]);
    let address = sequence(&[&oid(&[85, 29, 17]), &der(4, &[&sequence(&[&der(0x87, &[&[127, 0, 0, 1]])])])]);
    let (version, serial) = (der(0xa0, &[&der(2, &[&[2]])]), der(2, &[&[1]]));
    let (public, extensions) = (signing.public_key().unwrap(), der(0xa3, &[&sequence(&[&address])]));
    let signed = sequence(&[&version, &serial, &ed25519, &name, &validity, &name, &public, &extensions]);
    let signature = signing.choose_scheme(&[SignatureScheme::ED25519]).unwrap().sign(&signed).unwrap();
    let certificate = sequence(&[&signed, &ed25519, &der(3, &[&[0], &signature])]);

    let pem =
        format!("-----BEGIN CERTIFICATE-----\n{}\n-----END CERTIFICATE-----\n", BASE64_STANDARD.encode(&certificate));
    let config = ServerConfig::builder_with_provider(provider).with_safe_default_protocol_versions().unwrap();
    (config.with_no_client_auth().with_single_cert(vec![certificate.into()], key.into()).unwrap(), pem)
}

/// A desk with the server's certificate in `ours.pem`.
fn serving() -> (Desk, Server) {
    let (desk, (config, pem)) = (Desk::new(), identity(1));
    let server = Server::start_with(Some(config));
    server.route("CenPop2020", &[Whole("POPULATION,LATITUDE,LONGITUDE\n1200,38.5,-99.6\n".into())]);
    desk.write("ours.pem", pem);
    (desk, server)
}

/// The exit status and the messages of a fetch with these variables set.
fn fetch(desk: &Desk, server: &Server, variables: &[(&str, &str)]) -> (i32, String) {
    let mut command = desk.command(&format!("fetch population --retries 0 --base-url {}", server.url));
    let output = command.envs(variables.iter().copied()).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stderr).unwrap())
}

#[test]
fn a_certificate_is_trusted_only_once_it_is_named() {
    let (desk, server) = serving();
    desk.write("another.pem", identity(2).1).write("roots/ours.pem", desk.read("ours.pem"));
    for variables in [&[][..], &[("SSL_CERT_FILE", "another.pem")]] {
        let (code, said) = fetch(&desk, &server, variables);
        assert!(code == 2 && said.contains("not trusted") && said.contains("--from FILE"), "{said}");
    }
    assert!(fetch(&desk, &server, &[("SSL_CERT_FILE", "absent.pem")]).1.contains("SSL_CERT_FILE names absent.pem"));
    assert!(!desk.path("cache/population.csv.gz").exists());
    for variable in [("SSL_CERT_FILE", "ours.pem"), ("SSL_CERT_DIR", "roots")] {
        let (code, said) = fetch(&desk, &server, &[variable]);
        assert!(code == 0 && said.contains("1,200 people"), "{said}");
    }
}

/// A proxy that wants the user `ann` with the password `secret`, and leads only to this server. It gives
/// its address, and the first line of each request that it passed on.
fn proxy_to(server: &Server) -> (String, Arc<Mutex<Vec<String>>>) {
    let (listener, passed) = (TcpListener::bind("127.0.0.1:0").unwrap(), Arc::new(Mutex::new(Vec::new())));
    let (address, log) = (listener.local_addr().unwrap().to_string(), passed.clone());
    let target = server.url.trim_start_matches("https://").to_owned();
    std::thread::spawn(move || {
        for mut near in listener.incoming().flatten() {
            let head =
                Vec::from_iter(BufReader::new(&near).lines().map_while(Result::ok).take_while(|line| !line.is_empty()));
            if !head.iter().any(|line| line.ends_with(&BASE64_STANDARD.encode("ann:secret"))) {
                _ = near.write_all(b"HTTP/1.1 407 Who\r\n\r\n");
                continue;
            }
            log.lock().unwrap().push(head[0].clone());
            let far = TcpStream::connect(&target).unwrap();
            near.write_all(b"HTTP/1.1 200 OK\r\n\r\n").unwrap();
            for (mut from, mut to) in [(near.try_clone().unwrap(), far.try_clone().unwrap()), (far, near)] {
                std::thread::spawn(move || {
                    std::io::copy(&mut from, &mut to).and_then(|_| to.shutdown(Shutdown::Write))
                });
            }
        }
    });
    (address, passed)
}

#[test]
fn a_proxy_is_used_and_its_refusal_is_explained() {
    let (desk, server) = serving();
    let (proxy, passed) = proxy_to(&server);
    let through = |address: &str, exempt: &str| {
        fetch(&desk, &server, &[("SSL_CERT_FILE", "ours.pem"), ("HTTPS_PROXY", address), ("NO_PROXY", exempt)])
    };
    let (code, said) = through(&format!("http://ann:mistaken@{proxy}"), "");
    assert!(code == 2 && said.contains(&format!("proxy {proxy}")) && said.contains("USER:PASSWORD"), "{said}");
    assert!(!said.contains("mistaken"));

    let address = format!("http://ann:secret@{proxy}");
    assert_eq!(through(&address, "127.0.0.1").0, 0);
    assert!(through("ftp://127.0.0.1:1", "").1.contains("HTTPS_PROXY is not a proxy's address"));
    assert!(passed.lock().unwrap().is_empty());
    assert_eq!(through(&address, "").0, 0);
    assert_eq!(*passed.lock().unwrap(), [format!("CONNECT {} HTTP/1.1", server.url.trim_start_matches("https://"))]);
}
