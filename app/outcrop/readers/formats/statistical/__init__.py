"""Reads SPSS, Stata and SAS, whose files describe each variable as well as holding its values."""
