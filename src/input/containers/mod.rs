//! Compressed data and archives. All are read from front to back, so a pipe gives what a file gives.

mod archive;
mod binary;
mod decoder;
mod decompress;
mod lz4;
mod member;
mod progress;
mod signatures;
mod tar;
mod zip;
mod zip_data;
mod zip_links;
mod zip_stub;
mod zlib;

pub(super) use archive::Archive;
pub(super) use decompress::Decompressor;
pub(super) use member::Member;
pub(super) use signatures::Format;
