//@ dep: rocket = "0.5"
//@ not-built: Rocket takes minutes to build
#[macro_use]
extern crate rocket;
use rocket::{fairing::AdHoc, Request, State};
use std::sync::{Arc, Mutex};

struct Hits;
struct Config;
struct Mailer;

#[get("/hits")]
fn hits(_hits: &State<Hits>) {} //~ key-type-mismatch:error

#[get("/mail")]
fn mail(_mailer: &State<Mailer>) {} //~ unknown-key:error

#[get("/")]
fn sound(_hits: &State<Arc<Mutex<Hits>>>, _config: &State<Config>) {} //~ quiet

#[get("/maybe")]
fn maybe(_mailer: Option<&State<Mailer>>) {} //~ unknown-key:error

fn guard(request: &Request<'_>) -> bool {
    request.rocket().config();
    request.rocket().state::<Hits>().expect("managed"); //~ key-type-mismatch:error
    request.rocket().state::<Mailer>().is_some() //~ quiet
}

#[launch]
fn rocket() -> _ {
    rocket::build()
        .manage(Arc::new(Mutex::new(Hits)))
        .attach(AdHoc::config::<Config>())
        .mount("/", routes![hits, mail, maybe, sound])
}
