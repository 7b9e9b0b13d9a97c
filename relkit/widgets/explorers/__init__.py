"""The explorers: one folder for a topic, one file for an explorer."""
