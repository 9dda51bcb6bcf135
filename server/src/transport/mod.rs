//! Carries messages between standard input and output and the LSP service.
//!
//! The library's own loop ends at a malformed message or a panic, and lets handlers overtake one another.

mod framing;
mod handshake;
mod spelling;
mod surrogates;

use crate::backend::Backend;
use futures::{FutureExt, SinkExt, StreamExt};
use serde_json::{Value, json};
use spelling::Spellings;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;
use std::{io, thread};
use tokio::sync::{mpsc, oneshot};
use tower_lsp_server::jsonrpc::{Error, Id, Request, Response};
use tower_lsp_server::{ClientSocket, LspService};
use tower_service::Service;

/// How long a client that has stopped reading may delay the exit.
const LAST_WRITES: Duration = Duration::from_secs(2);

/// Serves until `exit`, or until the client is gone. Success is an end that `shutdown` announced.
pub async fn serve(mut service: LspService<Backend>, socket: ClientSocket) -> ExitCode {
    let (mut to_client, mut from_client) = socket.split();
    let (answers, mut answered) = mpsc::unbounded_channel();
    let mut input = read_in_background();
    let mut output = Output::new();
    loop {
        let mut body = tokio::select! {
            biased;
            Some(response) = answered.recv() => { output.send(json!(response)); continue }
            Some(request) = to_client.next() => { output.send(json!(request)); continue }
            () = service.inner().client_died() => break,
            () = output.messages.closed() => break,
            body = input.recv() => match body { Some(body) => body, None => break },
        };
        match output.decode(&mut body) {
            Some(Message::Request(request)) if request.method() == "exit" => break,
            // The library would leave it unanswered, as if it were a notification.
            Some(Message::Request(request)) if request.id().is_some() && request.method().starts_with("$/") => {
                let id = request.id().cloned().unwrap_or(Id::Null);
                output.send(json!(Response::from_error(id, Error::method_not_found())));
            }
            Some(Message::Request(request)) => dispatch(&mut service, request, answers.clone()).await,
            Some(Message::Response(response)) => drop(from_client.send(response).await),
            None => {}
        }
    }
    output.finish().await;
    if service.inner().was_shut_down() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// Runs a handler up to its first wait before the next message is read, so that edits apply in order.
async fn dispatch(service: &mut LspService<Backend>, request: Request, answers: mpsc::UnboundedSender<Response>) {
    let id = request.id().cloned();
    let handler = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut answer = Box::pin(handler.map(move |outcome| {
        let response = match outcome {
            Ok(response) => response.ok().flatten(),
            Err(_panic) => id.map(|id| Response::from_error(id, Error::internal_error())),
        };
        response.map(|response| answers.send(response).is_ok())
    }));
    if futures::poll!(tokio::task::unconstrained(&mut answer)).is_pending() {
        tokio::spawn(answer);
    }
}

enum Message {
    Request(Request),
    Response(Response),
}

fn read_in_background() -> mpsc::Receiver<Vec<u8>> {
    let (bodies, receiver) = mpsc::channel(64);
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Ok(Some(body)) = framing::read(&mut input)
            && bodies.blocking_send(body).is_ok()
        {}
    });
    receiver
}

/// Writes on a thread of its own, so that a slow client never stops the server from reading.
struct Output {
    messages: mpsc::UnboundedSender<Value>,
    written: oneshot::Receiver<()>,
    spellings: Spellings,
}

impl Output {
    fn new() -> Output {
        let (messages, mut queue) = mpsc::unbounded_channel();
        let (done, written) = oneshot::channel();
        thread::spawn(move || {
            while let Some(message) = queue.blocking_recv()
                && framing::write(&mut io::stdout().lock(), &message).is_ok()
            {}
            done.send(())
        });
        Output { messages, written, spellings: Spellings::default() }
    }

    fn send(&self, mut message: Value) {
        if let Some(fields) = message.as_object_mut()
            && fields.get("params").is_some_and(Value::is_null)
        {
            // JSON-RPC has no null parameters, and VS Code refuses a request that has them.
            fields.remove("params");
        }
        self.spellings.restore(&mut message);
        // The loop ends when it sees that the writer has.
        let _ = self.messages.send(message);
    }

    /// Answers a malformed message with an error.
    fn decode(&mut self, body: &mut [u8]) -> Option<Message> {
        surrogates::replace_lone(body);
        let mut message: Value =
            serde_json::from_slice(body).map_err(|cause| self.refuse(Id::Null, Error::parse_error(), cause)).ok()?;
        handshake::loosen(&mut message);
        self.spellings.repair(&mut message);
        let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
        let decoded = match message.get("method") {
            Some(_) => serde_json::from_value(message).map(Message::Request),
            None => serde_json::from_value(message).map(Message::Response),
        };
        decoded.map_err(|cause| self.refuse(id, Error::invalid_request(), cause)).ok()
    }

    fn refuse(&self, id: Id, error: Error, cause: serde_json::Error) {
        crate::log(format_args!("ignored a malformed message: {cause}"));
        self.send(json!(Response::from_error(id, error)));
    }

    async fn finish(self) {
        drop(self.messages);
        let _ = tokio::time::timeout(LAST_WRITES, self.written).await;
    }
}
