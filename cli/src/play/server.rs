//! The page's files, and the one address to which it posts.

use std::cell::RefCell;
use std::net::TcpListener;
use std::process::ExitCode;
use std::rc::Rc;

use anyhow::Result;
use http_body_util::{BodyExt, Full, Limited};
use hyper::body::{Bytes, Incoming};
use hyper::header::{CACHE_CONTROL, CONTENT_SECURITY_POLICY, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use tokio::task::{LocalSet, spawn_local};

use super::guard;
use super::session::Session;

const HTML: &str = "text/html; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
const JSON: &str = "application/json";

/// Each file's path, type and text.
const FILES: &[(&str, &str, &str)] = &[
    ("/", HTML, include_str!("page/index.html")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/nodes.js", SCRIPT, include_str!("page/nodes.js")),
    ("/panel.js", SCRIPT, include_str!("page/panel.js")),
    ("/picture.js", SCRIPT, include_str!("page/picture.js")),
];

const POLICY: &str = "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'";
const LONGEST_BODY: usize = 64 << 10;

type Refusal = (StatusCode, String);

/// Returns only if it cannot go on.
pub fn serve(listener: TcpListener, session: Session) -> Result<ExitCode> {
    let session = Rc::new(RefCell::new(session));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    listener.set_nonblocking(true)?;
    LocalSet::new().block_on(&runtime, async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        loop {
            let (stream, _) = listener.accept().await?;
            // A connection that fails here fails again below, which concerns only its client.
            let _ = stream.set_nodelay(true);
            let session = session.clone();
            let service = service_fn(move |request| respond(request, session.clone()));
            spawn_local(http1::Builder::new().serve_connection(TokioIo::new(stream), service));
        }
    })
}

async fn respond(
    request: Request<Incoming>,
    session: Rc<RefCell<Session>>,
) -> hyper::http::Result<Response<Full<Bytes>>> {
    let (status, kind, body) = match answer(request, &session).await {
        Ok((kind, body)) => (StatusCode::OK, kind, body),
        Err((status, reason)) => (status, "text/plain; charset=utf-8", reason),
    };
    Response::builder()
        .status(status)
        .header(CONTENT_TYPE, kind)
        .header(CONTENT_SECURITY_POLICY, POLICY)
        .header(X_CONTENT_TYPE_OPTIONS, "nosniff")
        .header(CACHE_CONTROL, "no-store")
        .body(body.into())
}

async fn answer(
    request: Request<Incoming>,
    session: &RefCell<Session>,
) -> Result<(&'static str, String), Refusal> {
    guard::admit(request.headers()).map_err(|reason| (StatusCode::FORBIDDEN, reason.into()))?;
    let file = FILES.iter().find(|(path, ..)| *path == request.uri().path());
    if let (&Method::GET, Some(&(_, kind, text))) = (request.method(), file) {
        return Ok((kind, text.into()));
    }
    if (request.method(), request.uri().path()) != (&Method::POST, "/scene") {
        return Err((StatusCode::NOT_FOUND, "there is no such page".into()));
    }
    // A form cannot send this type, and a foreign script has to ask first.
    if request.headers().get(CONTENT_TYPE).is_none_or(|kind| kind != JSON) {
        return Err((StatusCode::UNSUPPORTED_MEDIA_TYPE, format!("the body must be {JSON}")));
    }
    let unreadable = |error: &dyn std::fmt::Display| (StatusCode::BAD_REQUEST, error.to_string());
    let body = Limited::new(request.into_body(), LONGEST_BODY).collect().await;
    let body = body.map_err(|error| unreadable(&error))?.to_bytes();
    let turn = serde_json::from_slice(&body).map_err(|error| unreadable(&error))?;
    let scene = session.borrow_mut().take_turn(turn);
    serde_json::to_string(&scene)
        .map(|text| (JSON, text))
        .map_err(|error| (StatusCode::INTERNAL_SERVER_ERROR, error.to_string()))
}
