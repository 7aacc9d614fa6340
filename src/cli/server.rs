//! Serves the page of `watch` on the loopback address. It only reads: no request starts a program or writes a file.

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;

use hyper::body::Incoming;
use hyper::header::{HOST, HeaderValue};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::{TokioIo, TokioTimer};

use crate::diagnostic::{Diagnostic, Result};
use crate::engine::previews::test_preview;
use crate::report::html::{LiveState, Pages, run_part, test_part};
use crate::store::Hash;
use crate::work::lock;

/// A browser that asks for an update gets it at once, or else the old state after so long. The page takes a much
/// longer silence to mean that we are suspended or cut off.
const LONGEST_WAIT: Duration = Duration::from_secs(1);
/// Further ones are closed at once, so that they cannot use up our descriptors.
const MOST_CONNECTIONS: usize = 100;
const AFTER_FAILED_ACCEPT: Duration = Duration::from_millis(100);
const HEADERS: [(&str, &str); 5] = [
    ("content-type", "text/html; charset=utf-8"),
    ("cache-control", "no-store"),
    // A link in a statement must not carry the token away.
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
    ("x-frame-options", "DENY"),
];

pub struct Server {
    pub address: String,
    /// Other users of the machine can reach the port, but do not know this.
    token: String,
    title: String,
    pages: Pages,
    state: Mutex<LiveState>,
    has_changed: Condvar,
}

/// Any other name may be a web site's, pointed at this machine. The port may differ, as through an SSH tunnel.
fn is_own_host(host: &str) -> bool {
    let name =
        host.split_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost"].contains(&name)
}

impl Server {
    pub fn serve(port: u16, title: &str) -> Result<Arc<Server>> {
        let failed = |error: io::Error| {
            Diagnostic::error(format!("cannot serve the page on port {port}: {error}"))
                .help("`--port 0` picks a free one")
        };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(failed)?;
        let mut token = [0; 16];
        getrandom::fill(&mut token).map_err(|error| failed(io::Error::other(error.to_string())))?;
        let token = hex::encode(token);
        let server = Arc::new(Server {
            address: format!("http://{}/{token}/", listener.local_addr().map_err(failed)?),
            token,
            title: title.to_owned(),
            pages: Pages::new()?,
            state: Mutex::default(),
            has_changed: Condvar::new(),
        });
        server.clone().listen(listener).map_err(failed)?;
        Ok(server)
    }

    pub fn change(&self, change: impl FnOnce(&mut LiveState)) {
        change(&mut lock(&self.state));
        self.has_changed.notify_all();
    }

    fn listen(self: Arc<Server>, listener: TcpListener) -> io::Result<()> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        listener.set_nonblocking(true)?;
        let listener = runtime.block_on(async { tokio::net::TcpListener::from_std(listener) })?;
        let accept = async move {
            let connections = Arc::new(());
            loop {
                match listener.accept().await {
                    Ok(_) if Arc::strong_count(&connections) > MOST_CONNECTIONS => {}
                    Ok((stream, _)) => _ = tokio::spawn(self.clone().converse(stream, connections.clone())),
                    Err(_) => tokio::time::sleep(AFTER_FAILED_ACCEPT).await,
                }
            }
        };
        std::thread::Builder::new().spawn(move || runtime.block_on(accept)).map(drop)
    }

    async fn converse(self: Arc<Server>, stream: tokio::net::TcpStream, _counted: Arc<()>) {
        let service = service_fn(|request| {
            let server = self.clone();
            let responding = tokio::task::spawn_blocking(move || server.respond(&request));
            let failure = |_| response(StatusCode::INTERNAL_SERVER_ERROR, String::new());
            async move { Ok::<_, Infallible>(responding.await.unwrap_or_else(failure)) }
        });
        // A browser that goes away is no fault.
        let _ = http1::Builder::new()
            .timer(TokioTimer::new())
            .serve_connection(TokioIo::new(stream), service)
            .await;
    }

    fn respond(&self, request: &Request<Incoming>) -> Response<String> {
        let refuse = |status: StatusCode, why: &str| response(status, format!("{why}\n"));
        if !request.headers().get(HOST).and_then(|host| host.to_str().ok()).is_some_and(is_own_host) {
            return refuse(StatusCode::FORBIDDEN, "This page is served only as 127.0.0.1 or localhost.");
        }
        let (token, path) = request.uri().path().trim_start_matches('/').split_once('/').unwrap_or_default();
        // Comparing hashes takes no longer for a guess that is nearly right.
        if Hash::of(token.as_bytes()) != Hash::of(self.token.as_bytes()) {
            return refuse(
                StatusCode::FORBIDDEN,
                "Use the whole address that olympack printed, with its last slash.",
            );
        }
        if ![Method::GET, Method::HEAD].contains(request.method()) {
            return refuse(StatusCode::METHOD_NOT_ALLOWED, "This page only reads.");
        }
        match self.part(path) {
            Some(Ok(body)) => response(StatusCode::OK, body),
            Some(Err(_)) => refuse(StatusCode::INTERNAL_SERVER_ERROR, "This part could not be made."),
            None => refuse(StatusCode::NOT_FOUND, "There is nothing here."),
        }
    }

    /// A path is a name and numbers; none of it ever names a file.
    fn part(&self, path: &str) -> Option<Result<String>> {
        let mut words = path.split('/');
        let (name, pages) = (words.next()?, &self.pages);
        let numbers: Vec<usize> = words.map(|word| word.parse().ok()).collect::<Option<_>>()?;
        let is_old = |state: &mut LiveState| name == "state" && numbers == [state.version as usize];
        let waited = self.has_changed.wait_timeout_while(lock(&self.state), LONGEST_WAIT, is_old);
        let state = waited.unwrap_or_else(PoisonError::into_inner).0.clone();
        match (name, &numbers[..]) {
            ("", []) => Some(LiveState::frame(pages, &self.title)),
            ("state", [] | [_]) => Some(state.state(pages)),
            ("audit", []) => Some(state.audit(pages)),
            ("statements", []) => Some(state.statements(pages)),
            ("run", &[task, solution, test]) => Some(run_part(pages, &state.report(task)?, solution, test)),
            ("test", &[task, test]) => {
                let report = state.report(task)?;
                Some(test_part(pages, &report, test, &test_preview(report.package, report.audit, test)?))
            }
            _ => None,
        }
    }
}

fn response(status: StatusCode, body: String) -> Response<String> {
    let mut response = Response::new(body);
    *response.status_mut() = status;
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}
