//@ dep: axum = { version = "0.8", default-features = false }
//@ dep: tower = { version = "0.5", default-features = false, features = ["util"] }
//@ dep: pollster = "0.4"
// The function that inserts never says "extensions".
use axum::{Extension, Router, body::Body, extract::Request, http::Extensions, middleware::map_request, routing::get};
use tower::ServiceExt;

#[derive(Clone)]
struct Visitor;

fn locals(request: &mut Request) -> &mut Extensions {
    request.extensions_mut()
}

async fn greet(mut request: Request) -> Request {
    locals(&mut request).insert(Visitor);
    request
}

async fn page(_visitor: Extension<Visitor>) {} //~ quiet

fn good_request() {
    let app: Router = Router::new().route("/", get(page)).layer(map_request(greet));
    let response = pollster::block_on(app.oneshot(Request::new(Body::empty()))).unwrap();
    assert_eq!(response.status(), 200);
}
