//! Some clients leave spaces, brackets or accents unencoded in URIs, which the LSP library refuses.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use serde_json::Value;
use std::collections::HashMap;
use tower_lsp_server::ls_types::Uri;

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');
const URI_FIELDS: [&str; 2] = ["uri", "rootUri"];

/// The client's own spelling of each URI that was repaired.
#[derive(Default)]
pub struct Spellings(HashMap<String, String>);

impl Spellings {
    /// Encodes the invalid URIs of a message from the client.
    pub fn repair(&mut self, message: &mut Value) {
        visit_uris(message, &mut |uri| {
            if let (Err(_), Some((scheme, rest))) = (uri.parse::<Uri>(), uri.split_once(':')) {
                let bytes: Vec<u8> = percent_decode_str(rest).collect();
                let valid = format!("{scheme}:{}", percent_encode(&bytes, ENCODED));
                self.0.insert(valid.clone(), std::mem::replace(uri, valid));
            }
        });
    }

    /// Spells the URIs of a message to the client as the client did.
    pub fn restore(&self, message: &mut Value) {
        if !self.0.is_empty() {
            visit_uris(message, &mut |uri| {
                if let Some(original) = self.0.get(uri) {
                    uri.clone_from(original);
                }
            });
        }
    }
}

fn visit_uris(value: &mut Value, visit: &mut impl FnMut(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| visit_uris(item, visit)),
        Value::Object(fields) => {
            for (name, field) in fields {
                match field {
                    Value::String(uri) if URI_FIELDS.contains(&name.as_str()) => visit(uri),
                    Value::Object(edits_by_uri) if name == "changes" => {
                        for (mut uri, edits) in std::mem::take(edits_by_uri) {
                            visit(&mut uri);
                            edits_by_uri.insert(uri, edits);
                        }
                    }
                    _ => visit_uris(field, visit),
                }
            }
        }
        _ => {}
    }
}
