//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", default-features = false, features = ["util"] }
//@ dep: pollster = "0.4"
use axum::{Extension, Router, body::Body, extract::Request, routing::get};
use tower::ServiceExt;

#[derive(Clone, Default)]
struct Counters;

async fn page(_counters: Extension<Counters>) {} //~ quiet

fn good_request() {
    let app: Router = Router::new().route("/", get(page)).layer(Extension::<Counters>::default());
    let response = pollster::block_on(app.oneshot(Request::new(Body::empty()))).unwrap();
    assert_eq!(response.status(), 200);
}
