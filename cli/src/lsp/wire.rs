//! JSON-RPC messages on a stream.

use std::io::{BufRead, Read};

use serde::Serialize;
use serde_json::Value;

use super::protocol::{Answer, Code, Envelope, Fault, error, written};
use crate::shell::output;

#[derive(Clone)]
pub enum Message {
    Request { id: Value, method: String, params: Value },
    Notification { method: String, params: Value },
    Response { id: Value, answer: Answer },
}

impl Message {
    pub fn notification(method: &str, params: impl Serialize) -> Message {
        Message::Notification { method: method.to_owned(), params: written(params) }
    }

    /// With its header.
    pub fn framed(self) -> String {
        let blank = Envelope { jsonrpc: Some("2.0".into()), ..Default::default() };
        let body = written(match self {
            Self::Request { id, method, params } => Envelope {
                id: Some(id),
                method: Some(method),
                params: Some(params).filter(|it| !it.is_null()),
                ..blank
            },
            Self::Notification { method, params } => Envelope { method: Some(method), params: Some(params), ..blank },
            Self::Response { id, answer: Ok(result) } => Envelope { id: Some(id), result: Some(result), ..blank },
            Self::Response { id, answer: Err(fault) } => Envelope { id: Some(id), error: Some(fault), ..blank },
        });
        let body = body.to_string();
        format!("Content-Length: {}\r\n\r\n{body}", body.len())
    }

    /// Writes it to standard output. If the reader has gone, the end of the input will say so.
    pub fn send(self) {
        _ = output::print(&self.framed());
    }
}

/// The messages up to the end of the input. For one that is malformed, the error has its id, or `null`, and the cause.
pub fn messages(mut input: impl BufRead) -> impl Iterator<Item = Result<Message, (Value, Fault)>> {
    std::iter::from_fn(move || {
        // An editor may pass on the bytes of a file that is not UTF-8. Dropping its edit would leave a wrong text here.
        let parse = |body: Vec<u8>| serde_json::from_str(&String::from_utf8_lossy(&body)).map_err(|it| it.to_string());
        Some(match body(&mut input)?.and_then(parse) {
            Ok(value) => message(value),
            Err(cause) => Err((Value::Null, error(Code::Parse, format!("this is not a JSON message: {cause}")))),
        })
    })
}

fn body(input: &mut impl BufRead) -> Option<Result<Vec<u8>, String>> {
    let (mut length, mut has_begun) = (None, false);
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // The rest of a message whose length was wrong may stand before the header of the next.
        match line.rsplit_once("content-length:") {
            Some((_, digits)) => length = digits.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() && has_begun => break,
            None => {}
        }
        has_begun |= !line.trim().is_empty();
    }
    let Some(length) = length else { return Some(Err("it has no `Content-Length`".into())) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(Ok(body))
}

fn message(value: Value) -> Result<Message, (Value, Fault)> {
    let id = Some(value["id"].clone()).filter(|id| id.is_number() || id.is_string());
    let invalid = |cause: &str| (id.clone().unwrap_or_default(), error(Code::InvalidRequest, cause));
    let is_response = value.get("result").or(value.get("error")).is_some();
    if !value.is_object() {
        return Err(invalid("a message must be one object"));
    }
    let envelope: Envelope = serde_json::from_value(value).map_err(|fault| invalid(&fault.to_string()))?;
    let params = envelope.params.unwrap_or_default();
    match (envelope.method, envelope.id) {
        (Some(method), None) => Ok(Message::Notification { method, params }),
        (Some(method), Some(given)) if id.is_some() => Ok(Message::Request { id: given, method, params }),
        (None, id) if is_response => {
            let answer = envelope.error.map_or(Ok(envelope.result.unwrap_or_default()), Err);
            Ok(Message::Response { id: id.unwrap_or_default(), answer })
        }
        _ => Err(invalid("a request needs a `method`, and an `id` that is a number or a string")),
    }
}
