"""Counting failures among random samples."""
