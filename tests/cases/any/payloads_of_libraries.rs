//@ dep: crossbeam = "0.8"
//@ dep: rayon = "1"
//@ dep: tower-http = "0.6"
//@ not-built: the libraries are not among those of the tests
use std::any::Any;
use tower_http::catch_panic::CatchPanicLayer;

fn is_exit(payload: &dyn Any) -> bool {
    payload.is::<i32>()
}

fn respond(payload: Box<dyn Any + Send>) -> Option<String> {
    payload.downcast_ref::<String>().cloned() //~ partial-panic-payload:warning
}

fn serve() {
    CatchPanicLayer::custom(respond);
}

fn main() {
    crossbeam::scope(|_| {}).map_err(|payload| is_exit(&payload)); //~ container-as-any:error
    rayon::ThreadPoolBuilder::new().num_threads(2).panic_handler(|payload| {
        is_exit(&payload); //~ container-as-any:error
        println!("{:?}", payload.downcast_ref::<&str>()); //~ partial-panic-payload:warning
    });
}
