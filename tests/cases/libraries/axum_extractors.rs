//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", features = ["util"] }
//@ dep: tokio = { version = "1", features = ["rt"] }
use axum::extract::{FromRequestParts, Request, State};
use axum::http::{request::Parts, StatusCode};
use axum::middleware::{from_fn_with_state, Next};
use axum::{body::Body, response::Response, routing::get, Extension, RequestPartsExt, Router};
use std::sync::Arc;
use tower::{ServiceBuilder, ServiceExt};

#[derive(Clone)]
struct Keys;
#[derive(Clone)]
struct Settings;
#[derive(Clone)]
struct Account;
struct Signed<const WAY: u8>;

impl Keys {
    async fn load() -> Result<Arc<Self>, String> {
        Ok(Arc::new(Keys))
    }
}

impl<S: Send + Sync, const WAY: u8> FromRequestParts<S> for Signed<WAY> {
    type Rejection = StatusCode;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, StatusCode> {
        let refuse = |_| StatusCode::INTERNAL_SERVER_ERROR;
        parts.extract::<Extension<Arc<Keys>>>().await.map_err(refuse)?; //~ quiet
        assert!(parts.extract::<Extension<Settings>>().await.is_err()); //~ quiet
        if WAY == 0 {
            parts.extract::<Extension<Keys>>().await.map_err(refuse)?; //~ key-type-mismatch:error
        } else if WAY == 1 {
            Extension::<Keys>::from_request_parts(parts, state).await.map_err(refuse)?; //~ key-type-mismatch:error
        } else if WAY == 2 {
            let Extension(_): Extension<Keys> = parts.extract().await.map_err(refuse)?; //~ key-type-mismatch:error
        }
        Ok(Signed)
    }
}

fn attach(request: &mut Request) {
    request.extensions_mut().insert(Account);
}

async fn sign_in(_: State<Settings>, mut request: Request, next: Next) -> Response {
    attach(&mut request);
    next.run(request).await
}

async fn signed<const WAY: u8>(_: Signed<WAY>) {}
async fn settings(_: Extension<Settings>) {} //~ unknown-key:error
async fn inside(_: Extension<Account>) {} //~ quiet
async fn outside(_: Extension<Account>) {} //~ unknown-key:error

async fn app() -> Result<Router, String> {
    let keys = match Keys::load().await {
        Ok(keys) => keys,
        Err(error) => return Err(error),
    };
    let stack = ServiceBuilder::new().layer(from_fn_with_state(Settings, sign_in));
    Ok(Router::new()
        .merge(Router::new().route("/inside", get(inside)).layer(stack))
        .route("/outside", get(outside))
        .route("/settings", get(settings))
        .route("/0", get(signed::<0>))
        .route("/1", get(signed::<1>))
        .route("/2", get(signed::<2>))
        .route("/3", get(signed::<3>))
        .layer(Extension(Arc::clone(&keys)))
        .with_state(Settings))
}

fn succeeds(path: &str) {
    let request = Request::get(path).body(Body::empty()).unwrap();
    let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
    let app = runtime.block_on(app()).unwrap();
    assert!(runtime.block_on(app.oneshot(request)).unwrap().status().is_success());
}

fn bad_extracted_by_turbofish() {
    succeeds("/0");
}

fn bad_extracted_by_its_trait() {
    succeeds("/1");
}

fn bad_extracted_by_annotation() {
    succeeds("/2");
}

fn bad_state_is_no_extension() {
    succeeds("/settings");
}

fn bad_outside_the_stack() {
    succeeds("/outside");
}

fn good_routes() {
    succeeds("/3");
    succeeds("/inside");
}
