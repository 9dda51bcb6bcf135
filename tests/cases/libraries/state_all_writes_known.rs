//@ dep: axum = "0.8"
//@ dep: tera = "1"
//@ not-built: tera is not among the test libraries
// With no write of unknown type, even a type of a dependency or of `std` is missed.
use axum::{Extension, Router, routing::get};

#[derive(Clone)]
struct Account;

async fn page(
    _: Extension<Account>, //~ quiet
    _: Extension<tera::Tera>, //~ unknown-key:warning
    _: Extension<String>, //~ unknown-key:warning
) {
}

fn main() {
    axum::serve(listener(), Router::new().route("/", get(page)).layer(Extension(Account)));
}
