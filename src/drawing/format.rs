//! The formats in which an automaton or a flow can be written.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    /// Text for a terminal.
    Table,
    /// Input for Graphviz.
    Dot,
    Svg,
    Json,
}

impl Format {
    pub fn is_picture(self) -> bool {
        matches!(self, Self::Dot | Self::Svg)
    }
}
