"""Reads flow cytometry files, FCS 2.0 to 3.2, with the values as they are stored.

A data set is a header of offsets, a TEXT segment of keywords, and a DATA segment with a record for
each event and a field for each channel. A file holds one data set, or several in a chain.
"""
