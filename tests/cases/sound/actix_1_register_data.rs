//@ dep: actix-web = "1"
//@ not-built: actix-web 1 is large, and is only linted
use actix_web::{App, web};

struct Hits(u32);

fn page(hits: web::Data<Hits>) -> String { //~ quiet
    hits.0.to_string()
}

// This version looks for a `Data<Hits>`.
fn by_hand(request: actix_web::HttpRequest) -> String {
    request.app_data::<Hits>().unwrap().0.to_string() //~ quiet
}

fn bare(_: web::Data<std::sync::Arc<Hits>>) {} //~ key-type-mismatch:error

fn main() {
    let _app = App::new().register_data(web::Data::new(Hits(0))).route("/", web::get().to(page));
}
