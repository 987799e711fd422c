"""Pydantic models of a study record and of review.yaml, and their JSON Schemas."""
