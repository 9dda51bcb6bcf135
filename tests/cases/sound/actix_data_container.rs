//@ dep: actix-web = { version = "4", default-features = false }
// A middleware adds app data for one request.
use actix_web::dev::{Extensions, Service};
use actix_web::{App, rt::System, test, web};
use std::rc::Rc;

struct Tenant(&'static str);
struct Owner;

async fn page(tenant: web::Data<Tenant>) -> &'static str { //~ quiet
    tenant.0
}

async fn other(_: web::Data<Owner>) {} //~ unknown-key:error

fn good_request() {
    let app = App::new().route("/", web::get().to(page)).wrap_fn(|mut request, next| {
        let mut added = Extensions::new();
        added.insert(web::Data::new(Tenant("north")));
        request.add_data_container(Rc::new(added));
        next.call(request)
    });
    System::new().block_on(async {
        let service = test::init_service(app).await;
        assert_eq!(test::call_service(&service, test::TestRequest::get().to_request()).await.status(), 200);
    });
}
