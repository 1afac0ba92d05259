//! The distances between two languages, one to a file. Each runs in the loop of [`deepen`](mod@deepen), and [`edit`]
//! first tries an [`alignment`] of the two automata.

mod alignment;
pub(super) mod bodnarchuk;
pub(super) mod deepen;
pub(super) mod edit;
pub(super) mod hausdorff;
