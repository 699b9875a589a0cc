"""A table that has been laid out, in each format."""
