//! The whole interface of the WebAssembly module: one buffer, which holds first a request and then its reply.

#![allow(unsafe_code, reason = "an export needs `no_mangle`")]

use std::cell::RefCell;

use crate::Playground;

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static PLAYGROUND: RefCell<Playground> = RefCell::default();
}

#[unsafe(no_mangle)]
extern "C" fn resize(length: usize) {
    BUFFER.set(vec![0; length]);
}

#[unsafe(no_mangle)]
extern "C" fn address() -> *mut u8 {
    BUFFER.with_borrow_mut(Vec::as_mut_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn length() -> usize {
    BUFFER.with_borrow(Vec::len)
}

/// If this traps, the buffer has the message of the panic. It is empty if memory ran out, which is no panic.
#[unsafe(no_mangle)]
extern "C" fn answer() {
    std::panic::set_hook(Box::new(|panic| BUFFER.set(panic.to_string().into_bytes())));
    let request = BUFFER.take();
    // The module cannot tell how much of its first stack is left, so every outermost `deep` would allocate another.
    let reply = hae_kernel::deep(|| PLAYGROUND.with_borrow_mut(|playground| playground.answer(&request)));
    BUFFER.set(reply.to_string().into_bytes());
}
