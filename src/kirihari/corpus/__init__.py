"""From the folder a user has to shards of clean audio, text and features."""
