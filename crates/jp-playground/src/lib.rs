//! The playground's engine. It answers the page's requests, which `page/protocol.ts` describes, with
//! the libraries that the command uses.

mod command;
mod diff;
mod edit;
mod exports;
mod file;
mod find;
mod locate;
mod offsets;
mod prepared;
mod preview;
mod problem;
mod session;
mod source;
mod task;
