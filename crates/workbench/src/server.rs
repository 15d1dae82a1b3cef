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
use serde_json::Value;
use subtle::ConstantTimeEq;

use crate::Workbench;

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
    "constraints.js",
    "dom.js",
    "evolve.js",
    "export.js",
    "keys.js",
    "level.js",
    "overlays.js",
    "sample.js",
    "scene.js",
    "seeds.js",
    "settings.js",
    "start.js",
    "store.js",
    "tiles.js",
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

pub(crate) fn serve(listener: TcpListener, site: Site, workbench: Workbench) -> io::Result<()> {
    let router = Router::new()
        .route("/{secret}/", get(async || file("index.html")))
        .route("/{secret}/{name}", get(async |Path((_, name)): Path<(String, String)>| file(&name)))
        .route("/{secret}/picture/{id}", get(picture))
        .route(
            "/{secret}/api/act",
            post(async |State(workbench), body| answer(workbench, body, Workbench::act).await),
        )
        .route(
            "/{secret}/api/ask",
            post(async |State(workbench), body| answer(workbench, body, Workbench::ask).await),
        )
        .layer(DefaultBodyLimit::max(MAX_UPLOAD_MEBIBYTES << 20))
        .layer(middleware::from_fn_with_state(Arc::new(site), guard))
        .with_state(Arc::new(workbench));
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

async fn picture(
    State(workbench): State<Arc<Workbench>>,
    Path((_, id)): Path<(String, u64)>,
) -> Response {
    blocking("image/png", move || workbench.picture(id)).await
}

async fn answer<T: DeserializeOwned + 'static>(
    workbench: Arc<Workbench>,
    body: Bytes,
    handle: fn(&Workbench, T) -> Result<Value, String>,
) -> Response {
    blocking("application/json", move || {
        let request = serde_json::from_slice(&body)
            .map_err(|_| "The page sent a request that is not understood.")?;
        Ok(handle(&workbench, request)?.to_string().into())
    })
    .await
}

async fn blocking(
    kind: &'static str,
    work: impl FnOnce() -> Result<Vec<u8>, String> + Send + 'static,
) -> Response {
    match tokio::task::spawn_blocking(work).await {
        Ok(Ok(bytes)) => ([(header::CONTENT_TYPE, kind)], bytes).into_response(),
        Ok(Err(message)) => (StatusCode::BAD_REQUEST, message).into_response(),
        Err(_) => {
            (StatusCode::INTERNAL_SERVER_ERROR, "Wavesmith has a fault; the terminal says more.")
                .into_response()
        }
    }
}
