//@ dep: tokio = "1"
use std::any::Any;
use tokio::sync::mpsc;
use tokio::task::JoinError;

fn message(payload: &(dyn Any + Send)) -> Option<&str> {
    payload.downcast_ref::<&str>().copied().or(payload.downcast_ref::<String>().map(String::as_str))
}

fn run<T>(job: impl std::future::Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(job)
}

pub fn only_owned(error: JoinError) -> Option<String> {
    error.into_panic().downcast::<String>().ok().map(|text| *text) //~ partial-panic-payload:warning
}

fn bad_borrows_the_box_of_a_task() {
    run(async {
        if let Err(error) = tokio::spawn(async { panic!("lost") }).await {
            assert!(message(&error.into_panic()).is_some()); //~ container-as-any:error
        }
    });
}

fn good_borrows_the_payload_of_a_task() {
    run(async {
        if let Err(error) = tokio::spawn(async { panic!("kept") }).await {
            assert!(message(&*error.into_panic()).is_some()); //~ quiet
        }
    });
}

fn bad_borrows_the_box_from_a_channel() {
    let (sender, mut receiver) = mpsc::unbounded_channel::<Box<dyn Any + Send>>();
    sender.send(Box::new("sent")).unwrap();
    let received = run(receiver.recv()).unwrap();
    assert!(message(&received).is_some()); //~ container-as-any:error
}
