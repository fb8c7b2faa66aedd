//! Starts that a part could take while the others keep their order.
