//! What the benchmarks share. A [`Job`] is run by a [`Bench`], which gives a [`Row`] of measurements; rows make up a
//! [`Section`], and the sections become a report in three formats.

mod bench;
mod chart;
pub mod data;
mod figures;
mod job;
mod json;
pub mod log;
mod markdown;
mod measure;
mod options;
mod overview;
mod process;
mod report;
mod system;

pub use bench::{Bench, main};
pub use figures::{Fact, Quantity};
pub use job::{Job, file_name};
pub use markdown::escaped;
pub use measure::{Measurement, Outcome};
pub use options::Options;
pub use report::{Row, Section};

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
