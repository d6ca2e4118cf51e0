//! What JavaScript calls. It writes a request at `reserve(length)`, calls `answer()` for the length
//! of the reply, and reads that at `reply()`. Both are JSON.
#![expect(unsafe_code, reason = "only to name the exports")]

use std::cell::RefCell;

use crate::session::Session;

thread_local! {
    static MESSAGE: RefCell<Vec<u8>> = RefCell::default();
    static SESSION: RefCell<Session> = RefCell::default();
}

#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) -> *mut u8 {
    MESSAGE.set(vec![0; length]);
    MESSAGE.with_borrow_mut(Vec::as_mut_ptr)
}

#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    let request = serde_json::from_slice(&MESSAGE.take()).expect("the page keeps to the protocol");
    let reply = SESSION.with_borrow_mut(|session| session.answer(request));
    MESSAGE.set(reply.expect("a reply has only strings as names"));
    MESSAGE.with_borrow(Vec::len)
}

#[unsafe(no_mangle)]
extern "C" fn reply() -> *const u8 {
    MESSAGE.with_borrow(Vec::as_ptr)
}
