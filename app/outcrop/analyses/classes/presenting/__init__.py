"""A classification as sentences, tables and figures."""
