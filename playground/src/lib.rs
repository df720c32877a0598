//! What the playground's page asks of `hae`. Each request and each reply is one JSON object.
//!
//! `page/protocol.ts` has the same messages as TypeScript's types.

mod call;
mod editor;
mod exercise;
#[cfg(target_arch = "wasm32")]
mod exports;
mod folder;
mod offsets;
mod playground;
mod request;
mod running;
#[cfg(test)]
mod tests;

pub use playground::Playground;
