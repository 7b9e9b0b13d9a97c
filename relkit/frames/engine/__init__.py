"""The machinery that makes the methods of `relkit.frames` fast and safe. No lesson teaches it.

The last axis of every array runs over samples, so one frame is a batch of one.
"""
