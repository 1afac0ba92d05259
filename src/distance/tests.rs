//! Seeded properties, checked against the definitions.
