"""All the code that only files from earlier releases need.

Each module turns an earlier format into today's as a file is opened, and never rewrites the file.
docs/architecture.md lists the formats, and tests/formats/ holds examples of them.
"""
