"""Scenario files: from bytes on disk to a model."""
