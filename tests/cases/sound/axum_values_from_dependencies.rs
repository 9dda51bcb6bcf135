//@ dep: axum = "0.8"
//@ dep: login = "1"
//@ dep: sets = "1"
//@ not-built: it stands for dependencies of which nothing is known
use axum::{Extension, Router, extract::Request, middleware::map_request, routing::get};
use std::sync::Arc;

#[derive(Clone)] struct Accounts;
#[derive(Clone)] struct User;
#[derive(Clone)] struct Locale;
#[derive(Clone)] struct Device;
#[derive(Clone)] struct Theme;
#[derive(Clone)] struct Mailer;

impl login::Backend for Accounts {
    type User = User;
}

async fn sign_in(mut request: Request) -> Request {
    login::locals(&mut request).insert(login::current_user(&Accounts));
    login::remember(request.extensions_mut(), Device);
    request
}

fn translate() {
    login::on_request(|all| all.insert(Locale));
}

// This is no map of extensions.
fn remember() {
    let mut seen = sets::new();
    seen.insert(Arc::new(Mailer));
    seen.insert(sets::decode::<Mailer>());
}

async fn serve(router: Router, layer: impl login::Layer) -> Router {
    router.layer(layer)
}

async fn start() {
    serve(Router::new().route("/", get(themed)), Extension(Theme)).await;
}

async fn themed(_: Extension<Theme>) {} //~ quiet
async fn page(_: Extension<User>, _: Extension<Locale>, _: Extension<Device>) {} //~ quiet
async fn mail(_: Extension<Mailer>) {} //~ unknown-key:error

fn main() {
    let _app: Router = Router::new().route("/", get(page).post(mail)).layer(map_request(sign_in));
}
