//@ dep: axum = "0.8"
//@ dep: derive_builder = "0.20"
//@ not-built: derive_builder is not among the test libraries
// The value's type is not inferred, though its builder's name suggests another.
use axum::{Extension, Router, extract::Request, middleware::map_request, routing::get};

#[derive(Clone, derive_builder::Builder)]
struct Query {
    catalog: String,
}

async fn prepare(mut request: Request) -> Request {
    let query = QueryBuilder::default().catalog(String::new()).build().unwrap();
    request.extensions_mut().insert(query);
    request
}

async fn page(_: Extension<Query>) {} //~ quiet

fn main() {
    let _unrelated = Query { catalog: String::new() };
    let app: Router = Router::new().route("/", get(page)).layer(map_request(prepare));
    axum::serve(listener(), app);
}
