"""Finding every table that would have printed what a paper printed."""
