mod stamp;

pub(crate) use stamp::{StampFormat, Written};
