"""Explore's searches, each of which proposes findings of one sort."""
