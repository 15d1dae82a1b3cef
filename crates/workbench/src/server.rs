//! HTTP, and who is answered.
//!
//! Any web page that the user visits can send requests to this port. So a request must name this host, which stops
//! DNS rebinding; come from this origin, if it has one; and know the secret in the address.

use std::{
    io,
    net::{SocketAddr, TcpListener},
    sync::Arc,
};

use axum::{
    Router,
    body::Bytes,
    extract::{DefaultBodyLimit, Path, Request, State},
    http::{HeaderValue, StatusCode, header},
    middleware::{self, Next},
    response::{IntoResponse, Response},
    routing::{get, post},
};
use serde::de::DeserializeOwned;
use subtle::ConstantTimeEq;

use crate::{notice::Notice, worker::Workbench};

type Shared = State<Arc<Workbench>>;
type Answer = Result<Response, (StatusCode, String)>;

const MAX_UPLOAD_MEBIBYTES: usize = 32;
const HEADERS: [(header::HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'; base-uri 'none'",
    ),
    (header::REFERRER_POLICY, "no-referrer"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::CACHE_CONTROL, "no-store"),
];

macro_rules! page {
    ($($file:literal),*) => { &[$(($file, include_str!(concat!("../page/", $file)))),*] };
}

const PAGE: &[(&str, &str)] = page!(
    "index.html",
    "style.css",
    "api.js",
    "app.js",
    "cards.js",
    "cells.js",
    "constraints.js",
    "controls.js",
    "dom.js",
    "evolve.js",
    "export.js",
    "keys.js",
    "layout.js",
    "level.js",
    "notices.js",
    "overlays.js",
    "picker.js",
    "sample.js",
    "scene.js",
    "seeds.js",
    "settings.js",
    "sprites.js",
    "start.js",
    "store.js",
    "tiles.js",
    "tools.js",
    "viewport.js",
    "world.js"
);

pub(crate) struct Site {
    host: String,
    secret: String,
}

impl Site {
    pub(crate) fn new(socket: SocketAddr) -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self {
            host: socket.to_string(),
            secret: format!("{:032x}", u128::from_le_bytes(bytes)),
        })
    }

    pub(crate) fn address(&self) -> String {
        format!("http://{}/{}/", self.host, self.secret)
    }

    fn admits(&self, request: &Request) -> bool {
        let headers = request.headers();
        let secret = request.uri().path().split('/').nth(1).unwrap_or_default();
        headers.get(header::HOST).is_some_and(|host| *host == self.host)
            && headers
                .get(header::ORIGIN)
                .is_none_or(|origin| *origin == format!("http://{}", self.host))
            && bool::from(secret.as_bytes().ct_eq(self.secret.as_bytes()))
    }
}

pub(crate) fn serve(
    listener: TcpListener,
    site: Site,
    workbench: Arc<Workbench>,
) -> io::Result<()> {
    let router = Router::new()
        .route("/{secret}/", get(async || file("index.html")))
        .route("/{secret}/{name}", get(async |Path((_, name)): Path<(String, String)>| file(&name)))
        .route("/{secret}/picture/{id}", get(picture))
        .route("/{secret}/api/act", post(act))
        .route("/{secret}/api/ask", post(ask))
        .route("/{secret}/api/news", post(news))
        .route("/{secret}/api/cancel", post(async |State(workbench): Shared| workbench.cancel()))
        // Files come in base64.
        .layer(DefaultBodyLimit::max((MAX_UPLOAD_MEBIBYTES * 4 / 3 + 1) << 20))
        .layer(middleware::from_fn_with_state(Arc::new(site), guard))
        .with_state(workbench);
    listener.set_nonblocking(true)?;
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        // Otherwise the end of an answer can wait for an acknowledgement that is itself delayed.
        let listener = axum::serve::ListenerExt::tap_io(
            tokio::net::TcpListener::from_std(listener)?,
            |stream| _ = stream.set_nodelay(true),
        );
        axum::serve(listener, router).await
    })
}

async fn guard(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    if !site.admits(&request) {
        return (StatusCode::FORBIDDEN, "Open the address that `wavesmith workbench` printed.")
            .into_response();
    }
    let mut response = next.run(request).await;
    if response.status() == StatusCode::PAYLOAD_TOO_LARGE {
        let message = format!(
            "That is more than the limit of {MAX_UPLOAD_MEBIBYTES} MiB. Name a larger file on the command line."
        );
        response = (StatusCode::PAYLOAD_TOO_LARGE, message).into_response();
    }
    response
        .headers_mut()
        .extend(HEADERS.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

fn file(name: &str) -> Response {
    let Some((_, text)) = PAGE.iter().find(|(known, _)| *known == name) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css",
        _ => "text/javascript",
    };
    ([(header::CONTENT_TYPE, kind)], *text).into_response()
}

async fn picture(State(workbench): Shared, Path((_, id)): Path<(String, u64)>) -> Answer {
    Ok((
        [(header::CONTENT_TYPE, "image/png")],
        blocking(move || workbench.shelved(id)?.png()).await?,
    )
        .into_response())
}

async fn act(State(workbench): Shared, body: Bytes) -> Answer {
    Ok(json(workbench.act(parsed(&body)?).await.ok_or_else(fault)?.to_string()))
}

async fn ask(State(workbench): Shared, body: Bytes) -> Answer {
    let query = parsed(&body)?;
    Ok(json(blocking(move || workbench.ask(query)).await?.to_string()))
}

async fn news(State(workbench): Shared, body: Bytes) -> Answer {
    Ok(json(workbench.next_news(parsed(&body)?).await))
}

fn parsed<T: DeserializeOwned>(body: &[u8]) -> Result<T, (StatusCode, String)> {
    serde_json::from_slice(body).map_err(|_| {
        (StatusCode::BAD_REQUEST, "The page sent a request that is not understood.".to_owned())
    })
}

fn json(text: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json")], text).into_response()
}

fn fault() -> (StatusCode, String) {
    (StatusCode::INTERNAL_SERVER_ERROR, "Wavesmith has a fault; the terminal says more.".to_owned())
}

async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> Result<T, Notice> + Send + 'static,
) -> Result<T, (StatusCode, String)> {
    let result = tokio::task::spawn_blocking(work).await.map_err(|_| fault())?;
    result.map_err(|notice| (StatusCode::BAD_REQUEST, notice.message))
}
