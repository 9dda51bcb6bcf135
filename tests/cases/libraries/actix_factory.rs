//@ dep: actix-web = "4"
use actix_web::{web, App};

struct Pool;

async fn count(_: web::Data<Pool>) -> String { String::new() } //~ quiet

fn good_data_from_a_factory() {
    actix_web::rt::System::new().block_on(async {
        let app = App::new().data_factory(|| async { Ok::<_, ()>(Pool) }).route("/", web::get().to(count));
        let service = actix_web::test::init_service(app).await;
        let response = actix_web::test::call_service(&service, actix_web::test::TestRequest::get().to_request()).await;
        assert!(response.status().is_success());
    });
}
